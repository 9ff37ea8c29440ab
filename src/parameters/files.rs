//! Reading, writing and naming the user's files, on any system.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

/// Reads a file up to one byte past the limit, so that the caller can see that it is too long. A pipe or a device,
/// which could block, is refused.
pub fn read_at_most(file: &Path, limit_bytes: u64) -> io::Result<Vec<u8>> {
    if !fs::metadata(file)?.is_file() {
        return Err(io::Error::other("it is not a file"));
    }
    let mut bytes = Vec::new();
    File::open(file)?.take(limit_bytes + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Refuses a file that its owner has protected, which the folder's permissions would still let us replace or remove.
pub fn refuse_read_only(file: &Path) -> io::Result<()> {
    if fs::metadata(file).is_ok_and(|file| file.permissions().readonly()) {
        return Err(io::Error::other("its file is read-only"));
    }
    Ok(())
}

/// Writes a file so that whoever reads it meanwhile, or after a crash, finds the old one or the new one whole. A
/// symbolic link stays, and its target is written.
pub fn write_atomically(file: &Path, text: &str) -> io::Result<()> {
    fill_atomically(file, Existing::Replace, |partial| partial.write_all(text.as_bytes()))
}

/// What becomes of a file that has the name by the time that the new one is whole.
pub enum Existing {
    Replace,
    #[cfg(feature = "command")]
    Keep,
}

/// How the name of a file begins and ends while it is being written.
const PARTIAL: [&str; 2] = [".stereofx-", ".partial"];

#[cfg(feature = "command")]
pub fn is_partial(file: &Path) -> bool {
    let name = file.file_name().unwrap_or_default().to_string_lossy();
    name.starts_with(PARTIAL[0]) && name.ends_with(PARTIAL[1])
}

/// Writes a file as [`write_atomically`] does, with whatever `fill` writes. If that fails, nothing is left behind.
pub fn fill_atomically<T, E: From<io::Error>>(
    file: &Path,
    existing: Existing,
    fill: impl FnOnce(&mut File) -> Result<T, E>,
) -> Result<T, E> {
    let file = if file.is_symlink() { fs::canonicalize(file)? } else { file.to_owned() };
    refuse_read_only(&file)?;
    let folder = file.parent().unwrap_or(&file);
    fs::create_dir_all(folder)?;
    // The file is created here and not by `tempfile`, which would make it for its owner alone.
    let mut partial = tempfile::Builder::new()
        .prefix(PARTIAL[0])
        .suffix(PARTIAL[1])
        .make_in(folder, |path| File::create_new(path))?;
    if let Ok(old) = fs::metadata(&file) {
        partial.as_file().set_permissions(old.permissions())?;
    }
    let filled = fill(partial.as_file_mut())?;
    partial.as_file().sync_all()?;
    let named = match existing {
        Existing::Replace => partial.persist(&file),
        #[cfg(feature = "command")]
        Existing::Keep => partial.persist_noclobber(&file),
    };
    named.map_err(io::Error::from)?;
    Ok(filled)
}

/// Whether the name ends in one of these words, in any letter case.
#[cfg(feature = "command")]
pub fn has_extension(path: &Path, extensions: &str) -> bool {
    path.extension()
        .is_some_and(|it| extensions.split_whitespace().any(|known| it.eq_ignore_ascii_case(known)))
}

/// The file name for a name of the user's, with `%` and two hex digits for whatever some system would take as more
/// than text.
pub fn file_stem(name: &str) -> String {
    let device = name.split('.').next().unwrap_or_default().trim_end().to_uppercase();
    let is_numbered = device.chars().count() == 4 && device.ends_with(char::is_numeric);
    let is_device = matches!(&*device, "CON" | "PRN" | "AUX" | "NUL" | "CONIN$" | "CONOUT$")
        || (is_numbered && (device.starts_with("COM") || device.starts_with("LPT")));
    let escape = |(i, c): (usize, char)| {
        if r#"/\:*?"<>|%"#.contains(c) || c.is_ascii_control() || (i == 0 && (is_device || c == '.')) {
            format!("%{:02X}", c as u8)
        } else {
            c.to_string()
        }
    };
    name.char_indices().map(escape).collect()
}

/// Undoes [`file_stem`]. A `%` that it would not have written stands for itself.
pub fn name_of(stem: &str) -> String {
    let name = percent_encoding::percent_decode_str(stem).decode_utf8_lossy().into_owned();
    if file_stem(&name) == stem { name } else { stem.to_owned() }
}
