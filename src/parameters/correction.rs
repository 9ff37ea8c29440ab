//! A headphone profile as the user gave it, and the recent ones, which all projects share.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::library::{Library, file_stem, name_of, read_at_most, write_atomically};
use crate::EqProfile;
use crate::dsp::text_file;

const MOST_RECENT: usize = 5;
/// So that it fits a file name in any script.
const LONGEST_NAME: usize = 56;

/// The project keeps the text, so that it sounds the same without the file.
pub struct Correction {
    pub name: String,
    pub text: String,
    pub profile: EqProfile,
}

/// By identity, since the editor compares in every picture.
impl PartialEq for Correction {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Correction {
    /// The error is a sentence for the user.
    pub fn new(name: &str, bytes: &[u8]) -> Result<Arc<Self>, String> {
        let refusal = |error| format!("{name} was not loaded: {error}.");
        EqProfile::parse(bytes).map_err(refusal)?;
        // This is what the project will hand the reader, and as UTF-8 it can be longer than the file.
        let text = text_file::decode(bytes);
        Ok(Arc::new(Self { name: name.to_owned(), profile: EqProfile::parse(&text).map_err(refusal)?, text }))
    }

    pub fn from_file(file: &Path, name: &str) -> Result<Arc<Self>, String> {
        let bytes = read_at_most(file, EqProfile::MOST_BYTES as u64);
        Self::new(name, &bytes.map_err(|error| format!("{name} was not loaded: {error}."))?)
    }
}

impl Library {
    fn recent_folder(&self) -> Option<PathBuf> {
        Some(self.data_folder.as_ref()?.join("Recent EQ"))
    }

    /// Names and files, newest first.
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

    /// Keeps a copy, which takes the place of one with the same name.
    pub fn remember(&self, correction: &Correction) -> std::io::Result<()> {
        let Some(folder) = self.recent_folder() else { return Ok(()) };
        let stem = file_stem(&correction.name.chars().take(LONGEST_NAME).collect::<String>());
        write_atomically(&folder.join(stem + ".txt"), &correction.text)
    }
}
