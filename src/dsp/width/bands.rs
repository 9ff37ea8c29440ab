//! Low, Mid and High Width: a three-band tone control for the side.
//!
//! A crossover would shift the side's phase even with equal gains. This is one fourth-order filter
//! instead, with Butterworth poles at the two splits:
//!
//! ```text
//! side' = below(side) + above(high_pass(side))
//! ```
//!
//! Its gains are those of two cascaded shelves, multiplied out so that no gain is divided by another,
//! since any may be zero. With equal gains the numerator cancels the denominator.

use std::f64::consts::SQRT_2;

use crate::dsp::Settings;
use crate::dsp::parts::{GlidingFilter, Shape, Stage, Start, add_scaled, copy_of, to_left_right, to_mid_side};

pub fn gains(settings: &Settings) -> [f64; 3] {
    [settings.width_low_percent, settings.width_mid_percent, settings.width_high_percent]
        .map(|percent| f64::from(percent) / 100.0)
}

pub struct Bands {
    sample_rate_hz: f64,
    below: GlidingFilter,
    high_pass: GlidingFilter,
    above: GlidingFilter,
}

impl Stage for Bands {
    fn new(sample_rate_hz: f64) -> Self {
        let [below, high_pass, above] = std::array::from_fn(|_| GlidingFilter::new(sample_rate_hz));
        Self { sample_rate_hz, below, high_pass, above }
    }

    fn set(&mut self, settings: &Settings) {
        let [low, mid, high] = gains(settings);
        let [lower, upper] = [settings.split_low_hz, settings.split_high_hz]
            .map(|split_hz| Shape::high_pass(split_hz.into(), self.sample_rate_hz));
        let ratio = lower.tuning / upper.tuning;
        let overlap = ratio * ((low * high).sqrt() - low);
        let at_lower = (low * mid).sqrt() + overlap;
        let skirt = SQRT_2 * SQRT_2 * ratio * ((low * high).sqrt() - at_lower);
        let at_upper = (mid * high).sqrt() + ratio * ((low * high).sqrt() - at_lower);

        self.below.set(Shape { low, band: at_lower, high: 0.0, ..lower });
        self.high_pass.set(lower);
        self.above.set(Shape { low: mid + skirt + ratio * overlap, band: at_upper, high, ..upper });
    }

    fn reset(&mut self, _: Start) {
        self.below.reset();
        self.high_pass.reset();
        self.above.reset();
    }

    #[inline(always)]
    fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        to_mid_side(left, right);
        let upper = &mut copy_of(right)[..right.len()];
        self.high_pass.process(upper);
        self.above.process(upper);
        self.below.process(right);
        add_scaled(right, upper, 1.0);
        to_left_right(left, right);
    }
}
