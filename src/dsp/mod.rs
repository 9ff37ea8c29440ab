//! The sound. Knows no plugin framework, window or thread.
//!
//! `path/` calls the stages, which are in `input/`, `effects/`, `safety/` and `output/`. `engine/` feeds the path.

// With dead code denied, a stage that is missing from the path does not compile.
#![deny(dead_code)]

mod effects;
mod engine;
pub(crate) mod input;
mod output;
pub(crate) mod parts;
mod path;
mod probe;
mod response;
pub(crate) mod safety;
pub(crate) mod settings;
pub(crate) mod text_file;

pub use effects::MeasuredRoom;
pub use engine::{Engine, UnsupportedSampleRate};
#[cfg(feature = "plugin")]
pub(crate) use engine::{SAMPLE_RATES_HZ, Timing};
pub use output::eq::{EqError, EqProfile};
pub(crate) use probe::{Gains, Probe};
pub use response::{ResponseError, RoomResponse};
pub use settings::{BandSolo, HeadphoneModel, Mode, Monitor, Phase, Polarity, Settings};
