//! The sound. Knows no plugin framework, window or thread.
//!
//! `path.rs` lists the stages, which are in `input/`, `effects/`, `safety/` and `output/`, and `engine/` runs them.

// So that a stage which is missing from the path does not compile.
#![deny(dead_code)]

mod audible;
pub(crate) mod control;
mod effects;
mod engine;
mod input;
mod output;
pub(crate) mod parts;
mod path;
pub(crate) mod safety;
pub(crate) mod settings;
pub(crate) mod text_file;

#[cfg(any(feature = "plugin", feature = "command"))]
pub(crate) use engine::Probe;
#[cfg(feature = "plugin")]
pub(crate) use engine::SAMPLE_RATES_HZ;
pub use engine::{Engine, UnsupportedSampleRate};
pub use output::eq::{EqError, EqProfile};
pub(crate) use parts::Gains;
#[cfg(feature = "plugin")]
pub(crate) use settings::Timing;
pub use settings::{BandSolo, HeadphoneModel, Mode, Monitor, Phase, Polarity, Settings};
