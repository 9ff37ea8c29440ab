//! Bass Mono in Linear: the gain of a 12 dB per octave Butterworth high-pass on the side, without its phase shift.

use crate::dsp::Settings;
use crate::dsp::parts::spectral::Response;
use crate::dsp::parts::{Biquad, scale};

pub struct LinearBassMono {
    sample_rate_hz: f64,
    response: Response<1>,
}

impl LinearBassMono {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self { sample_rate_hz, response: Response::new(sample_rate_hz) }
    }

    /// Multiplies the side's gains for one segment by the high-pass. Returns whether Bass Mono is on.
    pub fn process_segment(&mut self, side_gains: &mut [f32], settings: &Settings) -> bool {
        let cutoff_hz = settings.bass_mono_cutoff_hz;
        let formula = || {
            let cutoff = Biquad::high_pass(cutoff_hz.into(), self.sample_rate_hz).tuning;
            move |tuning: f64| {
                let w2 = (tuning / cutoff).powi(2);
                w2 / (1.0 + w2 * w2).sqrt()
            }
        };
        if settings.bass_mono {
            scale(side_gains, self.response.gains([cutoff_hz], formula));
        }
        settings.bass_mono
    }
}
