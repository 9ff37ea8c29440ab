//! A fade from 0 to 1 of fixed length, without a corner in its slope or its curvature.

use super::{Start, ms_to_frames};

/// A delay that is switched on in mid-note would repeat the cut as a click, after the switch's own fade
/// has ended. So its input opens over this time.
const FEED_MS: f64 = 20.0;

#[derive(Clone, Copy)]
pub struct Fade {
    frame: usize,
    length_frames: usize,
}

impl Fade {
    pub fn new(length_ms: f64, sample_rate_hz: f64) -> Self {
        Self { frame: 0, length_frames: ms_to_frames(length_ms, sample_rate_hz).max(1) }
    }

    /// The fade for what goes into a delay line.
    pub fn feed(sample_rate_hz: f64) -> Self {
        Self::new(FEED_MS, sample_rate_hz)
    }

    /// Only a start in mid-stream needs fading.
    pub fn reset(&mut self, start: Start) {
        self.frame = match start {
            Start::Fresh | Start::AfterSilence => self.length_frames,
            Start::MidStream | Start::AfterSleep => 0,
        };
    }

    pub fn frames_left(&self) -> usize {
        self.length_frames - self.frame
    }

    pub fn is_done(&self) -> bool {
        self.frame == self.length_frames
    }

    /// The next `frames` gains.
    pub fn next(&mut self, frames: usize) -> impl Iterator<Item = f32> + use<> {
        let (first, step) = (self.frame as i32 + 1, 1.0 / self.length_frames as f32);
        self.frame = (self.frame + frames).min(self.length_frames);
        (first..first + frames as i32).map(move |frame| {
            let x = (frame as f32 * step).min(1.0);
            x * x * x * (10.0 + x * (6.0 * x - 15.0))
        })
    }

    pub fn apply(&mut self, samples: &mut [f32]) {
        if !self.is_done() {
            for (gain, sample) in self.next(samples.len()).zip(samples) {
                *sample *= gain;
            }
        }
    }
}
