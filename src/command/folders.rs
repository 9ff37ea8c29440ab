//! Finds the audio files that the arguments name.

use std::path::{Path, PathBuf};

use anyhow::{Error, Result};
use walkdir::WalkDir;

use super::audio::{Unread, begins_like_audio};
use crate::parameters::files::{has_extension, is_partial};

/// A file with one of these extensions is taken for audio even if it does not begin like any, so that a damaged one
/// is reported.
const EXTENSIONS: &str = "aac ac3 aif aifc aiff alac amr ape au bwf caf dff dsf dts eac3 flac m2ts m4a m4b mka mp2 mp3 mpc \
    mts mxf oga ogg opus rf64 tak tta w64 wav wave wma wv";

pub struct Entry {
    pub path: PathBuf,
    /// Whether the file was found by searching a folder. A video without sound is then passed over.
    is_found: bool,
    /// Why the file cannot be checked, if the search shows that already.
    access: Result<(), String>,
}

impl Entry {
    /// Does some work on the file. Returns none if the file is to be passed over.
    pub fn open<T>(&self, work: impl FnOnce(&Path) -> Result<T>) -> Option<Result<T>> {
        match self.access.clone().map_err(Error::msg).and_then(|()| work(&self.path)) {
            Err(error) if self.is_found && matches!(error.downcast_ref(), Some(Unread::NoAudio)) => None,
            result => Some(result),
        }
    }
}

/// Replaces each folder by its audio files. Files stay in the order given, and a folder's follow each other by name.
pub fn expand(paths: &[PathBuf]) -> Vec<Entry> {
    let named = |path: &Path, access| Entry { path: path.to_owned(), is_found: false, access };
    let expand = |path: &PathBuf| match path.is_dir().then(|| search(path)) {
        None => vec![named(path, Ok(()))],
        Some(found) if found.is_empty() => {
            vec![named(path, Err("this folder has no audio files".to_owned()))]
        }
        Some(found) => found,
    };
    paths.iter().flat_map(expand).collect()
}

fn search(folder: &Path) -> Vec<Entry> {
    // macOS leaves a companion, `._name`, beside each file on the drives of other systems.
    let is_companion = |name: &std::ffi::OsStr| name.as_encoded_bytes().starts_with(b"._");
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    let found = |path: &Path, access| Entry { path: path.to_owned(), is_found: true, access };
    walk.filter_entry(|entry| entry.depth() == 0 || !is_companion(entry.file_name()))
        .filter_map(|entry| match entry {
            Ok(entry) => {
                (entry.file_type().is_file() && is_audio(entry.path())).then(|| found(entry.path(), Ok(())))
            }
            Err(error) => {
                // A loop of links has no I/O error and is passed over. A link to nowhere matters only if it is named
                // like audio.
                let (path, cause) = (error.path().unwrap_or(folder), error.io_error()?);
                (!path.is_symlink() || has_audio_extension(path)).then(|| found(path, Err(cause.to_string())))
            }
        })
        .collect()
}

pub fn has_audio_extension(path: &Path) -> bool {
    has_extension(path, EXTENSIONS)
}

fn is_audio(path: &Path) -> bool {
    has_audio_extension(path) || (!is_partial(path) && begins_like_audio(path))
}
