//! Spread Detune.

use std::f64::consts::TAU;

use rig::measure::{at_most, correlation, gain_db, largest, lean_db, median, null_db};
use rig::signal::{self, Stereo};

use crate::{RATE, TOOL_RATES, bits, play, plugin};

/// Each semitone of three octaves from middle C, for half a second. The partials fall as a sawtooth's do.
fn scale(rate: f64, partials: usize) -> Stereo {
    let frames = (0..37).flat_map(|semitone| {
        let hz = 261.63 * (f64::from(semitone) / 12.0).exp2();
        (0..rate as usize / 2).map(move |frame| {
            let partial = |n: usize| (TAU * hz * n as f64 * frame as f64 / rate).sin() / n as f64;
            let sample = 0.25 * (1..=partials).map(partial).sum::<f64>() as f32;
            (sample, sample)
        })
    });
    Stereo::from_frames(rate, frames)
}

#[test]
fn no_note_of_a_melody_stays_on_one_side() {
    for (rate, (partials, most_db)) in
        TOOL_RATES.into_iter().flat_map(|rate| [(1, 2.5), (8, 2.0)].map(|it| (rate, it)))
    {
        let output = play("spread=40 spread_detune=12", &scale(rate, partials));
        let leans_db =
            || (0..37).map(|note| lean_db(&output.between(0.5 * f64::from(note), 0.5 * f64::from(note + 1))));
        at_most(1.0, median(leans_db()), &format!("Detune, median lean with {partials} partials"));
        at_most(most_db, largest(leans_db()), &format!("Detune, most lean with {partials} partials"));
    }
}

#[test]
fn the_copy_is_out_of_tune_by_the_setting_for_nine_tenths_of_the_time() {
    for (rate, cents) in TOOL_RATES.into_iter().flat_map(|rate| [5.0, 12.0, 25.0].map(|it| (rate, it))) {
        let tone = signal::tones(rate, 15.0, 1000.0, 1000.0);
        let copy = play(&format!("spread=100 spread_detune={cents}"), &tone).side().after(0.1).left;
        let rising = copy.windows(2).enumerate().filter(|(_, pair)| pair[0] < 0.0 && pair[1] >= 0.0);
        let crossings: Vec<f64> =
            rising.map(|(i, pair)| i as f64 + f64::from(pair[0] / (pair[0] - pair[1]))).step_by(10).collect();
        let is_off =
            |pair: &&[f64]| ((1200.0 * (0.01 * rate / (pair[1] - pair[0])).log2()).abs() - cents).abs() > 2.0;
        let share = crossings.windows(2).filter(is_off).count() as f64 / crossings.len() as f64;
        at_most(0.1, share, "Detune, share of the time off its pitch");
    }
}

#[test]
fn the_copy_is_flat_and_the_correlation_and_the_mono_sum_stay() {
    let (with, without) = ("spread=40 spread_detune=12", "spread=40");
    for rate in TOOL_RATES {
        for hz in [500.0, 4000.0, 8000.0, 12_000.0] {
            let tone = signal::tones(rate, 2.0, hz, hz);
            at_most(
                1.0,
                gain_db(&play(with, &tone).side(), &play(without, &tone).side()).abs(),
                "Detune, the copy's gain",
            );
        }
        for noise in [signal::pink(rate, 4.0, 1).mono(), signal::white(rate, 4.0, 1).mono()] {
            let output = play(with, &noise);
            let change = correlation(&output) - correlation(&play(without, &noise));
            at_most(0.05, change.abs(), "Detune, change of correlation");
            at_most(-130.0, null_db(&output.mid(), &noise), "Detune, mono sum");
        }
    }
}

#[test]
fn back_at_zero_detune_is_exactly_absent() {
    let noise = signal::white(RATE, 0.5, 1);
    let [used, plain] = ["spread=40 spread_detune=12", "spread=40"].map(|settings| {
        let mut plugin = plugin(settings, RATE);
        plugin.play(&noise);
        plugin.set("spread_detune=0");
        plugin.play(&noise).after(0.2)
    });
    assert!(bits(&used) == bits(&plain));
}
