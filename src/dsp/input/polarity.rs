//! Polarity: inverts input channels, for a recording that was wired the wrong way round.

use crate::dsp::parts::{ChannelGains, Stage, StageSettings, Start};
use crate::dsp::{self};

pub struct Polarity(ChannelGains);

impl Polarity {
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.0.apply(left, right);
    }
}

impl Stage for Polarity {
    fn new(sample_rate_hz: f64) -> Self {
        Self(ChannelGains::new(sample_rate_hz))
    }

    fn set(&mut self, settings: &StageSettings) {
        self.0.set(match settings.polarity {
            dsp::Polarity::Normal => [1.0, 1.0],
            // A mono track plays the mid, which inverting one channel would cancel.
            dsp::Polarity::Left if !settings.is_mono_track => [-1.0, 1.0],
            dsp::Polarity::Right if !settings.is_mono_track => [1.0, -1.0],
            _ => [-1.0, -1.0],
        });
    }

    fn reset(&mut self, _: Start) {
        self.0.settle();
    }

    #[inline]
    fn is_idle(&self) -> bool {
        self.0.is_unity()
    }
}
