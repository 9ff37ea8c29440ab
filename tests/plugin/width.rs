//! Spread, the three bands and Rotate.

use rig::measure::{Spectra, at_most, energy, gain_db, largest, null_db, peak, rms, thirds};
use rig::signal;

use crate::{TOOL_RATES, play, response_db};

#[test]
fn spread_decorrelates_mono_in_every_band_and_keeps_it_balanced() {
    for rate in TOOL_RATES {
        // An impulse has the spectrum of white noise, without its scatter.
        for (name, sound) in
            [("impulse", signal::impulse(rate, 2.0)), ("noise", signal::white(rate, 30.0, 1))]
        {
            let spectra = Spectra::of(&play("spread=100", &sound.mono()));
            let bands: Vec<[f64; 3]> = thirds(315.0, 16_000.0).map(|hz| spectra.moments(hz)).collect();
            let balances_db: Vec<f64> = bands.iter().map(|[l, r, _]| 10.0 * (l / r).log10().abs()).collect();
            let what = format!("Spread, {name} at {rate} Hz");
            at_most(
                0.1,
                largest(bands.iter().map(|[l, r, lr]| lr.abs() / (l * r).sqrt())),
                &format!("{what}, correlation"),
            );
            at_most(1.0, rms(&balances_db), &format!("{what}, RMS balance"));
            at_most(2.0, largest(balances_db), &format!("{what}, worst balance"));
        }
    }
}

#[test]
fn spread_keeps_drums_tight_and_bass_centred() {
    for rate in TOOL_RATES {
        let added = play("spread=100", &signal::impulse(rate, 0.5).mono()).side();
        at_most(1.0, 100.0 * energy(&added.after(0.016)) / energy(&added), "Spread, % of energy after 16 ms");
        let bass = play("spread=100", &signal::tones(rate, 1.0, 50.0, 50.0)).after(0.5);
        at_most(-12.0, gain_db(&bass.side(), &bass.mid()), "Spread, side at 50 Hz");
    }
}

#[test]
fn three_octaves_inside_a_band_the_side_has_its_gain() {
    for rate in TOOL_RATES {
        let (mut errors_db, mut leaks_db) = (vec![], vec![]);
        for (split_low, split_high) in
            [(200.0, 2000.0), (40.0, 1000.0), (1000.0, 1000.0), (200.0, 4000.0), (1000.0, 12_000.0)]
        {
            for case in 0..64 {
                let [low, mid, high] =
                    [case % 4, case / 4 % 4, case / 16].map(|i| [0.0, 10.0, 100.0, 200.0][i]);
                let settings = format!(
                    "width_low={low} width_mid={mid} width_high={high} split_low={split_low} split_high={split_high}"
                );
                let side_db = response_db(&settings, rate, -1.0);
                for (hz, percent) in [(split_low / 8.0, low), (split_high * 8.0, high)] {
                    match (hz < rate / 2.0, percent == 0.0) {
                        (true, true) => leaks_db.push(side_db(hz)),
                        (true, false) => {
                            errors_db.push((side_db(hz) - rig::measure::db(percent / 100.0)).abs())
                        }
                        (false, _) => {}
                    }
                }
            }
        }
        at_most(0.5, largest(errors_db), "Bands, error");
        at_most(-30.0, largest(leaks_db), "Bands, side at 0 %");
    }
}

#[test]
fn mid_width_sets_the_side_between_the_splits() {
    let side_db = response_db("width_mid=200 split_low=40 split_high=12k", 48_000.0, -1.0);
    at_most(0.5, (side_db(700.0) - 6.02).abs(), "Mid Width, error");
}

#[test]
fn equal_bands_are_a_plain_gain() {
    for sound in TOOL_RATES.map(|rate| signal::pink(rate, 0.5, 1)) {
        for percent in [0, 30, 170] {
            let bands =
                play(&format!("width_low={percent} width_mid={percent} width_high={percent}"), &sound);
            let gain = percent as f32 / 200.0;
            let expected = sound.map(|l, r| (0.5 * (l + r) + gain * (l - r), 0.5 * (l + r) - gain * (l - r)));
            at_most(-110.0, null_db(&bands, &expected), "Equal bands");
        }
    }
}

#[test]
fn rotate_keeps_the_energy_and_ends_in_one_speaker() {
    for sound in TOOL_RATES.map(|rate| signal::white(rate, 0.2, 1)) {
        for degrees in [-45, -10, 20, 45] {
            at_most(
                1e-4,
                gain_db(&play(&format!("rotate={degrees}"), &sound), &sound).abs(),
                "Rotate, energy",
            );
        }
        assert!(peak(&play("rotate=45", &sound.mono()).map(|l, _| (l, 0.0))) < 1e-6);
        assert!(peak(&play("rotate=-45", &sound.mono()).map(|_, r| (0.0, r))) < 1e-6);
    }
}
