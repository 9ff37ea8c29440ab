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

pub fn test(bundler: &Bundler, filter: &[&str]) -> Result<()> {
    let test = |args: &[&str]| {
        let mut cargo = bundler.cargo(Target::HOST, "test")?;
        cargo.arg("--workspace").args(args);
        anyhow::Ok(cargo)
    };
    run(&mut test(&["--lib", "--test", "hosts", "--test", "files", "--test", "recordings", "--no-run"])?)?;
    build_standalone(bundler)?;

    // The host tests often wait, so the others use what time they leave, and print afterwards.
    let nicely = "--config=target.'cfg(unix)'.runner='nice -n 19'";
    let others = [
        test(&[nicely, "--lib", "--", "--ignored"])?,
        test(&[nicely, "--no-fail-fast", "--test", "files", "--test", "recordings", "--"])?,
    ];
    let mut hosts = test(&["--test", "hosts", "--", "--test-threads=1"])?;
    // Beside `--ignored` the test harness refuses this option, which is meant for the host tests.
    let their_filter = || filter.iter().filter(|word| **word != "--include-ignored");
    let mut printed = Vec::new();
    let (in_hosts, in_others) = thread::scope(|scope| {
        let beside =
            scope.spawn(|| others.map(|mut cargo| run_tests_into(cargo.args(their_filter()), &mut printed)));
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
