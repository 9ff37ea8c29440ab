//! The signal path without latency, top to bottom.

use super::bass_mono::BassMono;
use super::effects::Effects;
use super::ending::Ending;
use super::guard::Guard;
use super::parts::{Stage, Start, Switch, Switched, scale_side};
use super::polarity::Inverter;
use super::{Gains, Probe, Settings};

/// How much of the path has anything to do. Asking each stage costs as much as the cheapest effects do, so
/// the answer is kept until the settings change.
#[derive(Clone, Copy, PartialEq)]
enum Work {
    All,
    Effects,
    SideGain(f32),
}

pub struct Minimum {
    work: Work,
    /// Off is Bypass.
    active: Switch,
    polarity: Inverter,
    /// Its amount is Mix.
    effects: Switched<Effects>,
    bass_mono: Switched<BassMono>,
    guard: Switched<Guard>,
}

impl Minimum {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            work: Work::All,
            active: Switch::new(sample_rate_hz),
            polarity: Inverter::new(sample_rate_hz),
            effects: Switched::new(sample_rate_hz),
            bass_mono: Switched::new(sample_rate_hz),
            guard: Switched::new(sample_rate_hz),
        }
    }

    #[inline(always)]
    pub fn process(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        ending: &mut Ending,
        probe: &mut impl Probe,
    ) {
        if self.work != Work::All && !ending.is_mono {
            probe.input(left, right);
            if let Work::SideGain(gain) = self.work {
                if gain != 1.0 {
                    scale_side(left, right, (0..left.len()).map(|_| gain));
                }
            } else if let Some(effects) = self.effects.awake() {
                effects.process(left, right);
            }
            return probe.output(left, right);
        }
        if self.active.is_off() {
            probe.input(left, right);
            return probe.output(left, right);
        }
        self.active.run(
            left,
            right,
            #[inline(always)]
            |left, right| {
                self.polarity.process(left, right);
                probe.input(left, right);
                if let Some(guard) = self.guard.awake() {
                    guard.listen_to_input(left, right);
                }
                ending.listen_to_input(left, right);
                self.effects.process_inline(left, right);
                self.bass_mono.process(left, right);
                self.guard.process(left, right);
                ending.process(left, right, probe);
            },
        );
    }

    #[inline(always)]
    pub fn tick(&mut self, ending: &mut Ending, probe: &mut impl Probe) {
        if matches!(self.work, Work::SideGain(_)) || self.active.is_off() {
            return probe.gains(|| Gains::UNITY);
        }
        self.effects.tick();
        if self.work == Work::Effects || self.has_effects_alone(ending) {
            self.work =
                self.effects.awake().and_then(Effects::plain_gain).map_or(Work::Effects, Work::SideGain);
            return probe.gains(|| Gains::UNITY);
        }
        self.guard.tick();
        let auto_gain = ending.tick();
        probe.gains(|| Gains::flat(self.guard.awake().map_or(1.0, |guard| guard.side_gain()), auto_gain));
    }

    #[inline(always)]
    fn has_effects_alone(&self, ending: &Ending) -> bool {
        let Self { work: _, active, polarity, effects, bass_mono, guard } = self;
        guard.switch.is_off()
            && bass_mono.switch.is_off()
            && active.is_fully_on()
            && effects.switch.is_fully_on()
            && polarity.is_idle()
            && ending.is_idle()
    }

    pub fn set(&mut self, settings: &Settings, ending: &mut Ending) {
        self.work = Work::All;
        let was_bypassed = self.active.is_off();
        self.active.amount.set((!settings.bypass).into());
        self.polarity.set(settings);
        self.effects.set(settings.mix_percent / 100.0, settings);
        self.bass_mono.set(settings.bass_mono, settings);
        self.guard.set(settings.guard, settings);
        ending.set(settings);
        if was_bypassed {
            // The guard keeps its gain, so that comparing by Bypass is fair from the first note.
            self.guard.switch.amount.settle();
            ending.reset(Start::MidStream);
            if !settings.bypass {
                self.polarity.reset(Start::MidStream);
                self.effects.reset(Start::MidStream);
                self.bass_mono.reset(Start::MidStream);
            }
        }
    }

    /// Lands on these settings.
    pub fn reset(&mut self, settings: &Settings, start: Start, ending: &mut Ending) {
        self.set(settings, ending);
        self.active.amount.settle();
        self.polarity.reset(start);
        self.effects.reset(start);
        self.bass_mono.reset(start);
        self.guard.reset(start);
        ending.reset(start);
    }
}
