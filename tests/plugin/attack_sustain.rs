//! Attack Width and Sustain Width.

use rig::measure::{at_most, correlation, gain_db, largest, median, null_db};
use rig::rooms::{BEAT_S, drum_hits, room};
use rig::signal::{self, Stereo};

use crate::{PHASES, RATE, play};

const HITS: usize = 9;
/// A hit is its first 20 ms, and its tail is from 150 to 350 ms.
const HIT_S: [f64; 2] = [0.0, 0.02];
const TAIL_S: [f64; 2] = [0.15, 0.35];

fn in_a_room(hits: &Stereo) -> Stereo {
    hits.plus(&room(hits, 0.015, 0.8, -10.0, 7))
}

fn snares(rate: f64) -> Stereo {
    in_a_room(&drum_hits(rate, HITS, 190.0, 1.0, 1))
}

/// The side's gain over this part of each hit, as the median.
fn side_gain_db(input: &Stereo, output: &Stereo, [from_s, to_s]: [f64; 2]) -> f64 {
    let part = |sound: &Stereo, at_s: f64| sound.between(at_s + from_s, at_s + to_s).side();
    median(
        (1..=HITS)
            .map(|hit| BEAT_S * hit as f64)
            .map(|at_s| gain_db(&part(output, at_s), &part(input, at_s))),
    )
}

#[test]
fn a_drums_hit_gets_attack_width_and_its_room_sustain_width() {
    let drums = [("snare", 190.0, 1.0), ("tom", 110.0, 0.3), ("kick", 60.0, 0.1), ("hat", 0.0, 1.0)];
    for (rate, phase) in [(44_100.0, PHASES[0]), (48_000.0, PHASES[1]), (192_000.0, PHASES[0])] {
        for (name, body_hz, rattle) in drums {
            let input = in_a_room(&drum_hits(rate, HITS, body_hz, rattle, 1));
            let [tight, wide] = ["attack_width=0 sustain_width=200", "attack_width=200 sustain_width=50"]
                .map(|settings| play(&format!("{settings} {phase}"), &input));
            at_most(-8.0, side_gain_db(&input, &tight, HIT_S), &format!("A {name}'s hit at Attack 0 %"));
            at_most(
                -4.5,
                -side_gain_db(&input, &wide, HIT_S),
                &format!("A {name}'s hit at Attack 200 %, negated"),
            );
            let errors_db = [(&tight, 6.02), (&wide, -6.02)]
                .map(|(output, db)| side_gain_db(&input, output, TAIL_S) - db);
            at_most(0.5, largest(errors_db.map(f64::abs)), &format!("A {name}'s tail against Sustain"));
            at_most(-110.0, null_db(&tight.mid(), &input.mid()), "Attack and Sustain, mono sum");
        }
    }
}

#[test]
fn steady_sound_gets_sustain_width_alone() {
    let sounds = [
        ("white noise", signal::white(RATE, 5.0, 1), -30.0),
        ("pink noise", signal::pink(RATE, 5.0, 1), -30.0),
        ("50 Hz", signal::tones(RATE, 2.0, 50.0, 50.0).map(|l, r| (l, 0.3 * r)), -60.0),
        ("a chord", signal::chord(RATE, 2.0), -60.0),
    ];
    for (name, sound, limit_db) in sounds {
        let null = |(attack, sustain)| {
            let output = play(&format!("attack_width={attack} sustain_width={sustain}"), &sound).after(0.5);
            let side =
                sound.side().map(|side, _| ((1.0 - sustain / 100.0) * side, (sustain / 100.0 - 1.0) * side));
            gain_db(&output.minus(&sound.minus(&side).after(0.5)), &sound.after(0.5))
        };
        at_most(
            limit_db,
            largest([(200.0f32, 0.0f32), (0.0, 200.0)].map(null)),
            &format!("{name} against Sustain alone"),
        );
    }
}

#[test]
fn equal_settings_are_a_plain_gain_and_the_level_has_no_say() {
    let drums = snares(RATE);
    for phase in PHASES {
        let [equal, plain] = ["attack_width=160 sustain_width=160", "width=160"]
            .map(|settings| play(&format!("{settings} spread=50 width_low=50 {phase}"), &drums));
        at_most(-100.0, null_db(&equal, &plain), "Equal Attack and Sustain against Width");
    }
    let (settings, gain) = ("attack_width=0 sustain_width=200", 1e-4);
    let quiet = play(settings, &drums.map(|l, r| (gain * l, gain * r))).map(|l, r| (l / gain, r / gain));
    at_most(-90.0, null_db(&quiet, &play(settings, &drums)), "Attack and Sustain, 80 dB quieter");
}

#[test]
fn hits_in_the_treble_leave_a_low_pad_alone() {
    let hits = drum_hits(RATE, HITS, 0.0, 1.0, 1);
    let [left, right] = [&hits.left, &hits.right].map(|samples| signal::band(samples, RATE, 4000.0, RATE));
    let pad = signal::tones(RATE, hits.seconds(), 220.0, 220.0).map(|l, _| (0.2 * l, -0.1 * l));
    for settings in ["attack_width=0 sustain_width=200", "attack_width=200 sustain_width=50"] {
        let side =
            play(settings, &Stereo { rate: RATE, left: left.clone(), right: right.clone() }.plus(&pad))
                .side();
        let low = Stereo { left: signal::band(&side.left, RATE, 0.0, 1000.0), ..side }.mono();
        // Each stretch is five periods of the pad.
        let level_db = |i: u32| 0.3 + f64::from(i) * 0.005;
        let levels_db: Vec<f64> = (0..600)
            .map(level_db)
            .map(|at_s| gain_db(&low.between(at_s, at_s + 5.0 / 220.0), &pad.between(0.0, 5.0 / 220.0)))
            .collect();
        let range_db = largest(levels_db.iter().copied()) + largest(levels_db.iter().map(|db| -db));
        at_most(1.5, range_db, "The movement of a pad under hits");
    }
}

#[test]
fn the_guard_holds_its_floor_after_attack_and_sustain() {
    let drums = snares(RATE);
    for phase in PHASES {
        for settings in [
            "attack_width=200 sustain_width=200",
            "attack_width=200 sustain_width=50",
            "attack_width=0 sustain_width=200",
        ] {
            let [open, guarded] = ["Off", "On"]
                .map(|guard| play(&format!("width=300 {settings} guard={guard} {phase}"), &drums));
            let shortfall = |output: &Stereo| {
                let halves = (2..7).map(|half| [0.0, 0.5].map(|s| 0.5 * f64::from(half) + s));
                largest(halves.map(|[from_s, to_s]| {
                    correlation(&drums.between(from_s, to_s)).min(0.2)
                        - correlation(&output.between(from_s, to_s))
                }))
            };
            assert!(shortfall(&open) > 0.25, "{settings} needs no guard");
            at_most(0.25, shortfall(&guarded), &format!("Under the floor with {settings} {phase}"));
        }
    }
}

#[test]
fn the_end_of_an_attack_does_not_tick_on_a_bass_note() {
    let mut frame = 0.0;
    let note = signal::tones(RATE, 0.4, 100.0, 170.0).map(|l, r| {
        frame += 1.0;
        let gain = (0.5 - 0.5 * (std::f64::consts::PI * (frame / RATE / 0.015).min(1.0)).cos()) as f32;
        (gain * l, gain * r)
    });
    let click_db = rig::measure::click_db(&play("attack_width=0 sustain_width=200", &note), 0.025);
    at_most(-70.0, click_db, "Click at the end of an attack");
}
