//! Runs the tests that need other programs or Debian's music, on what was last bundled.

use std::io::{Write, stdout};
use std::process::Command;
use std::{fs, thread};

use anyhow::Result;

use crate::bundle::Bundler;
use crate::target::Target;
use crate::workspace::{cargo, require_some, run, run_tests, run_tests_into};

/// Cargo's options that choose the standalone program.
pub const STANDALONE: [&str; 4] = ["--features", "standalone", "--bin", "stereofx-standalone"];

/// The host tests that every change should pass: the LADSPA hosts, and Ardour's export and window.
const CORE: [&str; 3] = ["ladspa::", "sound_servers::recipes::", "ardour::"];
/// The one of Ardour's tests that is not among the core.
const ORCA: &str = "ardour::orca::";

/// Runs all tests, or with `--core` the command's file tests and [`CORE`], or with `--rest` the others.
pub fn test(bundler: &Bundler, options: &[&str]) -> Result<()> {
    let skips = CORE.map(|name| ["--skip", name]);
    match options {
        ["--core"] => {
            run_some(bundler, &[&["--test", "files", "--"]], &[&CORE[..], &["--skip", ORCA]].concat(), &[])
        }
        ["--rest"] => {
            build_standalone(bundler)?;
            run_some(
                bundler,
                &[&["--lib", "--", "--ignored"], &["--test", "recordings", "--"]],
                skips.as_flattened(),
                &[],
            )?;
            run_some(bundler, &[], &[ORCA], &[])
        }
        filter => {
            build_standalone(bundler)?;
            let others = ["--no-fail-fast", "--test", "files", "--test", "recordings", "--"];
            run_some(bundler, &[&["--lib", "--", "--ignored"], &others], &[], filter)
        }
    }
}

/// Runs the `chosen` host tests one at a time, and beside them the `others`, which are each Cargo's options for some tests.
fn run_some(bundler: &Bundler, others: &[&[&str]], chosen: &[&str], filter: &[&str]) -> Result<()> {
    let test = |args: &[&str]| {
        let mut cargo = bundler.cargo(Target::HOST, "test")?;
        cargo.arg("--workspace").args(args);
        anyhow::Ok(cargo)
    };
    let targets = others.iter().flat_map(|args| args.iter().take_while(|word| **word != "--"));
    run(test(&["--test", "hosts", "--no-run"])?.args(targets))?;

    // The host tests often wait, so the others use what time they leave, and print afterwards.
    let nicely = "--config=target.'cfg(unix)'.runner='nice -n 19'";
    let others = others.iter().map(|args| test(&[&[nicely], *args].concat())).collect::<Result<Vec<_>>>()?;
    let mut hosts = test(&[&["--test", "hosts", "--", "--test-threads=1"], chosen].concat())?;
    // Beside `--ignored` the test harness refuses this option, which is meant for the host tests.
    let their_filter = || filter.iter().filter(|word| **word != "--include-ignored");
    let mut printed = Vec::new();
    let (in_hosts, in_others) = thread::scope(|scope| {
        let beside = scope.spawn(|| {
            others
                .into_iter()
                .map(|mut cargo| run_tests_into(cargo.args(their_filter()), &mut printed))
                .collect::<Vec<_>>()
        });
        (run_tests(hosts.args(filter)), beside.join().expect("running tests does not panic"))
    });
    stdout().write_all(&printed)?;
    require_some(in_hosts? + in_others.into_iter().sum::<Result<usize>>()?)
}

/// In a folder of its own, since Cargo keeps only one build of our library in each, and not optimised.
fn build_standalone(bundler: &Bundler) -> Result<()> {
    let built = &bundler.workspace.target_directory;
    let folder = built.join("standalone");
    // The folder starts as a copy of the tests' build, which has most of the dependencies.
    if fs::create_dir(&folder).is_ok() {
        run(Command::new("cp").arg("--archive").arg(built.join("debug")).arg(&folder))?;
    }
    // With an example among the targets, the dependencies get the features that they have in the tests.
    let mut build = cargo(&["build", "--workspace", "--example", "sequencer"]);
    let unoptimised = ["nice-plug", "rig", "stereofx"]
        .map(|name| format!("--config=profile.dev.package.{name}.opt-level=0"));
    run(build.args(STANDALONE).args(unoptimised).arg("--target-dir").arg(folder))
}
