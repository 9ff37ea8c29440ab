//! Bass Mono: centres the bass, with a 12 dB per octave Butterworth high-pass on the side.

use crate::dsp::Settings;
use crate::dsp::parts::{Shape, SideShaper, Sidechain, Stage, Start};

/// The gain on the side, at a frequency that is given as [`Shape::tuning_at`] gives it.
pub fn response(settings: &Settings, sample_rate_hz: f64) -> impl Fn(f64) -> f64 + use<> {
    let cutoff = Shape::high_pass(settings.bass_mono_cutoff_hz.into(), sample_rate_hz).tuning;
    move |tuning| {
        let w2 = (tuning / cutoff).powi(2);
        w2 / (1.0 + w2 * w2).sqrt()
    }
}

pub struct BassMono {
    sample_rate_hz: f64,
    high_pass: SideShaper,
}

impl Stage for BassMono {
    fn new(sample_rate_hz: f64) -> Self {
        Self { sample_rate_hz, high_pass: SideShaper::new(sample_rate_hz) }
    }

    fn amount(settings: &Settings) -> f32 {
        settings.bass_mono.into()
    }

    fn set(&mut self, settings: &Settings) {
        self.high_pass.set(Shape::high_pass(settings.bass_mono_cutoff_hz.into(), self.sample_rate_hz));
    }

    fn reset(&mut self, _: Start) {
        self.high_pass.reset();
    }

    fn process(&mut self, left: &mut [f32], right: &mut [f32], _: &mut Sidechain) {
        self.high_pass.process(left, right);
    }
}
