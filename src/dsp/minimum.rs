//! The signal path without latency, top to bottom.

use super::bass_mono::BassMono;
use super::effects::Effects;
use super::ending::Ending;
use super::guard::Guard;
use super::parts::{Start, Switch, Switched};
use super::{Probe, Settings};

pub struct Minimum {
    /// Off is Bypass.
    active: Switch,
    /// Its amount is Mix.
    effects: Switched<Effects>,
    bass_mono: Switched<BassMono>,
    guard: Switched<Guard>,
    ending: Ending,
}

impl Minimum {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            active: Switch::new(sample_rate_hz),
            effects: Switched::new(sample_rate_hz),
            bass_mono: Switched::new(sample_rate_hz),
            guard: Switched::new(sample_rate_hz),
            ending: Ending::new(sample_rate_hz),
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
                self.ending.listen_to_input(left, right);
                self.effects.process(left, right);
                self.bass_mono.process(left, right);
                self.guard.process(left, right);
                self.ending.process(left, right, to_mono, probe);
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
        probe.gains(self.guard.awake().map_or(1.0, |guard| guard.side_gain()), self.ending.tick());
    }

    pub fn set(&mut self, settings: &Settings) {
        let was_bypassed = self.active.is_off();
        self.active.amount.set((!settings.bypass).into());
        self.effects.set(settings.mix_percent / 100.0, settings);
        self.bass_mono.set(settings.bass_mono, settings);
        self.guard.set(settings.guard, settings);
        self.ending.set(settings);
        if was_bypassed {
            // The guard keeps its gain, so that comparing by Bypass is fair from the first note.
            self.guard.switch.amount.settle();
            self.ending.reset(Start::MidStream);
            if !settings.bypass {
                self.effects.reset(Start::MidStream);
                self.bass_mono.reset(Start::MidStream);
            }
        }
    }

    pub fn reset(&mut self, start: Start) {
        self.active.amount.settle();
        self.effects.reset(start);
        self.bass_mono.reset(start);
        self.guard.reset(start);
        self.ending.reset(start);
    }
}
