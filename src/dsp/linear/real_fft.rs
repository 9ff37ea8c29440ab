//! The Fourier transform of 2N real samples, by way of that of N complex ones, each made of two neighbours.
//! With Z as theirs, the real samples' bins are
//!
//! ```text
//! X[k] = Z*[N-k] + w[k]·(Z[k] - Z*[N-k]),    w[k] = (1 - i·exp(-iπk/N)) / 2
//! ```
//!
//! and the same with w* leads back from X to Z. The `realfft` crate does this too, but without vectors, which
//! would add a sixth to Linear's cost.

use std::f64::consts::PI;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use crate::dsp::parts::vectorised;

pub struct RealFft {
    /// Forward and inverse. A plan never changes, so a panic cannot leave it broken.
    plans: AssertUnwindSafe<[Arc<dyn Fft<f32>>; 2]>,
    weights: Weights,
    /// The samples.
    pairs: Box<[Complex32]>,
    /// Z, with its first bin again at the end.
    mixed: Box<[Complex32]>,
    scratch: Box<[Complex32]>,
}

impl RealFft {
    /// For an even number of samples.
    pub fn new(length: usize) -> Self {
        let (n, mut planner) = (length / 2, FftPlanner::new());
        let plans = [planner.plan_fft_forward(n), planner.plan_fft_inverse(n)];
        let scratch_length = plans[0].get_outofplace_scratch_len().max(plans[1].get_outofplace_scratch_len());
        Self {
            plans: AssertUnwindSafe(plans),
            weights: Weights::new(n),
            pairs: vec![Complex32::ZERO; n].into(),
            mixed: vec![Complex32::ZERO; n + 1].into(),
            scratch: vec![Complex32::ZERO; scratch_length].into(),
        }
    }

    /// What [`Self::forward`] uses up, and [`Self::inverse`] gives.
    pub fn samples(&mut self) -> &mut [f32] {
        bytemuck::cast_slice_mut(&mut self.pairs)
    }

    /// Into N + 1 bins.
    pub fn forward(&mut self, bins: &mut [Complex32]) {
        let n = self.pairs.len();
        self.plans[0].process_outofplace_with_scratch(
            &mut self.pairs,
            &mut self.mixed[..n],
            &mut self.scratch,
        );
        self.mixed[n] = self.mixed[0];
        vectorised(
            #[inline(always)]
            |_| mirror(&self.mixed, self.weights.iter(), bins),
        );
    }

    /// The samples come out N times too large.
    pub fn inverse(&mut self, bins: &[Complex32]) {
        let mixed = &mut self.mixed[..self.pairs.len()];
        vectorised(
            #[inline(always)]
            |_| mirror(bins, self.weights.iter().map(|weight| weight.conj()), mixed),
        );
        self.plans[1].process_outofplace_with_scratch(mixed, &mut self.pairs, &mut self.scratch);
    }
}

#[inline(always)]
fn mirror(from: &[Complex32], weights: impl Iterator<Item = Complex32>, to: &mut [Complex32]) {
    for (((to, bin), opposite), weight) in to.iter_mut().zip(from).zip(from.iter().rev()).zip(weights) {
        *to = opposite.conj() + weight * (bin - opposite.conj());
    }
}

/// The real parts lie apart from the imaginary ones, which saves sorting them into vectors.
struct Weights([Box<[f32]>; 2]);

impl Weights {
    fn new(n: usize) -> Self {
        let angles = (0..=n).map(|k| PI * k as f64 / n as f64);
        let real = angles.clone().map(|angle| (0.5 - 0.5 * angle.sin()) as f32).collect();
        Self([real, angles.map(|angle| (-0.5 * angle.cos()) as f32).collect()])
    }

    #[inline(always)]
    fn iter(&self) -> impl Iterator<Item = Complex32> {
        self.0[0].iter().zip(&self.0[1]).map(|(&re, &im)| Complex32::new(re, im))
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;

    #[test]
    fn the_bins_are_those_of_the_definition_and_lead_back_to_the_samples() {
        let mut random = fastrand::Rng::with_seed(1);
        for length in [12, 16, 24, 1536, 2048] {
            let samples: Vec<f32> = (0..length).map(|_| random.f32() - 0.5).collect();
            let (mut fft, mut bins) = (RealFft::new(length), vec![Complex32::ZERO; length / 2 + 1]);
            fft.samples().copy_from_slice(&samples);
            fft.forward(&mut bins);
            for (k, bin) in bins.iter().enumerate() {
                let turn = |i: usize| Complex64::cis(-2.0 * PI * (i * k) as f64 / length as f64);
                let expected: Complex64 = (0..length).map(|i| turn(i) * f64::from(samples[i])).sum();
                let error = (Complex64::new(bin.re.into(), bin.im.into()) - expected).norm();
                assert!(error < 1e-6 * (length as f64).sqrt(), "bin {k} of {length} is off by {error}");
            }
            fft.inverse(&bins);
            for (back, sample) in fft.samples().iter().zip(&samples) {
                assert!((back / (length / 2) as f32 - sample).abs() < 1e-6, "{length} samples");
            }
        }
    }
}
