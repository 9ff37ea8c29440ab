//! The project's commands. `cargo xtask` lists them.

mod bundle;
mod hosts;
mod install;
mod manual;
mod needs;
mod notices;
mod package;
mod patch;
mod systems;
mod target;
mod wine;
mod workspace;
mod zig;

use anyhow::{Result, bail};
use bundle::Bundler;
use target::Target;
use workspace::{Workspace, cargo, require_some, run, run_tests};

const USAGE: &str = "\
Usage: cargo xtask <command>

  bundle stereofx --release   Build the VST3, the CLAP, the command and, on Linux, the LADSPA library into target/bundled
  install                     Bundle, and copy the result to your folders of plugins and programs
  package                     Bundle for older systems too, and write an archive to target/dist
  standalone [options]        Run StereoFX as a program of its own
  test [filter]               Bundle, and run the tests that need only Rust, on the patched dependencies
  test-clicks                 Run the click tests in every setting, where `test` takes a sample
  test-hosts [filter]         Bundle, and run the tests that need FFmpeg, Ardour, Xvfb and others (Linux)
  test-hosts --core|--rest    Only the files, the LADSPA hosts and Ardour, or only the others
  test-systems [system]       Check windows, windows-dsp, windows-editor, macos, old-linux and arm, or one (Debian)
  bench [sse2|avx2]           Bundle, and print its cost beside libbs2b's and FFmpeg's (Linux)
  pictures                    Bundle, and remake the pictures in docs/ (Linux)
  record-references           Record the reference outputs in tests/data again with FFmpeg

bundle and package take --target <triple>.";

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    if let [] | ["help" | "--help" | "-h"] = args[..] {
        println!("{USAGE}");
        return Ok(());
    }
    let workspace = Workspace::enter()?;
    patch::prepare(&workspace)?;
    let bundler = Bundler { workspace: &workspace };
    let release = || bundler.release(Target::HOST);
    let on_bundles = |subcommand: &str, args: &[&str]| {
        release()?;
        let mut cargo = bundler.cargo(Target::HOST, subcommand)?;
        cargo.args(args);
        anyhow::Ok(cargo)
    };
    let bench = || on_bundles("bench", &["--features", "bench", "--bench", "cost"]);
    // Each test command names the workspace, so that all get the same features and share one build.
    let test = |selection: &[&str], filter: &[&str]| {
        run_tests(bundler.cargo(Target::HOST, "test")?.arg("--workspace").args(selection).args(filter))
    };

    match args[..] {
        ["bundle", "stereofx", ref options @ ..] => bundler.bundle(options),
        ["install"] => release().and_then(|()| install::install(&workspace)),
        ["package"] => package::package(&bundler, Target::HOST),
        ["package", "--target", triple] => package::package(&bundler, Target(Some(triple))),
        ["standalone", ref options @ ..] => {
            run(cargo(&["run", "--release"]).args(hosts::STANDALONE).arg("--").args(options))
        }
        ["test", ref filter @ ..] => {
            release()?;
            require_some(
                test(&["--no-fail-fast", "--"], filter)? + test(&["--test", "bundle", "--"], filter)?,
            )
        }
        ["test-clicks"] => {
            let mut cargo = bundler.cargo(Target::HOST, "test")?;
            cargo.args(["--workspace", "--test", "plugin", "--", "--nocapture", "clicks"]);
            require_some(run_tests(cargo.env("STEREOFX_ALL_CLICKS", "1"))?)
        }
        ["test-hosts", ref filter @ ..] => {
            release()?;
            hosts::test(&bundler, filter)
        }
        ["test-systems"] => systems::ALL.iter().try_for_each(|system| systems::test(&bundler, system, &[])),
        ["test-systems", system, ref filter @ ..] => systems::test(&bundler, system, filter),
        ["bench"] => run(&mut bench()?),
        ["bench", vectors @ ("sse2" | "avx2")] => run(bench()?.env("STEREOFX_VECTORS", vectors)),
        ["pictures"] => run(&mut on_bundles("run", &["--package", "rig", "--bin", "pictures"])?),
        ["record-references"] => run(&mut cargo(&["run", "--package", "rig", "--bin", "record-references"])),
        _ => bail!("`{}` is not a command.\n\n{USAGE}", args.join(" ")),
    }
}
