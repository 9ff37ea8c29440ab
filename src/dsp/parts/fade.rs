//! A fade from 0 to 1 of fixed length, without a corner in its slope or its curvature.

use super::{Start, ms_to_frames};

/// A delay that is switched on in mid-note would repeat the cut as a click, after the switch's own fade
/// has ended. So its input opens over this time.
const FEED_MS: f64 = 20.0;

#[derive(Clone, Copy)]
pub struct Fade {
    /// How many frames of the fade have passed. It is negative while the fade waits to begin.
    frame: i32,
    length_frames: i32,
}

impl Fade {
    pub fn new(length_ms: f64, sample_rate_hz: f64) -> Self {
        Self { frame: 0, length_frames: ms_to_frames(length_ms, sample_rate_hz).max(1) as i32 }
    }

    /// The fade for what goes into a delay line.
    pub fn feed(sample_rate_hz: f64) -> Self {
        Self::new(FEED_MS, sample_rate_hz)
    }

    /// The same fade, which begins so much later.
    pub fn after(self, wait_frames: usize) -> Self {
        Self { frame: -(wait_frames as i32), ..self }
    }

    /// Sets the fade to its beginning for a start in mid-stream, and to its end for any other, which needs no fading.
    pub fn reset(&mut self, start: Start) {
        self.frame = match start {
            Start::Fresh | Start::AfterSilence => self.length_frames,
            Start::MidStream | Start::AfterBypass => 0,
        };
    }

    pub fn frames_left(&self) -> usize {
        (self.length_frames - self.frame) as usize
    }

    pub fn is_done(&self) -> bool {
        self.frame == self.length_frames
    }

    /// The next `frames` gains.
    pub fn next(&mut self, frames: usize) -> impl Iterator<Item = f32> + use<> {
        let (first, step) = (self.frame + 1, 1.0 / self.length_frames as f32);
        self.frame = (self.frame + frames as i32).min(self.length_frames);
        (first..first + frames as i32).map(move |frame| {
            let x = (frame as f32 * step).clamp(0.0, 1.0);
            x * x * x * (10.0 + x * (6.0 * x - 15.0))
        })
    }

    /// Fades `old` to `new`.
    #[inline(always)]
    pub fn blend(&mut self, old: &mut [f32], new: &[f32]) {
        for ((share, old), new) in self.next(old.len()).zip(old).zip(new) {
            *old += share * (new - *old);
        }
    }

    /// Turns two channels down as this fade rises.
    #[cold]
    pub fn fade_out(&mut self, left: &mut [f32], right: &mut [f32]) {
        for ((gone, l), r) in self.next(left.len()).zip(left).zip(right) {
            (*l, *r) = (*l * (1.0 - gone), *r * (1.0 - gone));
        }
    }

    pub fn apply(&mut self, samples: &mut [f32]) {
        if !self.is_done() {
            for (gain, sample) in self.next(samples.len()).zip(samples) {
                *sample *= gain;
            }
        }
    }
}
