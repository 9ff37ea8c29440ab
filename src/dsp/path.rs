//! The signal path, top to bottom. The engine repairs the samples before and after it.

use super::auto_gain::AutoGain;
use super::bass_mono::BassMono;
use super::effects::Effects;
use super::guard::Guard;
use super::output::{Clip, Output, Solo};
use super::parts::CHUNK;
use super::parts::{Stage, Start, Switch, Switched, scale_side};
use super::{Monitor, Settings};

/// Sees each chunk where the meters read it.
pub trait Probe {
    fn input(&mut self, _left: &[f32], _right: &[f32]) {}

    /// Follows each `input`, with as many frames.
    fn output(&mut self, _left: &[f32], _right: &[f32]) {}

    /// What Mono Guard does to the side, and Auto Gain to everything.
    fn gains(&mut self, _guard: f32, _auto_gain: f32) {}
}

impl Probe for () {}

pub struct Path {
    /// Off is Bypass.
    active: Switch,
    /// Its amount is Mix.
    effects: Switched<Effects>,
    bass_mono: Switched<BassMono>,
    guard: Switched<Guard>,
    auto_gain: Switched<AutoGain>,
    output: Output,
    solo: Switched<Solo>,
    clip: Switched<Clip>,
}

impl Path {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            active: Switch::new(sample_rate_hz),
            effects: Switched::new(sample_rate_hz),
            bass_mono: Switched::new(sample_rate_hz),
            guard: Switched::new(sample_rate_hz),
            auto_gain: Switched::new(sample_rate_hz),
            output: Output::new(sample_rate_hz),
            solo: Switched::new(sample_rate_hz),
            clip: Switched::new(sample_rate_hz),
        }
    }

    #[inline(always)]
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], to_mono: bool, probe: &mut impl Probe) {
        probe.input(left, right);
        if self.active.is_off() {
            return probe.output(left, right);
        }
        self.active.run(
            left,
            right,
            #[inline(always)]
            |left, right| {
                if let Some(guard) = self.guard.awake() {
                    guard.listen_to_input(left, right);
                }
                if let Some(auto_gain) = self.auto_gain.awake() {
                    auto_gain.listen_to_input(left, right);
                }
                self.effects.process(left, right);
                self.bass_mono.process(left, right);
                self.guard.process(left, right);
                if to_mono {
                    // Here, so that Auto Gain and the meters get what the track will play.
                    scale_side(left, right, &[0.0; CHUNK]);
                }
                self.auto_gain.process(left, right);
                self.output.process(left, right);
                probe.output(left, right);
                self.solo.process(left, right);
                self.clip.process(left, right);
            },
        );
    }

    #[inline(always)]
    pub fn tick(&mut self, probe: &mut impl Probe) {
        if self.active.is_off() {
            return probe.gains(1.0, 1.0);
        }
        self.effects.tick();
        self.guard.tick();
        self.auto_gain.tick();
        probe.gains(
            self.guard.awake().map_or(1.0, |guard| guard.side_gain()),
            self.auto_gain.awake().map_or(1.0, |auto_gain| auto_gain.gain()),
        );
    }

    pub fn set(&mut self, settings: &Settings) {
        let was_bypassed = self.active.is_off();
        self.active.amount.set((!settings.bypass).into());
        self.effects.set(settings.mix_percent / 100.0, settings);
        self.bass_mono.set(settings.bass_mono, settings);
        self.guard.set(settings.guard, settings);
        self.auto_gain.set(settings.auto_gain, settings);
        self.output.set(settings);
        self.solo.set(settings.monitor != Monitor::Stereo, settings);
        self.clip.set(settings.clip, settings);
        if was_bypassed {
            // The two detectors keep their gains, so that comparing by Bypass is fair from the first note.
            self.guard.switch.amount.settle();
            self.auto_gain.switch.amount.settle();
            if !settings.bypass {
                self.forget_audio(Start::MidStream);
            }
        }
    }

    pub fn reset(&mut self, start: Start) {
        self.active.amount.settle();
        self.guard.reset(start);
        self.auto_gain.reset(start);
        self.forget_audio(start);
    }

    fn forget_audio(&mut self, start: Start) {
        self.effects.reset(start);
        self.bass_mono.reset(start);
        self.output.reset(start);
        self.solo.reset(start);
        self.clip.reset(start);
    }
}
