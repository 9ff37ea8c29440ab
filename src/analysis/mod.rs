//! What a sound loses in mono, why, and what cures it. Knows no thread, editor, plugin or file, and runs as fast as it
//! is fed.
//!
//! [`examine`] judges a whole [`Passage`]. It plays the passage through an engine into a `survey`, names the `cause`, finds
//! each `stretch`, and plays it again with each cure that might help. [`LiveVerdict`] does the same for sound that is still
//! arriving: it sounds the `alarm` at once, remembers the last minute, and asks for that to be examined now and then. `song`
//! keeps what a host has played by its position in the song, and finds the places in that.

#![cfg_attr(
    not(all(feature = "plugin", feature = "command")),
    allow(dead_code, unused_imports, reason = "the editor and the command each use a part")
)]

mod alarm;
mod alignment;
pub mod band_analyser;
pub mod bands;
mod bins;
mod cause;
mod cure;
mod examine;
mod inversion;
mod live;
pub mod loss;
pub mod map;
mod memory;
mod packed;
mod places;
mod request;
pub mod song;
mod stretch;
mod survey;
#[cfg(test)]
mod tests;
mod timeline;
mod trials;
mod verdict;

pub use alarm::LIMIT_DB;
pub use cure::{Cure, Forecast};
pub use examine::{Findings, examine};
pub use live::{LiveVerdict, Statement};
pub use places::{GRAVE_DB, Place, clock};
pub use request::Reply;
pub use stretch::{Mender, Mends, Stretch};
pub use survey::{Job, Passage};
#[cfg(feature = "plugin")]
pub use verdict::culprit_name;
pub use verdict::{Strictness, Verdict};
