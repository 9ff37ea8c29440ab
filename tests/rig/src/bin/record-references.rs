//! Records what FFmpeg makes of the reference input, for the tests that run without FFmpeg.

use rig::programs::{command, run, through_ffmpeg};
use rig::references::{ALL, RATES, input, thinned};

fn main() -> std::io::Result<()> {
    for reference in ALL {
        let outputs = RATES.map(|rate| thinned(&through_ffmpeg(&input(rate), reference.filter)).to_bytes());
        std::fs::write(reference.file(), outputs.concat())?;
    }
    println!(
        "Recorded {} references with {}",
        ALL.len(),
        run(&mut command("ffmpeg -version")).lines().next().unwrap()
    );
    Ok(())
}
