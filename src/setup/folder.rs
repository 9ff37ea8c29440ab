//! A setup as files in a folder. `stereofx desktop` writes them beside a copy of the LADSPA library, which reads them in the
//! sound server.

use std::fs;
use std::path::Path;

use super::Setup;
use crate::dsp::settings::Id;
use crate::{EqProfile, RoomResponse, Settings};

/// A line for each control: its ID, a space, and its number.
pub const SETTINGS: &str = "settings.txt";
pub const PROFILE: &str = "profile.txt";
pub const RESPONSE: &str = "response.wav";

impl Setup {
    /// The error is the cause, in words for the user.
    pub fn read(folder: &Path) -> Result<Self, String> {
        let fault = |name: &str, cause: &dyn std::fmt::Display| {
            format!("{} cannot be read: {cause}", folder.join(name).display())
        };
        let read = |name: &str| fs::read(folder.join(name)).map_err(|error| fault(name, &error));
        let text = String::from_utf8_lossy(&read(SETTINGS)?).into_owned();
        let number = |line: &str| {
            let (key, number) = line.split_once(' ')?;
            Some((Id::ALL.into_iter().find(|id| id.control().id == key)?, number.parse().ok()?))
        };
        let numbers: Option<Vec<(Id, f32)>> = text.lines().map(number).collect();
        let numbers = numbers.filter(|it| !it.is_empty()).ok_or_else(|| fault(SETTINGS, &"it is damaged"))?;
        let mut setup = Self { settings: Settings::default().with(&numbers), ..Self::default() };
        if setup.settings.headphone_eq {
            let text = read(PROFILE)?;
            setup.profile = Some((EqProfile::parse(&text).map_err(|error| fault(PROFILE, &error))?, text));
        }
        if setup.settings.measured_room {
            setup.response =
                Some(RoomResponse::from_stored(&read(RESPONSE)?).map_err(|error| fault(RESPONSE, &error))?);
        }
        Ok(setup)
    }

    /// Each file's name and contents. The settings come last, since they mark the folder as whole.
    #[cfg(feature = "command")]
    pub fn files(&self) -> impl Iterator<Item = (&'static str, Vec<u8>)> {
        let lines = Id::ALL.map(|id| format!("{} {}\n", id.control().id, self.settings.number(id)));
        let profile = self.profile.as_ref().map(|(_, text)| (PROFILE, text.clone()));
        let response = self.response.as_ref().map(|response| (RESPONSE, response.to_stored()));
        profile.into_iter().chain(response).chain([(SETTINGS, lines.concat().into_bytes())])
    }
}
