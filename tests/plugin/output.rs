//! Mix, Auto Gain, Output, Monitor, Clip and Bypass.

use ebur128::EbuR128;
use rig::measure::{at_most, gain_db, largest, null_db, peak};
use rig::signal::{self, Stereo};

use crate::{RATE, TOOL_RATES, bits, everything, play, plugin};

fn loudness_lufs(sound: &Stereo) -> f64 {
    let mut meter = EbuR128::new(2, sound.rate as u32, ebur128::Mode::I).unwrap();
    meter.add_frames_planar_f32(&[&sound.left, &sound.right]).unwrap();
    meter.loudness_global().unwrap()
}

#[test]
fn auto_gain_matches_the_loudness_after_three_seconds() {
    for rate in TOOL_RATES {
        let mut errors_lu = vec![];
        let effects = [
            "width=0",
            "width=400",
            "width_high=0 width_low=200",
            "mode=Widen",
            "mode=Headphones",
            "mode=Chain spread=80",
        ];
        for sound in [signal::pink(rate, 5.0, 1), signal::white(rate, 5.0, 1), signal::chord(rate, 5.0)] {
            for effect in effects {
                let output = play(&format!("{effect} auto_gain=On"), &sound);
                errors_lu.push((loudness_lufs(&output.after(3.0)) - loudness_lufs(&sound.after(3.0))).abs());
            }
        }
        at_most(0.3, largest(errors_lu), "Auto Gain, error in LU");
    }
}

#[test]
fn auto_gain_follows_a_change_of_setting_within_three_seconds() {
    for sound in TOOL_RATES.map(|rate| signal::pink(rate, 4.0, 1)) {
        let mut plugin = plugin("width=500 auto_gain=On", sound.rate);
        plugin.play(&sound);
        plugin.set("width=0");
        let error_lu = loudness_lufs(&plugin.play(&sound).after(3.0)) - loudness_lufs(&sound.after(3.0));
        at_most(0.3, error_lu.abs(), "Auto Gain, error in LU after a change");
    }
}

#[test]
fn auto_gain_stops_at_12_db() {
    for side in TOOL_RATES.map(|rate| signal::white(rate, 4.0, 1).map(|l, _| (l, -l))) {
        for (width, expected_db) in [(1000, 20.0 - 12.0), (1, -40.0 + 12.0)] {
            let output = play(&format!("width={width} auto_gain=On"), &side);
            assert!((gain_db(&output.after(3.0), &side.after(3.0)) - expected_db).abs() < 0.01);
        }
        assert!(peak(&play("width=0 auto_gain=On", &side)) == 0.0);
    }
}

#[test]
fn auto_gain_holds_still_in_silence() {
    for sound in TOOL_RATES.map(|rate| signal::pink(rate, 3.0, 1)) {
        let input = sound.then(&signal::silence(sound.rate, 5.0)).then(&sound);
        let (with, without) = (play("width=300 auto_gain=On", &input), play("width=300", &input));
        let gain_at = |time_s: f64| {
            gain_db(&with.between(time_s, time_s + 0.05), &without.between(time_s, time_s + 0.05))
        };
        at_most(0.1, (gain_at(8.0) - gain_at(2.95)).abs(), "Auto Gain, jump after silence");
    }
}

#[test]
fn mix_output_monitor_and_clip_follow_their_formulas() {
    type Formula = fn(f32, f32) -> (f32, f32);
    let cases: [(&str, Formula); 8] = [
        ("width=100 swap=On mix=25", |l, r| (0.75 * l + 0.25 * r, 0.75 * r + 0.25 * l)),
        ("mode=Chain mix=0", |l, r| (l, r)),
        ("output=-20", |l, r| (0.1 * l, 0.1 * r)),
        ("output=20 clip=On", |l, r| ((10.0 * l).clamp(-1.0, 1.0), (10.0 * r).clamp(-1.0, 1.0))),
        ("monitor=Mono", |l, r| (0.5 * (l + r), 0.5 * (l + r))),
        ("monitor=Side", |l, r| (0.5 * (l - r), 0.5 * (l - r))),
        ("monitor=Left", |l, _| (l, l)),
        ("monitor=Right", |_, r| (r, r)),
    ];
    for sound in TOOL_RATES.map(|rate| signal::white(rate, 0.1, 1)) {
        for (settings, formula) in cases {
            at_most(-110.0, null_db(&play(settings, &sound), &sound.map(formula)), settings);
        }
    }
}

#[test]
fn a_fade_between_equal_sounds_has_no_bump() {
    let mono = signal::chord(RATE, 0.3).mono();
    for change in
        ["bypass=On", "mix=0", "monitor=Left", "swap=On", "bass_mono=On", "mode=Headphones", "clip=On"]
    {
        let mut plugin = plugin("width=200 model=Shelf room=0", RATE);
        let events = plugin.events(1000, change);
        at_most(-110.0, null_db(&plugin.automate(&mono, &events, || 512), &mono), change);
    }
}

#[test]
fn bypass_once_faded_passes_the_input_bit_for_bit() {
    let (sound, mut plugin) = (signal::white(RATE, 0.5, 1), plugin(&everything(""), RATE));
    plugin.play(&sound);
    plugin.set("bypass=On");
    assert!(bits(&plugin.play(&sound).after(0.15)) == bits(&sound.after(0.15)));
}
