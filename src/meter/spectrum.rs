//! The output by frequency: correlation per third-octave, and a finer level for each channel.

use std::collections::VecDeque;
use std::f32::consts::PI;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

use super::Frame;
use crate::dsp::parts::{Moments, ms_to_frames};

/// A time rather than a length, so that a bin is 6.25 Hz wide at every sample rate.
const WINDOW_MS: f64 = 160.0;
/// Windows that overlap more than this add nothing.
const SHORTEST_HOP_MS: f64 = 20.0;
const AVERAGE_MS: f64 = 200.0;
/// Thirds of an octave, from 25 Hz to 20 kHz.
pub const BANDS: usize = 30;
pub const SLICES_PER_BAND: usize = 4;
const BAND_AT_1_KHZ: f64 = 16.0;

/// Where a frequency lies on the axis: band `i` reaches from `i` to `i + 1`.
pub fn position_of(frequency_hz: f64) -> f64 {
    3.0 * (frequency_hz / 1000.0).log2() + BAND_AT_1_KHZ + 0.5
}

pub fn frequency_hz(position: f64) -> f64 {
    1000.0 * ((position - BAND_AT_1_KHZ - 0.5) / 3.0).exp2()
}

pub struct Band {
    pub correlation: f32,
    pub level_db: f32,
}

pub struct Spectrum {
    sample_rate_hz: f64,
    recent: VecDeque<[f32; 2]>,
    new_frames: usize,
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    windowed: Vec<f32>,
    scratch: Vec<Complex32>,
    bins: [Vec<Complex32>; 2],
    slices: [Moments; BANDS * SLICES_PER_BAND],
}

impl Spectrum {
    pub fn new(sample_rate_hz: f64) -> Self {
        let length = ms_to_frames(WINDOW_MS, sample_rate_hz);
        let fft = RealFftPlanner::new().plan_fft_forward(length);
        // Hann, scaled so that a full-scale sine has an energy of 1.
        let scale = (32.0f32 / 3.0).sqrt() / length as f32;
        Self {
            sample_rate_hz,
            recent: vec![[0.0; 2]; length].into(),
            new_frames: 0,
            window: (0..length).map(|i| scale * (PI * i as f32 / length as f32).sin().powi(2)).collect(),
            windowed: fft.make_input_vec(),
            scratch: fft.make_scratch_vec(),
            bins: [fft.make_output_vec(), fft.make_output_vec()],
            slices: [Moments::default(); BANDS * SLICES_PER_BAND],
            fft,
        }
    }

    pub fn hear(&mut self, frames: &[Frame]) {
        let kept = &frames[frames.len().saturating_sub(self.window.len())..];
        self.recent.drain(..kept.len());
        self.recent.extend(kept.iter().map(|frame| frame.output));
        self.new_frames += frames.len();
    }

    /// Transforms the latest window. Called once for each picture, so a slow editor does less work, not more.
    /// Returns the seconds since the last time, unless it is too soon.
    pub fn analyse(&mut self) -> Option<f64> {
        let elapsed_ms = 1000.0 * self.new_frames as f64 / self.sample_rate_hz;
        if elapsed_ms < SHORTEST_HOP_MS {
            return None;
        }
        self.new_frames = 0;
        for (channel, bins) in self.bins.iter_mut().enumerate() {
            for ((windowed, frame), weight) in self.windowed.iter_mut().zip(&self.recent).zip(&self.window) {
                *windowed = frame[channel] * weight;
            }
            self.fft
                .process_with_scratch(&mut self.windowed, bins, &mut self.scratch)
                .expect("the plan made these");
        }

        let (step, bin_hz) =
            (1.0 - (-elapsed_ms / AVERAGE_MS).exp(), self.sample_rate_hz / self.window.len() as f64);
        for (i, slice) in self.slices.iter_mut().enumerate() {
            // Bin k reaches from k to k + 1 here, and counts by how much of it lies in the slice.
            let [from, to] =
                [i, i + 1].map(|edge| frequency_hz(edge as f64 / SLICES_PER_BAND as f64) / bin_hz + 0.5);
            let mut sum = Moments::default();
            for k in from as usize..(to.ceil() as usize).min(self.bins[0].len()) {
                let share = to.min(k as f64 + 1.0) - from.max(k as f64);
                let (left, right) = (self.bins[0][k], self.bins[1][k]);
                sum.left += share * f64::from(left.norm_sqr());
                sum.right += share * f64::from(right.norm_sqr());
                sum.product += share * f64::from((left * right.conj()).re);
            }
            slice.follow(sum, step);
        }
        Some(elapsed_ms / 1000.0)
    }

    pub fn thirds(&self) -> [Moments; BANDS] {
        let slices = |band: usize| &self.slices[band * SLICES_PER_BAND..][..SLICES_PER_BAND];
        std::array::from_fn(|band| slices(band).iter().fold(Moments::default(), |sum, &slice| sum + slice))
    }

    pub fn bands(&self) -> impl Iterator<Item = Band> {
        let band = |third: Moments| Band {
            correlation: third.correlation() as f32,
            level_db: decibels(third.energy() / 2.0),
        };
        self.thirds().into_iter().map(band)
    }

    /// Left and right in each twelfth of an octave. Pink noise reads flat.
    pub fn levels_db(&self) -> impl Iterator<Item = [f32; 2]> {
        self.slices.iter().map(|slice| [slice.left, slice.right].map(decibels))
    }
}

fn decibels(energy: f64) -> f32 {
    10.0 * energy.max(1e-20).log10() as f32
}
