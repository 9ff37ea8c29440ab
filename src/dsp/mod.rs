//! The sound. Knows no plugin framework, window or thread.

mod audible;
mod auto_gain;
mod band_solo;
mod bass_mono;
pub(crate) mod control;
mod effects;
mod ending;
mod engine;
mod eq;
mod guard;
mod headphones;
pub(crate) mod linear;
mod minimum;
mod output;
pub(crate) mod parts;
mod path;
mod polarity;
mod repair;
mod safe_gain;
pub(crate) mod settings;
pub(crate) mod text_file;
mod widen;
mod width;

pub use engine::{Engine, UnsupportedSampleRate};
pub use eq::{EqError, EqProfile};
pub(crate) use path::{Gains, Probe};
pub use settings::{BandSolo, HeadphoneModel, Mode, Monitor, Phase, Polarity, Settings};
