//! An examination of the last minute, which the live verdict asks for and another thread runs.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::examine::{Findings, examine};
use super::memory::{Memory, Tenth};
use super::survey::Passage;
use super::verdict::Strictness;
use crate::{RoomResponse, Settings, UnsupportedSampleRate};

/// One examination that is still to be run: the last minute, and the settings to examine it at.
pub struct Request {
    pub(super) memory: Memory,
    pub(super) sample_rate_hz: f64,
    pub(super) settings: Settings,
    pub(super) response: Option<Arc<RoomResponse>>,
    pub(super) strictness: Strictness,
    pub epoch: u64,
}

pub struct Reply {
    pub(super) findings: Findings,
    /// A measure of the work that the examination took.
    pub(super) played_tenths: usize,
    /// How many tenths the memory had forgotten.
    pub(super) forgotten: usize,
    pub(super) epoch: u64,
}

impl Request {
    /// Examines the last minute. It gives up, within a tenth's work, once `is_cancelled` is set.
    pub fn run(self, is_cancelled: &AtomicBool) -> Option<Reply> {
        let mut replay = Replay { request: &self, is_cancelled, played_tenths: 0 };
        let findings = examine(&mut replay, &self.settings, self.strictness).ok()?;
        // Each play but the first tries about two remedies.
        let played_tenths = 2 * replay.played_tenths - self.memory.tenths.len();
        Some(Reply { findings, played_tenths, forgotten: self.memory.forgotten, epoch: self.epoch })
    }
}

struct Replay<'a> {
    request: &'a Request,
    is_cancelled: &'a AtomicBool,
    played_tenths: usize,
}

/// The examination was cancelled, or no engine runs at its sample rate.
struct GivenUp;

impl From<UnsupportedSampleRate> for GivenUp {
    fn from(_: UnsupportedSampleRate) -> Self {
        Self
    }
}

impl Passage for Replay<'_> {
    type Error = GivenUp;

    fn sample_rate_hz(&self) -> f64 {
        self.request.sample_rate_hz
    }

    fn response(&self) -> Option<&RoomResponse> {
        self.request.response.as_deref()
    }

    fn play(&mut self, take: &mut dyn FnMut(&[f32], &[f32])) -> Result<(), GivenUp> {
        for Tenth { channels: [left, right], .. } in &self.request.memory.tenths {
            if self.is_cancelled.load(Relaxed) {
                return Err(GivenUp);
            }
            take(left, right);
            self.played_tenths += 1;
        }
        Ok(())
    }
}
