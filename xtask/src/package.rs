//! Writes the archive for a release: the bundles, the command, the manual, and every licence.

use std::fs::{self, File};
use std::path::Path;

use anyhow::Result;

use crate::bundle::Bundler;
use crate::target::Target;
use crate::workspace::{copy, files};
use crate::zig::{OLDEST_GLIBC, Zig};
use crate::{manual, needs, notices};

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
    copy(Path::new("CHANGELOG.md"), &folder.join("CHANGELOG.md"))?;
    manual::write_with_install_page(Path::new("docs"), &folder)?;
    fs::write(folder.join("THIRD-PARTY-LICENSES.txt"), notices::third_party(workspace, target)?)?;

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
