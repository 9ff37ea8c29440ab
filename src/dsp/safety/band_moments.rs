//! Hears the bins between two of the guard's centres. There one band's triangle falls and the next one's rises, so
//! each bin is shared between two flanks.

use num_complex::Complex32;

use crate::dsp::parts::{Moments, vectorised};

/// A lane takes the real or the imaginary part of a bin, which count alike.
const LANES: usize = 8;

/// The moments of left and right in the falling flank and in the rising one, which gets `shares` of the bins.
pub fn in_flanks(mid: &[Complex32], side: &[Complex32], shares: &[f32]) -> [Moments; 2] {
    let [(mid, mid_rest), (side, side_rest)] =
        [mid, side].map(|bins| bytemuck::cast_slice::<_, f32>(bins).as_chunks::<LANES>());
    let (shares, shares_rest) = shares.as_chunks();
    // The lanes are added up outside the vectorised work, or the compiler would shuffle them in every step.
    let lanes = vectorised!(|_| sums_by_lane(mid, side, shares));
    let mut sums = lanes.map(|lanes| lanes.iter().sum::<f32>());
    for (part, (&mid, &side)) in mid_rest.iter().zip(side_rest).enumerate() {
        for (sum, product) in sums.iter_mut().zip(products(mid, side, shares_rest[part / 2])) {
            *sum += product;
        }
    }
    let flank = |at: usize| Moments {
        left: sums[at].into(),
        right: sums[at + 1].into(),
        product: sums[at + 2].into(),
    };
    [flank(0), flank(3)]
}

#[inline(always)]
fn sums_by_lane(
    mid: &[[f32; LANES]],
    side: &[[f32; LANES]],
    shares: &[[f32; LANES / 2]],
) -> [[f32; LANES]; 6] {
    let mut sums = [[0.0; LANES]; 6];
    for ((mid, side), shares) in mid.iter().zip(side).zip(shares) {
        for lane in 0..LANES {
            for (sums, product) in sums.iter_mut().zip(products(mid[lane], side[lane], shares[lane / 2])) {
                sums[lane] += product;
            }
        }
    }
    sums
}

/// l², r² and l·r for the falling flank, and then for the rising one.
#[inline(always)]
fn products(mid: f32, side: f32, share: f32) -> [f32; 6] {
    let (l, r, rest) = (mid + side, mid - side, 1.0 - share);
    [l * l * rest, r * r * rest, l * r * rest, l * l * share, r * r * share, l * r * share]
}
