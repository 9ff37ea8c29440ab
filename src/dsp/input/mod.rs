//! What happens before the effects.

pub mod bad_samples;
mod look_ahead;
mod polarity;

pub use look_ahead::LookAhead;
pub use polarity::Polarity;
