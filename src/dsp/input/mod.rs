//! What happens before the effects.

mod align;
pub mod bad_samples;
mod look_ahead;
mod mono_repair;
mod polarity;

pub use align::Align;
pub use look_ahead::MonoRepairAndLookAhead;
pub use polarity::Polarity;
