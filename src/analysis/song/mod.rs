//! The song map: what a host has played, kept by its position in the song.
//!
//! An export can run faster than any thread could follow its samples. So the [`Mapper`] measures each tenth on the audio
//! thread, and hands over an [`Entry`] of a few bytes. The [`Record`] keeps those, and finds
//! the places with the `alarm` that the command uses.

mod clock;
mod entry;
mod mapper;
mod reading;
mod record;

pub use clock::{Basis, Cue};
pub use entry::{Entry, Point};
pub use mapper::Mapper;
pub use reading::MappedPlace;
pub use record::{Cause, Record, Sheet};
