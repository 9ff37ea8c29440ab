//! The response of a second-order filter:
//!
//! ```text
//! (low + band·damping·s + high·s²) / (1 + damping·s + s²),    s = (1 - 1/z) / (1 + 1/z) / tuning
//! ```
//!
//! Any positive tuning and damping are stable, so a filter can glide from any biquad to any other.

use std::f64::consts::{PI, SQRT_2};

use super::db_to_gain;

/// The share of the sample rate that no corner frequency exceeds.
const HIGHEST_CORNER: f64 = 0.45;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Biquad {
    pub tuning: f64,
    pub damping: f64,
    pub low: f64,
    pub band: f64,
    pub high: f64,
}

impl Biquad {
    /// A frequency as a filter sees it, from its share of the sample rate.
    pub fn tuning_at(share_of_rate: f64) -> f64 {
        (PI * share_of_rate).tan()
    }

    /// A filter with these `gains` below, at and above its corner.
    pub fn new(corner_hz: f64, damping: f64, gains: [f64; 3], sample_rate_hz: f64) -> Self {
        let [low, band, high] = gains;
        Self {
            tuning: Self::tuning_at((corner_hz / sample_rate_hz).min(HIGHEST_CORNER)),
            damping,
            low,
            band,
            high,
        }
    }

    /// A Butterworth low-pass.
    pub fn low_pass(cutoff_hz: f64, sample_rate_hz: f64) -> Self {
        Self::new(cutoff_hz, SQRT_2, [1.0, 0.0, 0.0], sample_rate_hz)
    }

    /// A Butterworth high-pass.
    pub fn high_pass(cutoff_hz: f64, sample_rate_hz: f64) -> Self {
        Self::new(cutoff_hz, SQRT_2, [0.0, 0.0, 1.0], sample_rate_hz)
    }

    /// The high shelf of Robert Bristow-Johnson's Audio EQ Cookbook, in slope form.
    pub fn high_shelf(cutoff_hz: f64, gain_db: f64, slope: f64, sample_rate_hz: f64) -> Self {
        let a = db_to_gain(gain_db / 2.0);
        let damping = ((a + 1.0 / a) * (1.0 / slope - 1.0) + 2.0).sqrt();
        let biquad = Self::new(cutoff_hz, damping, [1.0, a, a * a], sample_rate_hz);
        Self { tuning: biquad.tuning * a.sqrt(), ..biquad }
    }

    /// The mirror image of [`Self::high_shelf`].
    pub fn low_shelf(cutoff_hz: f64, gain_db: f64, slope: f64, sample_rate_hz: f64) -> Self {
        let high = Self::high_shelf(cutoff_hz, gain_db, slope, sample_rate_hz);
        Self { tuning: high.tuning / high.band, low: high.high, high: 1.0, ..high }
    }

    /// The stable biquad `(b0 + b1/z + b2/z²) / (1 + a1/z + a2/z²)`.
    pub fn from_coefficients([b0, b1, b2]: [f64; 3], [a1, a2]: [f64; 2]) -> Self {
        let (at_dc, at_nyquist) = (1.0 + a1 + a2, 1.0 - a1 + a2);
        Self {
            tuning: (at_dc / at_nyquist).sqrt(),
            damping: 2.0 * (1.0 - a2) / (at_dc * at_nyquist).sqrt(),
            low: (b0 + b1 + b2) / at_dc,
            band: (b0 - b2) / (1.0 - a2),
            high: (b0 - b1 + b2) / at_nyquist,
        }
    }

    /// The filter's gain at a frequency that is given as [`Self::tuning_at`] gives it.
    pub fn gain_at(&self, tuning: f64) -> f64 {
        let w = tuning / self.tuning;
        let power =
            |low: f64, band: f64, high: f64| (low - high * w * w).powi(2) + (band * self.damping * w).powi(2);
        (power(self.low, self.band, self.high) / power(1.0, 1.0, 1.0)).sqrt()
    }

    /// Filters one sample: a state-variable filter with trapezoidal integrators (Zavalishin, Simper).
    #[inline(always)]
    pub fn tick(&self, state: &mut [f64; 2], input: f64) -> f64 {
        let (g, k) = (self.tuning, self.damping);
        let high = (input - state[1] - (g + k) * state[0]) * (1.0 / (1.0 + g * (g + k)));
        let band = state[0] + g * high;
        let low = state[1] + g * band;
        *state = [band + g * high, low + g * band];
        self.low * low + self.band * k * band + self.high * high
    }
}
