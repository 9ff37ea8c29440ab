//! A DC offset is no sound, and moves no detector.

use rig::measure::{at_most, correlation, gain_db, largest};
use rig::signal::{self, Stereo};

use crate::{PHASES, RATE, play};

/// -35 dBFS: centred, opposed and in one channel.
const OFFSETS: [(f32, f32); 3] = [(0.0178, 0.0178), (0.0178, -0.0178), (0.0, -0.0178)];

/// About 10 dB under the offsets.
fn quiet_noise() -> Stereo {
    signal::pink(RATE, 4.0, 3).map(|a, b| (0.05 * a, 0.05 * (0.6 * a + 0.8 * b)))
}

/// The audible part of the output without an offset, and with each.
fn outputs(settings: &str, sound: &Stereo, [from_s, to_s]: [f64; 2]) -> (Stereo, [Stereo; 3]) {
    let audible = |(left, right): (f32, f32)| {
        let output = play(settings, &sound.map(|l, r| (l + left, r + right))).between(from_s, to_s);
        let [left, right] =
            [&output.left, &output.right].map(|channel| signal::band(channel, RATE, 20.0, 20e3));
        Stereo { rate: RATE, left, right }
    };
    (audible((0.0, 0.0)), OFFSETS.map(audible))
}

#[test]
fn an_offset_does_not_move_either_guard() {
    for (phase, bass_mono) in PHASES.into_iter().flat_map(|phase| [(phase, "Off"), (phase, "On")]) {
        let settings = format!("width=400 guard=On bass_mono={bass_mono} bass_mono_cutoff=30 {phase}");
        let (plain, moved) = outputs(&settings, &quiet_noise(), [1.0, 3.0]);
        for top_hz in [90.0, 20e3] {
            let reached = |sound: &Stereo| {
                let [left, right] = [&sound.left, &sound.right].map(|x| signal::band(x, RATE, 20.0, top_hz));
                correlation(&Stereo { rate: RATE, left, right })
            };
            let errors = moved.iter().map(|moved| (reached(moved) - reached(&plain)).abs());
            at_most(
                0.05,
                largest(errors),
                &format!("Correlation up to {top_hz} Hz with an offset, `{settings}`"),
            );
        }
    }
}

#[test]
fn an_offset_moves_neither_auto_gain_nor_adaptive_center() {
    let (wide, mono) = (quiet_noise(), quiet_noise().mono());
    for (settings, sound) in [
        ("width=400 auto_gain=On", &wide),
        ("mode=Headphones room=0", &wide),
        ("mode=Headphones room=0", &mono),
    ] {
        let (plain, moved) = outputs(settings, sound, [3.0, 4.0]);
        let errors_db = moved.iter().map(|moved| gain_db(&moved.mid(), &plain.mid()).abs());
        at_most(0.1, largest(errors_db), &format!("Level in dB with an offset, `{settings}`"));
    }
}
