//! The file that `--report` writes.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::print::remark;
use crate::Settings;
use crate::parameters::files::{has_extension, read_at_most, write_atomically};
use crate::report::{self, Song};

/// Refuses a name before any work is done for it.
pub fn refuse_bad_name(file: &Path, force: bool) -> Result<()> {
    let name = file.display();
    ensure!(has_extension(file, "html htm"), "--report {name}: the name must end in .html");
    let is_ours =
        || read_at_most(file, 1024).is_ok_and(|start| report::is_ours(&String::from_utf8_lossy(&start)));
    ensure!(
        force || !file.exists() || is_ours(),
        "--report {name}: it exists, and StereoFX did not write it. Add --force to overwrite it"
    );
    Ok(())
}

pub fn write(file: &Path, songs: &[Song], settings: &Settings) -> Result<()> {
    if songs.iter().all(|song| song.findings.is_err()) {
        remark(&format!("no file could be read, so {} was not written", file.display()));
        return Ok(());
    }
    let page = report::page(songs, settings)?;
    write_atomically(file, &page).with_context(|| format!("{} could not be written", file.display()))
}
