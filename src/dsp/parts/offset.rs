//! Keeps a DC offset out of the detectors. It is no sound, but in their sums it would count as a loud centred one.

use super::{CHUNK, Moments, Sums, step_per_frames};

/// The time constant of each of the mean's two poles. Shorter would take some of the deepest bass for an offset.
const POLE_MS: f64 = 100.0;
/// No offset is given before this time, since less than a period of the lowest note says nothing about one.
const FIRST_MS: f64 = 50.0;

/// The slow mean of one signal.
#[derive(Clone, Copy)]
pub struct Offset {
    poles: [f64; 2],
    step: f64,
    readings: f64,
    first_readings: f64,
}

impl Offset {
    /// Prepares for a reading every `hop` frames, each of which is the mean of the last `span` frames.
    pub fn new(hop: usize, span: usize, sample_rate_hz: f64) -> Self {
        // Readings that reach back to before the sound's start are too low, and take as long again to fade.
        let first_frames = FIRST_MS * sample_rate_hz / 1000.0 + 2.0 * (span - hop) as f64;
        Self {
            poles: [0.0; 2],
            step: step_per_frames(hop, POLE_MS, sample_rate_hz),
            readings: 0.0,
            first_readings: first_frames / hop as f64,
        }
    }

    pub fn reset(&mut self) {
        (self.poles, self.readings) = ([0.0; 2], 0.0);
    }

    /// Takes the mean of the latest frames, and returns the offset once that is known.
    pub fn update(&mut self, mean: f64) -> Option<f64> {
        self.readings += 1.0;
        let step = self.step.max(2.0 / (self.readings + 1.0));
        self.poles[0] += step * (mean - self.poles[0]);
        self.poles[1] += step * (self.poles[0] - self.poles[1]);
        (self.readings > self.first_readings).then_some(self.poles[1])
    }
}

/// Listens to two channels, a chunk at a time.
pub struct Detector {
    chunk: Sums,
    offsets: [Offset; 2],
}

impl Detector {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self { chunk: Sums::default(), offsets: [Offset::new(CHUNK, CHUNK, sample_rate_hz); 2] }
    }

    pub fn reset(&mut self) {
        self.chunk = Sums::default();
        self.offsets.iter_mut().for_each(Offset::reset);
    }

    pub fn listen(&mut self, left: &[f32], right: &[f32]) {
        self.chunk = self.chunk + Sums::of(left, right);
    }

    /// How much the chunk so far moves: zero for silence, with or without an offset.
    pub fn movement(&self) -> f64 {
        self.chunk.centred().energy()
    }

    /// Ends a chunk that is silence, which says nothing about the offset of the sound.
    pub fn skip_chunk(&mut self) {
        self.chunk = Sums::default();
    }

    /// Ends the chunk, and returns its moments without the offsets.
    pub fn end_chunk(&mut self) -> Moments {
        let (chunk, [left, right]) = (std::mem::take(&mut self.chunk), &mut self.offsets);
        let means = chunk.means();
        chunk.around([left.update(means[0]), right.update(means[1])].map(Option::unwrap_or_default))
    }
}
