//! What the stages are built from.

mod channel_gains;
mod delay_line;
mod fade;
mod filter;
mod glide;
mod moments;
mod moving_sum;
mod offset;
mod scratch;
mod shape;
mod side_shaper;
mod stage;
mod vectors;

pub use channel_gains::ChannelGains;
pub use delay_line::DelayLine;
pub use fade::Fade;
pub use filter::{Filter, GlidingFilter};
pub use glide::Glide;
pub use moments::{Moments, Sums};
pub use moving_sum::MovingSum;
pub use offset::{Detector, Offset};
pub use scratch::Scratch;
pub use shape::Shape;
pub use side_shaper::SideShaper;
pub use stage::{Stage, Start, Switch, Switched};
pub use vectors::{Vectors, choose_vectors, vectorised};

/// Stages get at most this many frames at a time, cut on a grid that starts at the last reset or waking.
/// Few enough that scratch buffers stay in the fastest cache, enough that the loops' overhead disappears.
pub const CHUNK: usize = 256;

/// One channel.
pub type Chunk = [f32; CHUNK];

/// For work that is rare. The usual kind has a [`Scratch`].
#[inline(always)]
pub fn copy_of(samples: &[f32]) -> Chunk {
    let mut copy = [0.0; CHUNK];
    copy[..samples.len()].copy_from_slice(samples);
    copy
}

/// Leaves the mid in `left` and the side in `right`.
#[inline(always)]
pub fn to_mid_side(left: &mut [f32], right: &mut [f32]) {
    for (l, r) in left.iter_mut().zip(right) {
        (*l, *r) = (0.5 * (*l + *r), 0.5 * (*l - *r));
    }
}

/// Undoes [`to_mid_side`].
#[inline(always)]
pub fn to_left_right(mid: &mut [f32], side: &mut [f32]) {
    for (m, s) in mid.iter_mut().zip(side) {
        (*m, *s) = (*m + *s, *m - *s);
    }
}

#[inline(always)]
pub fn scale(samples: &mut [f32], gains: &[f32]) {
    for (sample, gain) in samples.iter_mut().zip(gains) {
        *sample *= gain;
    }
}

#[inline(always)]
pub fn scale_side(left: &mut [f32], right: &mut [f32], gains: impl IntoIterator<Item = f32>) {
    for ((l, r), gain) in left.iter_mut().zip(right).zip(gains) {
        let (mid, side) = (0.5 * (*l + *r), 0.5 * gain * (*l - *r));
        (*l, *r) = (mid + side, mid - side);
    }
}

#[inline(always)]
pub fn add_scaled(sum: &mut [f32], samples: &[f32], gain: f32) {
    for (sum, sample) in sum.iter_mut().zip(samples) {
        *sum += gain * sample;
    }
}

#[inline(always)]
pub fn add_to_side(left: &mut [f32], right: &mut [f32], change: &[f32]) {
    // As one loop, this would not vectorise within a filter's step.
    add_scaled(left, change, 1.0);
    add_scaled(right, change, -1.0);
}

pub fn db_to_gain(gain_db: f64) -> f64 {
    10f64.powf(gain_db / 20.0)
}

/// The nearest whole number of frames.
pub fn ms_to_frames(time_ms: f64, sample_rate_hz: f64) -> usize {
    (time_ms * sample_rate_hz / 1000.0).round() as usize
}

/// The nearest whole number of chunks, and at least one.
pub fn ms_to_chunks(time_ms: f64, sample_rate_hz: f64) -> usize {
    ms_to_frames(time_ms, sample_rate_hz / CHUNK as f64).max(1)
}

/// How much of the way a one-pole with this time constant goes in one chunk.
pub fn step_per_chunk(time_ms: f64, sample_rate_hz: f64) -> f64 {
    step_per_frames(CHUNK, time_ms, sample_rate_hz)
}

pub fn step_per_frames(frames: usize, time_ms: f64, sample_rate_hz: f64) -> f64 {
    1.0 - (-1000.0 * frames as f64 / (time_ms * sample_rate_hz)).exp()
}
