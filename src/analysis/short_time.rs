//! The spectra that the analysis and the meters read.

use std::f32::consts::PI;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

/// Transforms the last stretch of `N` channels under a [`window`].
pub struct ShortTime<const N: usize> {
    /// The newest frames: at least a window's length of them, and at most about two.
    recent: Vec<[f32; N]>,
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    windowed: Vec<f32>,
    scratch: Vec<Complex32>,
    pub bins: [Vec<Complex32>; N],
    pub bin_hz: f64,
}

impl<const N: usize> ShortTime<N> {
    pub fn new(length: usize, sample_rate_hz: f64) -> Self {
        let fft = RealFftPlanner::new().plan_fft_forward(length);
        Self {
            recent: vec![[0.0; N]; length],
            window: window(length),
            windowed: fft.make_input_vec(),
            scratch: fft.make_scratch_vec(),
            bins: std::array::from_fn(|_| fft.make_output_vec()),
            bin_hz: sample_rate_hz / length as f64,
            fft,
        }
    }

    pub fn hear(&mut self, frames: impl Iterator<Item = [f32; N]>) {
        self.recent.extend(frames);
        if self.recent.len() > 2 * self.window.len() {
            self.recent.drain(..self.recent.len() - self.window.len());
        }
    }

    /// The frames that are under the window.
    pub fn frames(&self) -> &[[f32; N]] {
        &self.recent[self.recent.len() - self.window.len()..]
    }

    pub fn transform(&mut self) {
        let frames = &self.recent[self.recent.len() - self.window.len()..];
        for (channel, bins) in self.bins.iter_mut().enumerate() {
            for ((windowed, frame), weight) in self.windowed.iter_mut().zip(frames).zip(&self.window) {
                *windowed = frame[channel] * weight;
            }
            self.fft
                .process_with_scratch(&mut self.windowed, bins, &mut self.scratch)
                .expect("the plan made these");
        }
    }
}

/// A Hann window, scaled so that a full-scale sine has an energy of 1.
pub fn window(length: usize) -> Vec<f32> {
    let scale = (32.0f32 / 3.0).sqrt() / length as f32;
    (0..length).map(|i| scale * (PI * i as f32 / length as f32).sin().powi(2)).collect()
}

/// Sums the `energies` of the bins between two frequencies, of which there are `count` in all. The bin at each end
/// counts by how much of it lies there.
#[inline(always)]
pub fn sum_between<const N: usize>(
    [from_hz, to_hz]: [f64; 2],
    bin_hz: f64,
    count: usize,
    energies: impl Fn(usize) -> [f64; N],
) -> [f64; N] {
    // On the scale of `from` and `to`, bin k reaches from k to k + 1.
    let [from, to] = [from_hz, to_hz].map(|hz| (hz / bin_hz + 0.5).min(count as f64));
    let add = |sums: [f64; N], k: usize, share: f64| {
        let energies = energies(k);
        std::array::from_fn(|i| sums[i] + share * energies[i])
    };
    let (first, last) = (from as usize, to.ceil() as usize - 1);
    let inner = (first + 1..last).fold([0.0; N], |sums, k| add(sums, k, 1.0));
    let ends = [first, last].into_iter().take((last + 1).saturating_sub(first));
    ends.fold(inner, |sums, k| add(sums, k, to.min(k as f64 + 1.0) - from.max(k as f64)))
}
