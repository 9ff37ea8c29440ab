//! Checks the other systems from Debian: Windows under Wine, ARM under qemu, and macOS by compiling.

use std::process::Command;

use anyhow::{Result, bail, ensure};

use crate::bundle::Bundler;
use crate::target::{APPLE, ARM, Target, WINDOWS, require};
use crate::wine::{ON_A_SCREEN, WITHOUT_A_SCREEN, Wine};
use crate::workspace::{output, require_some, run, run_tests};
use crate::{needs, package};

pub const ALL: [&str; 6] = ["windows", "windows-dsp", "windows-editor", "macos", "old-linux", "arm"];
/// Tests that take minutes in a build that is not optimised, and whose time goes to code that every system shares.
const LONG_RENDERS: [&str; 6] = [
    "a_closed_editor_keeps_its_map",
    "a_place_is_listed",
    "the_worst_place_comes_first",
    "the_clap_sleeps",
    "a_render_between",
    "each_verdict",
];

pub fn test(bundler: &Bundler, system: &str, filter: &[&str]) -> Result<()> {
    match system {
        "windows" => {
            let wine = Wine::prepare(bundler.workspace)?;
            package::package(bundler, Target(Some(WINDOWS)))?;
            windows(bundler, &wine, filter)
        }
        // This is a part of `windows`, so it is not among `ALL`.
        "windows-quick" => {
            let wine = Wine::prepare(bundler.workspace)?;
            bundler.with_the_windows_tests()?;
            needs::check(&bundler.workspace.bundled())?;
            let skips = LONG_RENDERS.map(|name| ["--skip", name]);
            windows(bundler, &wine, &[skips.as_flattened(), filter].concat())
        }
        "windows-dsp" => {
            let (wine, cargo) =
                (Wine::prepare(bundler.workspace)?, bundler.cargo(Target(Some(WINDOWS)), "test")?);
            require_some(wine.test(
                cargo,
                WITHOUT_A_SCREEN,
                &[&["--release", "--lib", "--test", "plugin", "--"], filter].concat(),
            )?)
        }
        "windows-editor" => windows_editor(bundler, filter),
        "macos" => {
            let mut chosen =
                APPLE.iter().filter(|triple| filter.iter().all(|word| triple.contains(word))).peekable();
            ensure!(chosen.peek().is_some(), "{filter:?} is in none of {APPLE:?}");
            chosen.try_for_each(|triple| clippy(triple))
        }
        "old-linux" => {
            package::package(bundler, Target::HOST)?;
            needs::check(&bundler.workspace.bundled())?;
            let mut cargo = bundler.cargo(Target::HOST, "test")?;
            require_some(run_tests(cargo.args(["--workspace", "--test", "bundle", "--"]).args(filter))?)
        }
        "arm" => arm(bundler, filter),
        _ => bail!("`{system}` is none of {ALL:?}"),
    }
}

fn clippy(triple: &str) -> Result<()> {
    let mut cargo = Target(Some(triple)).cargo("clippy")?;
    // In the profile of the other systems' builds, which have the same macros.
    cargo.args(["--release", "--target", triple]);
    run(cargo.args(["--workspace", "--all-targets", "--", "--deny", "warnings"]))
}

fn windows(bundler: &Bundler, wine: &Wine, filter: &[&str]) -> Result<()> {
    let target = Target(Some(WINDOWS));
    // In the package's profile, so that the dependencies are built once.
    let test = |runner, selection: &[&str]| {
        wine.test(bundler.cargo(target, "test")?, runner, &[&["--release"], selection, filter].concat())
    };
    // These are slow and touch nothing of the system's. `windows-dsp` runs them.
    let slow = [
        "analysis::",
        "meter::",
        "::history::",
        "::legibility::",
        "::recipes::",
        "::cures::",
        "::display::",
        "::view::",
        "::controls::",
        "::keyboard::",
        "::reader::",
        "::queue::",
    ]
    .map(|name| ["--skip", name]);
    let passed = test(WITHOUT_A_SCREEN, &[&["--lib", "--"], slow.as_flattened()].concat())?;
    // Without a screen Wine makes no window, not even the hidden one that carries a VST3's notices.
    let passed = passed + test(WITHOUT_A_SCREEN, &["--test", "bundle", "--", "--ignored"])?;
    require_some(passed + test(ON_A_SCREEN, &["--test", "bundle", "--"])?)
}

fn windows_editor(bundler: &Bundler, filter: &[&str]) -> Result<()> {
    let (wine, target) = (Wine::prepare(bundler.workspace)?, Target(Some(WINDOWS)));
    bundler.release(target)?;
    let test = |filter: &[&str]| {
        let args = [&["--release", "--test", "hosts", "--", "--test-threads=1"], filter].concat();
        require_some(wine.test(bundler.cargo(target, "test")?, ON_A_SCREEN, &args)?)
    };
    test(&[&["--skip", "at_150_percent", "--skip", "with_opengl_1_1"], filter].concat())?;
    let mut old_opengl = bundler.cargo(target, "test")?;
    old_opengl.envs([("MESA_GL_VERSION_OVERRIDE", "1.4"), ("MESA_GLSL_VERSION_OVERRIDE", "1")]);
    require_some(wine.test(
        old_opengl,
        ON_A_SCREEN,
        &["--release", "--test", "hosts", "--", "with_opengl_1_1"],
    )?)?;
    wine.set_scale(150)?;
    // A process chooses only once how it scales.
    test(&["at_150_percent_each_editor"])?;
    test(&["at_150_percent_a_host_that_follows_monitors"])?;
    clippy(WINDOWS)
}

fn arm(bundler: &Bundler, filter: &[&str]) -> Result<()> {
    let objdump = "/usr/bin/aarch64-linux-gnu-objdump";
    require(&[("/usr/bin/qemu-aarch64", "qemu-user"), (objdump, "binutils-aarch64-linux-gnu")])?;
    let target = Target(Some(ARM));
    bundler.release(target)?;
    let mut cargo = bundler.cargo(target, "test")?;
    // Like Apple's processors, this one has NEON but no SVE.
    let qemu = "qemu-aarch64 -cpu neoverse-n1 -L /usr/aarch64-linux-gnu";
    // Cargo starts the tests in qemu, and the tests start the `stereofx` command in it.
    cargo.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER", qemu).env("STEREOFX_EMULATOR", qemu);
    // The editor's tests draw with unoptimised egui, which qemu makes too slow.
    cargo.args(["--lib", "--test", "plugin", "--test", "bundle", "--", "--skip", "editor::"]);
    require_some(run_tests(cargo.args(filter))?)?;
    check_neon(bundler, objdump)
}

/// In the filters' own loop, since the transform's crate has NEON whatever becomes of our code.
fn check_neon(bundler: &Bundler, objdump: &str) -> Result<()> {
    let folder = bundler.workspace.target_directory.join("with-symbols");
    let mut cargo = bundler.cargo(Target(Some(ARM)), "build")?;
    cargo.args(["--release", "--lib", "--no-default-features", "--features", "ladspa", "--target-dir"]);
    run(cargo
        .arg(&folder)
        .env("CARGO_PROFILE_RELEASE_STRIP", "false")
        .env("CARGO_PROFILE_RELEASE_DEBUG", "line-tables-only"))?;
    let library = folder.join(ARM).join("release/libstereofx.so");
    let assembly =
        output(Command::new(objdump).args(["--disassemble", "--line-numbers", "--inlines"]).arg(library))?;

    // Each instruction follows the lines that name what it was inlined into.
    let (mut counts, mut is_step, mut is_naming) = ([0; 2], false, false);
    for line in assembly.lines() {
        if !line.starts_with(' ') {
            is_step = (is_step && is_naming) || (line.contains("filter.rs") && line.contains("step"));
        } else if is_step && ["\tfmul\t", "\tfmla\t", "\tfmadd\t"].iter().any(|name| line.contains(name)) {
            counts[usize::from(line.contains(".4s"))] += 1;
        }
        is_naming = !line.starts_with(' ');
    }
    let [scalar, neon] = counts;
    eprintln!("Multiplications in the filters' loop: {neon} with NEON, {scalar} without");
    ensure!(neon > scalar, "The filters do not use NEON");
    Ok(())
}
