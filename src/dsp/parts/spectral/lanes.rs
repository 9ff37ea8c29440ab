//! Bins four at a time, which is one AVX2 vector. Given a loop over complex numbers, the compiler would first shuffle their
//! real and imaginary parts apart, and that takes longer than the arithmetic.

use std::array::from_fn;

use num_complex::Complex32;

use crate::dsp::parts::vectorised;

/// The real and imaginary parts of four bins, in turn.
pub type Lanes = [f32; 8];

/// The bins in fours, and those that are left over.
#[inline(always)]
pub fn in_lanes(bins: &[Complex32]) -> (&[Lanes], &[Complex32]) {
    let (fours, rest) = bins.as_chunks::<4>();
    (bytemuck::cast_slice(fours), rest)
}

/// The bins in fours, and those that are left over.
#[inline(always)]
pub fn in_lanes_mut(bins: &mut [Complex32]) -> (&mut [Lanes], &mut [Complex32]) {
    let (fours, rest) = bins.as_chunks_mut::<4>();
    (bytemuck::cast_slice_mut(fours), rest)
}

/// Call this in each step of a loop over [`Lanes`]. It keeps the compiler from taking eight steps at once, for which it
/// would transpose the lanes.
#[inline(always)]
pub fn one_step_at_a_time() {
    std::hint::black_box(());
}

/// Each of four bins' values twice, once for the real and once for the imaginary part.
#[inline(always)]
pub fn doubled([a, b, c, d]: [f32; 4]) -> Lanes {
    [a, a, b, b, c, c, d, d]
}

/// Writes what these gains change in the bins, which is each bin times its gain less 1.
pub fn write_change(changes: &mut [Complex32], bins: &[Complex32], gains: &[f32]) {
    let ((changes, last_changes), (bins, last_bins)) = (in_lanes_mut(changes), in_lanes(bins));
    let (gains, last_gains) = gains.as_chunks::<4>();
    vectorised!(move |_| for ((change, &bins), &gains) in changes.iter_mut().zip(bins).zip(gains) {
        let gains = doubled(gains);
        *change = from_fn(|i| bins[i] * (gains[i] - 1.0));
        one_step_at_a_time();
    });
    for ((change, bin), gain) in last_changes.iter_mut().zip(last_bins).zip(last_gains) {
        *change = bin * (gain - 1.0);
    }
}

/// Writes the coarse bins of a padded spectrum, each times its padded bin's gain and times `gain`.
pub fn write_coarse(coarse: &mut [Complex32], padded: &[Complex32], gains: &[f32], gain: f32) {
    let ((coarse, last), eights) = (in_lanes_mut(coarse), in_lanes(padded).0.as_chunks::<2>().0);
    let (eights_of_gains, last_gains) = gains.as_chunks::<8>();
    vectorised!(move |_| for ((coarse, bins), gains) in coarse.iter_mut().zip(eights).zip(eights_of_gains) {
        *coarse = from_fn(|i| bins.as_flattened()[i / 2 * 4 + i % 2] * (gains[i / 2 * 2] * gain));
        one_step_at_a_time();
    });
    last[0] = padded[padded.len() - 1] * (last_gains[0] * gain);
}
