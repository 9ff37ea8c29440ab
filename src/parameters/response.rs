//! A room's response from the user's file.

use std::path::Path;

use super::files::read_at_most;
use crate::RoomResponse;

pub const SHORTENED: &str = "The response lasts over two seconds, and is faded out there.";

/// The error is the cause, in words for the user.
pub fn read(file: &Path, speaker_angle_degrees: f32) -> Result<RoomResponse, String> {
    let bytes = file.metadata().map_err(|error| error.to_string())?.len();
    RoomResponse::refuse_size(bytes).map_err(|error| error.to_string())?;
    let bytes = read_at_most(file, RoomResponse::MOST_BYTES as u64).map_err(|error| error.to_string())?;
    RoomResponse::read(&bytes, speaker_angle_degrees).map_err(|error| error.to_string())
}
