//! The project's commands. `cargo xtask` lists them.

mod bundle;
mod install;
mod package;
mod patch;
mod workspace;

use anyhow::{Result, bail};
use patch::Patched;
use workspace::{Workspace, cargo, run};

const USAGE: &str = "\
Usage: cargo xtask <command>

  bundle stereofx --release   Build the VST3, the CLAP and, on Linux, the LADSPA library into target/bundled
  install                     Bundle, and copy the result to your plugin folders
  package                     Bundle, and write an archive to target/dist
  test [filter]               Bundle, and run the tests that need only Rust, on the patched dependencies
  standalone [options]        Run StereoFX as a program of its own
  test-hosts [filter]         Bundle, and run the tests that need FFmpeg, Ardour, Xvfb and others (Linux)
  bench                       Bundle, and print its cost beside libbs2b's and FFmpeg's (Linux)
  pictures                    Bundle, and remake the pictures in docs/ (Linux)
  record-references           Record the reference outputs in tests/data again with FFmpeg";

fn main() -> Result<()> {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let args: Vec<&str> = args.iter().map(String::as_str).collect();
    if let [] | ["help" | "--help" | "-h"] = args[..] {
        println!("{USAGE}");
        return Ok(());
    }
    let workspace = Workspace::enter()?;
    let patched = Patched::prepare(&workspace)?;
    let release = || bundle::bundle(&workspace, &patched, &["--release"]);
    let on_bundles = |subcommand: &str, args: &[&[&str]]| {
        run(patched.cargo(subcommand, &args.concat()).env("STEREOFX_BUNDLES", workspace.bundled()))
    };

    match args[..] {
        ["bundle", "stereofx", ref options @ ..] => bundle::bundle(&workspace, &patched, options),
        ["install"] => release().and_then(|()| install::install(&workspace)),
        ["package"] => release().and_then(|()| package::package(&workspace)),
        // Each test command names the workspace, so that all get the same features and share one build.
        ["test", ref filter @ ..] => {
            release()?;
            on_bundles("test", &[&["--workspace", "--"], filter])?;
            on_bundles("test", &[&["--workspace", "--test", "bundle", "--"], filter])
        }
        ["test-hosts", ref filter @ ..] => {
            release()?;
            on_bundles("test", &[&["--workspace", "--test", "hosts", "--", "--test-threads=1"], filter])
        }
        ["standalone", ref options @ ..] => {
            run(patched.cargo("run", &["--release", "--features", "standalone", "--"]).args(options))
        }
        ["bench"] => {
            release().and_then(|()| on_bundles("bench", &[&["--features", "bench", "--bench", "cost"]]))
        }
        ["pictures"] => {
            release().and_then(|()| on_bundles("run", &[&["--package", "rig", "--bin", "pictures"]]))
        }
        ["record-references"] => run(&mut cargo(&["run", "--package", "rig", "--bin", "record-references"])),
        _ => bail!("`{}` is not a command.\n\n{USAGE}", args.join(" ")),
    }
}
