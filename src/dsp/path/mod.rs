//! The signal path: which stages there are, and their order. docs/architecture.md has it as a diagram.
//!
//! The two transforms of Linear delay the sound, and so divide the path into three sections. The engine can give each
//! section its settings as late as the sound reaches it.

mod transforms;

use super::effects::{Headphones, LateWidth, Widen, Width};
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

stages! {
    pub struct OutputSection {
        late_width: Switched<LateWidth>,
        mono_track: Switched<MonoTrack>,
        auto_gain: Switched<AutoGain>,
        level: Switched<Level>,
        band_solo: Switched<BandSolo>,
        monitor: Switched<Monitor>,
        headphone_eq: Switched<HeadphoneEq>,
        clip: Switched<Clip>,
    }
}

pub struct Path {
    pub input: InputSection,
    pub middle: MiddleSection,
    pub output: OutputSection,
    /// Bypass goes round all three sections, and takes its settings with the last.
    pub bypass: Bypass,
    /// The sound as the effects got it, which the guards, Auto Gain and the meters compare with.
    source: Box<[Scratch; 2]>,
    sample_rate_hz: f64,
}

impl Path {
    /// Processes up to a chunk in place. If the settings are overdue, the transforms take them as early as they can.
    #[inline(always)]
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], is_overdue: bool, probe: &mut impl Probe) {
        let (is_probed, Self { input, middle, output, bypass, source, .. }) = (probe.is_open(), self);
        bypass.keep(left, right, is_probed);

        input.polarity.run(left, right, Polarity::process);
        input.align.run(left, right, Align::process);
        input.transform.run(left, right, |it, l, r| InputTransform::process(it, l, r, is_overdue));

        let is_compared =
            middle.guard.is_running() || middle.transform.is_running() || output.auto_gain.is_running();
        if is_compared || is_probed {
            source[0].copy(left);
            source[1].copy(right);
        }
        middle.effects.run(left, right, |effects, left, right| {
            let bands = input.transform.if_running().map(InputTransform::band_changes);
            effects.width.run(left, right, |it, l, r| Width::process(it, l, r, bands));
            effects.widen.run(left, right, Widen::process);
            effects.headphones.run(left, right, Headphones::process);
        });
        middle.bass_mono.run(left, right, BassMono::process);
        middle.guard.run(left, right, |it, l, r| Guard::process(it, l, r, source));
        middle.transform.run(left, right, |it, l, r| {
            SafetyTransform::process(it, l, r, source, output.late_width.stage.gain_to_come(), is_overdue)
        });

        output.late_width.run(left, right, LateWidth::process);
        output.mono_track.run(left, right, MonoTrack::process);
        output.auto_gain.run(left, right, |it, l, r| AutoGain::process(it, l, r, source));
        output.level.run(left, right, Level::process);
        if is_probed {
            match bypass.untouched(left.len()) {
                input if bypass.is_fully_on() => probe.hear(input, input, input),
                input => probe.hear(input, source.each_ref().map(|it| &it[..left.len()]), [left, right]),
            }
        }
        output.band_solo.run(left, right, BandSolo::process);
        output.monitor.run(left, right, Monitor::process);
        output.headphone_eq.run(left, right, HeadphoneEq::process);
        output.clip.run(left, right, Clip::process);

        bypass.apply(left, right);
    }

    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            input: Stage::new(sample_rate_hz),
            middle: Stage::new(sample_rate_hz),
            output: Stage::new(sample_rate_hz),
            bypass: Bypass::new(Phase::Linear.latency_frames(sample_rate_hz), sample_rate_hz),
            source: Box::default(),
            sample_rate_hz,
        }
    }

    pub fn set_eq_profile(&mut self, profile: &EqProfile) {
        self.output.headphone_eq.stage.set_profile(profile);
    }

    /// Clears every stage, and has it take its last settings at once, with no fade. Those are of this `phase`.
    pub fn reset(&mut self, start: Start, phase: Phase) {
        self.input.reset(start);
        self.middle.reset(start);
        self.output.reset(start);
        self.bypass.reset(phase.latency_frames(self.sample_rate_hz));
    }

    /// Ends a whole chunk.
    #[inline(always)]
    pub fn tick(&mut self, probe: &mut impl Probe) {
        self.input.tick();
        self.middle.tick();
        self.output.tick();
        if probe.is_open() {
            probe.show(if self.bypass.is_fully_on() { Gains::UNITY } else { self.gains() });
        }
    }

    fn gains(&self) -> Gains {
        let mut gains = Gains::UNITY;
        if let Some(guard) = self.middle.guard.if_running() {
            gains.guard = guard.side_gain();
            gains.guard_by_band.fill(gains.guard);
        }
        if let Some(guard) = self.middle.transform.if_running().and_then(SafetyTransform::guard_if_on) {
            (gains.guard, gains.guard_by_band) = (guard.side_gain(), guard.gains());
        }
        gains.auto_gain = self.output.auto_gain.if_running().map_or(1.0, AutoGain::gain);
        gains
    }
}

impl Phase {
    /// The whole path's latency in this phase, which is the sum of its stages'.
    pub(crate) fn latency_frames(self, sample_rate_hz: f64) -> usize {
        InputSection::latency_frames(self, sample_rate_hz)
            + MiddleSection::latency_frames(self, sample_rate_hz)
            + OutputSection::latency_frames(self, sample_rate_hz)
    }
}
