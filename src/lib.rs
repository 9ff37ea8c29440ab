//! StereoFX's sound, as a library. With `default-features = false` it needs no plugin framework and no GUI.
//!
//! ```
//! use stereofx::{Engine, Settings};
//!
//! let mut settings = Settings::default();
//! settings.width_percent = 200.0;
//!
//! let mut engine = Engine::new(48_000.0)?;
//! engine.set(&settings);
//!
//! let (mut left, mut right) = ([0.5; 64], [0.25; 64]);
//! engine.process(&mut left, &mut right);
//! assert_eq!((left[0], right[0]), (0.625, 0.125));
//! # Ok::<(), stereofx::UnsupportedSampleRate>(())
//! ```
//!
//! Inside, `dsp` is the sound and knows nothing else, and `analysis` judges a sound in mono. `parameters` is what a host
//! stores, `meter` carries samples off the audio thread and measures them, and `editor` draws both. `plugin` (CLAP and
//! VST3) puts them together. `command` runs the analysis and the sound on files, and `report` makes a page of what the
//! analysis finds. `setup` is what the command hands to the desktop's filter in `ladspa`. Only the items below are public.

#![warn(missing_docs)]

#[cfg(any(feature = "plugin", feature = "command"))]
mod analysis;
#[cfg(feature = "command")]
mod command;
mod dsp;
#[cfg(feature = "plugin")]
mod editor;
#[cfg(feature = "ladspa")]
mod ladspa;
#[cfg(feature = "plugin")]
mod meter;
#[cfg(any(feature = "plugin", feature = "command"))]
mod parameters;
#[cfg(feature = "plugin")]
mod patched;
#[cfg(feature = "plugin")]
mod plugin;
#[cfg(any(feature = "plugin", feature = "command"))]
mod report;
#[cfg(any(feature = "command", all(feature = "ladspa", target_os = "linux")))]
mod setup;
#[cfg(feature = "plugin")]
mod wake;

pub use dsp::{
    BandSolo, Engine, EqError, EqProfile, HeadphoneModel, MeasuredRoom, Mode, Monitor, Phase, Polarity,
    ResponseError, RoomResponse, Settings, UnsupportedSampleRate,
};

/// For this package's own benchmark and tests. Not part of the API.
#[cfg(feature = "bench")]
#[doc(hidden)]
pub use editor::offscreen::Offscreen;

/// For this package's own `stereofx` command. Not part of the API.
#[cfg(feature = "command")]
#[doc(hidden)]
pub use command::run_command;

/// For this package's own program. Not part of the API.
#[cfg(feature = "standalone")]
#[doc(hidden)]
pub fn run_standalone() -> bool {
    nice_plug::nice_export_standalone::<plugin::StereoFx>()
}
