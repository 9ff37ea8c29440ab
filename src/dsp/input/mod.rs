//! What happens before the effects.

mod align;
pub mod bad_samples;
mod follow;
mod mono_repair;
mod polarity;

pub use align::Align;
pub use mono_repair::MonoRepair;
pub use polarity::Polarity;
