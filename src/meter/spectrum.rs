//! The level by frequency of the output's channels, and of its mid and side.

use super::Frame;
use crate::analysis::bands::{BANDS, frequency_hz};
use crate::analysis::short_time::{ShortTime, sum_between};
use crate::dsp::parts::ms_to_frames;

/// The transform's window. It is a time rather than a length, so that a bin is 6.25 Hz wide at every sample rate.
const WINDOW_MS: f64 = 160.0;
/// Transforms lie at least this far apart, since windows that overlap more add nothing.
const SHORTEST_HOP_MS: f64 = 20.0;
const AVERAGE_MS: f64 = 200.0;
pub const SLICES_PER_BAND: usize = 4;

pub struct Spectrum {
    sample_rate_hz: f64,
    spectra: ShortTime<2>,
    new_frames: usize,
    /// The mean energies of left, right, mid and side in each slice.
    slices: [[f64; 4]; BANDS * SLICES_PER_BAND],
}

impl Spectrum {
    pub fn new(sample_rate_hz: f64) -> Self {
        let spectra = ShortTime::new(ms_to_frames(WINDOW_MS, sample_rate_hz), sample_rate_hz);
        Self { sample_rate_hz, spectra, new_frames: 0, slices: [[0.0; 4]; BANDS * SLICES_PER_BAND] }
    }

    pub fn hear(&mut self, frames: &[Frame]) {
        self.spectra.hear(frames.iter().map(|frame| frame.output));
        self.new_frames += frames.len();
    }

    /// Transforms the latest window. Called once for each picture, so a slow editor does less work, not more.
    pub fn analyse(&mut self) {
        let elapsed_ms = 1000.0 * self.new_frames as f64 / self.sample_rate_hz;
        if elapsed_ms < SHORTEST_HOP_MS {
            return;
        }
        self.new_frames = 0;
        self.spectra.transform();
        let step = 1.0 - (-elapsed_ms / AVERAGE_MS).exp();
        for (i, slice) in self.slices.iter_mut().enumerate() {
            let edges_hz = [i, i + 1].map(|edge| frequency_hz(edge as f64 / SLICES_PER_BAND as f64));
            let [left, right] = &self.spectra.bins;
            let energies = sum_between(edges_hz, self.spectra.bin_hz, left.len(), |k| {
                let (l, r) = (left[k], right[k]);
                [l, r, 0.5 * (l + r), 0.5 * (l - r)].map(|bin| bin.norm_sqr().into())
            });
            slice.iter_mut().zip(energies).for_each(|(mean, energy)| *mean += step * (energy - *mean));
        }
    }

    /// The levels of left, right, mid and side in each twelfth of an octave. Pink noise reads flat.
    pub fn levels_db(&self) -> impl Iterator<Item = [f32; 4]> {
        self.slices.iter().map(|slice| slice.map(decibels))
    }
}

fn decibels(energy: f64) -> f32 {
    10.0 * energy.max(1e-20).log10() as f32
}
