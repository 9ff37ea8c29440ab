//! StereoFX as a program of its own, on JACK or the system's audio. `--help` lists the options.

use std::process::ExitCode;

fn main() -> ExitCode {
    if stereofx::run_standalone() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
