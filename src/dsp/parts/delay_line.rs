//! A ring of past samples. Its first chunk is mirrored past its end, so any chunk reads as one slice.

use super::CHUNK;

const CACHE_LINE_BYTES: usize = 64;

pub struct DelayLine {
    samples: Box<[f32]>,
    /// Where the ring starts in `samples`: on a cache line, so that no vector that is written straddles two.
    first: usize,
    ring_frames: usize,
    next: usize,
}

impl DelayLine {
    pub fn new(longest_delay_frames: usize) -> Self {
        let ring_frames = (longest_delay_frames + CHUNK).next_multiple_of(CHUNK);
        let samples: Box<[f32]> = vec![0.0; CACHE_LINE_BYTES / 4 + ring_frames + CHUNK].into();
        let first = samples.as_ptr().addr().wrapping_neg() % CACHE_LINE_BYTES / 4;
        Self { samples, first, ring_frames, next: first }
    }

    pub fn clear(&mut self) {
        self.fill(0.0);
    }

    /// Leaves the line as if nothing but this value had ever been written.
    pub fn fill(&mut self, value: f32) {
        self.samples.fill(value);
        self.next = self.first;
    }

    pub fn write(&mut self, input: &[f32]) {
        self.samples[self.next..][..input.len()].copy_from_slice(input);
        self.advance(input.len());
    }

    /// Returns what the next `frames` frames will bring out of a delay that is at least as long, and the room for
    /// those frames. Fill that room, and then call [`advance`](Self::advance).
    #[inline(always)]
    pub fn exchange(&mut self, delay_frames: usize, frames: usize) -> (&[f32], &mut [f32]) {
        let start = self.index_before(delay_frames);
        let (before, rest) = self.samples.split_at_mut(self.next);
        let (room, after) = rest.split_at_mut(frames);
        let delayed = if start < self.next { &before[start..] } else { &after[start - self.next - frames..] };
        (&delayed[..frames], room)
    }

    #[inline]
    pub fn advance(&mut self, frames: usize) {
        if self.next >= self.first + CHUNK && self.next + frames < self.first + self.ring_frames {
            self.next += frames;
        } else {
            self.advance_at_the_seam(frames);
        }
    }

    /// Advances within the first chunk or over the ring's end, and keeps that chunk and its mirror alike.
    #[cold]
    fn advance_at_the_seam(&mut self, frames: usize) {
        let (start, ring) = (self.next - self.first, self.ring_frames);
        let (end, samples) = (start + frames, &mut self.samples[self.first..]);
        if start < CHUNK {
            samples.copy_within(start..end.min(CHUNK), ring + start);
        }
        if end > ring {
            samples.copy_within(ring..end, 0);
        }
        self.next = self.first + if end >= ring { end - ring } else { end };
    }

    /// The last `frames` frames written, as they come out of a delay of `delay_frames`.
    pub fn read(&self, delay_frames: usize, frames: usize) -> &[f32] {
        &self.samples[self.index_before(delay_frames + frames)..][..frames]
    }

    fn index_before(&self, frames: usize) -> usize {
        if self.first + frames > self.next {
            self.next + self.ring_frames - frames
        } else {
            self.next - frames
        }
    }
}
