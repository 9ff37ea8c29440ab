//! Copies dependencies' sources into `target/` and mends them there, by the diffs in `xtask/patches`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};
use diffy::patch_set::{FileOperation, ParseOptions, PatchSet};

use crate::target::Target;
use crate::workspace::{Workspace, files, folder_of};

/// Mended files, by their crate's name and their path within it.
type Mended = BTreeMap<(String, String), String>;

/// Runs Cargo against the mended copies.
pub struct Patched {
    config: String,
}

impl Patched {
    pub fn prepare(workspace: &Workspace) -> Result<Self> {
        let source = |name: &str| Ok(folder_of(workspace.package(name)?).to_owned());
        let mut mended = Mended::new();
        for file in patches(Path::new("xtask/patches"))? {
            apply(&read(&file)?, &mut mended, source).with_context(|| {
                format!(
                    "{} does not apply. If Cargo.lock has a newer release, adapt or drop it",
                    file.display()
                )
            })?;
        }

        let mut folders = Vec::new();
        for name in mended.keys().map(|key| &key.0).collect::<BTreeSet<_>>() {
            let folder = workspace.target_directory.join("patched").join(name);
            write_copy(name, &source(name)?, &mended, &folder)?;
            folders.push(folder);
        }
        // Cargo's `paths` override, unlike `[patch]`, leaves Cargo.lock alone.
        Ok(Self { config: format!("paths={}", serde_json::to_string(&folders)?) })
    }

    pub fn cargo(&self, target: Target, subcommand: &str) -> Result<Command> {
        let mut cargo = target.cargo(subcommand)?;
        // After the subcommand, since Cargo hands nothing before it on to Clippy.
        cargo.args(["--config", &self.config]).env("STEREOFX_PATCHED", "1");
        Ok(cargo)
    }
}

/// Without what file managers and editors leave beside them, such as `.DS_Store` and `._01.patch`.
fn patches(folder: &Path) -> Result<Vec<PathBuf>> {
    let is_patch = |name: &str| name.ends_with(".patch") && !name.starts_with('.');
    Ok(files(folder)?
        .into_iter()
        .filter(|file| file.file_name().is_some_and(|name| is_patch(&name.to_string_lossy())))
        .collect())
}

fn read(file: &Path) -> Result<String> {
    let text = fs::read_to_string(file).with_context(|| format!("Could not read {}", file.display()))?;
    Ok(text.replace("\r\n", "\n"))
}

/// A diff names its files `b/<crate>/<path>`. `source` gives a crate's folder.
fn apply(diff: &str, mended: &mut Mended, source: impl Fn(&str) -> Result<PathBuf>) -> Result<()> {
    for change in PatchSet::parse(diff, ParseOptions::unidiff()) {
        let change = change?;
        let operation = change.operation().strip_prefix(1);
        let (FileOperation::Create(path) | FileOperation::Modify { modified: path, .. }) = &operation else {
            bail!("A patch can only add and change files");
        };
        let (name, inside) = path.split_once('/').with_context(|| format!("{path} names no crate"))?;
        let key = (name.to_owned(), inside.to_owned());
        let before = match mended.remove(&key) {
            Some(text) => text,
            None if operation.is_create() => String::new(),
            None => read(&source(name)?.join(inside))?,
        };
        let hunks = change.patch().as_text().context("A patch can only change text")?;
        mended.insert(key, diffy::apply(&before, hunks).with_context(|| format!("In {path}"))?);
    }
    Ok(())
}

fn write_copy(name: &str, source: &Path, mended: &Mended, folder: &Path) -> Result<()> {
    let mut contents = BTreeMap::new();
    for file in files(source)? {
        contents.insert(folder.join(file.strip_prefix(source)?), fs::read(&file)?);
    }
    for ((_, inside), text) in mended.iter().filter(|(key, _)| key.0 == name) {
        contents.insert(folder.join(inside), text.clone().into());
    }
    // Cargo hides a published crate's warnings, but not a local copy's.
    contents.entry(folder.join("src/lib.rs")).or_default().splice(..0, *b"#![allow(warnings)] ");

    for (file, bytes) in contents {
        // A file that is up to date is left alone, or Cargo would build the crate again.
        if fs::read(&file).ok().as_ref() != Some(&bytes) {
            fs::create_dir_all(file.parent().context("no folder to write into")?)?;
            fs::write(file, bytes)?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patches_add_up_and_one_that_no_longer_fits_is_an_error() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("a.rs"), "x\r\nz\r\n").unwrap();
        let (mut mended, source) = (Mended::new(), |_: &str| Ok(folder.path().to_owned()));
        let diff = |from: &str, to: &str| {
            format!("A fault\n\n--- a/dep/a.rs\n+++ b/dep/a.rs\n@@ -1,2 +1,2 @@\n-{from}\n+{to}\n z\n")
        };
        apply(&diff("x", "y"), &mut mended, source).unwrap();
        apply(&diff("y", "w"), &mut mended, source).unwrap();
        apply("--- /dev/null\n+++ b/dep/new.rs\n@@ -0,0 +1 @@\n+n\n", &mut mended, source).unwrap();
        assert_eq!(mended.values().collect::<Vec<_>>(), ["w\nz\n", "n\n"]);
        assert_eq!(apply(&diff("x", "y"), &mut mended, source).unwrap_err().to_string(), "In dep/a.rs");
    }

    #[test]
    fn a_stray_file_is_no_patch() {
        let folder = tempfile::tempdir().unwrap();
        for name in [".DS_Store", "._01.patch", "01.patch", "01.patch.orig", "Thumbs.db"] {
            fs::write(folder.path().join(name), [0xff]).unwrap();
        }
        assert_eq!(patches(folder.path()).unwrap(), [folder.path().join("01.patch")]);
    }

    #[test]
    fn every_patch_names_tests_that_exist_and_says_whether_upstream_has_it() {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
        let sources =
            ["tests", "src", "xtask/src"].into_iter().flat_map(|folder| files(&root.join(folder)).unwrap());
        let code: String = sources
            .filter(|file| file.extension().is_some_and(|extension| extension == "rs"))
            .map(|file| read(&file).unwrap())
            .collect();
        for file in patches(&root.join("xtask/patches")).unwrap() {
            let patch = read(&file).unwrap();
            let tests: Vec<_> = patch.lines().filter_map(|line| line.strip_prefix("Test: ")).collect();
            assert!(!tests.is_empty() || patch.contains("\nUntested: "), "{file:?} names no test");
            assert!(patch.contains("\nUpstream: "), "{file:?} does not say whether it is fixed there");
            for test in tests {
                assert!(code.contains(&format!("fn {test}()")), "{file:?} names {test}");
            }
        }
    }
}
