//! A ring of past samples. Its first chunk is mirrored past its end, so any chunk reads as one slice.

use super::CHUNK;

pub struct DelayLine {
    samples: Box<[f32]>,
    ring_frames: usize,
    next: usize,
}

impl DelayLine {
    pub fn new(longest_delay_frames: usize) -> Self {
        let ring_frames = (longest_delay_frames + CHUNK).next_multiple_of(CHUNK);
        Self { samples: vec![0.0; ring_frames + CHUNK].into(), ring_frames, next: 0 }
    }

    pub fn clear(&mut self) {
        self.samples.fill(0.0);
        self.next = 0;
    }

    pub fn write(&mut self, input: &[f32]) {
        let (start, end, ring) = (self.next, self.next + input.len(), self.ring_frames);
        self.samples[start..end].copy_from_slice(input);
        if start < CHUNK {
            self.samples.copy_within(start..end.min(CHUNK), ring + start);
        }
        if end > ring {
            self.samples.copy_within(ring..end, 0);
        }
        self.next = if end >= ring { end - ring } else { end };
    }

    /// The last `frames` frames written, as they come out of a delay of `delay_frames`.
    #[inline(always)]
    pub fn read(&self, delay_frames: usize, frames: usize) -> &[f32] {
        let back = delay_frames + frames;
        let start = if back > self.next { self.next + self.ring_frames - back } else { self.next - back };
        &self.samples[start..start + frames]
    }
}
