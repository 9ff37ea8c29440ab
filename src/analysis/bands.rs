//! The axis of frequencies that the analysis and all meters share: thirds of an octave, from 25 Hz to 20 kHz.

pub const BANDS: usize = 30;
const BAND_AT_1_KHZ: f64 = 16.0;

/// Where a frequency lies on the axis: band `i` reaches from `i` to `i + 1`.
pub fn position_of(frequency_hz: f64) -> f64 {
    3.0 * (frequency_hz / 1000.0).log2() + BAND_AT_1_KHZ + 0.5
}

pub fn frequency_hz(position: f64) -> f64 {
    1000.0 * ((position - BAND_AT_1_KHZ - 0.5) / 3.0).exp2()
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
