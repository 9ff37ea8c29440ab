//! The axis of frequencies that the analysis and all meters share: thirds of an octave, from 25 Hz to 20 kHz.

use std::ops::Range;

use crate::dsp::parts::Moments;

pub const THIRDS: usize = 30;
const BAND_AT_1_KHZ: f64 = 16.0;

/// Where a frequency lies on the axis: band `i` reaches from `i` to `i + 1`.
pub fn position_of(frequency_hz: f64) -> f64 {
    3.0 * (frequency_hz / 1000.0).log2() + BAND_AT_1_KHZ + 0.5
}

pub fn frequency_hz(position: f64) -> f64 {
    1000.0 * ((position - BAND_AT_1_KHZ - 0.5) / 3.0).exp2()
}

/// Sums the `moments` of the bins between two positions, of which there are `count` in all. The bin at each end counts by how
/// much of it lies there.
pub fn sum_between(
    edges: [f64; 2],
    bin_hz: f64,
    count: usize,
    moments: impl Fn(Range<usize>) -> Moments,
) -> Moments {
    // On the scale of `from` and `to`, bin k reaches from k to k + 1.
    let [from, to] = edges.map(|edge| (frequency_hz(edge) / bin_hz + 0.5).min(count as f64));
    let (first, last) = (from as usize, to.ceil() as usize - 1);
    let ends = [first, last].into_iter().take((last + 1).saturating_sub(first));
    let end = |k: usize| moments(k..k + 1) * (to.min(k as f64 + 1.0) - from.max(k as f64));
    ends.map(end).fold(moments((first + 1).min(last)..last), |sum, end| sum + end)
}

/// Rounds a frequency to two digits, but gives the octave at 125 Hz its usual name.
pub fn nominal_hz(frequency_hz: f64) -> f64 {
    let step = 10f64.powf(frequency_hz.log10().floor() - 1.0);
    if frequency_hz == 125.0 { frequency_hz } else { (frequency_hz / step).round() * step }
}

/// Writes the nominal frequency with its unit.
pub fn roughly(frequency_hz: f64) -> String {
    match nominal_hz(frequency_hz) {
        hz @ ..1000.0 => format!("{hz} Hz"),
        hz => format!("{} kHz", hz / 1000.0),
    }
}
