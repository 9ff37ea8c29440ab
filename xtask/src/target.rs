//! The system that is built for, and the Rust that can build for it.

use std::env::consts::{ARCH, OS};
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::workspace::output;

pub const WINDOWS: &str = "x86_64-pc-windows-gnu";
pub const ARM: &str = "aarch64-unknown-linux-gnu";
pub const APPLE: [&str; 2] = ["aarch64-apple-darwin", "x86_64-apple-darwin"];
/// The first macOS for Apple's own processors.
pub const OLDEST_MACOS: &str = "11.0";

/// A target triple, or none for this machine.
#[derive(Clone, Copy)]
pub struct Target<'a>(pub Option<&'a str>);

impl<'a> Target<'a> {
    pub const HOST: Self = Self(None);

    /// The one that Cargo's options name.
    pub fn among(options: &[&'a str]) -> Self {
        Self(value_of("--target", options))
    }

    /// As in `std::env::consts`.
    pub fn os(self) -> &'static str {
        match self.0 {
            None => OS,
            Some(triple) if triple.contains("windows") => "windows",
            Some(triple) if triple.contains("apple") => "macos",
            Some(triple) if triple.contains("linux") => "linux",
            Some(_) => "other",
        }
    }

    pub fn arch(self) -> &'a str {
        self.0.and_then(|triple| triple.split('-').next()).unwrap_or(ARCH)
    }

    /// Cargo, ready for this subcommand. Where rustup has not added the target, Debian's Rust serves instead,
    /// since it can build the standard library from source.
    pub fn cargo(self, subcommand: &str) -> Result<Command> {
        let mut cargo = match self.0 {
            Some(triple) if !has_std(triple)? => debians_cargo(triple, subcommand)?,
            _ => crate::workspace::cargo(&[subcommand]),
        };
        // Cargo.toml says why macOS is left out.
        if self.os() != "macos" && OS != "macos" {
            cargo.env("CARGO_PROFILE_RELEASE_STRIP", "true");
        }
        if cfg!(target_os = "linux") && subcommand != "clippy" {
            match self.0 {
                Some(WINDOWS) => require(&[("/usr/bin/x86_64-w64-mingw32-gcc", "gcc-mingw-w64-x86-64")])?,
                Some(ARM) if ARCH != "aarch64" && subcommand != "zigbuild" => {
                    let linker = "/usr/bin/aarch64-linux-gnu-gcc";
                    require(&[
                        (linker, "gcc-aarch64-linux-gnu"),
                        ("/usr/aarch64-linux-gnu/lib/libc.so", "libc6-dev-arm64-cross"),
                    ])?;
                    cargo.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", linker);
                }
                _ => {}
            }
        }
        Ok(cargo)
    }
}

fn has_std(triple: &str) -> Result<bool> {
    let folder = output(Command::new("rustc").args(["--print", "target-libdir", "--target", triple]))?;
    Ok(Path::new(folder.trim()).exists())
}

fn debians_cargo(triple: &str, subcommand: &str) -> Result<Command> {
    let mut needs = vec![
        ("/usr/bin/cargo", "cargo-web"),
        ("/usr/bin/rustc", "rustc-web"),
        ("/usr/lib/rustlib/src/rust/library", "rust-web-src"),
    ];
    needs.extend((subcommand == "clippy").then_some(("/usr/bin/cargo-clippy", "rust-web-clippy")));
    require(&needs).map_err(|error| {
        error.context(format!("Rust lacks {triple}. Run `rustup target add {triple}`, or use Debian's Rust"))
    })?;
    // Cargo would look for Clippy among rustup's programs first.
    let mut cargo =
        Command::new(if subcommand == "clippy" { "/usr/bin/cargo-clippy" } else { "/usr/bin/cargo" });
    cargo.args([subcommand, "-Zbuild-std=std,panic_unwind"]).envs([
        ("CARGO", "/usr/bin/cargo"),
        ("RUSTC", "/usr/bin/rustc"),
        ("RUSTDOC", "/usr/bin/rustdoc"),
        ("RUSTC_BOOTSTRAP", "1"),
    ]);
    Ok(cargo)
}

/// Takes files, each with the Debian package that has it, and names every package that is missing.
pub fn require(needs: &[(&str, &str)]) -> Result<()> {
    let missing: Vec<&str> =
        needs.iter().filter(|need| !Path::new(need.0).exists()).map(|need| need.1).collect();
    ensure!(missing.is_empty(), "Missing. On Debian 12: apt-get install {}", missing.join(" "));
    Ok(())
}

/// The value in `--name value` or `--name=value`.
pub fn value_of<'a>(name: &str, options: &[&'a str]) -> Option<&'a str> {
    options.iter().flat_map(|option| option.splitn(2, '=')).skip_while(|word| *word != name).nth(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_profile_strips_by_itself_since_macos_would_refuse_the_libraries() {
        let manifest = include_str!("../../Cargo.toml");
        for profile in ["[profile.dev]", "[profile.release]"] {
            let keys = manifest.split(profile).nth(1).unwrap().split("\n[").next().unwrap();
            assert!(keys.lines().any(|line| line == "strip = false"), "{profile}");
        }
    }

    #[test]
    fn every_missing_package_is_named() {
        let needs = [("no such file", "one"), (env!("CARGO_MANIFEST_DIR"), "two"), ("nor this", "three")];
        assert!(require(&needs).unwrap_err().to_string().ends_with("install one three"));
        require(&needs[1..2]).unwrap();
    }
}
