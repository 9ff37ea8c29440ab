//! Zig as the linker, through `cargo zigbuild`. It can link against an older glibc than this machine has.

use std::env;
use std::ffi::OsString;
use std::process::Command;

use anyhow::{Context, Result};

use crate::workspace::{Workspace, run};

/// RHEL 8's and Debian 10's.
pub const OLDEST_GLIBC: &str = "2.28";
const PACKAGES: [&str; 2] = ["ziglang==0.17.1", "cargo-zigbuild==0.24.1"];

pub struct Zig {
    search_path: OsString,
}

impl Zig {
    /// From PyPI into `target/`, unless it is there already.
    pub fn install(workspace: &Workspace) -> Result<Self> {
        let folder = workspace.target_directory.join("zig");
        let programs = folder.join("bin");
        if !programs.join("cargo-zigbuild").exists() {
            eprintln!("Installing {} into {}", PACKAGES.join(" and "), folder.display());
            run(Command::new("python3").args(["-m", "venv"]).arg(&folder))
                .context("Python is missing. Debian has it in the package python3-venv")?;
            run(Command::new(programs.join("pip")).args(["install", "--quiet"]).args(PACKAGES))?;
        }
        let others = env::var_os("PATH").unwrap_or_default();
        Ok(Self { search_path: env::join_paths([programs].into_iter().chain(env::split_paths(&others)))? })
    }

    pub fn offer_to<'a>(&self, cargo: &'a mut Command) -> &'a mut Command {
        cargo.env("PATH", &self.search_path)
    }
}
