//! Mono Guard in Linear, on noise. `tests/recordings/music.rs` has it on music.

use rig::measure::{at_most, correlation, largest, null_db};
use rig::octaves::{self, CENTRES_HZ};
use rig::signal::{self, Stereo};

use crate::{TOOL_RATES, play};

fn with_and_without_guard(settings: &str, sound: &Stereo) -> [Stereo; 2] {
    ["On", "Off"].map(|state| play(&format!("{settings} phase=Linear guard={state}"), sound))
}

fn octave_of(samples: &[f32], rate: f64, centre_hz: f64) -> Vec<f32> {
    signal::band(samples, rate, centre_hz / 2f64.sqrt(), centre_hz * 2f64.sqrt())
}

/// Pink noise with a faint side, which is stronger in one octave.
fn wide_in_one_octave(rate: f64, centre_hz: f64) -> Stereo {
    let noise = signal::pink(rate, 8.0, 7);
    let octave = octave_of(&noise.right, rate, centre_hz);
    let sides = noise.right.iter().zip(octave).map(|(all, octave)| 0.06 * all + 0.5 * octave);
    Stereo::from_frames(rate, noise.left.iter().zip(sides).map(|(mid, side)| (mid + side, mid - side)))
}

#[test]
fn an_unsafe_octave_ends_near_its_target_and_those_two_away_keep_their_width() {
    let (mut errors, mut losses_db) = (vec![], vec![]);
    for rate in TOOL_RATES {
        for (unsafe_one, centre_hz) in CENTRES_HZ.into_iter().enumerate() {
            let input = wide_in_one_octave(rate, centre_hz);
            for floor in [0.0, 0.2, 0.4] {
                let [guarded, free] =
                    with_and_without_guard(&format!("width=400 guard_floor={floor}"), &input)
                        .map(|output| octaves::of(&output.after(2.0)));
                assert!(free[unsafe_one].correlation < -0.5);
                errors.push(guarded[unsafe_one].correlation - floor);
                let far = (0..CENTRES_HZ.len()).filter(|octave| octave.abs_diff(unsafe_one) >= 2);
                losses_db.extend(far.map(|i| 10.0 * (free[i].side_energy / guarded[i].side_energy).log10()));
            }
        }
    }
    // The worst place for an octave's edge is half-way between two of the guard's bands.
    for centre_hz in CENTRES_HZ.map(|hz| hz * 2f64.powf(0.25)) {
        let input = wide_in_one_octave(44_100.0, centre_hz);
        let output = play("width=400 phase=Linear guard=On", &input).after(2.0);
        let [left, right] =
            [&output.left, &output.right].map(|channel| octave_of(channel, input.rate, centre_hz));
        errors.push(correlation(&Stereo { left, right, ..output }) - 0.2);
    }
    at_most(0.25, largest(errors.iter().copied()), "An unsafe octave over its target");
    at_most(0.05, largest(errors.iter().map(|error| -error)), "An unsafe octave under its target");
    at_most(0.5, largest(losses_db), "Width lost two octaves away, in dB");
}

#[test]
fn where_all_is_safe_or_nothing_is_widened_the_guard_changes_nothing() {
    let mut nulls_db = vec![];
    for (rate, seed) in TOOL_RATES.into_iter().flat_map(|rate| [(rate, 5), (rate, 6)]) {
        for noise in [signal::pink(rate, 5.0, seed), signal::white(rate, 5.0, seed)] {
            let safe = noise.map(|mid, side| (mid + 0.2 * side, mid - 0.2 * side));
            let opposed = noise.map(|l, r| (l, 0.5 * r - l));
            for (settings, input) in [("width=150", &safe), ("", &noise), ("width=80", &opposed)] {
                let [guarded, free] = with_and_without_guard(settings, input);
                nulls_db.push(null_db(&guarded, &free));
            }
        }
    }
    at_most(-100.0, largest(nulls_db), "Linear's guard where it is not needed");
}

#[test]
fn the_guard_is_there_when_a_wide_sound_begins() {
    let noise = signal::white(48_000.0, 1.0, 1);
    let input =
        noise.mono().map(|l, r| (0.05 * l, 0.05 * r)).then(&noise.map(|m, s| (m + 0.5 * s, m - 0.5 * s)));
    let [guarded, free] =
        with_and_without_guard("width=600", &input).map(|output| correlation(&output.between(1.0, 1.01)));
    assert!(free < -0.7);
    at_most(0.15, 0.2 - guarded, "The first 10 ms of a wide sound, under the target");
}
