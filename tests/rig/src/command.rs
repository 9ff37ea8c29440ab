//! The bundled `stereofx` command, run in a folder of its own.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::signal::Stereo;

pub fn program() -> PathBuf {
    crate::bundled(&format!("stereofx{}", std::env::consts::EXE_SUFFIX))
}

/// `STEREOFX_EMULATOR` is the command line of an emulator, for a build that this processor cannot start by itself.
fn start() -> Command {
    let emulator = std::env::var("STEREOFX_EMULATOR").unwrap_or_default();
    let mut words = emulator.split_whitespace().map(PathBuf::from).chain([program()]);
    let mut command = Command::new(words.next().unwrap());
    command.args(words);
    command
}

pub struct Desk(tempfile::TempDir);

#[derive(Debug)]
pub struct Ended {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Default for Desk {
    fn default() -> Self {
        Self(tempfile::tempdir().unwrap())
    }
}

impl Desk {
    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn put(&self, name: &str, bytes: &[u8]) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    /// The names in the folder, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = std::fs::read_dir(&self.0).unwrap();
        let mut names: Vec<String> =
            entries.map(|it| it.unwrap().file_name().to_string_lossy().into()).collect();
        names.sort();
        names
    }

    /// The command with the words of `line` as its arguments, in which `~` stands for a space.
    pub fn command(&self, line: &str) -> Command {
        let mut command = start();
        command.args(line.split_whitespace().map(|word| word.replace('~', " ")));
        command.current_dir(&self.0).env("XDG_DATA_HOME", self.path("data")).stdin(Stdio::null());
        command
    }

    pub fn run(&self, line: &str) -> Ended {
        finish(&mut self.command(line))
    }

    /// What `check --json` says of each file.
    pub fn check(&self, line: &str) -> Vec<Value> {
        let ended = self.run(&format!("check --json {line}"));
        serde_json::from_str(&ended.out).unwrap_or_else(|_| panic!("{ended:?}"))
    }

    /// A file that the command has written.
    pub fn written(&self, name: &str) -> Stereo {
        let bytes = std::fs::read(self.path(name)).unwrap();
        let after = |name: &[u8; 4]| 8 + bytes.array_windows().position(|it| it == name).unwrap();
        let rate = u32::from_le_bytes(*bytes[after(b"fmt ") + 4..].first_chunk().unwrap());
        let size = u32::from_le_bytes(*bytes[after(b"data") - 4..].first_chunk().unwrap());
        Stereo::from_bytes(rate.into(), &bytes[after(b"data")..][..size as usize])
    }
}

/// Fails if the command panics or is killed.
pub fn finish(command: &mut Command) -> Ended {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    let ended = Ended { code: output.status.code().unwrap_or(-1), out, err };
    assert!((0..=2).contains(&ended.code) && !ended.err.contains("panicked"), "{command:?}: {ended:?}");
    ended
}
