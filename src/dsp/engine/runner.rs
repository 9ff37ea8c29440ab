//! Runs the steps of the path that have work, and gets each its settings in time with its audio.
//!
//! The stages with latency divide the path into three sections. Unless the host has seen to it, settings reach each
//! section as late as the sound does.

use std::any::Any;

use super::Probe;
use super::bypass::Bypass;
use super::delayed_settings::DelayedSettings;
use super::step::{Role, Slot, Step};
use crate::dsp::output::HeadphoneEq;
use crate::dsp::parts::{Sidechain, Start, Switched, transform};
use crate::dsp::safety::band_guard::BANDS;
use crate::dsp::{EqProfile, Gains, Phase, Settings, path};

/// A bit for each step of the path.
type Steps = u32;

fn each(mut steps: Steps) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let index = (steps != 0).then(|| steps.trailing_zeros() as usize);
        steps &= steps.wrapping_sub(1);
        index
    })
}

pub struct Runner {
    sample_rate_hz: f64,
    steps: Vec<Step>,
    /// The stages of the present phase in each section.
    sections: [Steps; 3],
    working: Steps,
    keep_input: Steps,
    meters: Steps,
    after_effects: Steps,
    sidechain: Box<Sidechain>,
    pub bypass: Bypass,
    /// On their way from each section to the next.
    delayed: [DelayedSettings; 2],
    /// Whether the last settings were delayed.
    is_delaying: bool,
    /// Counts the frames.
    now: u64,
}

impl Runner {
    pub fn new(sample_rate_hz: f64) -> Self {
        let (steps, half_frames) = (path::steps(sample_rate_hz), transform::latency_frames(sample_rate_hz));
        assert!(steps.len() <= Steps::BITS as usize);
        let last = |is_it: fn(&Step) -> bool| steps.iter().rposition(is_it).map_or(0, |index| 1 << index);
        let last_effect: Steps = last(|step| matches!(step, Step::Stage(slot) if slot.role == Role::Effect));
        Self {
            sample_rate_hz,
            sections: [0; 3],
            working: 0,
            keep_input: last(|step| matches!(step, Step::KeepInput)),
            meters: last(|step| matches!(step, Step::Meters)),
            after_effects: !(2 * last_effect - 1),
            steps,
            sidechain: Box::default(),
            bypass: Bypass::new(2 * half_frames, sample_rate_hz),
            delayed: [(); 2].map(|()| DelayedSettings::new(half_frames)),
            is_delaying: false,
            now: 0,
        }
    }

    pub fn set_eq_profile(&mut self, profile: &EqProfile) {
        for step in &mut self.steps {
            if let Step::Stage(slot) = step
                && let Some(eq) = (&mut *slot.stage as &mut dyn Any).downcast_mut::<Switched<HeadphoneEq>>()
            {
                eq.stage.set_profile(profile);
            }
        }
    }

    /// Their phase must be that of the last reset.
    pub fn set(&mut self, settings: &Settings) {
        let was_delaying = self.is_delaying;
        self.is_delaying = settings.phase == Phase::Linear && !settings.is_timed_by_host();
        if was_delaying && self.is_delaying {
            return self.pass_on(0, settings);
        }
        self.delayed.iter_mut().for_each(DelayedSettings::clear);
        self.set_steps(self.sections.iter().sum(), settings);
        self.bypass.set(settings);
    }

    fn pass_on(&mut self, section: usize, settings: &Settings) {
        self.set_steps(self.sections[section], settings);
        match self.delayed.get_mut(section) {
            Some(delayed) => delayed.send(settings, self.now),
            None => self.bypass.set(settings),
        }
    }

    fn set_steps(&mut self, steps: Steps, settings: &Settings) {
        self.visit(steps, |slot, now| slot.set(settings, now));
    }

    /// Does `work` to these steps' stages. It returns whether the stage must be called from now on.
    fn visit(&mut self, steps: Steps, mut work: impl FnMut(&mut Slot, u64) -> bool) {
        let mut working = self.working & !steps;
        for index in each(steps) {
            if let Step::Stage(slot) = &mut self.steps[index] {
                working |= Steps::from(work(slot, self.now)) << index;
            }
        }
        self.working = working;
    }

    /// Lands on these settings.
    pub fn reset(&mut self, settings: &Settings, start: Start) {
        let mut section = 0;
        (self.sections, self.working, self.is_delaying) = ([0; 3], 0, false);
        for (index, step) in self.steps.iter().enumerate() {
            if let Step::Stage(slot) = step
                && slot.phase.is_none_or(|phase| phase == settings.phase)
            {
                self.sections[section] |= 1 << index;
                section += usize::from(slot.role == Role::HalfOfLatency);
            }
        }
        self.set(settings);
        self.visit(self.sections.iter().sum(), |slot, _| slot.reset(start));
        self.bypass.reset(settings.phase.latency_frames(self.sample_rate_hz));
    }

    #[inline]
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], probe: &mut impl Probe) {
        if self.is_delaying {
            self.run_between_settings(left, right, probe)
        } else {
            self.run_steps(left, right, probe)
        }
    }

    /// Stops wherever delayed settings are due.
    #[inline(never)]
    fn run_between_settings(&mut self, left: &mut [f32], right: &mut [f32], probe: &mut impl Probe) {
        let mut start = 0;
        while start < left.len() {
            let mut frames = left.len() - start;
            for section in 0..self.delayed.len() {
                if let Some(settings) = self.delayed[section].take_due(self.now) {
                    self.pass_on(section + 1, &settings);
                }
                frames = frames.min(self.delayed[section].frames_to_next(self.now));
            }
            self.run_steps(&mut left[start..][..frames], &mut right[start..][..frames], probe);
            start += frames;
        }
    }

    #[inline(always)]
    fn run_steps(&mut self, left: &mut [f32], right: &mut [f32], probe: &mut impl Probe) {
        let mut steps = self.working | if probe.is_open() { self.keep_input | self.meters } else { 0 };
        steps |= if self.working & self.after_effects != 0 { self.keep_input } else { 0 };
        let needs_untouched = self.bypass.needs_input() || steps & self.meters != 0;
        if needs_untouched {
            self.bypass.keep(left, right);
        }
        for index in each(steps) {
            match &mut self.steps[index] {
                Step::Stage(slot) => slot.stage.process(left, right, &mut self.sidechain),
                Step::KeepInput => {
                    self.sidechain.input[0].copy(left);
                    self.sidechain.input[1].copy(right);
                }
                Step::Meters => match self.bypass.untouched(left.len()) {
                    input if self.bypass.is_fully_on() => probe.hear(input, input, input),
                    input => probe.hear(input, self.sidechain.input(left.len()), [left, right]),
                },
            }
        }
        if needs_untouched {
            self.bypass.apply(left, right);
        }
        self.now += left.len() as u64;
    }

    pub fn tick(&mut self, probe: &mut impl Probe) {
        self.visit(self.working, |slot, now| slot.tick(now));
        if probe.is_open() {
            let mut gains = Gains { guard: 1.0, guard_by_band: [1.0; BANDS], auto_gain: 1.0 };
            let heard = if self.bypass.is_fully_on() { 0 } else { self.working };
            for index in each(heard) {
                if let Step::Stage(slot) = &self.steps[index] {
                    slot.stage.report(&mut gains);
                }
            }
            probe.show(gains);
        }
    }
}
