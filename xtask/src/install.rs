//! Copies the bundles to the folders in which hosts look for plugins, and the command to the user's programs.

use std::env;
use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::bundle::{CLAP, LADSPA, VST3, command_name};
use crate::target::Target;
use crate::workspace::{Workspace, copy};

pub fn install(workspace: &Workspace) -> Result<()> {
    let (base, folders): (_, &[_]) = if cfg!(windows) {
        let users = folder_in("LOCALAPPDATA")?.join(r"Programs\Common");
        (windows_base(folder_in("CommonProgramFiles")?, users), &[(VST3, "VST3"), (CLAP, "CLAP")])
    } else if cfg!(target_os = "macos") {
        (folder_in("HOME")?.join("Library/Audio/Plug-Ins"), &[(VST3, "VST3"), (CLAP, "CLAP")])
    } else {
        (folder_in("HOME")?, &[(VST3, ".vst3"), (CLAP, ".clap"), (LADSPA, ".ladspa")])
    };
    for &(name, folder) in folders {
        let target = base.join(folder).join(name);
        copy(&workspace.bundled().join(name), &target)?;
        println!("Installed {}", target.display());
        if name == LADSPA {
            println!("LADSPA hosts find it once LADSPA_PATH includes {}", base.join(folder).display());
        }
    }
    install_command(workspace)
}

fn install_command(workspace: &Workspace) -> Result<()> {
    let folder = if cfg!(windows) {
        folder_in("LOCALAPPDATA")?.join(r"Programs\StereoFX")
    } else {
        folder_in("HOME")?.join(".local/bin")
    };
    let name = command_name(Target::HOST);
    copy(&workspace.bundled().join(name), &folder.join(name))?;
    println!("Installed {}", folder.join(name).display());
    if !env::split_paths(&env::var_os("PATH").unwrap_or_default()).any(|searched| searched == folder) {
        println!("To run it as `stereofx`, add {} to your PATH", folder.display());
    }
    Ok(())
}

fn folder_in(variable: &str) -> Result<PathBuf> {
    Ok(env::var_os(variable).with_context(|| format!("{variable} is not set"))?.into())
}

/// Every host scans the system's folder, and Ardour only that one. But only an administrator may write there.
fn windows_base(systems: PathBuf, users: PathBuf) -> PathBuf {
    let (chosen, other) = if tempfile::tempfile_in(&systems).is_ok() {
        (systems, users)
    } else {
        println!(
            "Ardour and some other hosts look only in {}. To install there, run this as an administrator.",
            systems.join("VST3").display()
        );
        (users, systems)
    };
    for copy in [other.join("VST3").join(VST3), other.join("CLAP").join(CLAP)] {
        if copy.exists() {
            println!("Delete {}, or a host may load that copy instead.", copy.display());
        }
    }
    chosen
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn on_windows_the_systems_folder_comes_first_and_the_users_where_that_cannot_be_written() {
        let folder = tempfile::tempdir().unwrap();
        let (systems, users) = (folder.path().join("Common Files"), folder.path().join("Mine"));
        assert_eq!(windows_base(systems.clone(), users.clone()), users);
        std::fs::create_dir(&systems).unwrap();
        assert_eq!(windows_base(systems.clone(), users), systems);
        assert_eq!(std::fs::read_dir(systems).unwrap().count(), 0);
    }

    #[test]
    fn a_library_that_cannot_be_replaced_gives_advice_and_leaves_nothing_behind() {
        let folder = tempfile::tempdir().unwrap();
        let (new, held) = (folder.path().join("new"), folder.path().join("held.clap"));
        std::fs::write(&new, "new").unwrap();
        // No system renames a file over a folder, just as Windows renames none over a loaded library.
        std::fs::create_dir(&held).unwrap();
        assert!(copy(&new, &held).unwrap_err().to_string().contains("close that DAW"));
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
