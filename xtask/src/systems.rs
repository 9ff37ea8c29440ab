//! Checks the other systems from Debian: Windows under Wine, ARM under qemu, and macOS by compiling.

use std::process::Command;

use anyhow::{Result, bail, ensure};

use crate::bundle::{Bundler, LADSPA};
use crate::target::{APPLE, ARM, Target, WINDOWS, require};
use crate::wine::{ON_A_SCREEN, WITHOUT_A_SCREEN, Wine};
use crate::workspace::{output, run};
use crate::{needs, package};

pub const ALL: [&str; 6] = ["windows", "windows-dsp", "windows-editor", "macos", "old-linux", "arm"];

pub fn test(bundler: &Bundler, system: &str, filter: &[&str]) -> Result<()> {
    match system {
        "windows" => windows(bundler, filter),
        "windows-dsp" => {
            let (wine, cargo) =
                (Wine::prepare(bundler.workspace)?, bundler.cargo(Target(Some(WINDOWS)), "test")?);
            wine.test(cargo, WITHOUT_A_SCREEN, &[&["--lib", "--test", "plugin", "--"], filter].concat())
        }
        "windows-editor" => windows_editor(bundler, filter),
        "macos" => {
            let mut chosen =
                APPLE.iter().filter(|triple| filter.iter().all(|word| triple.contains(word))).peekable();
            ensure!(chosen.peek().is_some(), "{filter:?} is in none of {APPLE:?}");
            chosen.try_for_each(|triple| clippy(bundler, triple))
        }
        "old-linux" => {
            package::package(bundler, Target::HOST)?;
            needs::check(&bundler.workspace.bundled())?;
            run(bundler
                .cargo(Target::HOST, "test")?
                .args(["--workspace", "--test", "bundle", "--"])
                .args(filter))
        }
        "arm" => arm(bundler, filter),
        _ => bail!("`{system}` is none of {ALL:?}"),
    }
}

fn clippy(bundler: &Bundler, triple: &str) -> Result<()> {
    let mut cargo = bundler.patched.cargo(Target(Some(triple)), "clippy")?;
    run(cargo.args(["--target", triple, "--workspace", "--all-targets", "--", "--deny", "warnings"]))
}

fn windows(bundler: &Bundler, filter: &[&str]) -> Result<()> {
    let (wine, target) = (Wine::prepare(bundler.workspace)?, Target(Some(WINDOWS)));
    package::package(bundler, target)?;
    // In the package's profile, so that the dependencies are built once.
    let test = |runner, selection: &[&str]| {
        wine.test(bundler.cargo(target, "test")?, runner, &[&["--release"], selection, filter].concat())
    };
    test(WITHOUT_A_SCREEN, &["--lib", "--", "--skip", "meter::", "--skip", "editor::tests::history"])?;
    // Without a screen Wine makes no window, not even the hidden one that carries a VST3's notices.
    test(ON_A_SCREEN, &["--test", "bundle", "--"])
}

fn windows_editor(bundler: &Bundler, filter: &[&str]) -> Result<()> {
    let (wine, target) = (Wine::prepare(bundler.workspace)?, Target(Some(WINDOWS)));
    bundler.release(target)?;
    let test = |filter: &[&str]| {
        let args = [&["--test", "hosts", "--", "--test-threads=1"], filter].concat();
        wine.test(bundler.cargo(target, "test")?, ON_A_SCREEN, &args)
    };
    test(&[&["--skip", "at_150_percent", "--skip", "with_opengl_1_1"], filter].concat())?;
    let mut old_opengl = bundler.cargo(target, "test")?;
    old_opengl.envs([("MESA_GL_VERSION_OVERRIDE", "1.4"), ("MESA_GLSL_VERSION_OVERRIDE", "1")]);
    wine.test(old_opengl, ON_A_SCREEN, &["--test", "hosts", "--", "with_opengl_1_1"])?;
    wine.set_scale(150)?;
    // A process chooses only once how it scales.
    test(&["at_150_percent_each_editor"])?;
    test(&["at_150_percent_a_host_that_follows_monitors"])?;
    clippy(bundler, WINDOWS)
}

fn arm(bundler: &Bundler, filter: &[&str]) -> Result<()> {
    let objdump = "/usr/bin/aarch64-linux-gnu-objdump";
    require(&[("/usr/bin/qemu-aarch64", "qemu-user"), (objdump, "binutils-aarch64-linux-gnu")])?;
    let target = Target(Some(ARM));
    bundler.release(target)?;
    let mut cargo = bundler.cargo(target, "test")?;
    // Like Apple's processors, this one has NEON but no SVE.
    cargo.env(
        "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER",
        "qemu-aarch64 -cpu neoverse-n1 -L /usr/aarch64-linux-gnu",
    );
    // The editor's tests draw with unoptimised egui, which qemu makes too slow.
    cargo.args(["--lib", "--test", "plugin", "--test", "bundle", "--", "--skip", "editor::"]);
    run(cargo.args(filter))?;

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
