//! The DSP's front door: takes settings and blocks of any length, and feeds the path chunk by chunk.

mod bypass;
mod delayed_settings;
mod runner;
mod step;

use std::fmt;
use std::ops::RangeInclusive;

use super::input::bad_samples;
use super::parts::{CHUNK, Fade, Start, choose_vectors, copy_of, ms_to_chunks, transform};
use super::{EqProfile, Gains, Phase, Settings};
use runner::Runner;
pub use step::{Step, effect, only_in, stage, with_latency};

pub const SAMPLE_RATES_HZ: RangeInclusive<f64> = 1_000.0..=1_536_000.0;
/// The largest room falls from full scale to exact silence within this time. The engine then sleeps.
const TAIL_MS: f64 = 2500.0;

/// The phases' latencies differ, so a change cannot be a crossfade: the output fades out, and then the input fades in.
/// Shorter would click.
const DIP_MS: f64 = 15.0;

/// Sees the sound where the meters read it.
pub trait Probe {
    fn is_open(&self) -> bool {
        false
    }

    /// Gets the sound as it came in, as the effects got it, and after Output, all three in step.
    fn hear(&mut self, _input: [&[f32]; 2], _source: [&[f32]; 2], _output: [&[f32]; 2]) {}

    fn show(&mut self, _: Gains) {}

    fn set_mono_track(&mut self, _: bool) {}
}

impl Probe for () {}

impl Phase {
    pub(crate) fn latency_frames(self, sample_rate_hz: f64) -> usize {
        if self == Self::Linear { 2 * transform::latency_frames(sample_rate_hz) } else { 0 }
    }
}

/// The sample rate is outside 1 kHz to 1.536 MHz.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct UnsupportedSampleRate(f64);

impl fmt::Display for UnsupportedSampleRate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (lowest, highest) = SAMPLE_RATES_HZ.into_inner();
        write!(f, "StereoFX runs at {lowest} to {highest} Hz, not at {} Hz", self.0)
    }
}

impl std::error::Error for UnsupportedSampleRate {}

/// All of StereoFX's sound. Only [`Engine::new`] allocates; the rest is safe on an audio thread.
pub struct Engine {
    runner: Runner,
    settings: Settings,
    /// The phase that is running. It follows the settings' once `leaving` has ended.
    phase: Phase,
    leaving: Option<Fade>,
    arriving: Fade,
    is_offline: bool,
    frames_to_tick: usize,
    /// Why the path stands still, if it does. It then starts at the settings, with no fade.
    next_start: Option<Start>,
    sample_rate_hz: f64,
    tail_chunks: usize,
    /// How many chunks have ended since the input last sounded.
    silent_chunks: usize,
    /// The caller has the processor turn subnormal results into zero, so the output needs no search for them.
    pub(crate) is_flushed: bool,
}

impl Engine {
    /// An engine at the default settings, which pass the input unchanged.
    pub fn new(sample_rate_hz: f64) -> Result<Self, UnsupportedSampleRate> {
        if !SAMPLE_RATES_HZ.contains(&sample_rate_hz) {
            return Err(UnsupportedSampleRate(sample_rate_hz));
        }
        choose_vectors();
        Ok(Self {
            runner: Runner::new(sample_rate_hz),
            settings: Settings::default(),
            phase: Phase::Minimum,
            leaving: None,
            arriving: Fade::new(DIP_MS, sample_rate_hz),
            is_offline: false,
            frames_to_tick: CHUNK,
            next_start: Some(Start::Fresh),
            sample_rate_hz,
            tail_chunks: ms_to_chunks(TAIL_MS, sample_rate_hz),
            silent_chunks: 0,
            is_flushed: false,
        })
    }

    /// Glides to these settings from the next frame on, or starts at them if nothing has played since the
    /// last reset or for some seconds. A value out of range goes to the nearest end, and a NaN keeps the value
    /// before.
    pub fn set(&mut self, settings: &Settings) {
        let (timing, is_mono_track) = (settings.timing, self.settings.is_mono_track);
        self.change_to(Settings { timing, is_mono_track, ..settings.repaired(&self.settings) });
    }

    fn change_to(&mut self, settings: Settings) {
        if self.settings == settings {
            return;
        }
        self.settings = settings;
        if self.next_start.is_some() {
            return;
        }
        if settings.phase == self.phase {
            self.runner.set(&settings);
        } else if self.leaving.is_none() {
            self.leaving.insert(self.arriving).reset(Start::MidStream);
        }
    }

    /// Fades to this profile, which sounds while Headphone EQ is on and the mode runs Headphones.
    pub fn set_eq_profile(&mut self, profile: &EqProfile) {
        self.runner.set_eq_profile(profile);
    }

    /// Says whether the output is going to a file rather than a listener. With Listen Only on, it is then the
    /// input from the next frame on.
    pub fn set_offline(&mut self, is_offline: bool) {
        self.is_offline = is_offline;
    }

    /// Forgets all audio, and keeps the settings.
    pub fn reset(&mut self) {
        self.next_start = Some(Start::Fresh);
    }

    /// By how many frames the output lags the input at the last settings. It is zero unless their phase is
    /// [`Linear`](Phase::Linear), and then depends on the sample rate alone.
    pub fn latency_frames(&self) -> usize {
        self.settings.phase.latency_frames(self.sample_rate_hz)
    }

    /// How long the output can go on after the input has ended.
    #[cfg(feature = "plugin")]
    pub(crate) fn tail_frames(&self) -> usize {
        self.tail_chunks * CHUNK
    }

    /// Asleep, the engine changes nothing and silence changes nothing in it. So it makes no difference
    /// whether a host goes on calling.
    pub(crate) fn is_asleep(&self) -> bool {
        self.next_start == Some(Start::AfterSilence)
    }

    /// Processes two channels in place, as far as the shorter one goes. A sample that is not finite, is
    /// subnormal or lies beyond ±1e6 counts as zero.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.process_probed(left, Some(right), &mut ());
    }

    /// Without `right`, `left` is a mono track, and gets the mid.
    pub(crate) fn process_probed(
        &mut self,
        left: &mut [f32],
        right: Option<&mut [f32]>,
        probe: &mut impl Probe,
    ) {
        if self.settings.is_mono_track != right.is_none() {
            self.change_to(Settings { is_mono_track: right.is_none(), ..self.settings });
        }
        probe.set_mono_track(right.is_none());
        self.runner.bypass.is_forced = self.is_offline && self.settings.listen_only;
        match right {
            Some(right) => self.run(left, right, probe),
            None => left.chunks_mut(CHUNK).for_each(|mono| self.run(mono, &mut copy_of(mono), probe)),
        }
    }

    fn run(&mut self, left: &mut [f32], right: &mut [f32], probe: &mut impl Probe) {
        let frames = left.len().min(right.len());
        let (left, right) = (&mut left[..frames], &mut right[..frames]);
        let is_silent = bad_samples::input(left, right);
        if is_silent && self.is_asleep() {
            return;
        }
        let mut start = 0;
        while start < frames {
            if self.is_asleep() {
                let Some(silence) = first_sound(&left[start..], &right[start..]) else { break };
                start += silence;
            }
            if let Some(start) = self.next_start.take() {
                self.start(start);
                (self.frames_to_tick, self.silent_chunks) = (CHUNK, 0);
            }
            let end = frames.min(start + self.frames_to_tick);
            let (left, right) = (&mut left[start..end], &mut right[start..end]);
            if !is_silent && first_sound(left, right).is_some() {
                self.silent_chunks = 0;
            }
            if self.leaving.is_none() && self.arriving.is_done() {
                self.runner.process(left, right, probe);
            } else {
                self.process_in_dip(left, right, probe);
            }
            self.frames_to_tick -= end - start;
            if self.frames_to_tick == 0 {
                self.tick(probe);
            }
            start = end;
        }
        if !self.is_flushed {
            bad_samples::output(left, right);
        }
    }

    #[cold]
    fn start(&mut self, start: Start) {
        // What the detectors learnt in the other phase is out of date.
        let start = if self.settings.phase == self.phase { start } else { Start::Fresh };
        (self.phase, self.leaving) = (self.settings.phase, None);
        self.arriving.reset(start);
        self.runner.reset(&self.settings, start);
    }

    #[cold]
    fn process_in_dip(&mut self, left: &mut [f32], right: &mut [f32], probe: &mut impl Probe) {
        // A render under Listen Only gets no fade.
        if self.runner.bypass.is_forced {
            if self.leaving.is_some() {
                self.start(Start::Fresh);
            }
            self.arriving.reset(Start::Fresh);
        }
        { self.arriving }.apply(left);
        self.arriving.apply(right);
        self.runner.process(left, right, probe);
        if let Some(leaving) = &mut self.leaving {
            for ((gone, l), r) in leaving.next(left.len()).zip(left).zip(right) {
                (*l, *r) = (*l * (1.0 - gone), *r * (1.0 - gone));
            }
        }
    }

    fn tick(&mut self, probe: &mut impl Probe) {
        self.runner.tick(probe);
        if self.leaving.is_some_and(|leaving| leaving.is_done()) {
            self.start(Start::Fresh);
            self.arriving.reset(Start::MidStream);
        }
        self.frames_to_tick = CHUNK;
        self.silent_chunks += 1;
        if self.silent_chunks > self.tail_chunks {
            self.next_start = Some(Start::AfterSilence);
        }
    }
}

fn first_sound(left: &[f32], right: &[f32]) -> Option<usize> {
    left.iter().zip(right).position(|(&l, &r)| l != 0.0 || r != 0.0)
}
