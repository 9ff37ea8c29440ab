//! How alike the channels are, for the adaptive centre that Antti Lankila proposed for his filter.
//!
//! ```text
//! likeness = mean of 2·Σlr / (Σl² + Σr²) = mean of (Σmid² - Σside²) / (Σmid² + Σside²)
//! ```
//!
//! It is 1 for mono, and 0 for a hard-panned source or unrelated channels. Every chunk has one vote
//! however loud it is, so a kick drum cannot pump it.

use crate::dsp::parts::{Detector, Moments, MovingSum, ms_to_chunks};

/// The likeness is the mean over this time, which is longer than a beat and short enough to arrive within a second.
const WINDOW_MS: f64 = 850.0;

pub struct Likeness {
    /// Hears the mid as its left channel, and the side as its right.
    heard: Detector,
    votes: MovingSum<f64>,
}

impl Likeness {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            heard: Detector::new(sample_rate_hz),
            votes: MovingSum::new(ms_to_chunks(WINDOW_MS, sample_rate_hz)),
        }
    }

    pub fn reset(&mut self) {
        self.heard.reset();
        self.votes.clear();
    }

    pub fn listen(&mut self, mid: &[f32], side: &[f32]) {
        self.heard.listen(mid, side);
    }

    pub fn tick(&mut self) {
        if Moments::is_silence(2.0 * self.heard.movement()) {
            return self.heard.skip_chunk();
        }
        let heard = self.heard.end_chunk();
        self.votes.push((heard.left - heard.right) / heard.energy());
    }

    /// The likeness, from 0 to 1.
    pub fn value(&self) -> f32 {
        (self.votes.sum() / self.votes.count().max(1) as f64).max(0.0) as f32
    }
}
