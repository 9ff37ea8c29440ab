//! What a sound loses in mono, why, and what cures it. Knows no thread, editor, plugin or file, and runs as fast as it
//! is fed.
//!
//! [`examine`] judges a whole [`Passage`]. It plays the passage through an engine into a `survey`, names the `cause`, and
//! plays it again with each cure that might help. [`Watch`] does the same for sound that is still arriving: it sounds the
//! `alarm` at once, remembers the last minute, and asks for that to be examined now and then. `song` keeps
//! what a host has played by its position in the song, and finds the places in that.

#![cfg_attr(
    not(all(feature = "plugin", feature = "command")),
    allow(dead_code, unused_imports, reason = "the editor and the command each use a part")
)]

mod alarm;
mod alignment;
pub mod bands;
mod cause;
mod cure;
mod ear;
mod examine;
mod lean;
pub mod loss;
pub mod map;
mod memory;
mod places;
pub mod short_time;
pub mod song;
mod survey;
#[cfg(test)]
mod tests;
mod verdict;
mod watch;

pub use alarm::LIMIT_DB;
pub use cause::is_one_sided;
pub use cure::{Cure, Forecast};
pub use ear::Frame;
pub use examine::{Findings, Strictness, examine};
pub use places::{GRAVE_DB, Place, clock};
pub use survey::Passage;
pub use verdict::Verdict;
pub use watch::{Examined, Statement, Watch};
