//! Polarity, Mid Gain, Balance and Band Solo.

use rig::measure::{at_most, largest, null_db};
use rig::references::RATES;
use rig::signal;

use crate::{PHASES, RATE, bits, play, response_db};

#[test]
fn polarity_inverts_the_input_before_all_else_but_not_in_bypass() {
    let sound = signal::pink(RATE, 0.5, 1).map(|l, r| (l, 0.8 * l + 0.2 * r));
    for phase in PHASES {
        let settings = rig::everything(&format!("{phase} polarity=Normal"));
        for (choice, left, right) in [("Left", -1.0, 1.0), ("Right", 1.0, -1.0), ("Both", -1.0, -1.0)] {
            let inverted = sound.map(|l, r| (left * l, right * r));
            assert!(play(&format!("{settings} polarity={choice}"), &sound) == play(&settings, &inverted));
            assert!(bits(&play(&format!("{settings} polarity={choice} bypass=On"), &sound)) == bits(&sound));
        }
    }
}

#[test]
fn mid_gain_scales_the_mid_alone_and_not_spreads_copy_of_it() {
    let sound = signal::white(RATE, 0.3, 1);
    for (phase, gain_db) in PHASES.into_iter().flat_map(|phase| [(phase, -24.0), (phase, 12.0)]) {
        let settings = format!("width=150 spread=60 {phase}");
        let (output, gain) =
            (play(&format!("{settings} mid_gain={gain_db}"), &sound), 10f32.powf(gain_db / 20.0));
        at_most(
            -110.0,
            null_db(&output.mid(), &sound.mid().map(|l, r| (gain * l, gain * r))),
            "Mid Gain, mid",
        );
        at_most(-110.0, null_db(&output.side(), &play(&settings, &sound).side()), "Mid Gain, side");
    }
}

#[test]
fn balance_turns_the_other_channel_down_in_proportion() {
    let sound = signal::white(RATE, 0.1, 1);
    for (balance, left, right) in [(100, 0.0, 1.0), (25, 0.75, 1.0), (-50, 1.0, 0.5), (-100, 1.0, 0.0)] {
        assert!(play(&format!("balance={balance}"), &sound) == sound.map(|l, r| (left * l, right * r)));
    }
}

#[test]
fn band_solo_is_flat_an_octave_inside_a_split_and_40_db_down_two_outside() {
    let (mut inside_db, mut outside_db) = (vec![], vec![]);
    for rate in RATES {
        for (low, high) in [(40.0, 1000.0), (200.0, 4000.0), (1000.0, 4000.0), (1000.0, 12_000.0)] {
            let cases: [(&str, &[f64], &[f64]); 3] = [
                ("Low", &[low / 2.0], &[low * 4.0]),
                ("Mid", &[low * 2.0, high / 2.0], &[low / 4.0, high * 4.0]),
                ("High", &[high * 2.0], &[high / 4.0]),
            ];
            for ((band, inside, outside), sign) in
                cases.into_iter().flat_map(|case| [(case, 1.0), (case, -1.0)])
            {
                let gain_db =
                    response_db(&format!("band_solo={band} split_low={low} split_high={high}"), rate, sign);
                inside_db.extend(inside.iter().filter(|&&hz| hz <= 20e3).map(|&hz| gain_db(hz).abs()));
                outside_db.extend(outside.iter().filter(|&&hz| hz <= 20e3).map(|&hz| gain_db(hz)));
            }
        }
    }
    at_most(1.0, largest(inside_db), "Band Solo an octave inside a split");
    at_most(-40.0, largest(outside_db), "Band Solo two octaves outside a split");
}

#[test]
fn on_a_mono_track_any_polarity_inverts_and_balance_and_align_do_nothing() {
    let sound = signal::white(RATE, 0.2, 1).mono();
    let cases = [
        ("polarity=Left", -1.0),
        ("polarity=Right", -1.0),
        ("polarity=Both", -1.0),
        ("align=3", 1.0),
        ("balance=100", 1.0),
        ("balance=-40", 1.0),
    ];
    for ((setting, gain), phase) in cases.into_iter().flat_map(|case| PHASES.map(|phase| (case, phase))) {
        let mut plugin = crate::inactive();
        plugin.select_channels(1, 1);
        let output = plugin.with(&format!("{setting} {phase}"), RATE).render(&sound, &[], || 512);
        assert!(output.left == sound.map(|l, r| (gain * l, r)).left, "{setting} {phase}");
    }
}
