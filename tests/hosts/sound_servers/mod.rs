//! The filters in PulseAudio and PipeWire.

mod desktop;
mod recipes;

use rig::measure::dot;
use rig::signal::Stereo;
use rig::sound_servers::{Home, Kind, RATE};

/// A hard-left tone.
fn tone() -> Stereo {
    rig::signal::tones(RATE, 3.0, 400.0, 0.0)
}

/// A server may drop or delay a moment of sound, so this compares each ear's usual level.
fn level_error_db(heard: &Stereo, expected: &Stereo) -> f64 {
    let [heard, expected] = [heard, expected].map(usual_levels_db);
    rig::measure::largest([0, 1].map(|ear| (heard[ear] - expected[ear]).abs()))
}

/// Each ear's median over the fiftieths of a second that sound.
fn usual_levels_db(sound: &Stereo) -> [f64; 2] {
    let energies = |samples: &[f32]| {
        samples.chunks_exact(RATE as usize / 50).map(|piece| dot(piece, piece)).collect::<Vec<_>>()
    };
    let (left, right) = (energies(&sound.left), energies(&sound.right));
    [&left, &right].map(|ear| {
        let sounding =
            ear.iter().zip(&left).filter(|(_, left)| **left > 1e-3).map(|(energy, _)| energy.max(1e-6));
        10.0 * rig::measure::median(sounding).log10()
    })
}
