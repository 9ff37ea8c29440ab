//! A stereo sound on its way through a transform's latency. Its segments are cut from the same delay lines.

use super::{MID, latency_frames};
use crate::dsp::parts::{CHUNK, DelayLine, vectorised};

pub struct DelayedSound {
    lines: [DelayLine; 2],
    latency_frames: usize,
}

impl DelayedSound {
    pub fn new(sample_rate_hz: f64) -> Self {
        let latency_frames = latency_frames(sample_rate_hz);
        Self { lines: [(); 2].map(|()| DelayLine::new(latency_frames)), latency_frames }
    }

    pub fn clear(&mut self) {
        self.lines.iter_mut().for_each(DelayLine::clear);
    }

    /// Takes up to a chunk, and puts in its place what came the latency before.
    pub fn delay(&mut self, left: &mut [f32], right: &mut [f32]) {
        for (line, samples) in self.lines.iter_mut().zip([left, right]) {
            line.write(samples);
            samples.copy_from_slice(line.read(self.latency_frames, samples.len()));
        }
    }

    /// Writes the mid or the side under a window, which ends `frames_ago` before the newest frame.
    pub(super) fn cut(&self, part: usize, frames_ago: usize, window: &[f32], samples: &mut [f32]) {
        let (sign, mut delay_frames) = (if part == MID { 1.0 } else { -1.0 }, frames_ago + window.len());
        for (samples, window) in samples.chunks_mut(CHUNK).zip(window.chunks(CHUNK)) {
            delay_frames -= window.len();
            let [left, right] = self.lines.each_ref().map(|line| line.read(delay_frames, window.len()));
            vectorised!(move |_| for (((sample, l), r), weight) in
                samples.iter_mut().zip(left).zip(right).zip(window)
            {
                *sample = 0.5 * (l + sign * r) * weight;
            });
        }
    }
}
