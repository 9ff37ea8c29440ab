//! The Fourier transform of 2N real samples, in place, by way of a complex one of N points whose real and imaginary parts
//! are the even and the odd samples. One pass turns its spectrum Z into the samples' spectrum X:
//!
//! ```text
//! X[k] = C + T,    X[N-k] = conj(Z[k] - T),    C = conj(Z[N-k]),    T = (1 - j·exp(-jπk/N))/2 · (Z[k] - C)
//! ```
//!
//! The same pass with the factor of T conjugated leads back. The crate `realfft` does this too, but its pass is not
//! vectorised, and takes longer than the complex transform.

use std::array::from_fn;
use std::f64::consts::PI;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use num_complex::{Complex32, Complex64};
use rustfft::{Fft, FftDirection, FftPlanner};

use super::{Lanes, in_lanes_mut};
use crate::dsp::parts::{Aligned, Vectors, vectorised};

pub struct RealFft {
    /// A plan never changes, so a panic cannot leave it broken.
    complex: AssertUnwindSafe<Arc<dyn Fft<f32>>>,
    /// For four bins at a time, what multiplies each lane and what multiplies its partner to give T.
    factors: Aligned<[Lanes; 2]>,
}

impl RealFft {
    /// `length` counts the samples, and is a multiple of 16.
    pub fn new(length: usize, direction: FftDirection, planner: &mut FftPlanner<f32>) -> Self {
        let (points, sign) = (length / 2, if direction == FftDirection::Forward { 1.0 } else { -1.0 });
        let factor = |k: usize| 0.5 * (1.0 - Complex64::I * Complex64::cis(-PI * k as f64 / points as f64));
        let factors = Aligned::from_fn(points / 8, |i| {
            let four: [Complex64; 4] = from_fn(|k| factor(4 * i + k));
            let across = |lane: usize| (sign * [-1.0, 1.0][lane % 2] * four[lane / 2].im) as f32;
            [from_fn(|lane| four[lane / 2].re as f32), from_fn(across)]
        });
        Self { complex: AssertUnwindSafe(planner.plan_fft(points, direction)), factors }
    }

    pub fn scratch_length(&self) -> usize {
        self.complex.get_inplace_scratch_len()
    }

    /// Turns 2N samples, which fill all of `bins` but the last, into N + 1 bins.
    pub fn forward(&self, bins: &mut [Complex32], scratch: &mut [Complex32]) {
        let points = self.complex.len();
        self.complex.process_with_scratch(&mut bins[..points], scratch);
        bins[points] = bins[0];
        vectorised!(|vectors| untangle(bins, &self.factors, vectors));
    }

    /// Undoes [`Self::forward`], and returns the samples times N.
    pub fn inverse<'a>(&self, bins: &'a mut [Complex32], scratch: &mut [Complex32]) -> &'a [f32] {
        let points = self.complex.len();
        // Real samples have no imaginary part in their first and last bin.
        (bins[0].im, bins[points].im) = (0.0, 0.0);
        vectorised!(|vectors| untangle(bins, &self.factors, vectors));
        self.complex.process_with_scratch(&mut bins[..points], scratch);
        bytemuck::cast_slice(&bins[..points])
    }
}

/// The pass between Z and X, from both ends towards the middle.
#[inline(always)]
fn untangle(bins: &mut [Complex32], factors: &[[Lanes; 2]], vectors: Vectors) {
    let (lower, upper) = bins.split_at_mut(bins.len() / 2);
    upper[0] = upper[0].conj();
    let [lower, upper] = [lower, &mut upper[1..]].map(|bins| in_lanes_mut(bins).0);
    // If the compiler knew these signs, it would shuffle the lanes apart instead of multiplying.
    let signs: Lanes = std::hint::black_box(from_fn(|i| [1.0, -1.0][i % 2]));
    let mirrored = |lanes: Lanes| -> Lanes { from_fn(|i| lanes[i ^ 6] * signs[i]) };
    for ((low, high), [along, across]) in lower.iter_mut().zip(upper.iter_mut().rev()).zip(factors) {
        let (z, c): (Lanes, Lanes) = (*low, mirrored(*high));
        let difference: Lanes = from_fn(|i| z[i] - c[i]);
        let t: Lanes =
            from_fn(|i| vectors.add_product(along[i] * difference[i], across[i], difference[i ^ 1]));
        (*low, *high) = (from_fn(|i| c[i] + t[i]), mirrored(from_fn(|i| z[i] - t[i])));
    }
}

#[test]
fn the_bins_are_those_of_the_defining_sum_and_lead_back_to_the_samples() {
    for length in [32, 48, 1024] {
        let samples: Vec<f32> = (0..length).map(|i| ((i * i * 7 + 3) % 23) as f32 / 11.0 - 1.0).collect();
        let [there, back] = [FftDirection::Forward, FftDirection::Inverse]
            .map(|direction| RealFft::new(length, direction, &mut FftPlanner::new()));
        let (mut bins, mut scratch) = (vec![Complex32::ZERO; length / 2 + 1], vec![Complex32::ZERO; length]);
        bytemuck::cast_slice_mut(&mut bins)[..length].copy_from_slice(&samples);
        there.forward(&mut bins, &mut scratch);
        for (k, bin) in bins.iter().enumerate() {
            let turn = |i: usize| Complex64::cis(-2.0 * PI * (i * k) as f64 / length as f64);
            let sum: Complex64 = samples.iter().enumerate().map(|(i, &x)| f64::from(x) * turn(i)).sum();
            assert!(
                (Complex64::new(bin.re.into(), bin.im.into()) - sum).norm() < 1e-4,
                "bin {k} of {length}"
            );
        }
        for (got, sample) in back.inverse(&mut bins, &mut scratch).iter().zip(&samples) {
            assert!((got / (length / 2) as f32 - sample).abs() < 1e-6, "{length} samples");
        }
    }
}
