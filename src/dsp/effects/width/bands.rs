//! Low, Mid and High Width: a three-band tone control for the side.
//!
//! A crossover would shift the side's phase even with equal gains. This is one fourth-order filter
//! instead, with Butterworth poles at the two splits:
//!
//! ```text
//! side' = below(side) + above(high_pass(side))
//! ```
//!
//! Its numerator N is chosen so that the bands add by power. With w the frequency over Low Split, and r
//! the ratio of the splits:
//!
//! ```text
//! |N|² = low² + (mid² + low·high·r⁴)·w⁴ + high²·r⁴·w⁸
//! ```
//!
//! With equal gains it cancels the denominator.

use std::f64::consts::SQRT_2;

use crate::dsp::parts::{
    Biquad, GlidingFilter, Scratch, Stage, StageSettings, Start, add_scaled, to_left_right, to_mid_side,
};
use crate::dsp::{Phase, Settings};

pub fn gains(settings: &Settings) -> [f64; 3] {
    [settings.width_low_percent, settings.width_mid_percent, settings.width_high_percent]
        .map(|percent| f64::from(percent) / 100.0)
}

/// The gain on the side, at a frequency that is given as [`Biquad::tuning_at`] gives it.
pub fn response(settings: &Settings, sample_rate_hz: f64) -> impl Fn(f64) -> f64 + use<> {
    let [low, mid, high] = gains(settings);
    let [lower, upper] = splits(settings, sample_rate_hz).map(|split| split.tuning);
    let r4 = (lower / upper).powi(4);
    move |tuning| {
        let w4 = (tuning / lower).powi(4);
        let numerator = low * low + (mid * mid + low * high * r4) * w4 + high * high * r4 * w4 * w4;
        (numerator / ((1.0 + w4) * (1.0 + r4 * w4))).sqrt()
    }
}

fn splits(settings: &Settings, sample_rate_hz: f64) -> [Biquad; 2] {
    [settings.split_low_hz, settings.split_high_hz].map(|hz| Biquad::high_pass(hz.into(), sample_rate_hz))
}

pub struct Bands {
    sample_rate_hz: f64,
    below: GlidingFilter<1>,
    /// The formula's `high_pass`, followed by its `above`.
    above: GlidingFilter<2>,
    upper: Scratch,
}

impl Bands {
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        to_mid_side(left, right);
        let upper = self.upper.copy(right);
        self.above.process(upper);
        self.below.process(right);
        add_scaled(right, upper, 1.0);
        to_left_right(left, right);
    }
}

impl Stage for Bands {
    fn new(sample_rate_hz: f64) -> Self {
        let (below, above) = (GlidingFilter::new(sample_rate_hz), GlidingFilter::new(sample_rate_hz));
        Self { sample_rate_hz, below, above, upper: Scratch::default() }
    }

    fn amount(settings: &Settings) -> f32 {
        (settings.phase == Phase::Minimum && gains(settings) != [1.0; 3]).into()
    }

    fn set(&mut self, settings: &StageSettings) {
        let [low, mid, high] = gains(settings);
        let [lower, upper] = splits(settings, self.sample_rate_hz);
        let r = lower.tuning / upper.tuning;
        // N's coefficients for s, s² and s³; those for 1 and s⁴ are `low` and `high·r²`.
        let ends = low * high * r * r;
        let n2 = 2.0 * ends.sqrt() + (mid * mid + ends * (2.0 + r * r)).sqrt();
        let (n1, n3) = ((2.0 * low * n2).sqrt(), r * (2.0 * high * n2).sqrt());
        let at_lower = n1 / SQRT_2 - r * low;
        let at_upper = n3 / (SQRT_2 * r) - r * at_lower;

        self.below.set([Biquad { low, band: at_lower, high: 0.0, ..lower }]);
        self.above
            .set([lower, Biquad { low: n2 - r * (r * low + 2.0 * at_lower), band: at_upper, high, ..upper }]);
    }

    fn reset(&mut self, _: Start) {
        self.below.reset();
        self.above.reset();
    }
}
