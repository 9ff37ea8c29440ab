//! The sums of products from which level, balance and correlation follow.

use std::ops::{Add, Mul};

use super::{CHUNK, Vectors, vectorised};

/// Under this mean square (-80 dBFS) a chunk counts as silence, in which detectors hold still. Dither and
/// the hiss between tracks fall under it.
const SILENCE: f64 = 1e-8;
const LANES: usize = 8;

/// The sums of l², r² and l·r over some frames. They are kept in `f64`, so that it does not matter in which pieces
/// they were summed.
#[derive(Clone, Copy, Default)]
pub struct Moments {
    pub left: f64,
    pub right: f64,
    pub product: f64,
}

impl Moments {
    /// The energy of both channels together.
    pub fn energy_of(left: &[f32], right: &[f32]) -> f64 {
        dots([left, right], |l, r| [[l, l], [r, r]]).iter().sum()
    }

    #[cfg(any(feature = "plugin", feature = "command"))]
    pub fn of(channels: [&[f32]; 2]) -> Self {
        let [left, right, product] = dots(channels, |l, r| [[l, l], [r, r], [l, r]]);
        Self { left, right, product }
    }

    pub fn energy(&self) -> f64 {
        self.left + self.right
    }

    /// The energies of `l + r` and `l - r`.
    pub fn mid_and_side(&self) -> [f64; 2] {
        [self.energy() + 2.0 * self.product, self.energy() - 2.0 * self.product]
    }

    /// The moments as they would be with the side multiplied by `gain`.
    pub fn with_side_gain(&self, gain: f64) -> Self {
        let ([mid, side], lean) = (self.mid_and_side(), 0.5 * gain * (self.left - self.right));
        let (mid, side) = (0.25 * mid, 0.25 * gain * gain * side);
        Self { left: mid + side + lean, right: mid + side - lean, product: mid - side }
    }

    /// Whether a chunk with this much energy in its two channels is silence.
    pub fn is_silence(chunk_energy: f64) -> bool {
        chunk_energy < 2.0 * CHUNK as f64 * SILENCE
    }

    /// The correlation of left and right. It is zero if a channel is silent or 120 dB under the other, since rounding
    /// leaves that much of a muted one.
    pub fn correlation(&self) -> f64 {
        if self.left.min(self.right) <= 1e-12 * self.energy() {
            return 0.0;
        }
        (self.product / (self.left * self.right).sqrt()).clamp(-1.0, 1.0)
    }

    /// Moves these moments one step of a one-pole average towards the new ones.
    pub fn update(&mut self, new: Self, step: f64) {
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

/// Moments, with what it takes to leave an offset out of them.
#[derive(Clone, Copy, Default)]
pub struct Sums {
    moments: Moments,
    left: f64,
    right: f64,
    pub frames: f64,
}

impl Sums {
    pub fn of(left: &[f32], right: &[f32]) -> Self {
        let [ll, rr, lr, l, r] = dots([left, right], |l, r| [[l, l], [r, r], [l, r], [l, 1.0], [r, 1.0]]);
        Self {
            moments: Moments { left: ll, right: rr, product: lr },
            left: l,
            right: r,
            frames: left.len() as f64,
        }
    }

    #[cfg(feature = "plugin")]
    pub fn of_frame([left, right]: [f32; 2]) -> Self {
        let (left, right) = (f64::from(left), f64::from(right));
        let moments = Moments { left: left * left, right: right * right, product: left * right };
        Self { moments, left, right, frames: 1.0 }
    }

    pub fn means(&self) -> [f64; 2] {
        let per_frame = self.frames.max(1.0).recip();
        [self.left * per_frame, self.right * per_frame]
    }

    /// The moments of the channels with these offsets taken out.
    pub fn around(&self, [left, right]: [f64; 2]) -> Moments {
        Moments {
            left: self.moments.left - left * (2.0 * self.left - self.frames * left),
            right: self.moments.right - right * (2.0 * self.right - self.frames * right),
            product: self.moments.product - left * self.right - right * (self.left - self.frames * left),
        }
    }

    /// The moments of the channels with their own means taken out.
    pub fn centred(&self) -> Moments {
        self.around(self.means())
    }
}

impl Add for Sums {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            moments: self.moments + other.moments,
            left: self.left + other.left,
            right: self.right + other.right,
            frames: self.frames + other.frames,
        }
    }
}

/// Over all frames, the sum of each of the products whose factors `factors` picks from a frame.
fn dots<const N: usize>(channels: [&[f32]; 2], factors: impl Fn(f32, f32) -> [[f32; 2]; N]) -> [f64; N] {
    let [(left, left_rest), (right, right_rest)] = channels.map(<[f32]>::as_chunks::<LANES>);
    // The lanes are added up outside, or the compiler would shuffle them in every step.
    let lanes = vectorised!(|vectors| dots_by_lane(left, right, &factors, vectors));
    let mut totals = lanes.map(|[a, b, c, d, e, f, g, h]| ((a + e) + (c + g)) + ((b + f) + (d + h)));
    for (&l, &r) in left_rest.iter().zip(right_rest) {
        for (total, [a, b]) in totals.iter_mut().zip(factors(l, r)) {
            *total += f64::from(a) * f64::from(b);
        }
    }
    totals
}

#[inline(always)]
fn dots_by_lane<const N: usize>(
    left: &[[f32; LANES]],
    right: &[[f32; LANES]],
    factors: impl Fn(f32, f32) -> [[f32; 2]; N],
    vectors: Vectors,
) -> [[f64; LANES]; N] {
    let mut sums = [[0.0; LANES]; N];
    for (left, right) in left.iter().zip(right) {
        for lane in 0..LANES {
            for (sums, [a, b]) in sums.iter_mut().zip(factors(left[lane], right[lane])) {
                sums[lane] = vectors.add_exact_product(sums[lane], a, b);
            }
        }
    }
    sums
}
