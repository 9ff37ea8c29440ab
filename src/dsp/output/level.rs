//! Balance with Output, and Clip.

use crate::dsp::Settings;
use crate::dsp::parts::{ChannelGains, Stage, StageSettings, Start, db_to_gain, map_frames};

/// Balance and Output as one gain for each channel. Balance only ever turns the other channel down, and on a mono
/// track does nothing.
pub struct Level(ChannelGains);

impl Level {
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.0.apply(left, right);
    }
}

impl Stage for Level {
    fn new(sample_rate_hz: f64) -> Self {
        Self(ChannelGains::new(sample_rate_hz))
    }

    fn set(&mut self, settings: &StageSettings) {
        let gain = db_to_gain(settings.output_db.into()) as f32;
        let balance = if settings.is_mono_track { 0.0 } else { settings.balance_percent / 100.0 };
        self.0.set([1.0 - balance, 1.0 + balance].map(|share| gain * share.min(1.0)));
    }

    fn reset(&mut self, _: Start) {
        self.0.settle();
    }

    #[inline]
    fn is_idle(&self) -> bool {
        self.0.is_unity()
    }
}

/// A hard limit at full scale, as in FFmpeg's `extrastereo`.
pub struct Clip;

impl Clip {
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        map_frames(left, right, |l, r| (l.clamp(-1.0, 1.0), r.clamp(-1.0, 1.0)));
    }
}

impl Stage for Clip {
    fn new(_: f64) -> Self {
        Self
    }

    fn amount(settings: &Settings) -> f32 {
        settings.clip.into()
    }
}
