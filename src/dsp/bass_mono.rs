//! Bass Mono: centres the bass, with a 12 dB per octave Butterworth high-pass on the side.

use super::Settings;
use super::parts::{GlidingFilter, Shape, Stage, Start, to_left_right, to_mid_side};

pub struct BassMono {
    sample_rate_hz: f64,
    high_pass: GlidingFilter,
}

impl Stage for BassMono {
    fn new(sample_rate_hz: f64) -> Self {
        Self { sample_rate_hz, high_pass: GlidingFilter::new(sample_rate_hz) }
    }

    fn set(&mut self, settings: &Settings) {
        self.high_pass.set(Shape::high_pass(settings.bass_mono_cutoff_hz.into(), self.sample_rate_hz));
    }

    fn reset(&mut self, _: Start) {
        self.high_pass.reset();
    }

    #[inline(always)]
    fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        to_mid_side(left, right);
        self.high_pass.process(right);
        to_left_right(left, right);
    }
}
