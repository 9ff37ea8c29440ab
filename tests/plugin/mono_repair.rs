//! Mono Repair on synthetic sound. `tests/recordings` has music and sampled instruments.

use rig::clap::Event;
use rig::measure::{at_most, click_db, db, energy, gain_db, largest, null_db, peak};
use rig::signal::{self, Stereo};
use rig::{host_id, mono};

use crate::{HOST_TIMING, PHASES, RATE, bits, play, plugin};

const REPAIR: &str = "phase=Linear mono_repair=100";

fn opposed(sound: &Stereo) -> Stereo {
    sound.map(|l, _| (l, -l))
}

#[test]
fn spoilt_noise_comes_back_to_3_db_at_its_level_and_in_its_place() {
    for rate in [44_100.0, 48_000.0, 192_000.0] {
        let noise = signal::pink(rate, 5.0, 1).map(|a, b| (a + 0.3 * b, 0.5 * a - 0.3 * b));
        for (input, name) in mono::spoilt(&noise, &signal::pink(rate, 5.0, 2)).iter().zip(mono::SPOILINGS) {
            let figures = mono::worst_thirds(&input.after(1.0), &play(REPAIR, input).after(1.0));
            for ((limit, what), figure) in
                [(3.6, "loss"), (0.5, "level"), (1.0, "balance")].into_iter().zip(figures)
            {
                at_most(limit, figure, &format!("{name} at {rate} Hz, {what}"));
            }
        }
    }
}

#[test]
fn at_half_it_moves_half_the_energy_and_in_minimum_none() {
    let sound = opposed(&signal::pink(RATE, 2.0, 1));
    let loss_db = mono::loss_db(&play("phase=Linear mono_repair=50", &sound));
    at_most(0.1, (loss_db - db(2.0)).abs(), "Mono Repair at 50 %, from a quarter in the mid");
    assert!(bits(&play("mono_repair=100", &sound)) == bits(&sound));
    assert_eq!(plugin(REPAIR, RATE).latency_frames(), plugin(PHASES[1], RATE).latency_frames());
}

#[test]
fn mono_and_panned_sound_are_left_alone() {
    for source in [signal::pink(RATE, 1.0, 1), signal::chord(RATE, 1.0), signal::impulse(RATE, 1.0)] {
        for (left, right) in [(1.0, 1.0), (1.0, 0.0), (0.0, 1.0), (0.3, 1.0)] {
            let sound = source.map(|l, _| (left * l, right * l));
            assert!(play(REPAIR, &sound) == sound);
        }
    }
}

#[test]
fn an_opposed_offset_does_not_set_it_off() {
    let sound = signal::pink(RATE, 3.0, 1).map(|l, _| (0.01 * l + 0.0178, 0.01 * l - 0.0178));
    let [output, input] = [play(REPAIR, &sound), sound].map(|sound| sound.between(2.0, 2.8));
    at_most(-100.0, null_db(&output, &input), "Mono Repair on mono noise with an offset");
}

#[test]
fn on_steady_sound_it_settles() {
    let phases = (0..12).flat_map(|step| [55.0, 220.0, 1234.0].map(|hz| (hz, f64::from(120 + 10 * step))));
    let tones =
        phases.map(|(hz, degrees)| mono::doubled(&signal::tones(RATE, 2.0, hz, hz), degrees / 0.36 / hz));
    let noises = [0.0, 0.5].map(|mid| signal::pink(RATE, 6.0, 1).map(|a, b| (a + mid * b, mid * b - a)));
    // The range of the gain in stereo and in mono, against the stereo input, over tenths of a second.
    let ranges_db = |sound: Stereo| {
        let output = play(REPAIR, &sound);
        [output.mid(), output].map(|output| {
            let tenth = |sound: &Stereo, i: usize| sound.between(i as f64 / 10.0, (i + 1) as f64 / 10.0);
            let gains_db = (8..10 * sound.seconds() as usize - 2)
                .map(|i| gain_db(&tenth(&output, i), &tenth(&sound, i)));
            largest(gains_db.clone()) + largest(gains_db.map(|gain_db| -gain_db))
        })
    };
    let [tones, noises]: [Vec<_>; 2] = [tones.map(ranges_db).collect(), noises.map(ranges_db).into()];
    for (ranges_db, name, limit) in [(tones, "tones", 0.3), (noises, "noise", 1.5)] {
        at_most(limit, largest(ranges_db.iter().map(|db| db[0])), &format!("Movement in mono on {name}"));
        at_most(limit, largest(ranges_db.iter().map(|db| db[1])), &format!("Movement in stereo on {name}"));
    }
}

#[test]
fn little_of_an_opposed_click_comes_before_it() {
    let click = signal::silence(RATE, 0.5).then(&opposed(&signal::impulse(RATE, 0.5)));
    let output = play(REPAIR, &click);
    for (lead_ms, limit_db) in [(1.0, -20.0), (5.0, -30.0), (20.0, -45.0)] {
        let early = output.between(0.0, 0.5 - lead_ms / 1000.0);
        println!("Its peak is {:.1} dB", db(peak(&early) / peak(&output)));
        at_most(
            limit_db,
            0.5 * db(energy(&early) / energy(&output)),
            &format!("Energy over {lead_ms} ms early"),
        );
    }
}

#[test]
fn it_does_not_click_while_it_has_work() {
    let tones = signal::tones(RATE, 3.0, 100.0, 170.0).map(|a, b| (0.5 * a + 0.3 * b, -0.4 * a - 0.5 * b));
    let mut clicks_db = vec![];
    for timing in [PHASES[1], HOST_TIMING] {
        for id in ["mono_repair", "polarity", "align", "bypass", "width_low", "spread"] {
            let jump = |i: usize| Event::value(24_000 + 7013 * i, host_id(id), (i % 2) as f64);
            let mut plugin = plugin(&format!("{timing} mono_repair=100 width_high=150"), RATE);
            clicks_db.push(click_db(
                &plugin.automate(&tones, &(0..12).map(jump).collect::<Vec<_>>(), || 512),
                0.45,
            ));
        }
    }
    at_most(-70.0, largest(clicks_db), "Click under Mono Repair");
}

#[test]
fn the_later_stages_take_the_repaired_sound_as_their_input() {
    let sound = opposed(&signal::pink(RATE, 3.0, 1));
    let repaired = play(REPAIR, &sound);
    for settings in ["width=300 guard=On", "width_low=0 width_high=200 spread=50", "width=0 mix=50"] {
        let [together, in_turn] = [(REPAIR, &sound), (PHASES[1], &repaired)]
            .map(|(first, sound)| play(&format!("{first} {settings}"), sound).between(1.0, 2.7));
        at_most(-30.0, gain_db(&together.minus(&in_turn), &in_turn), &format!("Mono Repair with {settings}"));
    }
}
