//! One level of the convolver: overlap-save with partitions of one length.
//!
//! Left and right are the real and the imaginary part of one signal, so all four paths take one transform each way. Bin k of the
//! result then depends on bin k and on its mirror:
//!
//! ```text
//! U = Z[k]      V = conj(Z[N-k])      W[k] = A·U + B·V      conj(W[N-k]) = C·U + D·V
//! ```
//!
//! Only the first partition needs the newest block. The others are summed ahead, a share in each step, so that no step is slow.

use std::array::from_fn;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use super::STEP;
use crate::dsp::parts::spectral::{Lanes, one_step_at_a_time};
use crate::dsp::parts::{Aligned, Vectors, vectorised};

/// Eight complex numbers, as their real and their imaginary parts.
type Eight = [Lanes; 2];
/// U and V for a group of eight bins.
type Pair = [Eight; 2];

pub struct Level {
    block: usize,
    partitions: usize,
    /// The forward and the inverse plan. A plan never changes, so a panic cannot leave it broken.
    plans: AssertUnwindSafe<[Arc<dyn Fft<f32>>; 2]>,
    /// For each group of bins and each partition: A and B, then C and D.
    weights: Aligned<[Pair; 2]>,
    /// For each group of bins, a ring of the past blocks' spectra, with the newest at `newest` and the older after it.
    history: Aligned<Pair>,
    newest: usize,
    /// How many blocks have come since the last reset. The rest of the ring counts as silence.
    filled: usize,
    /// For each group of bins, the sum over the partitions after the first.
    ahead: Aligned<Pair>,
    /// A spectrum, with its first bin again at the end.
    bins: Aligned<Complex32>,
    scratch: Aligned<Complex32>,
}

impl Level {
    /// `paths` are this level's taps. They are heard one `block` late.
    pub fn new(paths: [&[f32]; 4], block: usize, planner: &mut FftPlanner<f32>) -> Self {
        let (length, partitions, groups) = (2 * block, paths[0].len().div_ceil(block), block / 8 + 1);
        let plans = [planner.plan_fft_forward(length), planner.plan_fft_inverse(length)];
        let mut weights = Aligned::<[Pair; 2]>::zeros(groups * partitions);
        for partition in 0..partitions {
            // The output is the input times one complex response, plus the input's conjugate times another.
            let [plain, conjugate] = [1.0, -1.0].map(|sign: f32| {
                let mut bins = vec![Complex32::ZERO; length + 1];
                for (bin, tap) in bins[..block].iter_mut().zip(partition * block..paths[0].len()) {
                    let [ll, lr, rl, rr] = paths.map(|path| path[tap] / (2 * length) as f32);
                    *bin = Complex32::new(ll + sign * rr, lr - sign * rl);
                }
                plans[0].process(&mut bins[..length]);
                bins[length] = bins[0];
                bins
            });
            for group in 0..groups {
                let ([a, d], [b, c]) = (split(&plain, group), split(&conjugate, group));
                weights[group * partitions + partition] = [[a, b], [c, d]];
            }
        }
        Self {
            block,
            partitions,
            weights,
            history: Aligned::zeros(groups * partitions),
            newest: 0,
            filled: 0,
            ahead: Aligned::zeros(groups),
            bins: Aligned::zeros(length + 1),
            scratch: Aligned::zeros(
                plans[0].get_inplace_scratch_len().max(plans[1].get_inplace_scratch_len()),
            ),
            plans: AssertUnwindSafe(plans),
        }
    }

    pub fn reset(&mut self) {
        self.filled = 0;
    }

    /// Does one step's share of the work. `input` starts on a block's border and ends now. If a block has ended, the next one's
    /// result is added to the start of `due`.
    pub fn step(&mut self, input: &[Complex32], due: &mut [Complex32]) {
        let (steps, step) = (self.block / STEP, (input.len() - 1) % self.block / STEP);
        self.sum_ahead(self.ahead.len() * step / steps..self.ahead.len() * (step + 1) / steps);
        if step + 1 == steps {
            self.end_block(&input[input.len() - 2 * self.block..], due);
        }
    }

    fn sum_ahead(&mut self, groups: std::ops::Range<usize>) {
        let Self { partitions, newest, filled, .. } = *self;
        let (count, weights, history, ahead) =
            (filled.min(partitions - 1), &*self.weights, &*self.history, &mut *self.ahead);
        let before_the_seam = count.min(partitions - newest);
        vectorised!(move |vectors| for group in groups {
            let weights = weights[group * partitions + 1..][..count].split_at(before_the_seam);
            let ring = &history[group * partitions..][..partitions];
            let mut sums = Pair::default();
            for (weights, past) in [(weights.0, &ring[newest..]), (weights.1, ring)] {
                for (weights, pair) in weights.iter().zip(past) {
                    add_products(&mut sums, weights, pair, vectors);
                    one_step_at_a_time();
                }
            }
            ahead[group] = sums;
        });
    }

    fn end_block(&mut self, window: &[Complex32], due: &mut [Complex32]) {
        (self.newest, self.filled) = (
            self.newest.checked_sub(1).unwrap_or(self.partitions - 1),
            (self.filled + 1).min(self.partitions),
        );
        let Self { block, partitions, newest, .. } = *self;
        let length = window.len();
        let (weights, history, ahead, bins) =
            (&*self.weights, &mut *self.history, &mut *self.ahead, &mut *self.bins);
        bins[..length].copy_from_slice(window);
        self.plans[0].process_with_scratch(&mut bins[..length], &mut self.scratch);
        bins[length] = bins[0];
        vectorised!(|vectors| {
            for (group, sums) in ahead.iter_mut().enumerate() {
                let pair = &mut history[group * partitions + newest];
                *pair = split(bins, group);
                add_products(sums, &weights[group * partitions], std::hint::black_box(pair), vectors);
            }
            for (group, sums) in ahead.iter().enumerate() {
                join(sums, bins, group);
                one_step_at_a_time();
            }
        });
        self.plans[1].process_with_scratch(&mut bins[..length], &mut self.scratch);
        crate::dsp::parts::add_scaled(
            bytemuck::cast_slice_mut(&mut due[..block]),
            bytemuck::cast_slice(&bins[block..length]),
            1.0,
        );
    }
}

/// U and V of a group of bins.
#[inline(always)]
fn split(bins: &[Complex32], group: usize) -> Pair {
    let lanes = |start: usize| -> [f32; 16] {
        bytemuck::cast(*bins[start..].first_chunk::<8>().expect("the group is within the bins"))
    };
    let (own, mirror, mut pair) = (lanes(8 * group), lanes(bins.len() - 8 * (group + 1)), Pair::default());
    for i in 0..8 {
        (pair[0][0][i], pair[0][1][i]) = (own[2 * i], own[2 * i + 1]);
        (pair[1][0][i], pair[1][1][i]) = (mirror[14 - 2 * i], -mirror[15 - 2 * i]);
    }
    pair
}

/// Undoes [`split`].
#[inline(always)]
fn join(&[own, mirror]: &Pair, bins: &mut [Complex32], group: usize) {
    let (end, mut lanes) = (bins.len() - 8 * group, [[0.0f32; 16]; 2]);
    for i in 0..8 {
        (lanes[0][2 * i], lanes[0][2 * i + 1]) = (own[0][i], own[1][i]);
        (lanes[1][14 - 2 * i], lanes[1][15 - 2 * i]) = (mirror[0][i], -mirror[1][i]);
    }
    bins[8 * group..][..8].copy_from_slice(bytemuck::cast_slice(&lanes[0]));
    bins[end - 8..end].copy_from_slice(bytemuck::cast_slice(&lanes[1]));
}

#[inline(always)]
fn add_products(sums: &mut Pair, weights: &[Pair; 2], [u, v]: &Pair, vectors: Vectors) {
    for (sum, [a, b]) in sums.iter_mut().zip(weights) {
        // Each sum waits for one addition only, so the products of successive partitions overlap.
        let products = |[p, q, r, s]: [f32; 4], i: usize| {
            let first = vectors.add_product(p * u[0][i], q, u[1][i]);
            vectors.add_product(vectors.add_product(first, r, v[0][i]), s, v[1][i])
        };
        let real: Lanes = from_fn(|i| sum[0][i] + products([a[0][i], -a[1][i], b[0][i], -b[1][i]], i));
        let imaginary: Lanes = from_fn(|i| sum[1][i] + products([a[1][i], a[0][i], b[1][i], b[0][i]], i));
        *sum = [real, imaginary];
    }
}
