//! The two stages that send one signal to both outputs.

use crate::dsp::parts::{ChannelGains, Stage, StageSettings, Start, map_frames, with_side_gain};
use crate::dsp::{self, Settings};

/// Monitor sends one blend of the channels to both outputs. Stereo is this stage switched off, and the last blend
/// stays while it fades.
pub struct Monitor(ChannelGains);

impl Monitor {
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.0.apply(left, right);
        map_frames(left, right, |l, r| (l + r, l + r));
    }
}

impl Stage for Monitor {
    fn new(sample_rate_hz: f64) -> Self {
        Self(ChannelGains::new(sample_rate_hz))
    }

    fn amount(settings: &Settings) -> f32 {
        (settings.monitor != dsp::Monitor::Stereo).into()
    }

    fn set(&mut self, settings: &StageSettings) {
        self.0.set(match settings.monitor {
            dsp::Monitor::Stereo => return,
            dsp::Monitor::Mono => [0.5, 0.5],
            dsp::Monitor::Side => [0.5, -0.5],
            dsp::Monitor::Left => [1.0, 0.0],
            dsp::Monitor::Right => [0.0, 1.0],
        });
    }

    fn reset(&mut self, _: Start) {
        self.0.settle();
    }
}

/// Gives a track with one output the mid. That is taken early, so that Auto Gain and the meters get what is played.
pub struct MonoTrack(bool);

impl MonoTrack {
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        map_frames(left, right, |l, r| with_side_gain(l, r, 0.0));
    }
}

impl Stage for MonoTrack {
    fn new(_: f64) -> Self {
        Self(false)
    }

    fn set(&mut self, settings: &StageSettings) {
        self.0 = settings.is_mono_track;
    }

    #[inline]
    fn is_idle(&self) -> bool {
        !self.0
    }
}
