//! Copies dependencies' sources into `target/patched`, mends them there by the diffs in `xtask/patches`, and points Cargo
//! at the copies.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use diffy::patch_set::{FileOperation, ParseOptions, PatchSet};

use crate::target::OLDEST_MACOS;
use crate::workspace::{Workspace, files, folder_of};

/// `.cargo/config.toml` includes the `config.toml` in this folder, so it does not move with Cargo's target directory.
const COPIES: &str = "target/patched";

/// One crate's mended files, by their paths within it.
type Mended = BTreeMap<String, String>;

/// From then on every Cargo command in the project builds against the mended copies, and so does rust-analyzer.
pub fn prepare(workspace: &Workspace) -> Result<()> {
    let mut crates = BTreeMap::<String, Mended>::new();
    for file in patches(Path::new("xtask/patches"))? {
        let name = file.parent().and_then(Path::file_name).context("no crate's folder")?.to_string_lossy();
        let source = folder_of(workspace.package(&name)?);
        apply(&read(&file)?, crates.entry(name.into()).or_default(), source).with_context(|| {
            format!("{} does not apply. If Cargo.lock has a newer release, adapt or drop it", file.display())
        })?;
    }
    for (name, mended) in &crates {
        write_copy(folder_of(workspace.package(name)?), mended, &Path::new(COPIES).join(name))?;
    }
    // Cargo's `paths` override, unlike `[patch]`, leaves Cargo.lock alone. Its paths start from the folder above the file's.
    let paths: Vec<String> = crates.keys().map(|name| format!("patched/{name}")).collect();
    let config = format!(
        "paths = {paths:?}\n\n[env]\nSTEREOFX_PATCHED = \"1\"\nMACOSX_DEPLOYMENT_TARGET = \"{OLDEST_MACOS}\"\n"
    );
    write_if_new(&Path::new(COPIES).join("config.toml"), config.as_bytes())
}

/// The patches under this folder, in order. It leaves out what file managers and editors put beside them, such as `.DS_Store` and `._01.patch`.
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

/// Applies a diff, which names its files `b/<path>`, to the crate in the folder `source`.
fn apply(diff: &str, mended: &mut Mended, source: &Path) -> Result<()> {
    for change in PatchSet::parse(diff, ParseOptions::unidiff()) {
        let change = change?;
        let operation = change.operation().strip_prefix(1);
        let (FileOperation::Create(path) | FileOperation::Modify { modified: path, .. }) = &operation else {
            bail!("A patch can only add and change files");
        };
        let before = match mended.remove(&**path) {
            Some(text) => text,
            None if operation.is_create() => String::new(),
            None => read(&source.join(&**path))?,
        };
        let hunks = change.patch().as_text().context("A patch can only change text")?;
        mended.insert(path.to_string(), diffy::apply(&before, hunks).with_context(|| format!("In {path}"))?);
    }
    Ok(())
}

fn write_copy(source: &Path, mended: &Mended, folder: &Path) -> Result<()> {
    let mut contents = BTreeMap::new();
    for file in files(source)? {
        contents.insert(folder.join(file.strip_prefix(source)?), fs::read(&file)?);
    }
    for (inside, text) in mended {
        contents.insert(folder.join(inside), text.clone().into());
    }
    // Cargo hides a published crate's warnings, but not a local copy's.
    contents.entry(folder.join("src/lib.rs")).or_default().splice(..0, *b"#![allow(warnings)] ");
    contents.iter().try_for_each(|(file, bytes)| write_if_new(file, bytes))
}

/// A file that is up to date is left alone, or Cargo would build its crate again.
fn write_if_new(file: &Path, bytes: &[u8]) -> Result<()> {
    if fs::read(file).ok().as_deref() != Some(bytes) {
        fs::create_dir_all(file.parent().context("no folder to write into")?)?;
        fs::write(file, bytes)?;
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
        let (mut mended, source) = (Mended::new(), folder.path());
        let diff = |from: &str, to: &str| {
            format!("A fault\n\n--- a/a.rs\n+++ b/a.rs\n@@ -1,2 +1,2 @@\n-{from}\n+{to}\n z\n")
        };
        apply(&diff("x", "y"), &mut mended, source).unwrap();
        apply(&diff("y", "w"), &mut mended, source).unwrap();
        apply("--- /dev/null\n+++ b/new.rs\n@@ -0,0 +1 @@\n+n\n", &mut mended, source).unwrap();
        assert_eq!(mended.values().collect::<Vec<_>>(), ["w\nz\n", "n\n"]);
        assert_eq!(apply(&diff("x", "y"), &mut mended, source).unwrap_err().to_string(), "In a.rs");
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
        for (file, patch) in all_patches() {
            let tests: Vec<_> = patch.lines().filter_map(|line| line.strip_prefix("Test: ")).collect();
            assert!(!tests.is_empty() || patch.contains("\nUntested: "), "{file:?} names no test");
            assert!(patch.contains("\nUpstream: "), "{file:?} does not say whether it is fixed there");
            for test in tests {
                assert!(code.contains(&format!("fn {test}()")), "{file:?} names {test}");
            }
        }
    }

    fn all_patches() -> impl Iterator<Item = (PathBuf, String)> {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("patches");
        patches(&folder).unwrap().into_iter().map(|file| (file.clone(), read(&file).unwrap()))
    }

    #[test]
    fn every_unsafe_that_a_patch_adds_has_its_reason() {
        for (file, patch) in all_patches() {
            let (mut has_reason, added) = (false, patch.lines().filter_map(|line| line.strip_prefix('+')));
            for line in added.map(str::trim) {
                if line.starts_with("//") {
                    has_reason |= line.starts_with("// SAFETY: ") || line == "/// # Safety";
                } else if !line.starts_with("#[") {
                    assert!(has_reason || !line.contains("unsafe"), "{file:?} gives no reason for `{line}`");
                    has_reason = false;
                }
            }
        }
    }

    #[test]
    fn only_one_file_of_the_crate_asks_whether_it_is_patched() {
        let sources = files(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../src")).unwrap();
        let asks = |line: &str| line.contains("cfg") && line.contains("patched");
        let asking = sources.iter().filter(|file| read(file).is_ok_and(|text| text.lines().any(asks)));
        assert_eq!(asking.map(|file| file.file_name().unwrap()).collect::<Vec<_>>(), ["patched.rs"]);
    }
}
