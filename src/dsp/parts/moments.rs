//! The sums of products from which level, balance and correlation follow.

use std::ops::{Add, Mul};

use super::CHUNK;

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
    #[inline(always)]
    pub fn of(left: &[f32], right: &[f32]) -> Self {
        Self { left: dot(left, left), right: dot(right, right), product: dot(left, right) }
    }

    /// The same as `of(..).energy()`, at less cost.
    #[inline(always)]
    pub fn energy_of(left: &[f32], right: &[f32]) -> f64 {
        dot(left, left) + dot(right, right)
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

#[inline(always)]
fn dot(a: &[f32], b: &[f32]) -> f64 {
    const LANES: usize = 16;
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sums[lane] += f64::from(a[lane]) * f64::from(b[lane]);
        }
    }
    let rest: f64 = a_rest.iter().zip(b_rest).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum();
    let quarters: [f64; 4] = std::array::from_fn(|i| (sums[i] + sums[i + 4]) + (sums[i + 8] + sums[i + 12]));
    quarters.iter().sum::<f64>() + rest
}
