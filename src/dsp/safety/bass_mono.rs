//! Bass Mono in Minimum: centres the bass, with a 12 dB per octave Butterworth high-pass on the side.

use crate::dsp::parts::{Biquad, SideFilter, Stage, StageSettings, Start};
use crate::dsp::{Phase, Settings};

pub struct BassMono {
    sample_rate_hz: f64,
    high_pass: SideFilter,
}

impl BassMono {
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.high_pass.process(left, right);
    }
}

impl Stage for BassMono {
    fn new(sample_rate_hz: f64) -> Self {
        Self { sample_rate_hz, high_pass: SideFilter::new(sample_rate_hz) }
    }

    fn amount(settings: &Settings) -> f32 {
        (settings.bass_mono && settings.phase == Phase::Minimum).into()
    }

    fn set(&mut self, settings: &StageSettings) {
        self.high_pass.set(Biquad::high_pass(settings.bass_mono_cutoff_hz.into(), self.sample_rate_hz));
    }

    fn reset(&mut self, _: Start) {
        self.high_pass.reset();
    }
}
