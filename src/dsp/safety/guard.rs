//! Mono Guard in Minimum: turns the side down just enough that the correlation stays at the lower of Guard Floor and
//! the input's own.

use super::safe_gain::{Comparison, OVERSHOOT};
use crate::dsp::parts::{
    Detector, Glide, Moments, Scratch, Stage, StageSettings, Start, map_frames_with, ms_to_chunks,
    step_per_chunk, with_side_gain,
};
use crate::dsp::settings::{Id, Phase, Settings, Tag};

/// The slow detector sets the level, over enough time that single notes do not move it.
const SLOW_MS: f64 = 220.0;
const ATTACK_MS: f64 = 200.0;
/// Once the slow one has found the sound unsafe, the fast one catches a wide hit at once. It acts only on
/// a fall of more than the slack, because even steady sound wavers over so short a time.
const FAST_MS: f64 = 12.0;
const FAST_SLACK: f64 = 0.375;
/// The pole of the gain's glide. It is quicker than the usual one, or a drum hit would be over before the gain was
/// down. Shorter would click.
const GLIDE_MS: f64 = 1.5;
/// How slowly the gain comes back up. Shorter would pump on drums, and let the next hit through.
const RELEASE_MS: f64 = 1500.0;
/// Less sound than this says nothing about a bass note, so the guard waits that long at the start.
const SHORTEST_MEMORY_MS: f64 = 15.0;

pub struct Guard {
    steps: [f64; 4],
    settings: Settings,
    shortest_memory_chunks: f64,
    input: Detector,
    wide: Detector,
    slow: Comparison,
    fast: Comparison,
    /// For how many chunks what was heard still holds. While those are few, the detectors and the gain follow faster.
    memory_chunks: f64,
    gain: f64,
    side_gain: Glide,
}

impl Guard {
    /// `source` is the sound as the effects got it.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], source: &[Scratch; 2]) {
        self.input.listen(&source[0][..left.len()], &source[1][..left.len()]);
        self.wide.listen(left, right);
        if !self.side_gain.rests_at(1.0) {
            map_frames_with(left, right, self.side_gain.next(left.len()), with_side_gain);
        }
    }

    pub fn side_gain(&self) -> f32 {
        self.side_gain.target()
    }
}

impl Stage for Guard {
    fn new(sample_rate_hz: f64) -> Self {
        Self {
            steps: [SLOW_MS, FAST_MS, ATTACK_MS, RELEASE_MS].map(|ms| step_per_chunk(ms, sample_rate_hz)),
            settings: Settings::default(),
            shortest_memory_chunks: ms_to_chunks(SHORTEST_MEMORY_MS, sample_rate_hz) as f64,
            input: Detector::new(sample_rate_hz),
            wide: Detector::new(sample_rate_hz),
            slow: Comparison::default(),
            fast: Comparison::default(),
            memory_chunks: 0.0,
            gain: 1.0,
            side_gain: Glide::with_pole(GLIDE_MS, sample_rate_hz),
        }
    }

    fn amount(settings: &Settings) -> f32 {
        (settings.guard && settings.phase == Phase::Minimum).into()
    }

    fn set(&mut self, settings: &StageSettings) {
        // The further the controls up to the guard's own have moved, the less its measurements are worth.
        let settings = settings.without(Tag::SparesGuard);
        let before = std::mem::replace(&mut self.settings, settings);
        let travel = |id: &Id| {
            (settings.number(*id) - before.number(*id)).abs() / (id.control().max - id.control().min)
        };
        let is_heard = |id: &&Id| {
            settings.number(**id) != before.number(**id)
                && (before.is_audible(**id) || settings.is_audible(**id))
        };
        let travel: f32 = Id::ALL.iter().filter(is_heard).map(travel).sum();
        self.memory_chunks /= 1.0 + f64::from(travel) * self.memory_chunks / self.shortest_memory_chunks;
    }

    fn reset(&mut self, start: Start) {
        if matches!(start, Start::AfterSilence | Start::AfterBypass) {
            return;
        }
        self.input.reset();
        self.wide.reset();
        (self.slow, self.fast) = Default::default();
        (self.memory_chunks, self.gain) = (0.0, 1.0);
        self.side_gain.set(1.0);
        self.side_gain.settle();
    }

    fn tick(&mut self) {
        if Moments::is_silence(self.input.movement()) {
            self.input.skip_chunk();
            return self.wide.skip_chunk();
        }
        let chunk = Comparison { input: self.input.end_chunk(), wide: self.wide.end_chunk() };
        let [slow, fast, attack, release] = self.steps;
        self.memory_chunks += 1.0;
        let haste = (3.0 / self.memory_chunks).min(1.0);
        self.slow.update(chunk, slow.max(haste * 0.6));
        self.fast.update(chunk, fast);
        if self.memory_chunks < self.shortest_memory_chunks {
            return;
        }

        let floor = self.settings.guard_floor.into();
        let limit = self.slow.safe_gain(floor, 0.0);
        let wanted = limit.unwrap_or(OVERSHOOT);
        let step = if wanted < self.gain { attack } else { release }.max(haste);
        let ceiling = limit.and_then(|_| self.fast.safe_gain(floor, FAST_SLACK)).unwrap_or(1.0);
        self.gain = (self.gain + step * (wanted - self.gain)).min(ceiling);
        self.side_gain.set(self.gain as f32);
    }
}
