//! The mono sum, Bass Mono and Mono Guard.

use rig::clap::Event;
use rig::measure::{at_most, correlation, gain_db, largest, null_db};
use rig::signal::{self, Stereo};

use crate::{RATE, TOOL_RATES, bits, inactive, play, plugin, response_db};

/// Noise whose channels correlate by this much.
fn noise(rate: f64, seconds: f64, correlation: f32) -> Stereo {
    signal::white(rate, seconds, 1)
        .map(|a, b| (a, correlation * a + (1.0 - correlation * correlation).sqrt() * b))
}

#[test]
fn bass_mono_takes_the_side_out_of_the_bass_only() {
    for rate in TOOL_RATES {
        for cutoff in [20.0, 120.0, 500.0] {
            let side_db = response_db(&format!("bass_mono=On bass_mono_cutoff={cutoff}"), rate, -1.0);
            at_most(-11.0, side_db(cutoff / 2.0), "Bass Mono, an octave under");
            at_most(-23.0, side_db(cutoff / 4.0), "Bass Mono, two octaves under");
            at_most(
                0.5,
                largest((2 * cutoff as usize..20_000).map(|hz| side_db(hz as f64).abs())),
                "Bass Mono, above",
            );
        }
    }
}

#[test]
fn bass_mono_and_the_guard_leave_the_mono_sum_alone_in_every_mode() {
    for sound in TOOL_RATES.map(|rate| signal::pink(rate, 1.0, 1)) {
        for mode in ["Width", "Widen", "Headphones", "Chain"] {
            let without = play(&format!("mode={mode} width=300"), &sound);
            let with =
                play(&format!("mode={mode} width=300 bass_mono=On bass_mono_cutoff=500 guard=On"), &sound);
            at_most(-110.0, null_db(&with.mid(), &without.mid()), "Bass Mono and Mono Guard, mono sum");
            assert!(gain_db(&with.side(), &without.side()) < -0.1, "{mode}");
        }
    }
}

#[test]
fn after_a_second_the_guard_holds_the_lower_of_its_floor_and_the_input() {
    for rate in TOOL_RATES {
        let mut errors = vec![];
        for (input, balance) in [(0.8, 1.0), (0.8, 0.3), (0.4, 1.0), (0.0, 1.0), (-0.5, 1.0)] {
            let sound = noise(rate, 1.5, input).map(|l, r| (l, balance * r));
            for effect in ["width=600", "width=1000", "mode=Widen widen_crossfeed=80", "spread=100 width=300"]
            {
                for floor in [0.0, 0.2, 0.9] {
                    let output = play(&format!("{effect} guard=On guard_floor={floor}"), &sound).after(1.0);
                    errors.push((correlation(&output) - f64::min(floor, input.into())).abs());
                }
            }
        }
        at_most(0.05, largest(errors), "Mono Guard, steady error");
    }
}

#[test]
fn the_guard_is_as_exact_on_pink_noise_and_a_second_after_a_control_moves() {
    for rate in TOOL_RATES {
        let sound = signal::pink(rate, 4.0, 1).map(|a, b| (a, 0.6 * a + 0.8 * b));
        at_most(
            0.05,
            (correlation(&play("width=600 guard=On", &sound).after(1.0)) - 0.2).abs(),
            "Mono Guard, pink",
        );

        let (sound, mut plugin) = (noise(rate, 3.0, 0.6), plugin("width=600 guard=On", rate));
        for (change, floor) in
            [("", 0.2), ("width=300", 0.2), ("guard_floor=0.5", 0.5), ("guard_floor=0", 0.0)]
        {
            plugin.set(change);
            at_most(
                0.05,
                (correlation(&plugin.play(&sound).between(1.0, 1.3)) - floor).abs(),
                &format!("Mono Guard, after `{change}`"),
            );
        }
    }
}

#[test]
fn the_guard_changes_nothing_while_the_correlation_is_safe() {
    for rate in TOOL_RATES {
        for (settings, input) in [("width=130", 0.8), ("width=100", -0.6), ("width=70", 0.0)] {
            let sound = noise(rate, 2.0, input);
            assert!(
                bits(&play(&format!("{settings} guard=On"), &sound)) == bits(&play(settings, &sound)),
                "{settings}"
            );
        }
    }
}

#[test]
fn the_guard_lets_go_once_it_is_safe_again() {
    for rate in TOOL_RATES {
        let sound = noise(rate, 1.0, 0.3).then(&noise(rate, 6.0, 0.95));
        assert!(play("width=200 guard=On", &sound).after(6.5) == play("width=200", &sound).after(6.5));
    }
}

#[test]
fn the_guard_holds_still_in_silence() {
    for rate in TOOL_RATES {
        let sound = noise(rate, 2.0, 0.5);
        let output = play("width=600 guard=On", &sound.then(&signal::silence(rate, 5.0)).then(&sound));
        let jump_db = gain_db(&output.between(7.0, 7.05).side(), &sound.between(0.0, 0.05).side())
            - gain_db(&output.between(1.95, 2.0).side(), &sound.after(1.95).side());
        at_most(0.1, jump_db.abs(), "Mono Guard, jump after silence");
    }
}

#[test]
fn a_control_that_cannot_be_heard_does_not_move_the_guard() {
    // A narrow passage follows a wide one, so that the guard is slowly letting go when the control moves.
    let sound = noise(RATE, 0.3, 0.3).then(&noise(RATE, 0.15, 0.95));
    let contexts = [
        "width=400",
        "mode=Widen widen_feedback=0 widen_crossfeed=60",
        "mode=Chain width=1000 model=Shelf room=0",
    ];
    for context in contexts {
        let [free, guarded] = ["Off", "On"].map(|state| format!("{context} guard={state}"));
        let (still, mut unheard) = ([&free, &guarded].map(|settings| play(settings, &sound)), 0);
        for parameter in inactive().parameters().iter().filter(|parameter| !parameter.name.contains("Guard"))
        {
            let moved = |settings: &str| {
                let mut plugin = plugin(settings, RATE);
                let far = if plugin.value(parameter.id) == parameter.max { 0.0 } else { parameter.max };
                plugin.automate(&sound, &[Event::value(sound.frame_at(0.33), parameter.id, far)], || 512)
            };
            if null_db(&moved(&free), &still[0]) < -110.0 {
                unheard += 1;
                assert!(null_db(&moved(&guarded), &still[1]) < -100.0, "{} with `{context}`", parameter.name);
            }
        }
        assert!(unheard >= 10);
    }
}
