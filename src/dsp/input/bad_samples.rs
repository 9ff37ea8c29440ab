//! Keeps bad numbers out of the filters, and subnormals out of the host.
//!
//! It works on the bits, since some processors are slow even to compare a subnormal.

use crate::dsp::parts::vectorised;

/// The loudest sample that is let in, +120 dBFS. No mix gets here, so a sample beyond it is a fault upstream.
pub const LOUDEST_INPUT: f32 = 1e6;

/// Turns each NaN, infinity, subnormal and absurdly large sample into zero. Returns whether all were zero
/// already.
pub fn input(left: &mut [f32], right: &mut [f32]) -> bool {
    vectorised!(|_| !is_ordinary(left, right) && zero_bad_samples(left, right, size(LOUDEST_INPUT)) == 0)
}

/// Whether there are samples, and all lie within the 128 octaves below the loudest input. Most sound does, and
/// finding that out takes half the work of the full search, which must also tell zero from a subnormal.
#[inline(always)]
fn is_ordinary(left: &[f32], right: &[f32]) -> bool {
    // `FAR` is the top bit below the sign. It is clear in a difference of less than 128 octaves.
    const FAR: u32 = 128 << (f32::MANTISSA_DIGITS - 1);
    let distances = |(l, r): (&f32, &f32)| {
        LOUDEST_INPUT.to_bits().wrapping_sub(l.to_bits()) | LOUDEST_INPUT.to_bits().wrapping_sub(r.to_bits())
    };
    let frames = left.iter().zip(right).map(distances);
    // A block of silence fails at its first frame, without a pass over the rest.
    frames.clone().next().is_some_and(|first| first & FAR == 0)
        && frames.fold(0, |all, one| all | one) & FAR == 0
}

/// Turns each subnormal in the output into zero. No other bad number can come of good input.
pub fn output(left: &mut [f32], right: &mut [f32]) {
    vectorised!(|_| zero_bad_samples(left, right, u32::MAX));
}

/// A number that rises with the sample's magnitude, and is highest for a NaN.
#[inline(always)]
fn size(sample: f32) -> u32 {
    sample.to_bits() << 1
}

/// Zeroes the subnormals and the samples whose [`size`] is over `largest`. Returns the greatest size that it found.
#[inline(always)]
fn zero_bad_samples(left: &mut [f32], right: &mut [f32], largest: u32) -> u32 {
    // With one taken from each size, zero wraps round to the top, which leaves the subnormals at the bottom.
    let lowered = |sample: f32| size(sample).wrapping_sub(1);
    let is_bad = |least: u32, most: u32| least < lowered(f32::MIN_POSITIVE) || most > largest;

    // Nearly all audio is good, and looking costs less than mending.
    let (least, most) = left.iter().zip(&*right).fold((u32::MAX, 0), |(least, most), (&l, &r)| {
        (least.min(lowered(l).min(lowered(r))), most.max(size(l).max(size(r))))
    });
    if is_bad(least, most) {
        for samples in [left, right] {
            for sample in samples {
                *sample = if is_bad(lowered(*sample), size(*sample)) { 0.0 } else { *sample };
            }
        }
    }
    most
}
