//! Bass Mono in Linear: the gain of a 12 dB per octave Butterworth high-pass on the side, without its phase shift.

use crate::dsp::parts::spectral::{Response, Segment, SpectralEffect};
use crate::dsp::parts::{Biquad, StageSettings, scale};

pub struct LinearBassMono {
    sample_rate_hz: f64,
    response: Response<1>,
}

impl LinearBassMono {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self { sample_rate_hz, response: Response::new(sample_rate_hz) }
    }
}

impl SpectralEffect for LinearBassMono {
    /// Multiplies the side's gains for one segment by the high-pass.
    fn process_segment(&mut self, segment: &mut Segment, settings: &StageSettings) {
        let cutoff_hz = settings.bass_mono_cutoff_hz;
        let formula = || {
            let cutoff = Biquad::high_pass(cutoff_hz.into(), self.sample_rate_hz).tuning;
            move |tuning: f64| {
                let w2 = (tuning / cutoff).powi(2);
                w2 / (1.0 + w2 * w2).sqrt()
            }
        };
        if settings.bass_mono {
            scale(segment.side_gains(), self.response.gains([cutoff_hz], formula));
        }
    }
}
