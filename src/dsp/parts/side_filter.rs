//! Gives the side a [`Biquad`] H and leaves the mid alone, without the cost of splitting them:
//!
//! ```text
//! l' = l + change,    r' = r - change,    change = (H - 1)/2 · (l - r)
//! ```

use super::{Biquad, GlidingFilter, Scratch, map_samples};

pub struct SideFilter {
    change: GlidingFilter<1>,
    difference: Scratch,
}

impl SideFilter {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self { change: GlidingFilter::new(sample_rate_hz), difference: Scratch::default() }
    }

    pub fn set(&mut self, biquad: Biquad) {
        let [low, band, high] = [biquad.low, biquad.band, biquad.high].map(|gain| 0.5 * (gain - 1.0));
        self.change.set([Biquad { low, band, high, ..biquad }]);
    }

    pub fn reset(&mut self) {
        self.change.reset();
    }

    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let difference = &mut self.difference[..left.len()];
        map_samples(difference, [left, right], |_, l, r| l - r);
        self.change.add_to_side(difference, left, right);
    }
}
