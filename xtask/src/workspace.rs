//! Where things are, as Cargo tells it, and running Cargo.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Workspace {
    pub target_directory: PathBuf,
    packages: Vec<Package>,
}

#[derive(Deserialize)]
pub struct Package {
    pub name: String,
    pub version: String,
    pub license: Option<String>,
    pub authors: Vec<String>,
    manifest_path: PathBuf,
}

impl Package {
    pub fn folder(&self) -> &Path {
        self.manifest_path.parent().expect("a manifest is a file in a folder")
    }
}

impl Workspace {
    /// Makes the project's root the current folder, and has Cargo fetch the dependencies' sources.
    pub fn enter() -> Result<Self> {
        let xtask = env::var_os("CARGO_MANIFEST_DIR").context("Run this as `cargo xtask`")?;
        env::set_current_dir(Path::new(&xtask).join(".."))?;
        Ok(serde_json::from_str(&output(&mut cargo(&["metadata", "--format-version=1", "--locked"]))?)?)
    }

    pub fn packages<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Package> {
        self.packages.iter().filter(move |package| package.name == name)
    }

    pub fn package<'a>(&'a self, name: &'a str) -> Result<&'a Package> {
        self.packages(name).next().with_context(|| format!("Cargo.lock has no {name}"))
    }

    pub fn bundled(&self) -> PathBuf {
        self.target_directory.join("bundled")
    }
}

pub fn cargo(args: &[&str]) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
    command.args(args);
    command
}

pub fn run(command: &mut Command) -> Result<()> {
    ensure!(command.status()?.success(), "{command:?} failed");
    Ok(())
}

pub fn output(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(String::from_utf8(output.stdout)?)
}

/// Every file under `path`, or `path` itself if it is one, sorted.
pub fn files(path: &Path) -> Result<Vec<PathBuf>> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut found = Vec::new();
    for entry in fs::read_dir(path)? {
        found.extend(files(&entry?.path())?);
    }
    found.sort();
    Ok(found)
}

/// Copies a file or a folder. Each file arrives by a rename, so a host that has the old one loaded keeps it.
/// Windows refuses that rename.
pub fn copy(from: &Path, to: &Path) -> Result<()> {
    for file in files(from)? {
        let target = if file == from { to.to_owned() } else { to.join(file.strip_prefix(from)?) };
        let partial = target.with_extension("partial");
        fs::create_dir_all(target.parent().context("no folder to copy into")?)
            .and_then(|()| fs::copy(&file, &partial))
            .with_context(|| format!("Could not copy {} to {}", file.display(), target.display()))?;
        fs::rename(&partial, &target).inspect_err(|_| drop(fs::remove_file(&partial))).with_context(
            || {
                format!(
                    "Could not replace {}. If a DAW has it loaded, close that DAW and try again",
                    target.display()
                )
            },
        )?;
    }
    Ok(())
}
