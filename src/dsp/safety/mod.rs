//! Bass Mono and Mono Guard. In Minimum each is a stage, and in Linear the two are one.

pub mod band_guard;
mod band_moments;
mod bass_mono;
mod guard;
mod linear;
mod safe_gain;

pub use bass_mono::BassMono;
pub use guard::Guard;
pub use linear::BassMonoAndGuard;
