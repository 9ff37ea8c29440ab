//! A gliding gain for each channel.

use super::{Glide, scale};

pub struct ChannelGains([Glide; 2]);

impl ChannelGains {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self([(); 2].map(|()| Glide::new(sample_rate_hz)))
    }

    pub fn set(&mut self, [left, right]: [f32; 2]) {
        self.0[0].set(left);
        self.0[1].set(right);
    }

    pub fn settle(&mut self) {
        self.0.iter_mut().for_each(Glide::settle);
    }

    pub fn is_unity(&self) -> bool {
        self.0.iter().all(|gain| gain.rests_at(1.0))
    }

    pub fn apply(&mut self, left: &mut [f32], right: &mut [f32]) {
        for (gain, samples) in self.0.iter_mut().zip([left, right]) {
            if !gain.rests_at(1.0) {
                scale(samples, gain.next(samples.len()));
            }
        }
    }
}
