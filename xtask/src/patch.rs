//! Copies a dependency's source into `target/` and mends it there, by the edits in `xtask/patches`.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::workspace::{Workspace, copy};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Patch {
    version: String,
    edit: Vec<Edit>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Edit {
    why: String,
    file: String,
    find: String,
    replace: String,
    times: Option<usize>,
}

impl Edit {
    fn apply(&self, source: &str) -> Result<String> {
        let source = source.replace("\r\n", "\n");
        let (found, expected) = (source.matches(&self.find).count(), self.times.unwrap_or(1));
        ensure!(
            found == expected,
            "{} has this {found} times instead of {expected}:\n{}\nThe edit's reason: {}",
            self.file,
            self.find,
            self.why
        );
        Ok(source.replace(&self.find, &self.replace))
    }
}

/// Returns the folder of the mended copy.
pub fn patched(workspace: &Workspace, name: &str) -> Result<PathBuf> {
    let patch_file = format!("xtask/patches/{name}.toml");
    let text = fs::read_to_string(&patch_file)?.replace("\r\n", "\n");
    let patch: Patch = toml::from_str(&text).with_context(|| format!("Could not read {patch_file}"))?;
    let package =
        workspace.packages(name).find(|package| package.version == patch.version).with_context(|| {
            format!("{patch_file} is for {name} {}, but Cargo.lock has another version", patch.version)
        })?;

    // A copy that is up to date is left alone, or Cargo would rebuild it every time.
    let folder = workspace.target_directory.join("patched").join(name);
    let stamp = folder.join("applied.toml");
    if fs::read_to_string(&stamp).is_ok_and(|applied| applied == text) {
        return Ok(folder);
    }
    if folder.exists() {
        fs::remove_dir_all(&folder)?;
    }
    copy(package.folder(), &folder)?;
    for edit in &patch.edit {
        let file = folder.join(&edit.file);
        let mended = fs::read_to_string(&file).map_err(Into::into).and_then(|source| edit.apply(&source));
        fs::write(file, mended.with_context(|| format!("{patch_file} does not apply"))?)?;
    }
    fs::write(stamp, text)?;
    Ok(folder)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edit_applies_only_where_it_matches_as_often_as_it_says() {
        let edit = Edit {
            why: "a fault".into(),
            file: "a.rs".into(),
            find: "x\n".into(),
            replace: "y\n".into(),
            times: None,
        };
        assert_eq!(edit.apply("x\r\nz").unwrap(), "y\nz");
        assert!(edit.apply("z").unwrap_err().to_string().contains("a.rs has this 0 times instead of 1"));
        assert!(edit.apply("x\nx\n").is_err());
    }
}
