//! The user's own presets: one file each, in a folder that all instances share.

use std::path::{Path, PathBuf};
use std::{fs, io};

use etcetera::BaseStrategy;

use super::files::{file_stem, name_of, read_at_most, refuse_read_only, write_atomically};
use super::preset_file::{self, Reading};
use super::presets::{self, Preset};
use crate::Settings;
use crate::dsp::text_file;

const EXTENSION: &str = "stereofx";
/// The longest stem of a preset's file name. It leaves room for the extension and a temporary suffix within any file
/// system's 255 bytes.
const LONGEST_STEM_BYTES: usize = 200;
/// A larger file than this is not read. A preset takes one kilobyte.
const LARGEST_FILE_BYTES: u64 = 1 << 16;

/// Where the system keeps a program's data for this user.
pub fn data_folder() -> Option<PathBuf> {
    Some(etcetera::base_strategy::choose_native_strategy().ok()?.data_dir().join("StereoFX"))
}

/// The folder of the user's presets. The errors of its methods are sentences for the user.
#[derive(Clone)]
pub struct Library {
    pub data_folder: Option<PathBuf>,
}

#[derive(Default)]
pub struct Listing {
    /// The presets that could be read, sorted by name.
    pub presets: Vec<Preset>,
    /// A sentence for each file that is left out, or is not read whole.
    pub problems: Vec<String>,
}

impl Library {
    fn folder(&self) -> Result<PathBuf, String> {
        Ok(self.data_folder.as_ref().ok_or("There is no home folder to keep presets in.")?.join("Presets"))
    }

    /// The preset files in the folder, each with its preset's name.
    fn files(&self) -> Result<Vec<(String, PathBuf)>, String> {
        let folder = self.folder()?;
        let entries = match fs::read_dir(&folder) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(Vec::new()),
            entries => entries.map_err(|error| format!("{} cannot be read: {error}.", folder.display()))?,
        };
        let named = |file: PathBuf| {
            // A text editor may add `.txt`. Beside the original, such a copy keeps the rest of its name.
            let is_text = file.extension()?.eq_ignore_ascii_case("txt");
            let plain = if is_text { file.with_extension("") } else { file.clone() };
            let stem = if is_text && plain.exists() { file.file_stem() } else { plain.file_stem() }?
                .to_string_lossy();
            // macOS leaves hidden companions on drives of other systems.
            let is_ours = plain.extension()?.eq_ignore_ascii_case(EXTENSION) && !stem.starts_with('.');
            is_ours.then(|| (name_of(&stem), file.clone()))
        };
        let mut files: Vec<_> = entries.flatten().filter_map(|entry| named(entry.path())).collect();
        files.sort_by_cached_key(|(name, _)| (name.to_lowercase(), name.clone()));
        Ok(files)
    }

    /// The file of the preset with this name, if there is one. Letter case makes no new name, since it makes no new
    /// file on most systems.
    fn file_of(&self, name: &str) -> Result<Option<PathBuf>, String> {
        let alike = self.files()?.into_iter().filter(|file| file.0.to_lowercase() == name.to_lowercase());
        Ok(alike.min_by_key(|file| file.0 != name).map(|file| file.1))
    }

    pub fn has(&self, name: &str) -> Result<bool, String> {
        Ok(self.file_of(name)?.is_some())
    }

    pub fn list(&self) -> Listing {
        let mut listing = Listing::default();
        for (name, file) in self.files().map_err(|error| listing.problems.push(error)).unwrap_or_default() {
            let reading = read_preset(&file);
            let file = file.file_name().unwrap_or_default().display();
            match reading {
                Ok(Reading { settings, mut caveat }) => {
                    if !caveat.is_empty() {
                        caveat = format!("{file} may sound different: {caveat}.");
                        listing.problems.push(caveat.clone());
                    }
                    listing.presets.push(Preset { job: presets::OWN, name, settings, caveat });
                }
                Err(reason) => listing.problems.push(format!("{file} is left out: {reason}.")),
            }
        }
        listing
    }

    /// Saves a preset, over any that has this name.
    pub fn save(&self, name: &str, settings: &Settings) -> Result<(), String> {
        let new = self.folder()?.join(file_name(name)?);
        write_atomically(&self.file_of(name)?.unwrap_or(new), &preset_file::write(settings))
            .map_err(|error| format!("“{name}” could not be saved: {error}."))
    }

    pub fn rename(&self, from: &str, to: &str) -> Result<(), String> {
        let (old, new) = (self.existing(from)?, self.folder()?.join(file_name(to)?));
        if self.file_of(to)?.is_some_and(|taken| taken != old) {
            return Err(format!("There is a preset named “{to}” already."));
        }
        let rename = |old: &Path, new: &Path| {
            fs::rename(old, new).map_err(|error| format!("“{from}” could not be renamed: {error}."))
        };
        // Some file systems pass over a change of letter case alone, so that goes by way of another name.
        let detour = new.with_extension(format!("renamed.{EXTENSION}"));
        if new.exists() && !detour.exists() {
            return rename(&old, &detour).and_then(|()| rename(&detour, &new));
        }
        rename(&old, &new)
    }

    pub fn delete(&self, name: &str) -> Result<(), String> {
        let file = self.existing(name)?;
        refuse_read_only(&file)
            .and_then(|()| fs::remove_file(&file))
            .map_err(|error| format!("“{name}” could not be deleted: {error}."))
    }

    fn existing(&self, name: &str) -> Result<PathBuf, String> {
        self.file_of(name)?.ok_or(format!("“{name}” is no longer there."))
    }
}

/// Reads a preset's file. The error is the reason for refusing it, in words for the user.
pub fn read_preset(file: &Path) -> Result<Reading, String> {
    let bytes = read_at_most(file, LARGEST_FILE_BYTES).map_err(|error| error.to_string())?;
    preset_file::read(&text_file::decode(&bytes))
}

fn file_name(name: &str) -> Result<String, String> {
    let stem = file_stem(name);
    if name.trim().is_empty() {
        Err("A preset needs a name.".to_owned())
    } else if stem.len() > LONGEST_STEM_BYTES {
        Err("That name is too long for a file.".to_owned())
    } else if presets::factory().iter().any(|preset| preset.name.eq_ignore_ascii_case(name)) {
        Err("A factory preset has that name.".to_owned())
    } else {
        Ok(format!("{stem}.{EXTENSION}"))
    }
}
