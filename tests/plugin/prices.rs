//! What Mono Repair and Spread cost in sound. The manual warns of each, so each is held to its figure from both sides.

use std::f64::consts::TAU;

use rig::measure::{db, energy, gain_db, largest, median};
use rig::signal::{self, Stereo};

use crate::{RATE, play};

const REPAIR: &str = "phase=Linear mono_repair=100";

fn assert_about(stated: f64, tolerance: f64, measured: f64, what: &str) {
    println!("{what}: {measured:.1}");
    assert!((measured - stated).abs() <= tolerance, "{what} is {measured:.2}, and the docs say {stated}");
}

fn sound_of(seconds: f64, frame: impl Fn(f64) -> [f64; 2]) -> Stereo {
    let frames = (0..(seconds * RATE) as usize).map(|i| frame(i as f64 / RATE));
    Stereo::from_frames(RATE, frames.map(|[left, right]| (left as f32, right as f32)))
}

/// The range of each channel's gain under Mono Repair, over twentieths of a second, on the channel where it is larger.
fn tremolo_db(sound: &Stereo) -> f64 {
    let output = play(REPAIR, sound);
    largest([1.0, 0.0].map(|share| {
        let [after, before] = [&output, sound].map(|it| it.map(|l, r| (share * l, (1.0 - share) * r)));
        let gains_db = (20..70).map(|i| {
            let [after, before] =
                [&after, &before].map(|it| it.between(f64::from(i) / 20.0, f64::from(i + 1) / 20.0));
            gain_db(&after, &before)
        });
        largest(gains_db.clone()) + largest(gains_db.map(|gain_db| -gain_db))
    }))
}

#[test]
fn mono_repair_puts_a_tremolo_on_like_notes_that_are_panned_apart() {
    assert_about(
        2.9,
        0.2,
        tremolo_db(&signal::tones(RATE, 4.0, 440.0, 442.0)),
        "Tremolo of 440 against 442 Hz, in dB",
    );
    // Two takes of a power chord, each with twelve partials a string, and a few cents apart.
    let take = |t: f64, cents: [f64; 3]| {
        let strings =
            [110.0, 164.81, 220.0].into_iter().zip(cents).map(|(hz, cents)| hz * (cents / 1200.0).exp2());
        let partial = |hz: f64, n: f64| 0.05 * (TAU * hz * n * t + hz * n).sin() / n;
        strings.flat_map(|hz| (1..=12).map(move |n| partial(hz, n.into()))).sum::<f64>()
    };
    let guitars = sound_of(4.0, |t| [take(t, [0.0, 2.0, -3.0]), take(t, [6.0, -4.0, 3.0])]);
    assert_about(0.7, 0.2, tremolo_db(&guitars), "Tremolo of a double-tracked chord, in dB");
}

#[test]
fn a_quiet_opposed_note_after_a_loud_centred_one_waits_for_mono_repair() {
    let sound = sound_of(3.0, |t| {
        let tone = 0.5 * (TAU * 440.0 * t).sin();
        if t < 1.0 { [tone, tone] } else { [0.1 * tone, -0.1 * tone] }
    });
    let output = play(REPAIR, &sound);
    let is_lost = |ms: &u32| {
        let moment = output.between(1.0 + f64::from(*ms) / 1000.0, 1.01 + f64::from(*ms) / 1000.0);
        rig::mono::loss_db(&moment) > 6.0
    };
    let wait_ms = (0..1500).rfind(is_lost).unwrap();
    assert_about(410.0, 20.0, wait_ms.into(), "A note 20 dB under the last loses over 6 dB for so many ms");
}

#[test]
fn an_opposed_low_drum_gets_more_pre_echo_than_a_click() {
    let early_db = |hz: f64| {
        let drum = |t: f64| {
            if t < 0.5 { 0.0 } else { 0.5 * (TAU * hz * (t - 0.5)).sin() * ((0.5 - t) / 0.05).exp() }
        };
        let output = play(REPAIR, &sound_of(1.5, |t| [drum(t), -drum(t)]));
        0.5 * db(energy(&output.between(0.0, 0.499)) / energy(&output))
    };
    assert_about(
        -20.0,
        1.0,
        largest([50.0, 60.0, 80.0].map(early_db)),
        "A drum's energy over 1 ms early, in dB",
    );
}

#[test]
fn spread_makes_a_single_note_lean() {
    // Each semitone from middle C up three octaves, as a pure tone and with eight partials.
    for (partials, stated_db) in [(1, [5.0, 7.0]), (8, [3.0, 5.0])] {
        let lean_db = |semitone: i32| {
            let hz = 261.63 * (f64::from(semitone) / 12.0).exp2();
            let note = |t: f64| {
                (1..=partials).map(f64::from).map(|n| 0.2 * (TAU * hz * n * t).sin() / n).sum::<f64>()
            };
            let output = play("spread=40", &sound_of(0.3, |t| [note(t); 2])).after(0.1);
            gain_db(&output.map(|l, _| (l, l)), &output.map(|_, r| (r, r))).abs()
        };
        let leans_db: Vec<f64> = (0..=36).map(lean_db).collect();
        assert_about(
            stated_db[0],
            0.5,
            median(leans_db.clone()),
            &format!("{partials} partials: median lean in dB"),
        );
        assert_about(stated_db[1], 0.5, largest(leans_db), &format!("{partials} partials: most lean in dB"));
    }
}
