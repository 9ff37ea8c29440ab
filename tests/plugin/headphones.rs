//! Adaptive Center and the Speakers model.

use rig::measure::{Spectra, at_most, gain_db, largest, null_db, thirds};
use rig::references::RATES;
use rig::{cues, signal};

use crate::{RATE, play, response_db};

const ADAPTIVE: &str = "mode=Headphones room=0";
const FIXED: &str = "mode=Headphones room=0 adaptive_center=Off";

#[test]
fn the_fixed_centre_lifts_centred_bass_by_4_db() {
    assert!((response_db(FIXED, RATE, 1.0)(5.0) - 4.08).abs() < 0.01);
}

#[test]
fn with_adaptive_center_mono_is_flat_after_a_second() {
    for rate in RATES {
        let (wide, mono) =
            (signal::pink(rate, 2.0, 1).map(|l, _| (l, -l)), signal::pink(rate, 2.0, 2).mono());
        let (output, input) =
            (Spectra::of(&play(ADAPTIVE, &wide.then(&mono)).after(3.0)), Spectra::of(&mono.after(1.0)));
        at_most(
            0.1,
            largest(thirds(25.0, 16_000.0).map(|hz| output.gain_db(&input, hz).abs())),
            "Adaptive Center, mono",
        );
    }
}

#[test]
fn with_adaptive_center_a_panned_source_gets_the_fixed_crossfeed() {
    for rate in RATES {
        let sound = signal::pink(rate, 1.0, 1).mono().then(&signal::pink(rate, 2.0, 2).map(|l, _| (l, 0.0)));
        let [adaptive, fixed] =
            [ADAPTIVE, FIXED].map(|settings| Spectra::of(&play(settings, &sound).after(2.0)));
        let errors_db = thirds(25.0, 16_000.0).flat_map(|hz| {
            [0, 1].map(|ear| 10.0 * (adaptive.moments(hz)[ear] / fixed.moments(hz)[ear]).log10().abs())
        });
        at_most(0.1, largest(errors_db), "Adaptive Center, hard-panned");
    }
}

#[test]
fn adaptive_center_holds_still_in_silence() {
    let bass = signal::tones(RATE, 1.5, 60.0, 60.0);
    let output = play(ADAPTIVE, &bass.then(&signal::silence(RATE, 5.0)).then(&bass));
    at_most(
        0.01,
        gain_db(&output.between(6.5, 6.55), &bass.between(0.0, 0.05)).abs(),
        "Adaptive Center, after silence",
    );
}

#[test]
fn adaptive_center_does_not_pump_with_a_centred_beat() {
    // A 40 Hz tone in both channels shows the mid's gain, under wide noise and a loud centred beat.
    let (noise, mut frame) = (signal::white(RATE, 6.0, 1), 0);
    let tone = signal::tones(RATE, 6.0, 40.0, 3000.0);
    let sound = noise.map(|l, r| {
        let centre = 0.05 * tone.left[frame] + if frame % 24_000 < 4800 { tone.right[frame] } else { 0.0 };
        frame += 1;
        (centre + 0.1 * l, centre + 0.1 * r)
    });
    let output = play(ADAPTIVE, &sound);
    let gains_db = (20..59).map(|i| {
        let [output, input] = [&output, &sound]
            .map(|sound| Spectra::of(&sound.between(i as f64 / 10.0, (i + 1) as f64 / 10.0)));
        output.gain_db(&input, 40.0)
    });
    at_most(
        0.5,
        largest(gains_db.clone()) + largest(gains_db.map(|gain| -gain)),
        "Adaptive Center, swing of the bass",
    );
}

fn cue_errors(settings: &str, angle: f64, rate: f64) -> [f64; 2] {
    cues::error(&cues::of_response(&play(&format!("{FIXED} {settings}"), &signal::impulse(rate, 1.0))), angle)
}

#[test]
fn speakers_gives_the_cues_of_a_measured_head() {
    for step in 0..=18 {
        let angle = 15.0 + 2.5 * f64::from(step);
        let errors =
            RATES.map(|rate| cue_errors(&format!("model=Speakers speaker_angle={angle}"), angle, rate));
        let [level_db, time_us] = if angle == 30.0 { [1.2, 35.0] } else { [2.6, 45.0] };
        at_most(level_db, largest(errors.map(|error| error[0])), &format!("Speakers at {angle}°, dB"));
        at_most(time_us, largest(errors.map(|error| error[1])), &format!("Speakers at {angle}°, µs"));
    }
}

/// These scores were measured apart from this project, so they check the method.
#[test]
fn the_other_models_score_as_they_are_known_to() {
    for (model, known) in [("Lankila", [2.6, 166.0]), ("Bauer", [8.2, 160.0]), ("Shelf", [9.2, 242.0])] {
        let error = cue_errors(&format!("model={model}"), 30.0, 44_100.0);
        println!("{model} at 30°: {error:.1?}");
        assert!((error[0] - known[0]).abs() < 0.1 && (error[1] - known[1]).abs() < 3.0, "{model}: {error:?}");
    }
}

#[test]
fn speakers_leaves_mono_untouched() {
    for mono in RATES.map(|rate| signal::white(rate, 0.2, 1).mono()) {
        at_most(-110.0, null_db(&play(&format!("{FIXED} model=Speakers"), &mono), &mono), "Speakers, mono");
    }
}
