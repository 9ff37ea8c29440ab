//! Single notes of sampled instruments, played by FluidSynth with its reverb and chorus off.

use std::path::Path;

use crate::programs::{command, decode, run};
use crate::signal::Stereo;

const SOUND_FONT: &str = "/usr/share/sounds/sf3/MuseScore_General_Full.sf3";
/// From one note to the next, in seconds. A note is cut off after the first, and the rest is silence.
const STEP_S: usize = 2;

/// A second of each pair of a General MIDI program and a key.
pub fn play(notes: &[(u8, u8)], rate: f64) -> Vec<Stereo> {
    assert!(
        Path::new(SOUND_FONT).exists(),
        "Debian has {SOUND_FONT} in the package musescore-general-soundfont."
    );
    // At MIDI's default tempo and 20 ticks to the beat, 40 are a second. Controller 120 ends all sound.
    let note =
        |&(program, key): &(u8, u8)| [0, 0xc0, program, 0, 0x90, key, 90, 44, 0xb0, 120, 0, 36, 0x80, key, 0];
    let track: Vec<u8> = notes.iter().flat_map(note).chain([0, 0xff, 0x2f, 0]).collect();
    let midi =
        [b"MThd\0\0\0\x06\0\0\0\x01\0\x14MTrk", &(track.len() as u32).to_be_bytes()[..], &track].concat();
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("notes.mid"), midi).unwrap();
    let options = "-q -n -i -R 0 -C 0 -O float -o synth.dynamic-sample-loading=1 -o synth.default-soundfont=";
    run(command(&format!("fluidsynth {options} -r {rate} -F notes.wav {SOUND_FONT} notes.mid"))
        .current_dir(&folder));
    let all = decode(&folder.path().join("notes.wav"), rate);
    (0..notes.len()).map(|i| all.between((STEP_S * i) as f64, (STEP_S * i + 1) as f64)).collect()
}
