//! Polarity: inverts input channels, for a recording that was wired the wrong way round.

use super::parts::{ChannelGains, Stage, Start};
use super::{Polarity, Settings};

pub struct Inverter(ChannelGains);

impl Inverter {
    pub fn is_idle(&self) -> bool {
        self.0.is_idle()
    }
}

impl Stage for Inverter {
    fn new(sample_rate_hz: f64) -> Self {
        Self(ChannelGains::new(sample_rate_hz))
    }

    fn set(&mut self, settings: &Settings) {
        self.0.set(match settings.polarity {
            Polarity::Normal => [1.0, 1.0],
            Polarity::Left => [-1.0, 1.0],
            Polarity::Right => [1.0, -1.0],
            Polarity::Both => [-1.0, -1.0],
        });
    }

    fn reset(&mut self, _: Start) {
        self.0.settle();
    }

    #[inline(always)]
    fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.0.apply(left, right);
    }
}
