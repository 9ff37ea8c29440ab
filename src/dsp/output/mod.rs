//! What happens after mono safety.

mod auto_gain;
mod band_solo;
mod bypass;
pub mod eq;
mod level;
mod monitor;

pub use auto_gain::AutoGain;
pub use band_solo::BandSolo;
pub use bypass::Bypass;
pub use eq::HeadphoneEq;
pub use level::{Clip, Level};
pub use monitor::{Monitor, MonoTrack};
