//! Builds the plugin against its mended dependencies, and lays the result out as hosts expect it.

use std::fs;

use anyhow::Result;

use crate::patch::Patched;
use crate::workspace::{Workspace, copy, run};

pub const VST3: &str = "StereoFX.vst3";
pub const CLAP: &str = "StereoFX.clap";
pub const LADSPA: &str = "stereofx.so";

/// `options` go to `cargo build`.
pub fn bundle(workspace: &Workspace, patched: &Patched, options: &[&str]) -> Result<()> {
    let target = &workspace.target_directory;
    let build = |feature: &str| {
        let ours = ["--package", "stereofx", "--lib", "--no-default-features", "--features", feature];
        patched.cargo("build", &[&ours, options].concat())
    };
    run(&mut build("plugin"))?;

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
        run(build("ladspa").arg("--target-dir").arg(&folder))?;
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

/// The value in `--name value` or `--name=value`.
fn value_of<'a>(name: &str, options: &[&'a str]) -> Option<&'a str> {
    options.iter().flat_map(|option| option.splitn(2, '=')).skip_while(|word| *word != name).nth(1)
}
