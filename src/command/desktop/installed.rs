//! The files that `stereofx desktop on` writes: a slot with the library and the setup, and the entry that starts the keeper at
//! login. Each is removed by its name, and a folder only if it is empty and was made here.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use anyhow::{Context, Result, anyhow, ensure};
use etcetera::BaseStrategy;

use crate::parameters::files::{Existing, fill_atomically, write_atomically};
use crate::parameters::library::data_folder;
use crate::setup::Setup;
use crate::setup::folder::{PROFILE, RESPONSE, SETTINGS};

pub const SINK_PREFIX: &str = "stereofx_desktop_";
const LIBRARY: &str = "stereofx.so";
/// The first line of the entry, by which it is known as ours.
const MARK: &str = "# Written by `stereofx desktop on`, and removed by `stereofx desktop off`.";

/// One of the two places for a filter, each with a folder and a sink of its own.
pub struct Slot {
    folder: PathBuf,
    pub sink_name: String,
}

impl Slot {
    pub fn library(&self) -> PathBuf {
        self.folder.join(LIBRARY)
    }

    pub fn read(&self) -> Result<Setup> {
        ensure!(self.library().exists(), "{} is missing", self.library().display());
        Setup::read(&self.folder).map_err(|cause| anyhow!(cause))
    }

    pub fn remove(&self) -> Result<()> {
        [SETTINGS, PROFILE, RESPONSE, LIBRARY]
            .iter()
            .try_for_each(|name| remove_file(&self.folder.join(name)))?;
        let _ = fs::remove_dir(&self.folder);
        Ok(())
    }
}

fn remove_file(file: &Path) -> Result<()> {
    match fs::remove_file(file) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        result => result.with_context(|| format!("{} could not be removed", file.display())),
    }
}

pub struct Installed {
    folder: PathBuf,
    entry: PathBuf,
}

impl Installed {
    pub fn new() -> Result<Self> {
        let entry = etcetera::choose_base_strategy()?.config_dir().join("autostart/stereofx-desktop.desktop");
        Ok(Self { folder: data_folder().context("there is no home folder")?.join("Desktop"), entry })
    }

    fn slots(&self) -> [Slot; 2] {
        ["1", "2"]
            .map(|name| Slot { folder: self.folder.join(name), sink_name: format!("{SINK_PREFIX}{name}") })
    }

    /// The slot that is to play. Both are filled only if a change was cut short, and then it is the newer. With its files gone
    /// but the entry still there it is the first, whose reading names what is missing.
    pub fn current(&self) -> Option<Slot> {
        let written = |slot: &Slot| slot.folder.join(SETTINGS).metadata().and_then(|it| it.modified()).ok();
        let filled = self.slots().into_iter().filter(|slot| written(slot).is_some()).max_by_key(written);
        filled.or_else(|| self.slots().into_iter().find(|_| self.has_entry()))
    }

    pub fn free_slot(&self) -> Slot {
        let [first, second] = self.slots();
        if self.current().is_some_and(|slot| slot.folder == first.folder) { second } else { first }
    }

    fn has_entry(&self) -> bool {
        fs::read_to_string(&self.entry).is_ok_and(|text| text.contains(MARK))
    }

    /// The list of the folders that had to be made.
    fn made_list(&self) -> PathBuf {
        self.folder.join("folders.txt")
    }

    pub fn write(&self, slot: &Slot, setup: &Setup, library: &Path) -> Result<()> {
        let is_free = self.entry.symlink_metadata().is_err();
        ensure!(
            is_free || self.has_entry(),
            "{} is in the way, and StereoFX did not write it",
            self.entry.display()
        );
        let folders = self.folder.ancestors().chain(self.entry.ancestors().skip(1));
        let made = folders.filter(|folder| !folder.exists()).map(|folder| format!("{}\n", folder.display()));
        write_atomically(
            &self.made_list(),
            &(made.collect::<String>() + &fs::read_to_string(self.made_list()).unwrap_or_default()),
        )?;

        slot.remove()?;
        let library = fs::read(library).with_context(|| format!("{} cannot be read", library.display()))?;
        for (name, bytes) in [(LIBRARY, library)].into_iter().chain(setup.files()) {
            let file = slot.folder.join(name);
            fill_atomically(&file, Existing::Keep, |file| file.write_all(&bytes))
                .with_context(|| format!("{} could not be written", file.display()))?;
        }
        write_atomically(&self.entry, &entry()?)
            .with_context(|| format!("{} could not be written", self.entry.display()))
    }

    pub fn remove(&self) -> Result<()> {
        if self.has_entry() {
            remove_file(&self.entry)?;
        }
        self.slots().iter().try_for_each(Slot::remove)?;
        let made = fs::read_to_string(self.made_list()).unwrap_or_default();
        remove_file(&self.made_list())?;
        let mut folders: Vec<&Path> = made.lines().map(Path::new).chain([&*self.folder]).collect();
        folders.sort();
        folders.iter().rev().for_each(|folder| _ = fs::remove_dir(folder));
        Ok(())
    }
}

/// The entry's text, by freedesktop.org's specification. That has a program's path quoted, and then escaped as any value is.
fn entry() -> io::Result<String> {
    let escaped = |c: char| match c {
        '"' | '`' | '$' => format!(r"\\{c}"),
        '\\' => r"\\\\".to_owned(),
        '\n' => r"\n".to_owned(),
        '%' => "%%".to_owned(),
        _ => c.to_string(),
    };
    let program: String = env::current_exe()?.to_string_lossy().chars().map(escaped).collect();
    Ok(format!(
        "{MARK}\n[Desktop Entry]\nType=Application\nName=StereoFX\nComment=Keeps StereoFX on everything that plays\n\
         Exec=\"{program}\" desktop keep\n"
    ))
}

/// The LADSPA library: beside the command, as in the archive, or where it is installed.
pub fn find_library() -> Result<PathBuf> {
    let (beside, own) =
        (env::current_exe()?.with_file_name(""), env::home_dir().map(|home| home.join(".ladspa")));
    let listed = env::var_os("LADSPA_PATH")
        .unwrap_or("/usr/local/lib/ladspa:/usr/lib/ladspa:/usr/lib64/ladspa".into());
    let folders = [beside].into_iter().chain(own).chain(env::split_paths(&listed));
    let found = folders.map(|folder| folder.join(LIBRARY)).find(|file| file.is_file());
    found.context(
        "stereofx.so is missing. Put it beside this command or in ~/.ladspa, as `cargo xtask install` does",
    )
}
