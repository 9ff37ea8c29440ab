//! Settings as they are typed and stored: in a host's project, and in presets. The command uses the parts that need no host.

#![cfg_attr(not(feature = "plugin"), allow(dead_code, reason = "the command only reads presets"))]

#[cfg(feature = "plugin")]
pub mod correction;
pub mod files;
#[cfg(feature = "plugin")]
mod hosts;
pub mod library;
pub mod preset_file;
pub mod presets;
pub mod response;
#[cfg(feature = "plugin")]
pub mod room;
#[cfg(feature = "plugin")]
pub mod session;
#[cfg(feature = "plugin")]
pub mod state;
#[cfg(feature = "plugin")]
mod stored;
#[cfg(test)]
mod tests;
pub mod text;
#[cfg(feature = "plugin")]
pub mod timing;
#[cfg(feature = "plugin")]
mod unread;

#[cfg(feature = "plugin")]
pub(crate) use stored::with_param;
#[cfg(feature = "plugin")]
pub use stored::{Parameter, Parameters, ZOOM_RANGE, clamp_zoom};
