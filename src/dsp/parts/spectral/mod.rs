//! The short-time Fourier transform, with which Linear filters without phase shift. It gives only the change:
//!
//! ```text
//! change = overlap-add of inverse((gain - 1)·transform(mid or side))
//! ```
//!
//! So a gain of 1 is exact and costs nothing. At the end of every hop, the last four hops are taken under a Hann window
//! as a segment. The segment is padded to twice its length, which leaves a filter half a segment to ring on either side.
//! The windows of successive segments overlap, which fades from one set of gains to the next.
//!
//! The spectrum of a padded segment has "padded bins". Every other one of those is a "coarse bin", and the coarse bins
//! cost half as much to work out.

mod change;
mod hops;
mod lanes;
mod real_fft;
mod response;
mod segment;
mod sound;
mod transform;

pub use change::Change;
pub use hops::Hops;
pub use lanes::{Lanes, doubled, in_lanes, in_lanes_mut, one_step_at_a_time, write_coarse};
pub use real_fft::RealFft;
pub use response::Response;
pub use segment::{Segment, SpectralEffect};
pub use sound::DelayedSound;

/// A hop is at most this long, which is 512 frames at 44.1 kHz. Longer would take the latency past 150 ms, and much
/// shorter would blur the bass.
const LONGEST_HOP_MS: f64 = 11.7;
pub const HOPS_PER_SEGMENT: usize = 4;
/// The two parts of a sound, as indices.
pub const MID: usize = 0;
pub const SIDE: usize = 1;

pub fn hop_frames(sample_rate_hz: f64) -> usize {
    let longest = (LONGEST_HOP_MS * sample_rate_hz / 1000.0).max(3.0) as usize;
    // A power of two, or three times one, transforms fastest.
    (1 << longest.ilog2()).max(3 << (longest / 3).ilog2())
}

pub fn segment_frames(sample_rate_hz: f64) -> usize {
    HOPS_PER_SEGMENT * hop_frames(sample_rate_hz)
}

/// The latency of one transform: the segment, and the padding before it.
pub fn latency_frames(sample_rate_hz: f64) -> usize {
    segment_frames(sample_rate_hz) * 3 / 2
}

pub fn padded_bins(sample_rate_hz: f64) -> usize {
    segment_frames(sample_rate_hz) + 1
}

pub fn coarse_bins(sample_rate_hz: f64) -> usize {
    segment_frames(sample_rate_hz) / 2 + 1
}
