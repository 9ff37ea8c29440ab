//! The song map: what a host has played, kept by its position in the song.
//!
//! An export can run faster than any thread could follow its samples. So the [`Scribe`] measures each hop on the audio
//! thread, as the `ear` does for a file, and hands over an [`Entry`] of a few bytes. The [`Record`] keeps those, and finds
//! the places with the `alarm` that the command uses.

mod chart;
mod clock;
mod entry;
mod record;
mod scribe;

pub use chart::{Chart, MappedPlace};
pub use clock::{Basis, Cue};
pub use entry::{Entry, Point};
pub use record::{Record, Sheet};
pub use scribe::Scribe;
