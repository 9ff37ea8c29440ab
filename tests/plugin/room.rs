//! Room, measured with a crossfeed that does nothing.

use rig::measure::{Spectra, at_most, correlation, dot, energy, gain_db, largest, null_db, peak, thirds};
use rig::references::RATES;
use rig::responses::{direct_over_reverberant_db, iacc};
use rig::signal::{self, Stereo};

use crate::{RATE, play};

const ALONE: &str = "mode=Headphones model=Shelf shelf_depth=0";

fn room_of(settings: &str, sound: &Stereo) -> Stereo {
    play(&format!("{ALONE} {settings}"), sound).minus(&play(&format!("{ALONE} room=0"), sound))
}

/// Wide, centred and hard-panned.
fn sources(rate: f64) -> [Stereo; 3] {
    let pink = signal::pink(rate, 6.0, 1);
    [pink.mono(), pink.map(|_, r| (0.0, r)), pink]
}

#[test]
fn at_full_the_room_is_6_db_under_the_direct_sound() {
    for rate in RATES {
        let errors_db = sources(rate).map(|sound| {
            [0, 40, 100].map(|size| {
                (gain_db(&room_of(&format!("room=100 room_size={size}"), &sound), &sound) + 6.0).abs()
            })
        });
        at_most(2.0, largest(errors_db.concat()), "Room, distance from -6 dB");
    }
}

#[test]
fn the_room_is_absent_at_zero_and_proportional_above() {
    let sound = signal::pink(RATE, 1.0, 1);
    assert!(peak(&play(&format!("{ALONE} room=0"), &signal::impulse(RATE, 0.2)).after(0.001)) < 1e-12);
    let quarter = room_of("room=100", &sound).map(|l, r| (l / 4.0, r / 4.0));
    at_most(-110.0, null_db(&room_of("room=25", &sound), &quarter), "Room, proportion");
}

#[test]
fn at_the_defaults_the_room_colours_little_and_is_wide() {
    for rate in RATES {
        let (mut colours_db, mut correlations) = (vec![], vec![]);
        for sound in sources(rate) {
            let (output, input) = (Spectra::of(&play(ALONE, &sound)), Spectra::of(&sound));
            for hz in thirds(100.0, 10_000.0) {
                colours_db.push(output.gain_db(&input, hz).abs());
            }
            correlations.push(correlation(&room_of("", &sound)).abs());
        }
        at_most(1.5, largest(colours_db), "Room, colour");
        at_most(0.3, largest(correlations), "Room, correlation");
    }
}

/// Schroeder's backward integral, from -5 to -35 dB.
fn rt60_s(response: &Stereo) -> f64 {
    let (total, mut so_far) = (energy(response), 0.0);
    let left_db: Vec<f64> = response
        .frames()
        .map(|(l, r)| {
            so_far += f64::from(l * l + r * r);
            10.0 * (1.0 - so_far / total).max(1e-20).log10()
        })
        .collect();
    let [from, to] = [-5.0, -35.0].map(|level_db| left_db.partition_point(|&left| left > level_db));
    2.0 * (to - from) as f64 / response.rate
}

#[test]
fn room_size_sets_the_decay_from_150_to_500_ms() {
    for rate in RATES {
        for (size, expected_s) in [(0, 0.15), (50, 0.325), (100, 0.5)] {
            let measured_s =
                rt60_s(&room_of(&format!("room=100 room_size={size}"), &signal::impulse(rate, 1.0)));
            at_most(
                0.1,
                (measured_s / expected_s - 1.0).abs(),
                &format!("Room, RT60 of {measured_s:.3} s, relative error"),
            );
        }
    }
}

#[test]
fn reflections_start_after_5_ms_and_the_tail_has_no_flutter() {
    for rate in RATES {
        let response = room_of("room=100 room_size=100", &signal::impulse(rate, 0.5).mono());
        assert!(peak(&response.between(0.0, 0.005)) == 0.0);
        assert!(peak(&response.between(0.005, 0.03)) > peak(&response.after(0.03)));

        // A flutter is a tail that resembles itself some milliseconds later.
        let tail =
            |delay: usize| &response.left[response.frame_at(0.06) + delay..response.frame_at(0.3) + delay];
        let likeness = |delay| {
            dot(tail(0), tail(delay)).abs() / (dot(tail(0), tail(0)) * dot(tail(delay), tail(delay))).sqrt()
        };
        let delays = (response.frame_at(0.002)..response.frame_at(0.06)).step_by((rate / 44_100.0) as usize);
        at_most(0.3, largest(delays.map(likeness)), "Room, tail's likeness to itself");
    }
}

/// A real office has 5.6 dB and 0.78, and five captures of room simulators have 2 to 9 dB and 0.63 to 0.84.
#[test]
fn the_default_room_is_far_drier_than_a_real_one_and_the_office_preset_is_not() {
    let rows =
        [("", 16.3, 0.99), ("model=Speakers room=40", 11.8, 0.82), ("model=Speakers room=57", 8.7, 0.67)];
    let errors = rows.map(|(settings, stated_db, stated_iacc)| {
        let [left, centred] = [0.0, 1.0].map(|share| {
            // Adaptive Center first learns of a centred sound.
            let impulse = signal::impulse(RATE, 1.0).map(|l, _| (l, share * l));
            let sound = signal::white(RATE, 1.0, 1).mono().then(&signal::silence(RATE, 1.0)).then(&impulse);
            play(&format!("mode=Headphones {settings}"), &sound).after(2.0)
        });
        let (ratio_db, iacc) = (direct_over_reverberant_db(&left), iacc(&centred));
        println!("{settings}: {ratio_db:.1} dB, IACC {iacc:.2}");
        largest([(ratio_db - stated_db).abs() / 0.3, (iacc - stated_iacc).abs() / 0.02])
    });
    at_most(1.0, largest(errors), "Room's figures, as a share of their tolerance");
}
