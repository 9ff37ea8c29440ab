//! One tenth of the song map, as the audio thread hands it over.

use super::clock::Basis;
use crate::analysis::packed::Packed;

/// Where in the path a tenth was measured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Point {
    Input,
    Output,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub basis: Basis,
    /// The tenth's time in the song, in tenths. It means something only if the basis is the song's position.
    pub number: i32,
    /// How often the user had changed a control when the tenth began.
    pub settings_revision: u32,
    /// What was measured at each [`Point`].
    pub points: [Packed; 2],
}
