//! A delay line for settings.

use std::collections::VecDeque;

use crate::dsp::Settings;

/// The delay is divided into so many slots, of a quarter of a millisecond each. Changes that follow each other
/// more closely than that arrive together.
const SLOTS: usize = 256;

/// Times are in frames, on the runner's clock.
pub struct DelayedSettings {
    delay_frames: u64,
    /// Each with the time at which it is due.
    waiting: VecDeque<(u64, Settings)>,
}

impl DelayedSettings {
    pub fn new(delay_frames: usize) -> Self {
        Self { delay_frames: delay_frames as u64, waiting: VecDeque::with_capacity(SLOTS + 1) }
    }

    pub fn clear(&mut self) {
        self.waiting.clear();
    }

    pub fn send(&mut self, settings: &Settings, now: u64) {
        let due = now + self.delay_frames;
        match self.waiting.back_mut() {
            Some(last) if due - last.0 < self.delay_frames.div_ceil(SLOTS as u64) => last.1 = *settings,
            _ => self.waiting.push_back((due, *settings)),
        }
    }

    pub fn take_due(&mut self, now: u64) -> Option<Settings> {
        self.waiting.pop_front_if(|next| next.0 == now).map(|next| next.1)
    }

    pub fn frames_to_next(&self, now: u64) -> usize {
        self.waiting.front().map_or(usize::MAX, |next| (next.0 - now) as usize)
    }
}
