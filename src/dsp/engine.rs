//! The DSP's front door: takes settings and blocks of any length, and feeds the path chunk by chunk.

use std::fmt;
use std::ops::RangeInclusive;

use super::parts::{CHUNK, copy_of, vectorised};
use super::path::{Path, Probe};
use super::{Settings, repair};

const SAMPLE_RATES_HZ: RangeInclusive<f64> = 1_000.0..=1_536_000.0;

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
    /// No audio since the last reset, so settings need no fade.
    is_fresh: bool,
}

impl Engine {
    /// An engine at the default settings, which pass the input unchanged.
    pub fn new(sample_rate_hz: f64) -> Result<Self, UnsupportedSampleRate> {
        if !SAMPLE_RATES_HZ.contains(&sample_rate_hz) {
            return Err(UnsupportedSampleRate(sample_rate_hz));
        }
        let (mut path, settings) = (Path::new(sample_rate_hz), Settings::default());
        path.set(&settings);
        Ok(Self { path, settings, frames_to_tick: CHUNK, is_fresh: true })
    }

    /// Glides to these settings from the next frame on, or starts at them if nothing has played since the
    /// last reset. A value out of range goes to the nearest end, and a NaN keeps the value before.
    pub fn set(&mut self, settings: &Settings) {
        if *settings != self.settings {
            self.settings = settings.repaired(&self.settings);
            self.path.set(&self.settings);
        }
    }

    /// Forgets all audio, and keeps the settings.
    pub fn reset(&mut self) {
        self.is_fresh = true;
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
        let (mut start, frames) = (0, left.len().min(right.len()));
        if self.is_fresh && frames > 0 {
            self.path.reset();
            (self.frames_to_tick, self.is_fresh) = (CHUNK, false);
        }
        vectorised(
            #[inline(always)]
            |_| {
                repair::input(&mut left[..frames], &mut right[..frames]);
                while start < frames {
                    let end = frames.min(start + self.frames_to_tick);
                    self.path.process(&mut left[start..end], &mut right[start..end], to_mono, probe);
                    self.frames_to_tick -= end - start;
                    if self.frames_to_tick == 0 {
                        self.path.tick(probe);
                        self.frames_to_tick = CHUNK;
                    }
                    start = end;
                }
                repair::output(&mut left[..frames], &mut right[..frames]);
            },
        );
    }
}
