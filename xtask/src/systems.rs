//! Checks the other systems from Debian: Windows under Wine, ARM under qemu, and macOS by compiling.

use std::fs;
use std::process::Command;

use anyhow::{Result, bail, ensure};

use crate::bundle::{Bundler, LADSPA};
use crate::target::{APPLE, ARM, Target, WINDOWS, require};
use crate::workspace::{output, run};
use crate::{needs, package};

pub const ALL: [&str; 5] = ["windows", "windows-editor", "macos", "old-linux", "arm"];

pub fn test(bundler: &Bundler, system: &str, filter: &[&str]) -> Result<()> {
    match system {
        "windows" => windows(bundler, false, filter),
        "windows-editor" => windows(bundler, true, filter),
        "macos" => clippy(bundler, &APPLE),
        "old-linux" => {
            package::package(bundler, Target::HOST)?;
            needs::check(&bundler.workspace.bundled())?;
            run(tests(bundler, Target::HOST)?.args(["--workspace", "--test", "bundle", "--"]).args(filter))
        }
        "arm" => arm(bundler, filter),
        _ => bail!("`{system}` is none of {ALL:?}"),
    }
}

/// `cargo test`, on the patched dependencies and whatever was last bundled.
pub fn tests(bundler: &Bundler, target: Target) -> Result<Command> {
    let mut cargo = bundler.patched.cargo(target, "test")?;
    cargo.args(target.0.iter().flat_map(|triple| ["--target", triple]));
    cargo.env("STEREOFX_BUNDLES", bundler.workspace.bundled());
    Ok(cargo)
}

fn clippy(bundler: &Bundler, triples: &[&str]) -> Result<()> {
    let mut cargo = bundler.patched.cargo(Target(triples.first().copied()), "clippy")?;
    cargo.args(triples.iter().flat_map(|triple| ["--target", triple]));
    run(cargo.args(["--workspace", "--all-targets", "--", "--deny", "warnings"]))
}

fn windows(bundler: &Bundler, has_editors: bool, filter: &[&str]) -> Result<()> {
    require(&[
        ("/usr/bin/wine", "wine"),
        ("/usr/lib/wine/wine64", "wine64"),
        ("/usr/bin/xvfb-run", "xvfb"),
        ("/usr/bin/xauth", "xauth"),
        ("/usr/share/doc/libgl1", "libgl1"),
        ("/usr/share/doc/libgl1-mesa-dri", "libgl1-mesa-dri"),
    ])?;
    let target = Target(Some(WINDOWS));
    package::package(bundler, target)?;

    let prefix = bundler.workspace.target_directory.join("wine");
    let with_wine = |command: &mut Command| {
        // Without these overrides a new prefix offers to download .NET and a browser, and writes menu entries.
        let overrides = "mscoree,mshtml,winemenubuilder.exe=";
        run(command.env("WINEPREFIX", &prefix).env("WINEDEBUG", "-all").env("WINEDLLOVERRIDES", overrides))
    };
    let register = |key: &str, name: &str, kind: &str, value: &str| {
        let args = ["reg", "add", key, "/v", name, "/t", kind, "/d", value, "/f"];
        with_wine(Command::new("wine").args(args).env_remove("DISPLAY"))
    };
    let set_dpi = |dpi: &str| register(r"HKCU\Control Panel\Desktop", "LogPixels", "REG_DWORD", dpi);
    // Wine remembers its screen for as long as its server runs.
    let wait_for_server = || with_wine(Command::new("wineserver").arg("--wait"));
    let test = |runner: &str, selection: &[&str], options: &[&str]| {
        wait_for_server()?;
        let mut cargo = tests(bundler, target)?;
        cargo.args(["--config", &format!("target.{WINDOWS}.runner={runner}")]).env_remove("DISPLAY");
        with_wine(cargo.args(selection).arg("--").args(options))
    };
    set_dpi("96")?;
    // The screen has no window manager, for which Wine would wait whenever a window closes.
    register(r"HKCU\Software\Wine\X11 Driver", "Managed", "REG_SZ", "N")?;

    // Every Rust program takes its random numbers from a DLL that Wine 8 lacks. This one passes the call on.
    let system = prefix.join("drive_c/windows/system32");
    if !system.join("bcryptprimitives.dll").exists() {
        fs::write(system.join("stand-in.def"), "EXPORTS\nProcessPrng = advapi32.SystemFunction036\n")?;
        let options = ["-shared", "stand-in.def", "-o", "bcryptprimitives.dll"];
        run(Command::new("x86_64-w64-mingw32-gcc").args(options).current_dir(system))?;
    }

    let on_a_screen = r#"["xvfb-run", "--auto-servernum", "--server-args=-screen 0 2000x1400x24", "wine"]"#;
    if !has_editors {
        test(r#"["wine"]"#, &["--lib", "--test", "plugin"], filter)?;
        // Without a screen Wine makes no window, not even the hidden one that carries a VST3's notices.
        return test(on_a_screen, &["--test", "bundle"], filter);
    }
    let one_by_one = |options: &[&str]| {
        test(on_a_screen, &["--test", "hosts"], &[&["--test-threads=1"], options].concat())
    };
    one_by_one(&[&["--skip", "at_150_percent"], filter].concat())?;
    wait_for_server()?;
    set_dpi("144")?;
    one_by_one(&["at_150_percent"])?;
    wait_for_server()?;
    clippy(bundler, &[WINDOWS])
}

fn arm(bundler: &Bundler, filter: &[&str]) -> Result<()> {
    let objdump = "/usr/bin/aarch64-linux-gnu-objdump";
    require(&[("/usr/bin/qemu-aarch64", "qemu-user"), (objdump, "binutils-aarch64-linux-gnu")])?;
    let target = Target(Some(ARM));
    bundler.release(target)?;
    let mut cargo = tests(bundler, target)?;
    cargo.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", "qemu-aarch64 -L /usr/aarch64-linux-gnu");
    run(cargo.args(["--lib", "--test", "plugin", "--test", "bundle", "--"]).args(filter))?;

    // The LADSPA library is the DSP and little else.
    let library = bundler.workspace.bundled().join(LADSPA);
    let assembly = output(Command::new(objdump).arg("--disassemble").arg(library))?;
    let count = |is_vector: bool| {
        let multiplies = assembly
            .lines()
            .filter(|line| ["\tfmul\t", "\tfmla\t", "\tfmadd\t"].iter().any(|name| line.contains(name)));
        multiplies.filter(|line| (line.contains(".4s") || line.contains(".2d")) == is_vector).count()
    };
    eprintln!("Multiplications in the DSP: {} with NEON, {} without", count(true), count(false));
    ensure!(
        assembly.lines().any(|line| line.contains("\tfmla\t") && line.contains(".4s")),
        "The filters do not use NEON"
    );
    Ok(())
}
