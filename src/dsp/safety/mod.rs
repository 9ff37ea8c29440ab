//! Bass Mono and Mono Guard. Each has a stage for Minimum, and a spectral effect for Linear.

pub mod band_guard;
mod band_moments;
mod bass_mono;
mod guard;
mod linear_bass_mono;
mod safe_gain;

pub use band_guard::BandGuard;
pub use bass_mono::BassMono;
pub use guard::Guard;
pub use linear_bass_mono::LinearBassMono;
