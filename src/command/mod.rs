//! The `stereofx` command: checks, fixes and renders audio files, and filters the desktop.

mod arguments;
mod audio;
mod batch;
mod check;
mod delivery;
#[cfg(target_os = "linux")]
mod desktop;
mod fix;
mod folders;
mod page;
mod print;
mod progress;
mod render;
mod settings;
mod signals;
mod targets;

use std::process::ExitCode;

use anyhow::Result;
use arguments::{Arguments, Job};
use clap::Parser;

/// How a run has ended. Each is its exit code, and of several the greatest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Outcome {
    Fine = 0,
    Warns = 1,
    Failed = 2,
}

/// Reads the process's arguments, and does what they say.
pub fn run_command() -> ExitCode {
    let outcome = run(Arguments::parse().job).unwrap_or_else(|error| {
        print::remark(&format!("{error:#}"));
        Outcome::Failed
    });
    signals::obey();
    ExitCode::from(outcome as u8)
}

fn run(job: Job) -> Result<Outcome> {
    crate::dsp::parts::choose_vectors();
    match job {
        Job::Check(check) => check::run(&check),
        Job::Fix(fix) => signals::catch().and_then(|()| fix::run(&fix)),
        Job::Render(render) => signals::catch().and_then(|()| render::run(&render)),
        #[cfg(target_os = "linux")]
        Job::Desktop { step } => desktop::run(step).map(|()| Outcome::Fine),
        #[cfg(not(target_os = "linux"))]
        Job::Desktop { .. } => anyhow::bail!("`stereofx desktop` needs Linux, with PipeWire or PulseAudio"),
    }
}
