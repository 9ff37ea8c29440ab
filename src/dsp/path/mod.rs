//! The signal path: which stages there are, and their order. docs/architecture.md has it as a diagram.
//!
//! The two transforms of Linear, which delay the sound, and the meters divide the path into four sections. The engine can
//! give each section its settings as late as the sound reaches it.

mod transforms;

use super::effects::{Headphones, LateWidth, MeasuredRoom, Widen, Width};
use super::input::{Align, Polarity};
use super::output::{AutoGain, BandSolo, Bypass, Clip, HeadphoneEq, Level, Monitor, MonoTrack};
use super::parts::{Scratch, Stage, Start, Switched, stages};
use super::safety::{BassMono, Guard};
use super::{EqProfile, Gains, Phase, Probe, Settings};
use transforms::{InputTransform, SafetyTransform};

stages! {
    pub struct InputSection {
        polarity: Switched<Polarity>,
        align: Switched<Align>,
        transform: Switched<InputTransform>,
    }
}

stages! {
    /// The three effects. Mix is the amount of them all together.
    struct Effects {
        width: Switched<Width>,
        widen: Switched<Widen>,
        headphones: Switched<Headphones>,
    }

    fn amount(settings: &Settings) -> f32 {
        settings.mix_percent / 100.0
    }
}

stages! {
    pub struct MiddleSection {
        effects: Switched<Effects>,
        bass_mono: Switched<BassMono>,
        guard: Switched<Guard>,
        transform: Switched<SafetyTransform>,
    }
}

impl MiddleSection {
    /// Whether a stage of this section needs the source.
    fn compares(&self) -> bool {
        self.guard.is_running() || self.transform.is_running()
    }
}

stages! {
    pub struct OutputSection {
        late_width: Switched<LateWidth>,
        mono_track: Switched<MonoTrack>,
        auto_gain: Switched<AutoGain>,
        level: Switched<Level>,
    }
}

stages! {
    /// What comes after the meters.
    pub struct MonitoringSection {
        band_solo: Switched<BandSolo>,
        monitor: Switched<Monitor>,
        headphone_eq: Switched<HeadphoneEq>,
        clip: Switched<Clip>,
    }
}

pub struct Path {
    pub input: Switched<InputSection>,
    pub middle: Switched<MiddleSection>,
    pub output: Switched<OutputSection>,
    pub monitoring: Switched<MonitoringSection>,
    /// Bypass goes round all four sections, and takes its settings with the last.
    pub bypass: Bypass,
    /// The sound as the effects got it, which the guards, Auto Gain and the meters compare with.
    source: Box<[Scratch; 2]>,
    sample_rate_hz: f64,
}

impl Path {
    /// Processes up to a chunk in place. If the settings are overdue, the transforms take them as early as they can.
    #[inline(always)]
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], is_overdue: bool, probe: &mut impl Probe) {
        let (is_probed, Self { input, middle, output, monitoring, bypass, source, .. }) =
            (probe.is_open(), self);
        bypass.keep(left, right, is_probed);
        if let Some(input) = input.running() {
            input.polarity.run(left, right, Polarity::process);
            input.align.run(left, right, Align::process);
            input.transform.run(left, right, |it, l, r| InputTransform::process(it, l, r, is_overdue));
        }
        if is_probed || middle.stage.compares() || output.stage.auto_gain.is_running() {
            source[0].copy(left);
            source[1].copy(right);
        }
        if let Some(middle) = middle.running() {
            middle.effects.run(left, right, |effects, left, right| {
                let bands = input.stage.transform.if_running().map(InputTransform::band_changes);
                effects.width.run(left, right, |it, l, r| Width::process(it, l, r, bands));
                effects.widen.run(left, right, Widen::process);
                effects.headphones.run(left, right, Headphones::process);
            });
            middle.bass_mono.run(left, right, BassMono::process);
            middle.guard.run(left, right, |it, l, r| Guard::process(it, l, r, source));
            middle.transform.run(left, right, |it, l, r| {
                let gain_to_come = output.stage.late_width.stage.gain_to_come();
                SafetyTransform::process(it, l, r, source, gain_to_come, is_overdue)
            });
        }
        if let Some(output) = output.running() {
            output.late_width.run(left, right, LateWidth::process);
            output.mono_track.run(left, right, MonoTrack::process);
            output.auto_gain.run(left, right, |it, l, r| AutoGain::process(it, l, r, source));
            output.level.run(left, right, Level::process);
        }
        if is_probed {
            match bypass.untouched(left.len()) {
                input if bypass.is_fully_on() => probe.push(input, input, input),
                input => probe.push(input, source.each_ref().map(|it| &it[..left.len()]), [left, right]),
            }
        }
        if let Some(monitoring) = monitoring.running() {
            monitoring.band_solo.run(left, right, BandSolo::process);
            monitoring.monitor.run(left, right, Monitor::process);
            monitoring.headphone_eq.run(left, right, HeadphoneEq::process);
            monitoring.clip.run(left, right, Clip::process);
        }
        bypass.apply(left, right);
        if is_probed {
            probe.push_leaving([left, right]);
        }
    }

    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            input: Stage::new(sample_rate_hz),
            middle: Stage::new(sample_rate_hz),
            output: Stage::new(sample_rate_hz),
            monitoring: Stage::new(sample_rate_hz),
            bypass: Bypass::new(Phase::Linear.latency_frames(sample_rate_hz), sample_rate_hz),
            source: Box::default(),
            sample_rate_hz,
        }
    }

    pub fn set_eq_profile(&mut self, profile: &EqProfile) {
        self.monitoring.stage.headphone_eq.stage.set_profile(profile);
    }

    pub fn exchange_room(&mut self, room: MeasuredRoom) -> Option<MeasuredRoom> {
        self.middle.stage.effects.stage.headphones.stage.exchange_room(room)
    }

    /// Clears every stage, and has it take its last settings at once, with no fade. Those are of this `phase`.
    pub fn reset(&mut self, start: Start, phase: Phase) {
        self.input.reset(start);
        self.middle.reset(start);
        self.output.reset(start);
        self.monitoring.reset(start);
        self.bypass.reset(phase.latency_frames(self.sample_rate_hz));
    }

    /// Ends a whole chunk.
    #[inline(always)]
    pub fn tick(&mut self, probe: &mut impl Probe) {
        self.input.tick();
        self.middle.tick();
        self.output.tick();
        self.monitoring.tick();
        if probe.is_open() {
            probe.show(if self.bypass.is_fully_on() { Gains::UNITY } else { self.gains() });
        }
    }

    fn gains(&self) -> Gains {
        let mut gains = Gains::UNITY;
        if let Some(guard) = self.middle.stage.guard.if_running() {
            gains.guard = guard.side_gain();
            gains.guard_by_band.fill(gains.guard);
        }
        if let Some(guard) = self.middle.stage.transform.if_running().and_then(SafetyTransform::guard_if_on) {
            (gains.guard, gains.guard_by_band) = (guard.side_gain(), guard.gains());
        }
        gains.auto_gain = self.output.stage.auto_gain.if_running().map_or(1.0, AutoGain::gain);
        gains.align_ms = self.input.stage.align.if_running().map_or(0.0, Align::delay_ms);
        gains
    }
}

impl Phase {
    /// The whole path's latency in this phase, which is the sum of its stages'.
    pub(crate) fn latency_frames(self, sample_rate_hz: f64) -> usize {
        InputSection::latency_frames(self, sample_rate_hz)
            + MiddleSection::latency_frames(self, sample_rate_hz)
            + OutputSection::latency_frames(self, sample_rate_hz)
            + MonitoringSection::latency_frames(self, sample_rate_hz)
    }
}
