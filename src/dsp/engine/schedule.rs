//! Gives each section of the path its settings as late as the sound reaches it, so that in Linear automation stays with
//! its audio.

use std::collections::VecDeque;

use crate::dsp::Phase;
use crate::dsp::parts::{Stage, StageSettings};
use crate::dsp::path::{InputSection, MiddleSection, Path};

/// So many changes can wait in one queue, which is one for each quarter of a millisecond. Changes that follow each other
/// more closely than that arrive together.
const MOST_WAITING: usize = 256;

/// Settings on their way through one section, each with the frame at which it is due at the next.
struct Queue {
    delay_frames: u64,
    waiting: VecDeque<(u64, StageSettings)>,
}

impl Queue {
    fn new(delay_frames: usize) -> Self {
        Self { delay_frames: delay_frames as u64, waiting: VecDeque::with_capacity(MOST_WAITING + 1) }
    }

    fn push(&mut self, settings: StageSettings, now: u64) {
        let due = now + self.delay_frames;
        match self.waiting.back_mut() {
            Some(last) if due - last.0 < self.delay_frames.div_ceil(MOST_WAITING as u64) => last.1 = settings,
            _ => self.waiting.push_back((due, settings)),
        }
    }

    fn pop_due(&mut self, now: u64) -> Option<StageSettings> {
        self.waiting.pop_front_if(|next| next.0 == now).map(|next| next.1)
    }
}

pub struct Schedule {
    to_middle: Queue,
    to_output: Queue,
    /// The frames that have passed while any settings were waiting.
    now: u64,
}

impl Schedule {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            to_middle: Queue::new(InputSection::latency_frames(Phase::Linear, sample_rate_hz)),
            to_output: Queue::new(MiddleSection::latency_frames(Phase::Linear, sample_rate_hz)),
            now: 0,
        }
    }

    /// Gives every section these settings now, and drops those that were waiting.
    pub fn set_at_once(&mut self, path: &mut Path, settings: &StageSettings) {
        self.to_middle.waiting.clear();
        self.to_output.waiting.clear();
        path.input.set(settings);
        path.middle.set(settings);
        set_after_the_latency(path, settings);
    }

    /// Gives the first section these settings now, and the others when the next frame reaches them.
    pub fn set_with_the_sound(&mut self, path: &mut Path, settings: &StageSettings) {
        path.input.set(settings);
        self.to_middle.push(*settings, self.now);
    }

    pub fn is_empty(&self) -> bool {
        self.to_middle.waiting.is_empty() && self.to_output.waiting.is_empty()
    }

    /// Hands over the settings that are due. Returns how many of `frames` the path must process before the next call.
    pub fn deliver(&mut self, path: &mut Path, frames: usize) -> usize {
        if let Some(settings) = self.to_middle.pop_due(self.now) {
            path.middle.set(&settings);
            self.to_output.push(settings, self.now);
        }
        if let Some(settings) = self.to_output.pop_due(self.now) {
            set_after_the_latency(path, &settings);
        }
        let next = [&self.to_middle, &self.to_output].into_iter().filter_map(|queue| queue.waiting.front());
        let frames = next.fold(frames, |frames, (due, _)| frames.min((due - self.now) as usize));
        self.now += frames as u64;
        frames
    }
}

fn set_after_the_latency(path: &mut Path, settings: &StageSettings) {
    path.output.set(settings);
    path.monitoring.set(settings);
    path.bypass.set(settings);
}
