//! The DSP's front door: takes settings and blocks of any length, and feeds the path chunk by chunk.

mod schedule;

use std::fmt;
use std::ops::RangeInclusive;

use super::effects::{LateWidth, MeasuredRoom};
use super::input::bad_samples;
use super::parts::{
    CHUNK, Fade, SETTLE_MS, StageSettings, Start, choose_vectors, ms_to_chunks, ms_to_frames,
};
use super::path::Path;
use super::{EqProfile, Phase, Probe, Settings};
use schedule::Schedule;

pub const SAMPLE_RATES_HZ: RangeInclusive<f64> = 1_000.0..=1_536_000.0;
/// The largest room falls from full scale to exact silence within this time, and the longest response ends. The engine then sleeps.
const TAIL_MS: f64 = 2500.0;
/// The phases' latencies differ, so a change of Phase cannot be a crossfade: the output fades out over this time, and
/// then the input fades in. Shorter would click.
const DIP_MS: f64 = 15.0;

/// Who moves automation by Linear's latency, so that it stays with its audio.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(not(feature = "plugin"), allow(dead_code, reason = "only the plugin has a host"))]
pub enum Timing {
    Plugin,
    Host,
}

/// The sample rate is outside 1 kHz to 1.536 MHz.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct UnsupportedSampleRate(f64);

impl UnsupportedSampleRate {
    pub(crate) fn refuse(sample_rate_hz: f64) -> Result<(), Self> {
        if SAMPLE_RATES_HZ.contains(&sample_rate_hz) { Ok(()) } else { Err(Self(sample_rate_hz)) }
    }
}

impl fmt::Display for UnsupportedSampleRate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (lowest, highest) = SAMPLE_RATES_HZ.into_inner();
        write!(f, "StereoFX runs at {lowest} to {highest} Hz, not at {} Hz", self.0)
    }
}

impl std::error::Error for UnsupportedSampleRate {}

/// All of StereoFX's sound. Only [`Engine::new`] allocates; the rest is safe on an audio thread.
pub struct Engine {
    path: Box<Path>,
    schedule: Schedule,
    settings: StageSettings,
    timing: Timing,
    /// The phase that is running. It follows the settings' once `leaving` has ended.
    phase: Phase,
    /// The two fades of a change of Phase.
    leaving: Option<Fade>,
    arriving: Fade,
    is_offline: bool,
    /// Without a room, Measured Room counts as off.
    has_room: bool,
    frames_to_tick: usize,
    /// Why the path stands still, if it does. It then starts at the settings, with no fade.
    next_start: Option<Start>,
    sample_rate_hz: f64,
    tail_chunks: usize,
    /// How many chunks have ended since the input last sounded.
    silent_chunks: usize,
    /// How many more chunks must end before Bypass has faded the stages out. It is none unless Bypass is to hide them.
    chunks_to_hide: Option<usize>,
    /// The caller has the processor turn subnormal results into zero, so the output needs no search for them.
    pub(crate) is_flushed: bool,
}

impl Engine {
    /// An engine at the default settings, which pass the input unchanged.
    pub fn new(sample_rate_hz: f64) -> Result<Self, UnsupportedSampleRate> {
        UnsupportedSampleRate::refuse(sample_rate_hz)?;
        choose_vectors();
        Ok(Self {
            path: Box::new(Path::new(sample_rate_hz)),
            schedule: Schedule::new(sample_rate_hz),
            settings: StageSettings::default(),
            timing: Timing::Plugin,
            phase: Phase::Minimum,
            leaving: None,
            arriving: Fade::new(DIP_MS, sample_rate_hz),
            is_offline: false,
            has_room: false,
            frames_to_tick: CHUNK,
            next_start: Some(Start::Fresh),
            sample_rate_hz,
            tail_chunks: ms_to_chunks(TAIL_MS, sample_rate_hz),
            silent_chunks: 0,
            chunks_to_hide: None,
            is_flushed: false,
        })
    }

    /// Glides to these settings from the next frame on, or starts at them if nothing has played since the
    /// last reset or for some seconds. A value out of range goes to the nearest end, and a NaN keeps the value
    /// before.
    pub fn set(&mut self, settings: &Settings) {
        self.set_timed(settings, self.timing);
    }

    /// Does what [`Self::set`] does, and says who moves automation by the latency.
    pub(crate) fn set_timed(&mut self, settings: &Settings, timing: Timing) {
        self.change_to(
            StageSettings { controls: settings.repaired(&self.settings), ..self.settings },
            timing,
        );
    }

    /// Says whether the track has one output. Both channels then get the mid.
    #[cfg(feature = "plugin")]
    pub(crate) fn set_mono_track(&mut self, is_mono_track: bool) {
        if self.settings.is_mono_track != is_mono_track {
            self.change_to(StageSettings { is_mono_track, ..self.settings }, self.timing);
        }
    }

    /// Fades to this profile, which sounds while Headphone EQ is on and the mode runs Headphones.
    pub fn set_eq_profile(&mut self, profile: &EqProfile) {
        self.path.set_eq_profile(profile);
    }

    /// Fades to this room, which takes the place of Room and the crossfeed while Measured Room is on. With none, those come
    /// back. Returns a room that the engine has no use for, to be dropped off the audio thread. That is the given one, if it
    /// was made for another sample rate.
    pub fn set_measured_room(&mut self, room: Option<MeasuredRoom>) -> Option<MeasuredRoom> {
        let (has_room, unused) = match room {
            Some(room) if room.sample_rate_hz == self.sample_rate_hz => (true, self.path.exchange_room(room)),
            unused => (false, unused),
        };
        if std::mem::replace(&mut self.has_room, has_room) != has_room {
            self.send_settings(true);
        }
        unused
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
        self.process_probed(left, right, &mut ());
    }

    /// Does what [`Self::process`] does, and shows the sound to a probe.
    pub(crate) fn process_probed(&mut self, left: &mut [f32], right: &mut [f32], probe: &mut impl Probe) {
        let frames = left.len().min(right.len());
        let (left, right) = (&mut left[..frames], &mut right[..frames]);
        let is_silent = bad_samples::input(left, right);
        if is_silent && self.is_asleep() {
            return sleep_through(frames, probe);
        }
        self.path.bypass.is_forced = self.is_offline && self.settings.listen_only;
        let mut start = 0;
        while start < frames {
            if self.is_asleep() {
                let silence = first_sound(&left[start..], &right[start..]);
                sleep_through(silence.unwrap_or(frames - start), probe);
                let Some(silence) = silence else { break };
                start += silence;
            }
            if let Some(start) = self.next_start.take() {
                self.start(start);
                (self.frames_to_tick, self.silent_chunks) = (CHUNK, 0);
            }
            let mut length = self.frames_to_tick.min(frames - start);
            if !self.schedule.is_empty() {
                length = self.schedule.deliver(&mut self.path, length);
            }
            let (left, right) = (&mut left[start..][..length], &mut right[start..][..length]);
            if !is_silent && first_sound(left, right).is_some() {
                self.silent_chunks = 0;
            }
            if self.leaving.is_some() || !self.arriving.is_done() {
                self.fade_input(left, right);
            }
            self.path.process(left, right, self.timing == Timing::Host, probe);
            if let Some(leaving) = &mut self.leaving {
                leaving.fade_out(left, right);
            }
            (start, self.frames_to_tick) = (start + length, self.frames_to_tick - length);
            if self.frames_to_tick == 0 {
                self.tick(probe);
            }
        }
        if !self.is_flushed {
            bad_samples::output(left, right);
        }
    }

    fn change_to(&mut self, settings: StageSettings, timing: Timing) {
        if self.settings == settings && self.timing == timing {
            return;
        }
        let was_delayed = self.timing == Timing::Plugin;
        self.settings = settings;
        self.timing = timing;
        // When the host ends Bypass, the sound that should then be heard has passed most stages already. So with the
        // host's timing, Bypass hides no stage.
        let fade_frames = || ms_to_frames(SETTLE_MS, self.sample_rate_hz) + CHUNK - self.frames_to_tick;
        self.chunks_to_hide = (settings.bypass && !self.is_timed_by_host())
            .then(|| self.chunks_to_hide.unwrap_or_else(|| fade_frames().div_ceil(CHUNK)));
        if self.next_start.is_none() && settings.phase != self.phase && self.leaving.is_none() {
            self.leaving.insert(self.arriving).reset(Start::MidStream);
        }
        self.send_settings(was_delayed);
    }

    fn is_timed_by_host(&self) -> bool {
        self.timing == Timing::Host && self.settings.phase == Phase::Linear
    }

    /// Gives the path the settings, unless it is about to start anew. In Linear they travel with the sound if
    /// `may_travel`, unless the host has delayed them already.
    fn send_settings(&mut self, may_travel: bool) {
        if self.next_start.is_some() || self.settings.phase != self.phase {
            return;
        }
        let mut settings = StageSettings { is_hidden: self.chunks_to_hide == Some(0), ..self.settings };
        settings.controls.measured_room &= self.has_room;
        if self.is_timed_by_host() {
            self.schedule.set_at_once(&mut self.path, &LateWidth::take_over(settings));
        } else if may_travel && self.phase == Phase::Linear {
            self.schedule.set_with_the_sound(&mut self.path, &settings);
        } else {
            self.schedule.set_at_once(&mut self.path, &settings);
        }
    }

    #[cold]
    fn start(&mut self, start: Start) {
        // What the detectors learnt in the other phase is out of date.
        let start = if self.settings.phase == self.phase { start } else { Start::Fresh };
        (self.phase, self.leaving) = (self.settings.phase, None);
        self.chunks_to_hide = self.chunks_to_hide.and(Some(0));
        self.arriving.reset(start);
        self.send_settings(false);
        self.path.reset(start, self.phase);
    }

    /// Fades the input in after a change of Phase. A render under Listen Only changes phase at once, with no fade.
    #[cold]
    fn fade_input(&mut self, left: &mut [f32], right: &mut [f32]) {
        if self.path.bypass.is_forced {
            if self.leaving.is_some() {
                self.start(Start::Fresh);
            }
            self.arriving.reset(Start::Fresh);
        }
        { self.arriving }.apply(left);
        self.arriving.apply(right);
    }

    #[inline(always)]
    fn tick(&mut self, probe: &mut impl Probe) {
        self.path.tick(probe);
        if let Some(chunks @ 1..) = self.chunks_to_hide {
            self.chunks_to_hide = Some(chunks - 1);
            if chunks == 1 {
                self.send_settings(true);
            }
        }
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

#[inline(always)]
fn sleep_through(frames: usize, probe: &mut impl Probe) {
    if probe.is_open() {
        probe.push_silence(frames);
    }
}

fn first_sound(left: &[f32], right: &[f32]) -> Option<usize> {
    left.iter().zip(right).position(|(&l, &r)| l != 0.0 || r != 0.0)
}
