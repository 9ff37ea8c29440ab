//! Chooses between the two signal paths, `minimum.rs` and `linear/mod.rs`. Their latencies differ, so a change
//! cannot be a crossfade: the old one fades out, and then the new one starts on an input that fades in.

use super::ending::Ending;
use super::linear::{BANDS, Linear};
use super::minimum::Minimum;
use super::parts::{Fade, Start, copy_of};
use super::{Phase, Settings};

/// Shorter would click.
const DIP_MS: f64 = 15.0;

/// What Mono Guard does to the side, and Auto Gain to everything.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "plugin"), allow(dead_code, reason = "only the editor shows them"))]
pub struct Gains {
    pub guard: f32,
    pub guard_by_band: [f32; BANDS],
    pub auto_gain: f32,
}

impl Gains {
    pub const UNITY: Self = Self::flat(1.0, 1.0);

    pub const fn flat(guard: f32, auto_gain: f32) -> Self {
        Self { guard, guard_by_band: [guard; BANDS], auto_gain }
    }
}

/// Sees each chunk where the meters read it.
pub trait Probe {
    fn input(&mut self, _left: &[f32], _right: &[f32]) {}

    /// Follows each `input`, with as many frames.
    fn output(&mut self, _left: &[f32], _right: &[f32]) {}

    /// They are worked out only for a probe that asks.
    fn gains(&mut self, _gains: impl FnOnce() -> Gains) {}
}

impl Probe for () {}

pub struct Path {
    minimum: Minimum,
    linear: Box<Linear>,
    pub ending: Ending,
    /// The host is rendering to a file, and not to a listener.
    pub is_offline: bool,
    settings: Settings,
    /// It follows the settings' once `leaving` has ended.
    running: Phase,
    leaving: Option<Fade>,
    arriving: Fade,
}

impl Path {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            minimum: Minimum::new(sample_rate_hz),
            linear: Box::new(Linear::new(sample_rate_hz)),
            ending: Ending::new(sample_rate_hz),
            is_offline: false,
            settings: Settings::default(),
            running: Phase::Minimum,
            leaving: None,
            arriving: Fade::new(DIP_MS, sample_rate_hz),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.settings = *settings;
        if settings.phase != self.running && self.leaving.is_none() {
            self.leaving.insert(self.arriving).reset(Start::MidStream);
        }
        match self.running {
            Phase::Minimum => self.minimum.set(settings, &mut self.ending),
            Phase::Linear => self.linear.set(settings),
        }
    }

    /// Lands on these settings.
    pub fn reset(&mut self, settings: &Settings, start: Start) {
        // What the detectors of a path that has been resting have learnt is out of date.
        let start = if settings.phase == self.running { start } else { Start::Fresh };
        (self.settings, self.running, self.leaving) = (*settings, settings.phase, None);
        self.arriving.reset(start);
        match self.running {
            Phase::Minimum => self.minimum.reset(settings, start, &mut self.ending),
            Phase::Linear => self.linear.reset(settings, start, &mut self.ending),
        }
    }

    #[inline(always)]
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], to_mono: bool, probe: &mut impl Probe) {
        self.ending.is_mono = to_mono;
        if self.is_offline && self.settings.listen_only {
            return self.process_unheard(left, right, probe);
        }
        self.process_heard(left, right, probe);
    }

    /// Listen Only: the output is Bypass's at once. The path runs on beside it, so that playback finds it as
    /// it would have been.
    #[inline(never)]
    fn process_unheard(&mut self, left: &mut [f32], right: &mut [f32], probe: &mut impl Probe) {
        if self.leaving.is_some() {
            self.reset(&{ self.settings }, Start::Fresh);
        }
        self.arriving.reset(Start::Fresh);
        let frames = left.len();
        self.process_heard(&mut copy_of(left)[..frames], &mut copy_of(right)[..frames], probe);
        if self.running == Phase::Linear {
            self.linear.copy_untouched(left, right);
        }
    }

    #[inline(always)]
    fn process_heard(&mut self, left: &mut [f32], right: &mut [f32], probe: &mut impl Probe) {
        if !self.arriving.is_done() {
            { self.arriving }.apply(left);
            self.arriving.apply(right);
        }
        match self.running {
            Phase::Minimum => self.minimum.process(left, right, &mut self.ending, probe),
            Phase::Linear => self.linear.process(left, right, &mut self.ending, probe),
        }
        if let Some(leaving) = &mut self.leaving {
            for ((gone, l), r) in leaving.next(left.len()).zip(left).zip(right) {
                (*l, *r) = (*l * (1.0 - gone), *r * (1.0 - gone));
            }
        }
    }

    #[inline(always)]
    pub fn tick(&mut self, probe: &mut impl Probe) {
        match self.running {
            Phase::Minimum => self.minimum.tick(&mut self.ending, probe),
            Phase::Linear => self.linear.tick(&mut self.ending, probe),
        }
        if self.leaving.is_some_and(|leaving| leaving.is_done()) {
            self.reset(&{ self.settings }, Start::Fresh);
            self.arriving.reset(Start::MidStream);
        }
    }
}
