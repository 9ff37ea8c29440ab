//! Hears the bins between two of the guard's centres. There one band's triangle falls and the next one's rises, so
//! each bin is shared between two flanks.

use num_complex::Complex32;

use crate::dsp::parts::spectral::{Lanes, doubled, in_lanes};
use crate::dsp::parts::{Moments, Vectors, vectorised};

/// The moments of left and right in the falling flank and in the rising one, which gets `shares` of the bins.
pub fn in_flanks(mid: &[Complex32], side: &[Complex32], shares: &[f32]) -> [Moments; 2] {
    let [(mid, mid_rest), (side, side_rest)] = [in_lanes(mid), in_lanes(side)];
    let (shares, shares_rest) = shares.as_chunks();
    // The lanes are added up outside the vectorised work, or the compiler would shuffle them in every step.
    let lanes = vectorised!(|vectors| sums_by_lane(mid, side, shares, vectors));
    let mut sums = lanes.map(|[a, b, c, d, e, f, g, h]| ((a + e) + (c + g)) + ((b + f) + (d + h)));
    for ((mid, side), share) in mid_rest.iter().zip(side_rest).zip(shares_rest) {
        let (real, imaginary) = (products(mid.re, side.re), products(mid.im, side.im));
        for (i, sum) in sums.iter_mut().enumerate() {
            *sum += (real[i % 3] + imaginary[i % 3]) * [1.0 - share, *share][i / 3];
        }
    }
    let flank = |at: usize| Moments {
        left: sums[at].into(),
        right: sums[at + 1].into(),
        product: sums[at + 2].into(),
    };
    [flank(0), flank(3)]
}

/// The three [`products`] for the falling flank, and then for the rising one. A bin's real and imaginary parts count alike.
#[inline(always)]
fn sums_by_lane(mid: &[Lanes], side: &[Lanes], shares: &[[f32; 4]], vectors: Vectors) -> [Lanes; 6] {
    let mut sums = [Lanes::default(); 6];
    for ((mid, side), &shares) in mid.iter().zip(side).zip(shares) {
        let rising = doubled(shares);
        for (flank, shares) in [rising.map(|share| 1.0 - share), rising].into_iter().enumerate() {
            for (i, sums) in sums[3 * flank..][..3].iter_mut().enumerate() {
                for lane in 0..sums.len() {
                    sums[lane] =
                        vectors.add_product(sums[lane], products(mid[lane], side[lane])[i], shares[lane]);
                }
            }
        }
    }
    sums
}

/// l², r² and l·r.
#[inline(always)]
fn products(mid: f32, side: f32) -> [f32; 3] {
    let (l, r) = (mid + side, mid - side);
    [l * l, r * r, l * r]
}
