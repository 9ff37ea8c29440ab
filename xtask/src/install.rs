//! Copies the bundles to the folders in which hosts look for the user's own plugins.

use std::env;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::bundle::{CLAP, LADSPA, VST3};
use crate::workspace::{Workspace, copy};

pub fn install(workspace: &Workspace) -> Result<()> {
    let (variable, folders): (_, &[_]) = if cfg!(windows) {
        ("LOCALAPPDATA", &[(VST3, r"Programs\Common\VST3"), (CLAP, r"Programs\Common\CLAP")])
    } else if cfg!(target_os = "macos") {
        ("HOME", &[(VST3, "Library/Audio/Plug-Ins/VST3"), (CLAP, "Library/Audio/Plug-Ins/CLAP")])
    } else {
        ("HOME", &[(VST3, ".vst3"), (CLAP, ".clap"), (LADSPA, ".ladspa")])
    };
    let base = PathBuf::from(env::var_os(variable).with_context(|| format!("{variable} is not set"))?);
    for &(name, folder) in folders {
        let target = base.join(folder).join(name);
        copy(&workspace.bundled().join(name), &target)?;
        println!("Installed {}", target.display());
        if name == LADSPA {
            println!("LADSPA hosts find it once LADSPA_PATH includes {}", base.join(folder).display());
        }
    }
    Ok(())
}
