//! The sums of products from which level, balance and correlation follow.

use std::ops::{Add, Mul};

use super::{CHUNK, Vectors, vectorised};

/// Under this mean square (-80 dBFS) a chunk counts as silence, in which detectors hold still. Dither and
/// the hiss between tracks fall under it.
const SILENCE: f64 = 1e-8;

/// Kept in `f64`, so that it does not matter in which pieces they were summed.
#[derive(Clone, Copy, Default)]
pub struct Moments {
    pub left: f64,
    pub right: f64,
    pub product: f64,
}

impl Moments {
    pub fn of(left: &[f32], right: &[f32]) -> Self {
        vectorised(
            #[inline(always)]
            |vectors| {
                let [left, right, product] = dots([left, right], [[0, 0], [1, 1], [0, 1]], vectors);
                Self { left, right, product }
            },
        )
    }

    /// The same as `of(..).energy()`, at less cost.
    pub fn energy_of(left: &[f32], right: &[f32]) -> f64 {
        vectorised(
            #[inline(always)]
            |vectors| dots([left, right], [[0, 0], [1, 1]], vectors).iter().sum(),
        )
    }

    pub fn energy(&self) -> f64 {
        self.left + self.right
    }

    /// The energies of `l + r` and `l - r`.
    pub fn mid_and_side(&self) -> [f64; 2] {
        [self.energy() + 2.0 * self.product, self.energy() - 2.0 * self.product]
    }

    /// What they would be with the side multiplied by `gain`.
    pub fn with_side_gain(&self, gain: f64) -> Self {
        let ([mid, side], lean) = (self.mid_and_side(), 0.5 * gain * (self.left - self.right));
        let (mid, side) = (0.25 * mid, 0.25 * gain * gain * side);
        Self { left: mid + side + lean, right: mid + side - lean, product: mid - side }
    }

    /// Whether a chunk with this much energy in its two channels is silence.
    pub fn is_silence(chunk_energy: f64) -> bool {
        chunk_energy < 2.0 * CHUNK as f64 * SILENCE
    }

    /// Zero if a channel is silent, or 120 dB under the other: rounding leaves that much of a muted one.
    pub fn correlation(&self) -> f64 {
        if self.left.min(self.right) <= 1e-12 * self.energy() {
            return 0.0;
        }
        (self.product / (self.left * self.right).sqrt()).clamp(-1.0, 1.0)
    }

    /// One step of a one-pole average.
    pub fn follow(&mut self, new: Self, step: f64) {
        self.left += step * (new.left - self.left);
        self.right += step * (new.right - self.right);
        self.product += step * (new.product - self.product);
    }
}

impl Add for Moments {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            left: self.left + other.left,
            right: self.right + other.right,
            product: self.product + other.product,
        }
    }
}

impl Mul<f64> for Moments {
    type Output = Self;

    fn mul(self, weight: f64) -> Self {
        Self { left: weight * self.left, right: weight * self.right, product: weight * self.product }
    }
}

/// The dot product of each of these pairs of channels, in one pass.
#[inline(always)]
fn dots<const N: usize>(channels: [&[f32]; 2], pairs: [[usize; 2]; N], vectors: Vectors) -> [f64; N] {
    const LANES: usize = 8;
    let [(left, left_rest), (right, right_rest)] = channels.map(<[f32]>::as_chunks::<LANES>);
    let mut sums = [[0.0; LANES]; N];
    for (left, right) in left.iter().zip(right) {
        for (sums, [a, b]) in sums.iter_mut().zip(pairs) {
            for (lane, sum) in sums.iter_mut().enumerate() {
                *sum = vectors.add_exact_product(*sum, [left, right][a][lane], [left, right][b][lane]);
            }
        }
    }
    let mut totals = [0.0; N];
    for ((total, sums), [a, b]) in totals.iter_mut().zip(sums).zip(pairs) {
        let halves: [f64; LANES / 2] = std::array::from_fn(|lane| sums[lane] + sums[lane + LANES / 2]);
        *total = (halves[0] + halves[2]) + (halves[1] + halves[3]);
        for (&l, &r) in left_rest.iter().zip(right_rest) {
            *total = vectors.add_exact_product(*total, [l, r][a], [l, r][b]);
        }
    }
    totals
}
