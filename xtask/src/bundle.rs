//! Builds the plugin against its mended dependencies, and lays the result out as hosts expect it.

use std::fs;

use anyhow::Result;

use crate::patch::patched;
use crate::workspace::{Workspace, cargo, copy, run};

pub const VST3: &str = "StereoFX.vst3";
pub const CLAP: &str = "StereoFX.clap";
pub const LADSPA: &str = "stereofx.so";

/// `options` go to `cargo build`.
pub fn bundle(workspace: &Workspace, options: &[&str]) -> Result<()> {
    let target = &workspace.target_directory;
    // Cargo's `paths` override, unlike `[patch]`, leaves Cargo.lock alone.
    let paths = serde_json::to_string(&[patched(workspace, "nice-plug")?, patched(workspace, "baseview")?])?;
    run(build("plugin", options).args(["--config", &format!("paths={paths}")]))?;

    // The bundler overwrites files in place, which would crash a host that has them loaded.
    if workspace.bundled().exists() {
        fs::remove_dir_all(workspace.bundled())?;
    }
    let owned: Vec<String> = options.iter().map(ToString::to_string).collect();
    nice_plug_xtask::bundle(target, "stereofx", &owned, false)?;

    let triple = value_of("--target", options);
    if triple.map_or(cfg!(target_os = "linux"), |triple| triple.contains("linux")) {
        // A build of its own, so that a sound server loads no editor.
        let folder = target.join("ladspa");
        run(build("ladspa", options).arg("--target-dir").arg(&folder))?;
        let profile = match value_of("--profile", options) {
            None if options.contains(&"--release") => "release",
            None | Some("dev") => "debug",
            Some(profile) => profile,
        };
        let library = workspace.bundled().join(LADSPA);
        copy(&folder.join(triple.unwrap_or_default()).join(profile).join("libstereofx.so"), &library)?;
        eprintln!("Created a LADSPA library at '{}'", library.display());
    }
    Ok(())
}

fn build(feature: &str, options: &[&str]) -> std::process::Command {
    let mut command =
        cargo(&["build", "--package", "stereofx", "--lib", "--no-default-features", "--features", feature]);
    command.args(options);
    command
}

/// The value in `--name value` or `--name=value`.
fn value_of<'a>(name: &str, options: &[&'a str]) -> Option<&'a str> {
    options.iter().flat_map(|option| option.splitn(2, '=')).skip_while(|word| *word != name).nth(1)
}
