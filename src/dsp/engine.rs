//! The DSP's front door: takes settings and blocks of any length, and feeds the path chunk by chunk.

use std::fmt;
use std::ops::RangeInclusive;

use super::parts::{CHUNK, Start, choose_vectors, copy_of, ms_to_chunks, vectorised};
use super::path::{Path, Probe};
use super::{EqProfile, Settings, repair};

const SAMPLE_RATES_HZ: RangeInclusive<f64> = 1_000.0..=1_536_000.0;
/// The largest room falls from full scale to exact silence within this time. The engine then sleeps.
const TAIL_MS: f64 = 2500.0;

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
    path: Path,
    settings: Settings,
    frames_to_tick: usize,
    /// Why the path stands still, if it does. It then starts at the settings, with no fade.
    next_start: Option<Start>,
    sample_rate_hz: f64,
    /// The last block had one channel.
    is_mono: bool,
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
            path: Path::new(sample_rate_hz),
            settings: Settings::default(),
            frames_to_tick: CHUNK,
            next_start: Some(Start::Fresh),
            sample_rate_hz,
            is_mono: false,
            tail_chunks: ms_to_chunks(TAIL_MS, sample_rate_hz),
            silent_chunks: 0,
            is_flushed: false,
        })
    }

    /// Glides to these settings from the next frame on, or starts at them if nothing has played since the
    /// last reset or for some seconds. A value out of range goes to the nearest end, and a NaN keeps the value
    /// before.
    pub fn set(&mut self, settings: &Settings) {
        if *settings != self.settings {
            self.settings = settings.repaired(&self.settings);
            self.pass_settings_on();
        }
    }

    fn pass_settings_on(&mut self) {
        if self.next_start.is_none() {
            self.path.set(&self.settings_for_path());
        }
    }

    fn settings_for_path(&self) -> Settings {
        if self.is_mono { self.settings.for_one_channel() } else { self.settings }
    }

    /// Fades to this profile, which sounds while Headphone EQ is on and the mode runs Headphones.
    pub fn set_eq_profile(&mut self, profile: &EqProfile) {
        self.path.ending.eq.set_profile(profile);
    }

    /// Says whether the output is going to a file rather than a listener. With Listen Only on, it is then the
    /// input from the next frame on.
    pub fn set_offline(&mut self, is_offline: bool) {
        self.path.is_offline = is_offline;
    }

    /// Forgets all audio, and keeps the settings.
    pub fn reset(&mut self) {
        self.next_start = Some(Start::Fresh);
    }

    /// By how many frames the output lags the input at the last settings. It is zero unless their phase is
    /// [`Linear`](crate::Phase::Linear), and then depends on the sample rate alone.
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
        if self.is_mono != right.is_none() {
            self.is_mono = right.is_none();
            self.pass_settings_on();
        }
        match right {
            Some(right) => self.run(left, right, false, probe),
            None => {
                for mono in left.chunks_mut(CHUNK) {
                    self.run(mono, &mut copy_of(mono), true, probe);
                }
            }
        }
    }

    fn run(&mut self, left: &mut [f32], right: &mut [f32], to_mono: bool, probe: &mut impl Probe) {
        let frames = left.len().min(right.len());
        let (left, right) = (&mut left[..frames], &mut right[..frames]);
        vectorised(
            #[inline(always)]
            |_| {
                let is_silent = repair::input(left, right);
                if is_silent && self.is_asleep() {
                    return;
                }
                let mut start = 0;
                while start < frames {
                    if self.is_asleep() {
                        let Some(silence) = first_sound(&left[start..], &right[start..]) else { break };
                        start += silence;
                    }
                    if self.next_start.is_some() {
                        self.start();
                    }
                    let end = frames.min(start + self.frames_to_tick);
                    if !is_silent && first_sound(&left[start..end], &right[start..end]).is_some() {
                        self.silent_chunks = 0;
                    }
                    self.path.process(&mut left[start..end], &mut right[start..end], to_mono, probe);
                    self.frames_to_tick -= end - start;
                    if self.frames_to_tick == 0 {
                        self.tick(probe);
                    }
                    start = end;
                }
                if !self.is_flushed {
                    repair::output(left, right);
                }
            },
        );
    }

    #[cold]
    fn start(&mut self) {
        if let Some(start) = self.next_start.take() {
            self.path.reset(&self.settings_for_path(), start);
            (self.frames_to_tick, self.silent_chunks) = (CHUNK, 0);
        }
    }

    #[inline(always)]
    fn tick(&mut self, probe: &mut impl Probe) {
        self.path.tick(probe);
        self.frames_to_tick = CHUNK;
        self.silent_chunks += 1;
        if self.silent_chunks > self.tail_chunks {
            self.next_start = Some(Start::AfterSilence);
        }
    }
}

#[inline(always)]
fn first_sound(left: &[f32], right: &[f32]) -> Option<usize> {
    left.iter().zip(right).position(|(&l, &r)| l != 0.0 || r != 0.0)
}
