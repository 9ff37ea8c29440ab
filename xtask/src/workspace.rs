//! Where things are, as Cargo tells it, and running Cargo.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use cargo_metadata::{MetadataCommand, Package};

pub struct Workspace {
    pub target_directory: PathBuf,
    pub packages: Vec<Package>,
}

pub fn folder_of(package: &Package) -> &Path {
    package.manifest_path.parent().expect("a manifest is a file in a folder").as_std_path()
}

impl Workspace {
    /// Makes the project's root the current folder, and has Cargo fetch the dependencies' sources.
    pub fn enter() -> Result<Self> {
        let xtask = env::var_os("CARGO_MANIFEST_DIR").context("Run this as `cargo xtask`")?;
        env::set_current_dir(Path::new(&xtask).join(".."))?;
        Self::read()
    }

    /// Reads the workspace. Its packages are the published ones, never the patched copies.
    pub fn read() -> Result<Self> {
        let metadata = || MetadataCommand::new().other_options(["--locked".to_owned()]).verbose(true).clone();
        let inside = metadata().no_deps().exec()?;
        // Cargo looks for its configuration from the current folder upwards, so from outside it finds no override.
        let outside = inside.workspace_root.parent().map_or_else(env::temp_dir, PathBuf::from);
        let published =
            metadata().manifest_path(inside.workspace_root.join("Cargo.toml")).current_dir(outside).exec()?;
        Ok(Self { target_directory: inside.target_directory.into(), packages: published.packages })
    }

    pub fn package(&self, name: &str) -> Result<&Package> {
        self.packages
            .iter()
            .find(|package| package.name == name)
            .with_context(|| format!("Cargo.lock has no {name}"))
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

/// Runs `cargo test`, and returns how many tests have passed.
pub fn run_tests(command: &mut Command) -> Result<usize> {
    run_tests_into(command, &mut std::io::stdout())
}

/// As [`run_tests`], with what the tests print going to `shown`.
pub fn run_tests_into(command: &mut Command, shown: &mut impl Write) -> Result<usize> {
    let mut child = command.stdout(Stdio::piped()).spawn()?;
    let (mut pipe, mut printed, mut piece) =
        (child.stdout.take().context("no output")?, Vec::new(), [0; 4096]);
    // Not by lines, so that a slow test's name shows while it runs.
    while let length @ 1.. = pipe.read(&mut piece)? {
        shown.write_all(&piece[..length]).and_then(|()| shown.flush())?;
        printed.extend(&piece[..length]);
    }
    ensure!(child.wait()?.success(), "{command:?} failed");
    Ok(count_passed(&String::from_utf8_lossy(&printed)))
}

fn count_passed(printed: &str) -> usize {
    let summaries = printed.lines().filter(|line| line.starts_with("test result: "));
    summaries.filter_map(|line| line.split(" passed").next()?.rsplit(' ').next()?.parse::<usize>().ok()).sum()
}

/// Cargo counts a filter that matches nothing as a success.
pub fn require_some(passed: usize) -> Result<()> {
    ensure!(passed > 0, "No test matches that filter");
    Ok(())
}

pub fn output(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "{command:?} failed");
    Ok(String::from_utf8(output.stdout)?)
}

/// Every file under `path`, or `path` itself if it is one, sorted.
pub fn files(path: &Path) -> Result<Vec<PathBuf>> {
    let entries: Vec<_> =
        walkdir::WalkDir::new(path).sort_by_file_name().into_iter().collect::<Result<_, _>>()?;
    Ok(entries.into_iter().map(walkdir::DirEntry::into_path).filter(|path| !path.is_dir()).collect())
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_of_no_test_is_a_failure() {
        let this_program = |filter: &str| {
            let listing = output(Command::new(env::current_exe().unwrap()).arg(filter)).unwrap();
            require_some(count_passed(&listing))
        };
        assert!(this_program("no_test_has_this_name").is_err() && this_program("needs::").is_ok());
    }
}
