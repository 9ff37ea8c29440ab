//! Builds the plugins against their mended dependencies, and the command, and lays the result out as hosts expect it.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::target::{APPLE, OLDEST_MACOS, Target, WINDOWS, value_of};
use crate::workspace::{Workspace, copy, run};
use crate::zig::{OLDEST_GLIBC, Zig};

pub const VST3: &str = "StereoFX.vst3";
pub const CLAP: &str = "StereoFX.clap";
pub const LADSPA: &str = "stereofx.so";

/// The file name of the `stereofx` command on this system.
pub fn command_name(target: Target) -> &'static str {
    if target.os() == "windows" { "stereofx.exe" } else { "stereofx" }
}

pub struct Bundler<'a> {
    pub workspace: &'a Workspace,
}

impl Bundler<'_> {
    /// `options` go to `cargo build`.
    pub fn bundle(&self, options: &[&str]) -> Result<()> {
        ensure!(value_of("--target-dir", options).is_none(), "Set CARGO_TARGET_DIR in place of --target-dir");
        self.build(options, None)?;
        self.lay_out(options, false)
    }

    pub fn release(&self, target: Target) -> Result<()> {
        match target.0 {
            Some(triple) => self.bundle(&["--release", "--target", triple]),
            None => self.bundle(&["--release"]),
        }
    }

    /// For Apple's processors and Intel's at once.
    pub fn universal(&self) -> Result<()> {
        APPLE.iter().try_for_each(|triple| self.build(&["--release", "--target", triple], None))?;
        self.lay_out(&["--release"], true)
    }

    /// For a Linux that is older than this one.
    pub fn for_old_glibc(&self, triple: &str, zig: &Zig) -> Result<()> {
        let options = ["--release", "--target", triple];
        self.build(&options, Some(zig))?;
        self.lay_out(&options, false)
    }

    /// For Windows' tests alone: from the build that they need anyway, so the plugins and the command have every feature.
    pub fn with_the_windows_tests(&self) -> Result<()> {
        let (target, built) = (Target(Some(WINDOWS)), &self.workspace.target_directory);
        let options = ["--release", "--target", WINDOWS];
        run(target.cargo("build")?.args(options).args(["--lib", "--bin=stereofx", "--test=bundle"]))?;
        let command = Path::new(WINDOWS).join("release").join(command_name(target));
        copy(&built.join(&command), &built.join("command").join(&command))?;
        self.lay_out(&options, false)
    }

    /// Cargo, for tests and programs that load what was last bundled.
    pub fn cargo(&self, target: Target, subcommand: &str) -> Result<Command> {
        let mut cargo = target.cargo(subcommand)?;
        cargo.args(target.0.iter().flat_map(|triple| ["--target", triple]));
        cargo.env("STEREOFX_BUNDLES", self.workspace.bundled());
        Ok(cargo)
    }

    fn build(&self, options: &[&str], zig: Option<&Zig>) -> Result<()> {
        let target = Target::among(options);
        let build = |feature: &str, product: &str| -> Result<Command> {
            let mut cargo = target.cargo(if zig.is_some() { "zigbuild" } else { "build" })?;
            cargo.args(["--package", "stereofx", product, "--no-default-features", "--features", feature]);
            match zig.zip(target.0) {
                Some((zig, triple)) => zig.offer_to(&mut cargo).args([
                    "--release",
                    "--target",
                    &format!("{triple}.{OLDEST_GLIBC}"),
                ]),
                None => cargo.args(options),
            };
            Ok(cargo)
        };
        run(&mut build("plugin", "--lib")?)?;
        // A build of its own, so that the plugins link no decoder, and the command no editor.
        let folder = self.workspace.target_directory.join("command");
        run(build("command", "--bin=stereofx")?.arg("--target-dir").arg(folder))?;
        if target.os() == "linux" {
            // A build of its own, so that a sound server loads no editor.
            run(build("ladspa", "--lib")?
                .arg("--target-dir")
                .arg(self.workspace.target_directory.join("ladspa")))?;
        }
        Ok(())
    }

    fn lay_out(&self, options: &[&str], is_universal: bool) -> Result<()> {
        let (built, bundled, target) =
            (&self.workspace.target_directory, self.workspace.bundled(), Target::among(options));
        // The bundler overwrites files in place, which would crash a host that has them loaded.
        if bundled.exists() {
            fs::remove_dir_all(&bundled)?;
        }
        let profile = profile_folder(options);
        let triple = target.0.map(|triple| format!("--target={triple}"));
        let plain: Vec<String> = triple.into_iter().chain([format!("--profile={profile}")]).collect();
        let name = command_name(target);
        let triples = if is_universal { &APPLE[..] } else { &[target.0.unwrap_or_default()] };
        // The tests and the benchmark leave a command beside the library, which the bundler would lay out as a
        // standalone program. Cargo links it again when it is next wanted.
        let strays = triples.iter().map(|triple| built.join(triple).join(profile).join(name));
        strays.filter(|stray| stray.is_file()).try_for_each(fs::remove_file)?;
        nice_plug_xtask::bundle(built, "stereofx", &plain, is_universal)?;

        let command = |triple: &str| built.join("command").join(triple).join(profile).join(name);
        if is_universal {
            run(Command::new("lipo")
                .args(APPLE.map(command))
                .args(["-create", "-output"])
                .arg(bundled.join(name)))?;
        } else {
            copy(&command(target.0.unwrap_or_default()), &bundled.join(name))?;
        }
        eprintln!("Created the command at '{}'", bundled.join(name).display());

        match target.os() {
            "windows" => rename_arm_folder(&bundled)?,
            "macos" => {
                describe_to_macos(&bundled, &self.workspace.package("stereofx")?.version.to_string())?;
                if cfg!(target_os = "macos") {
                    // The description is under the signature, so the bundler's own no longer holds.
                    let ad_hoc = ["--force", "--sign", "-", VST3, CLAP, name];
                    run(Command::new("codesign").args(ad_hoc).current_dir(&bundled))?;
                }
            }
            "linux" => {
                let folder = built.join("ladspa").join(target.0.unwrap_or_default()).join(profile);
                copy(&folder.join("libstereofx.so"), &bundled.join(LADSPA))?;
                eprintln!("Created a LADSPA library at '{}'", bundled.join(LADSPA).display());
            }
            _ => {}
        }
        Ok(())
    }
}

/// Where Cargo builds with these options. The bundler knows only some of their spellings, and would otherwise take a
/// stale library from another folder.
fn profile_folder<'a>(options: &[&'a str]) -> &'a str {
    let is_release = |option: &&str| {
        let letters = option.strip_prefix('-').unwrap_or_default();
        letters == "-release" || letters.trim_start_matches(['v', 'q']).starts_with('r')
    };
    match value_of("--profile", options) {
        None if options.iter().any(is_release) => "release",
        None | Some("dev" | "test") => "debug",
        Some("bench") => "release",
        Some(profile) => profile,
    }
}

/// The bundler misspells the folder in which a VST3 host on ARM looks.
fn rename_arm_folder(bundled: &Path) -> Result<()> {
    let contents = bundled.join(VST3).join("Contents");
    if contents.join("arm_64-win").exists() {
        fs::rename(contents.join("arm_64-win"), contents.join("arm64-win"))?;
    }
    Ok(())
}

/// The bundler writes its own identifier and version, and no oldest system.
fn describe_to_macos(bundled: &Path, version: &str) -> Result<()> {
    for (bundle, identifier) in [(VST3, "stereofx.stereofx.vst3"), (CLAP, "stereofx.stereofx.clap")] {
        let file = bundled.join(bundle).join("Contents/Info.plist");
        let mut description: plist::Dictionary = plist::from_file(&file)?;
        for (key, value) in [
            ("CFBundleIdentifier", identifier),
            ("CFBundleVersion", version),
            ("CFBundleShortVersionString", version),
            ("LSMinimumSystemVersion", OLDEST_MACOS),
        ] {
            description.insert(key.to_owned(), value.into());
        }
        plist::to_file_xml(file, &description)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use nice_plug_xtask::{BundleType, CompilationTarget, maybe_create_macos_bundle_metadata};

    use super::*;

    #[test]
    fn the_macos_bundles_carry_our_identifier_version_and_oldest_system() {
        let bundled = tempfile::tempdir().unwrap();
        for home in [VST3, CLAP].map(|name| bundled.path().join(name)) {
            fs::create_dir_all(home.join("Contents")).unwrap();
            let target = CompilationTarget::MacOSUniversal;
            maybe_create_macos_bundle_metadata("stereofx", "StereoFX", &home, target, BundleType::Plugin)
                .unwrap();
        }
        describe_to_macos(bundled.path(), "3.4.5").unwrap();
        for (bundle, identifier) in [(VST3, "stereofx.stereofx.vst3"), (CLAP, "stereofx.stereofx.clap")] {
            let text = fs::read_to_string(bundled.path().join(bundle).join("Contents/Info.plist")).unwrap();
            let read: plist::Dictionary = plist::from_bytes(text.as_bytes()).unwrap();
            let keys =
                ["CFBundleIdentifier", "CFBundleVersion", "LSMinimumSystemVersion", "CFBundleExecutable"];
            assert_eq!(
                keys.map(|key| read[key].as_string().unwrap()),
                [identifier, "3.4.5", "11.0", "StereoFX"]
            );
            assert!(!text.contains("nice-plug") && !text.contains("1.0.0"));
        }
    }

    #[test]
    fn every_spelling_of_a_profile_leads_to_its_folder() {
        for (folder, spellings) in [
            ("release", &["--release", "-r", "-vr", "-j2 -r", "--profile release", "--profile=bench"][..]),
            ("debug", &["", "-v", "--frozen", "-Fbar", "--profile dev", "--profile=test"]),
            ("mine", &["--profile mine"]),
        ] {
            for options in spellings {
                assert_eq!(profile_folder(&options.split(' ').collect::<Vec<_>>()), folder, "{options}");
            }
        }
    }

    #[test]
    fn windows_on_arm_gets_the_folder_that_vst3_names() {
        let bundled = tempfile::tempdir().unwrap();
        fs::create_dir_all(bundled.path().join("StereoFX.vst3/Contents/arm_64-win/StereoFX.vst3")).unwrap();
        rename_arm_folder(bundled.path()).unwrap();
        assert!(bundled.path().join("StereoFX.vst3/Contents/arm64-win/StereoFX.vst3").exists());
    }
}
