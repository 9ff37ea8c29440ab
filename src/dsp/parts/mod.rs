//! What the stages are built from.

mod aligned;
mod biquad;
mod channel_gains;
mod convolver;
mod delay_line;
mod fade;
mod filter;
mod glide;
#[cfg(any(feature = "command", all(feature = "ladspa", target_os = "linux")))]
mod limiter;
mod moments;
mod moving_sum;
mod offset;
mod peak;
mod samples;
mod scratch;
mod side_filter;
pub mod spectral;
mod stage;
mod switched;
mod taps;
pub mod vectors;

pub use aligned::Aligned;
pub use biquad::Biquad;
pub use channel_gains::ChannelGains;
pub use convolver::Convolver;
pub use delay_line::DelayLine;
pub use fade::Fade;
pub use filter::{Filter, GlidingFilter};
pub use glide::{Glide, SETTLE_MS};
#[cfg(any(feature = "command", all(feature = "ladspa", target_os = "linux")))]
pub use limiter::Limiter;
pub use moments::{Moments, Sums};
pub use moving_sum::MovingSum;
pub use offset::{Detector, Offset};
pub use peak::Peak;
pub use samples::*;
pub use scratch::Scratch;
pub use side_filter::SideFilter;
pub(crate) use stage::{Stage, StageSettings, Start, stages};
pub use switched::Switched;
pub use taps::Taps;
pub(crate) use vectors::{Vectors, choose_vectors, vectorised};

/// Stages get at most this many frames at a time, cut on a grid that starts at the last reset or waking.
/// Few enough that scratch buffers stay in the fastest cache, enough that the loops' overhead disappears.
pub const CHUNK: usize = 256;

/// One channel of a chunk.
pub type Chunk = [f32; CHUNK];

pub fn db_to_gain(gain_db: f64) -> f64 {
    10f64.powf(gain_db / 20.0)
}

/// The nearest whole number of frames to a time.
pub fn ms_to_frames(time_ms: f64, sample_rate_hz: f64) -> usize {
    (time_ms * sample_rate_hz / 1000.0).round() as usize
}

/// The nearest whole number of chunks to a time, and at least one.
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
