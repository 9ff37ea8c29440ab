//! A headphone profile as the user gave it, and the recent ones, which all projects share.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::files::{file_stem, name_of, read_at_most, write_atomically};
use super::library::Library;
use crate::dsp::text_file;
use crate::{EqError, EqProfile};

const MOST_RECENT: usize = 5;
/// A profile's name is cut to this length, so that it fits a file name in any script.
const LONGEST_NAME: usize = 56;

/// A headphone profile with its text. The project keeps the text, so that it sounds the same without the file.
pub struct Correction {
    pub name: String,
    pub text: String,
    /// Text that is refused corrects nothing, but stays in the project for a version that can read it.
    pub profile: Result<EqProfile, EqError>,
}

/// Corrections are equal only if they are the same object, which is cheap enough for the editor to ask in every
/// picture.
impl PartialEq for Correction {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Correction {
    pub fn new(name: &str, text: String) -> Self {
        Self { name: name.to_owned(), profile: EqProfile::parse(&text), text }
    }

    /// Reads a profile's file. Whatever the reader refuses is refused here, with a sentence for the user.
    pub fn from_bytes(name: &str, bytes: &[u8]) -> Result<Self, String> {
        let refusal = |error: &EqError| format!("{name} was not loaded: {error}.");
        if bytes.len() > EqProfile::MOST_BYTES {
            EqProfile::parse(bytes).map_err(|error| refusal(&error))?;
        }
        let correction = Self::new(name, text_file::decode(bytes));
        correction.profile.as_ref().map_err(refusal)?;
        Ok(correction)
    }

    pub fn from_file(file: &Path, name: &str) -> Result<Self, String> {
        let bytes = read_at_most(file, EqProfile::MOST_BYTES as u64);
        Self::from_bytes(name, &bytes.map_err(|error| format!("{name} was not loaded: {error}."))?)
    }
}

impl Library {
    fn recent_folder(&self) -> Option<PathBuf> {
        Some(self.data_folder.as_ref()?.join("Recent EQ"))
    }

    /// The name and the file of each recent profile, newest first.
    pub fn recent_corrections(&self) -> Vec<(String, PathBuf)> {
        let entries = self.recent_folder().and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten();
        let mut files: Vec<PathBuf> = entries.flatten().map(|entry| entry.path()).collect();
        files.retain(|file| file.extension().is_some_and(|extension| extension == "txt"));
        files.sort_by_cached_key(|file| {
            std::cmp::Reverse(fs::metadata(file).and_then(|file| file.modified()).ok())
        });
        let named = |file: PathBuf| (name_of(&file.file_stem().unwrap_or_default().to_string_lossy()), file);
        files.into_iter().take(MOST_RECENT).map(named).collect()
    }

    /// Keeps a copy of the profile among the recent ones, and returns the copy's name. That has a number if another
    /// text has the name already.
    pub fn remember(&self, correction: &Correction) -> io::Result<String> {
        let folder = self.recent_folder().ok_or(io::Error::other("there is no home folder"))?;
        let short: String = correction.name.chars().take(LONGEST_NAME).collect();
        let short = if short.trim().is_empty() { "Profile" } else { &short };
        let mut number = 1;
        loop {
            let suffix = if number > 1 { format!(" {number}") } else { String::new() };
            let file = folder.join(file_stem(&format!("{short}{suffix}")) + ".txt");
            let is_same = |kept: Vec<u8>| text_file::decode(&kept) == correction.text;
            if !file.exists() || read_at_most(&file, EqProfile::MOST_BYTES as u64).is_ok_and(is_same) {
                return write_atomically(&file, &correction.text).map(|()| correction.name.clone() + &suffix);
            }
            number += 1;
        }
    }
}
