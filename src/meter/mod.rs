//! The live meters. The audio thread copies samples into the tap, and the editor's thread does the measuring.
//! The examinations behind the verdict have a thread of their own. Only the song map is measured on the audio thread.

pub mod correlation;
pub mod peaks;
pub mod scope;
mod song_map;
pub mod spectrum;
mod tap;
#[cfg(test)]
mod tests;
pub mod waves;
pub mod width;
mod worker;

use correlation::Correlation;
use peaks::Peaks;
use scope::Scope;
pub use song_map::SongMap;
use spectrum::Spectrum;
pub use tap::{Feed, Frame, Listener, Tap, tap};
use waves::Waves;
use worker::Worker;

use crate::analysis::LiveVerdict;

/// After this much silence every meter has fallen to rest.
const REST_AFTER_S: f64 = 3.5;

pub struct Meters {
    pub sample_rate_hz: f64,
    pub correlation: Correlation,
    pub spectrum: Spectrum,
    pub scope: Scope,
    pub waves: Waves,
    pub peaks: Peaks,
    pub live: LiveVerdict,
    worker: Worker,
    /// How many more frames of silence the meters need to come to rest.
    unrest_frames: usize,
}

impl Meters {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            correlation: Correlation::new(sample_rate_hz),
            spectrum: Spectrum::new(sample_rate_hz),
            scope: Scope::new(sample_rate_hz),
            waves: Waves::new(sample_rate_hz),
            peaks: Peaks::new(sample_rate_hz),
            live: LiveVerdict::new(sample_rate_hz),
            worker: Worker::default(),
            unrest_frames: 0,
        }
    }

    pub fn push(&mut self, frames: &[Frame]) {
        if !frames.is_empty() {
            self.measure(frames);
            self.unrest_frames = (REST_AFTER_S * self.sample_rate_hz) as usize;
        }
    }

    /// Lets the meters fall while no audio comes: the tap sends no long silence, and a stopped host nothing.
    pub fn push_silence(&mut self, duration_s: f64) {
        const SILENCE: [Frame; 512] = [Frame { input: [0.0; 2], source: [0.0; 2], output: [0.0; 2] }; 512];
        let frames = self.unrest_frames.min((duration_s * self.sample_rate_hz) as usize);
        for start in (0..frames).step_by(SILENCE.len()) {
            self.measure(&SILENCE[..SILENCE.len().min(frames - start)]);
        }
        self.unrest_frames -= frames;
    }

    /// Does the work that is needed only once for each picture.
    pub fn analyse(&mut self, settings: &crate::Settings) {
        self.live.update(settings);
        self.worker.serve(&mut self.live);
    }

    /// Whether the verdict waits for an examination.
    pub fn is_examining(&self) -> bool {
        self.worker.is_busy()
    }

    pub fn is_at_rest(&self) -> bool {
        self.unrest_frames == 0 && !self.is_examining()
    }

    fn measure(&mut self, frames: &[Frame]) {
        self.correlation.push(frames);
        self.spectrum.push(frames);
        let channels = |point: fn(&Frame) -> [f32; 2]| {
            [0, 1].map(|i| frames.iter().map(|it| point(it)[i]).collect::<Vec<_>>())
        };
        let points = [channels(|it| it.input), channels(|it| it.source), channels(|it| it.output)];
        self.live.push(points.each_ref().map(|point| point.each_ref().map(Vec::as_slice)));
        self.scope.push(frames);
        self.waves.push(frames);
        self.peaks.fall(frames.len());
    }
}
