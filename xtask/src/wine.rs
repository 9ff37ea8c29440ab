//! A Wine prefix of our own in the target directory, in which tests that were built for Windows can run.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::Result;

use crate::target::{WINDOWS, require};
use crate::workspace::{Workspace, run, run_tests};

/// Cargo's runners.
pub const WITHOUT_A_SCREEN: &str = r#"["wine"]"#;
pub const ON_A_SCREEN: &str =
    r#"["xvfb-run", "--auto-servernum", "--server-args=-screen 0 2000x1400x24", "wine"]"#;

const DESKTOP: &str = r"HKCU\Control Panel\Desktop";

pub struct Wine {
    prefix: PathBuf,
}

impl Wine {
    /// With a screen at 100 %.
    pub fn prepare(workspace: &Workspace) -> Result<Self> {
        require(&[
            ("/usr/bin/wine", "wine"),
            ("/usr/lib/wine/wine64", "wine64"),
            ("/usr/bin/x86_64-w64-mingw32-gcc", "gcc-mingw-w64-x86-64"),
            ("/usr/bin/xvfb-run", "xvfb"),
            ("/usr/bin/xauth", "xauth"),
            ("/usr/share/doc/libgl1", "libgl1"),
            ("/usr/share/doc/libgl1-mesa-dri", "libgl1-mesa-dri"),
        ])?;
        let wine = Self { prefix: workspace.target_directory.join("wine") };
        // Wine makes its prefix, but not the folders above it.
        fs::create_dir_all(&workspace.target_directory)?;
        wine.set_scale(100)?;
        // The screen has no window manager, for which Wine would wait whenever a window closes.
        wine.register(r"HKCU\Software\Wine\X11 Driver", "Managed", "REG_SZ", "N")?;

        // Every Rust program takes its random numbers from a DLL that Wine 8 lacks. This one passes the call on.
        let system = wine.prefix.join("drive_c/windows/system32");
        if !system.join("bcryptprimitives.dll").exists() {
            fs::write(system.join("stand-in.def"), "EXPORTS\nProcessPrng = advapi32.SystemFunction036\n")?;
            let options = ["-shared", "stand-in.def", "-o", "bcryptprimitives.dll"];
            run(Command::new("x86_64-w64-mingw32-gcc").args(options).current_dir(system))?;
        }
        Ok(wine)
    }

    pub fn set_scale(&self, percent: u32) -> Result<()> {
        let dpi = 96 * percent / 100;
        // Without this, Wine chooses for every process how it scales.
        self.register(DESKTOP, "DpiScalingVer", "REG_DWORD", "1")?;
        self.register(DESKTOP, "LogPixels", "REG_DWORD", &dpi.to_string())
    }

    /// Runs `cargo test` with these further arguments, and returns how many tests have passed.
    pub fn test(&self, mut cargo: Command, runner: &str, args: &[&str]) -> Result<usize> {
        // Wine remembers its screen for as long as its server runs.
        run(self.within(Command::new("wineserver").arg("--wait")))?;
        run_tests(
            self.within(cargo.args(["--config", &format!("target.{WINDOWS}.runner={runner}")]).args(args)),
        )
    }

    fn register(&self, key: &str, name: &str, kind: &str, value: &str) -> Result<()> {
        run(self.within(
            Command::new("wine").args(["reg", "add", key, "/v", name, "/t", kind, "/d", value, "/f"]),
        ))
    }

    fn within<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        // Without this a new prefix offers to download .NET and a browser, and writes menu entries.
        command.env("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=");
        command.env("WINEPREFIX", &self.prefix).env("WINEDEBUG", "-all").env_remove("DISPLAY")
    }
}
