//! The level by frequency of the output's channels, and of its mid and side.

use std::collections::VecDeque;
use std::sync::Arc;

use realfft::{RealFftPlanner, RealToComplex};

use super::Frame;
use crate::analysis::band_analyser::window;
use crate::analysis::bands::{THIRDS, sum_between};
use crate::analysis::loss::Energies;
use crate::dsp::parts::{Moments, ms_to_frames};

/// The transform's window. It is a time rather than a length, so that a bin is 6.25 Hz wide at every sample rate.
const WINDOW_MS: f64 = 160.0;
/// Transforms lie at least this far apart, since windows that overlap more add nothing.
const SHORTEST_HOP_MS: f64 = 20.0;
const AVERAGE_MS: f64 = 200.0;
pub const SLICES_PER_BAND: usize = 4;

pub struct Spectrum {
    sample_rate_hz: f64,
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    /// The frames under the window.
    recent: VecDeque<[f32; 2]>,
    new_frames: usize,
    /// The mean energies of left, right, mid and side in each slice.
    slices: [[f64; 4]; THIRDS * SLICES_PER_BAND],
}

impl Spectrum {
    pub fn new(sample_rate_hz: f64) -> Self {
        let length = ms_to_frames(WINDOW_MS, sample_rate_hz);
        let (fft, recent) = (RealFftPlanner::new().plan_fft_forward(length), vec![[0.0; 2]; length].into());
        Self { sample_rate_hz, fft, window: window(length), recent, new_frames: 0, slices: [[0.0; 4]; _] }
    }

    pub fn push(&mut self, frames: &[Frame]) {
        self.recent.extend(frames.iter().map(|frame| frame.output));
        self.recent.drain(..frames.len());
        self.new_frames += frames.len();
    }

    /// Transforms the latest window. Called once for each picture, so a slow editor does less work, not more.
    pub fn analyse(&mut self) {
        let elapsed_ms = 1000.0 * self.new_frames as f64 / self.sample_rate_hz;
        if elapsed_ms < SHORTEST_HOP_MS {
            return;
        }
        self.new_frames = 0;
        let [left, right] = [0, 1].map(|channel| {
            let windowed =
                self.recent.iter().zip(&self.window).map(|(frame, weight)| frame[channel] * weight);
            let mut bins = self.fft.make_output_vec();
            self.fft
                .process(&mut windowed.collect::<Vec<_>>(), &mut bins)
                .expect("the plan has these lengths");
            bins
        });
        let bin_hz = self.sample_rate_hz / self.window.len() as f64;
        let step = 1.0 - (-elapsed_ms / AVERAGE_MS).exp();
        for (i, slice) in self.slices.iter_mut().enumerate() {
            let edges = [i, i + 1].map(|edge| edge as f64 / SLICES_PER_BAND as f64);
            let sums = sum_between(edges, bin_hz, left.len(), |bins| {
                Moments::of([&left[bins.clone()], &right[bins]].map(bytemuck::cast_slice))
            });
            let Energies { mid, side } = Energies::of(sums);
            let energies = [sums.left, sums.right, mid, side];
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
