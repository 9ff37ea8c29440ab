//! Writes the archive for a release: the bundles, the manual, and every licence.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write as _;
use std::fs::{self, File};
use std::path::Path;

use anyhow::{Context, Result};

use crate::bundle::Bundler;
use crate::target::Target;
use crate::workspace::{Package, Workspace, cargo, copy, files, output};
use crate::zig::{OLDEST_GLIBC, Zig};
use crate::{manual, needs};

/// Bundles so that the result loads on as many machines as it can. Returns the processors' name.
fn bundle_portably<'a>(bundler: &Bundler, target: Target<'a>) -> Result<&'a str> {
    match (target.os(), target.0) {
        ("macos", None) => return bundler.universal().map(|()| "universal"),
        ("linux", _) => match Zig::install(bundler.workspace) {
            Ok(zig) => {
                let host = format!("{}-unknown-linux-gnu", target.arch());
                bundler.for_old_glibc(target.0.unwrap_or(&host), &zig)?;
            }
            Err(error) => {
                bundler.release(target)?;
                eprintln!("WARNING: this package needs this machine's glibc, not {OLDEST_GLIBC}. {error:#}");
                return Ok(target.arch());
            }
        },
        _ => bundler.release(target)?,
    }
    needs::check(&bundler.workspace.bundled())?;
    Ok(target.arch())
}

pub fn package(bundler: &Bundler, target: Target) -> Result<()> {
    let (workspace, arch) = (bundler.workspace, bundle_portably(bundler, target)?);
    let name = format!("stereofx-{}-{}-{arch}", workspace.package("stereofx")?.version, target.os());
    let staging = workspace.target_directory.join("staging");
    if staging.exists() {
        fs::remove_dir_all(&staging)?;
    }
    let folder = staging.join(&name);
    copy(&workspace.bundled(), &folder)?;
    copy(Path::new("LICENSE"), &folder.join("LICENSE"))?;
    copy(Path::new("docs/install.md"), &folder.join("INSTALL.md"))?;
    manual::write(Path::new("docs"), &folder.join("Manual"))?;
    fs::write(folder.join("THIRD-PARTY-LICENSES.txt"), third_party_licences(workspace, target)?)?;

    let dist = workspace.target_directory.join("dist");
    fs::create_dir_all(&dist)?;
    let archive = dist.join(format!("{name}.{}", if target.os() == "windows" { "zip" } else { "tar.gz" }));
    if target.os() == "windows" {
        write_zip(&staging, File::create(&archive)?)?;
    } else {
        let mut tar =
            tar::Builder::new(flate2::write::GzEncoder::new(File::create(&archive)?, Default::default()));
        tar.mode(tar::HeaderMode::Deterministic);
        tar.append_dir_all(&name, &folder)?;
        tar.into_inner()?.finish()?;
    }
    println!("Wrote {}", archive.display());
    Ok(())
}

fn write_zip(folder: &Path, archive: File) -> Result<()> {
    let mut zip = zip::ZipWriter::new(archive);
    for file in files(folder)? {
        zip.start_file_from_path(file.strip_prefix(folder)?, zip::write::SimpleFileOptions::default())?;
        std::io::copy(&mut File::open(&file)?, &mut zip)?;
    }
    zip.finish()?;
    Ok(())
}

/// Lists the crates that are linked in on that system, then each distinct licence text once.
fn third_party_licences(workspace: &Workspace, target: Target) -> Result<String> {
    let mut tree = cargo(&["tree", "--package=stereofx", "--edges=normal,no-proc-macro", "--prefix=none"]);
    let tree = output(tree.args(target.0.map(|triple| format!("--target={triple}"))))?;
    let linked: BTreeSet<_> = tree
        .lines()
        .filter_map(|line| line.split_once(" v"))
        .map(|(name, rest)| (name, rest.split(' ').next()))
        .collect();

    let mut notice =
        String::from("StereoFX links the Rust standard library (MIT OR Apache-2.0) and these crates.\n\n");
    let mut texts: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for (name, version) in linked.into_iter().filter(|(name, _)| *name != "stereofx") {
        let package = workspace.packages(name).find(|package| Some(&*package.version) == version);
        let package = package.with_context(|| format!("Cargo has no metadata for {name}"))?;
        let licence = package.license.as_deref().with_context(|| format!("{name} names no licence"))?;
        write!(notice, "{name} {}: {licence}", package.version)?;
        let own_texts = licence_texts(package)?;
        if own_texts.is_empty() {
            let authors = if package.authors.is_empty() {
                "its authors".to_owned()
            } else {
                package.authors.join(", ")
            };
            write!(notice, ". Copyright {authors}. It ships no licence text; the standard one applies.")?;
        }
        notice.push('\n');
        for text in own_texts {
            texts.entry(text).or_default().push(name);
        }
    }
    for (text, names) in texts {
        write!(notice, "\n{}\n{}\n\n{text}\n", "=".repeat(79), names.join(", "))?;
    }
    Ok(notice)
}

fn licence_texts(package: &Package) -> Result<Vec<String>> {
    let is_licence = |file: &Path| {
        let name = file.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        !name.ends_with(".rs")
            && ["licen", "copying", "notice", "unlicense"].iter().any(|start| name.starts_with(start))
    };
    let found = files(package.folder())?.into_iter().filter(|file| is_licence(file));
    found.map(|file| Ok(String::from_utf8_lossy(&fs::read(file)?).trim().to_owned())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_zip_holds_every_file_under_its_relative_name() {
        let archive = tempfile::tempfile().unwrap();
        let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
        write_zip(xtask, archive.try_clone().unwrap()).unwrap();
        let mut zip = zip::ZipArchive::new(archive).unwrap();
        assert_eq!(zip.len(), files(xtask).unwrap().len());
        let unpacked = std::io::read_to_string(zip.by_name("src/main.rs").unwrap()).unwrap();
        assert_eq!(unpacked, include_str!("main.rs"));
    }
}
