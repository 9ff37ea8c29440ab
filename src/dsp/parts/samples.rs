//! Plain arithmetic on up to a chunk of samples. Each is vectorised here, so that a stage need not be.

use super::{CHUNK, Chunk, vectorised};

/// A copy of up to a chunk on the stack, for work that is rare. Work that is done in every call has a
/// [`Scratch`](super::Scratch).
pub fn copy_of(samples: &[f32]) -> Chunk {
    let mut copy = [0.0; CHUNK];
    copy[..samples.len()].copy_from_slice(samples);
    copy
}

/// Replaces each frame by what `formula` makes of it.
pub fn map_frames(left: &mut [f32], right: &mut [f32], formula: impl Fn(f32, f32) -> (f32, f32)) {
    vectorised!(move |_| left.iter_mut().zip(right).for_each(|(l, r)| (*l, *r) = formula(*l, *r)));
}

/// Replaces each frame by what `formula` makes of it and of that frame's value.
pub fn map_frames_with(
    left: &mut [f32],
    right: &mut [f32],
    values: &[f32],
    formula: impl Fn(f32, f32, f32) -> (f32, f32),
) {
    vectorised!(move |_| {
        for ((l, r), value) in left.iter_mut().zip(right).zip(values) {
            (*l, *r) = formula(*l, *r, *value);
        }
    });
}

/// Replaces each sample by what `formula` makes of it and of that frame's two values.
pub fn map_samples(samples: &mut [f32], [a, b]: [&[f32]; 2], formula: impl Fn(f32, f32, f32) -> f32) {
    vectorised!(move |_| {
        for ((sample, a), b) in samples.iter_mut().zip(a).zip(b) {
            *sample = formula(*sample, *a, *b);
        }
    });
}

/// Leaves the mid in `left` and the side in `right`.
pub fn to_mid_side(left: &mut [f32], right: &mut [f32]) {
    map_frames(left, right, |l, r| (0.5 * (l + r), 0.5 * (l - r)));
}

/// Undoes [`to_mid_side`].
pub fn to_left_right(mid: &mut [f32], side: &mut [f32]) {
    map_frames(mid, side, |m, s| (m + s, m - s));
}

/// One frame, with its side multiplied.
pub fn with_side_gain(l: f32, r: f32, gain: f32) -> (f32, f32) {
    let (mid, side) = (0.5 * (l + r), 0.5 * gain * (l - r));
    (mid + side, mid - side)
}

pub fn add_to_side(left: &mut [f32], right: &mut [f32], change: &[f32]) {
    map_frames_with(left, right, change, |l, r, change| (l + change, r - change));
}

pub fn scale(samples: &mut [f32], gains: &[f32]) {
    map_samples(samples, [gains; 2], |sample, gain, _| sample * gain);
}

pub fn add_scaled(sum: &mut [f32], samples: &[f32], gain: f32) {
    map_samples(sum, [samples; 2], move |sum, sample, _| sum + gain * sample);
}

/// Moves each sample by its share of the way to the other's.
pub fn blend(samples: &mut [f32], others: &[f32], shares: &[f32]) {
    map_samples(samples, [others, shares], |sample, other, share| sample + share * (other - sample));
}

/// Folds the values in eight lanes, which vectorises, and then folds the lanes.
#[inline(always)]
pub fn fold_in_lanes(values: &[f32], term: impl Fn(f32) -> f32, join: impl Fn(f32, f32) -> f32) -> f32 {
    let (steps, rest) = values.as_chunks::<8>();
    let lanes =
        steps.iter().fold([0.0; 8], |lanes, step| std::array::from_fn(|i| join(lanes[i], term(step[i]))));
    lanes.into_iter().chain(rest.iter().map(|&value| term(value))).fold(0.0, &join)
}

/// The highest of the values and zero.
#[inline(always)]
pub fn highest(values: &[f32]) -> f32 {
    fold_in_lanes(values, |value| value, |a, b| if a > b { a } else { b })
}
