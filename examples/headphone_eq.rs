//! Prints a headphone profile's response at 48 kHz: `Hz left_dB right_dB` for each third of an octave.
//!
//! ```sh
//! cargo run --example headphone_eq -- ParametricEQ.txt
//! ```

use std::error::Error;
use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;
use std::process::ExitCode;

use stereofx::EqProfile;

fn print_response(file: &Path) -> Result<(), Box<dyn Error>> {
    let mut bytes = Vec::new();
    File::open(file)?.take(EqProfile::MOST_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    let profile = EqProfile::parse(bytes)?;
    for hz in (-17..=13).map(|third| 1000.0 * 10f64.powf(f64::from(third) / 10.0)) {
        let [left_db, right_db] = profile.response_db(hz, 48_000.0);
        writeln!(std::io::stdout(), "{hz:.2} {left_db:.3} {right_db:.3}")?;
    }
    Ok(())
}

fn main() -> ExitCode {
    let [file] = &std::env::args_os().skip(1).collect::<Vec<_>>()[..] else {
        eprintln!("Usage: headphone_eq FILE");
        return ExitCode::FAILURE;
    };
    let printed =
        print_response(Path::new(file)).inspect_err(|error| eprintln!("{}: {error}", file.display()));
    if printed.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
