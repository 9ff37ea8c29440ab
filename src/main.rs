//! The `stereofx` command.

fn main() -> std::process::ExitCode {
    stereofx::run_command()
}
