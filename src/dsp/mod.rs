//! The sound. Knows no plugin framework, window or thread.

mod auto_gain;
mod bass_mono;
pub(crate) mod control;
mod effects;
mod engine;
mod guard;
mod headphones;
mod output;
pub(crate) mod parts;
mod path;
mod repair;
pub(crate) mod settings;
mod widen;
mod width;

pub use engine::{Engine, UnsupportedSampleRate};
#[cfg(feature = "plugin")]
pub(crate) use path::Probe;
pub use settings::{HeadphoneModel, Mode, Monitor, Settings};
