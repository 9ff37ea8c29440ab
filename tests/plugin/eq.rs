//! The headphone EQ's sound, against the Audio EQ Cookbook in `f64`.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, TAU};

use rig::measure::{Spectra, at_most, click_db, db, largest, null_db, thirds};
use rig::references::RATES;
use rig::signal::{self, Stereo};

use crate::state::json_of;
use crate::{RATE, inactive, play, plugin};

/// The EQ alone.
const ALONE: &str = "mode=Headphones mix=0 headphone_eq=On";

#[derive(Clone, Copy)]
enum Breadth {
    Q(f64),
    Octaves(f64),
    Slope(f64),
}

fn cookbook_db((kind, centre_hz, gain_db, breadth): (&str, f64, f64, Breadth), hz: f64, rate: f64) -> f64 {
    let (w, a) = (TAU * centre_hz / rate, 10f64.powf(gain_db / 40.0));
    let (sin, cos) = w.sin_cos();
    let alpha = match breadth {
        Breadth::Q(q) => sin / (2.0 * q),
        Breadth::Octaves(octaves) => sin * (LN_2 / 2.0 * octaves * w / sin).sinh(),
        Breadth::Slope(slope) => sin / 2.0 * ((a + 1.0 / a) * (1.0 / slope - 1.0) + 2.0).sqrt(),
    };
    let plain = [1.0 + alpha, -2.0 * cos, 1.0 - alpha];
    let shelf = |sign: f64| {
        let (cos, root) = (sign * cos, 2.0 * a.sqrt() * alpha);
        let (top, bottom) = (a + 1.0 - (a - 1.0) * cos, a + 1.0 + (a - 1.0) * cos);
        (
            [a * (top + root), sign * 2.0 * a * (a - 1.0 - (a + 1.0) * cos), a * (top - root)],
            [bottom + root, sign * -2.0 * (a - 1.0 + (a + 1.0) * cos), bottom - root],
        )
    };
    let (top, bottom) = match kind {
        "peak" => {
            ([1.0 + alpha * a, -2.0 * cos, 1.0 - alpha * a], [1.0 + alpha / a, -2.0 * cos, 1.0 - alpha / a])
        }
        "low shelf" => shelf(1.0),
        "high shelf" => shelf(-1.0),
        "low-pass" => ([0.5, 1.0, 0.5].map(|b| b * (1.0 - cos)), plain),
        "high-pass" => ([0.5, -1.0, 0.5].map(|b| b * (1.0 + cos)), plain),
        "band-pass" => ([alpha, 0.0, -alpha], plain),
        "notch" => ([1.0, -2.0 * cos, 1.0], plain),
        // The bilinear transforms of 1/(1 + s) and s/(1 + s).
        "low-pass 1" => ([sin, sin, 0.0], [sin + 1.0 + cos, sin - 1.0 - cos, 0.0]),
        "high-pass 1" => ([1.0 + cos, -1.0 - cos, 0.0], [sin + 1.0 + cos, sin - 1.0 - cos, 0.0]),
        _ => ([1.0 - alpha, -2.0 * cos, 1.0 + alpha], plain),
    };
    let (sin, cos) = (TAU * hz / rate).sin_cos();
    let size = |[c0, c1, c2]: [f64; 3]| ((c0 + c2) * cos + c1).hypot((c0 - c2) * sin);
    if centre_hz >= rate / 2.0 { 0.0 } else { db(size(top) / size(bottom)) }
}

fn through(profile: &str, settings: &str, sound: &Stereo) -> Stereo {
    let mut plugin = inactive();
    plugin.load_profile(profile);
    plugin.with(settings, sound.rate).play(sound)
}

#[test]
fn every_type_is_within_a_twentieth_of_a_decibel_of_the_cookbook() {
    use Breadth::*;
    let corner = 10f64.powf(6.0 / 80.0 / 0.5);
    let cases = [
        ("PK Fc 22 Hz Gain 9 dB Q 6", ("peak", 22.0, 9.0, Q(6.0))),
        ("PEQ Fc 12000 Hz Gain -8 dB BW Oct 0.5", ("peak", 12e3, -8.0, Octaves(0.5))),
        ("Modal Fc 63 Hz Gain -12 dB Q 25 T60 target 300 ms", ("peak", 63.0, -12.0, Q(25.0))),
        ("PK Fc 21500 Hz Gain 6 dB Q 1", ("peak", 21_500.0, 6.0, Q(1.0))),
        ("PK Fc 23000 Hz Gain 6 dB Q 1", ("peak", 23e3, 6.0, Q(1.0))),
        ("LSC Fc 105 Hz Gain 5.5 dB Q 0.7", ("low shelf", 105.0, 5.5, Q(0.7))),
        ("LS Fc 105 Hz Gain -6 dB", ("low shelf", 105.0, -6.0, Slope(0.9))),
        ("LS 6dB Fc 100 Hz Gain -6 dB", ("low shelf", 100.0 * corner, -6.0, Slope(0.5))),
        ("LSC 6 dB Fc 100 Hz Gain 6 dB", ("low shelf", 100.0, 6.0, Slope(0.5))),
        ("HS 6dB Fc 8000 Hz Gain 6 dB", ("high shelf", 8000.0 / corner, 6.0, Slope(0.5))),
        ("HSQ Fc 10000 Hz Gain -4 dB Q 1.2", ("high shelf", 10e3, -4.0, Q(1.2))),
        ("LP Fc 15000 Hz", ("low-pass", 15e3, 0.0, Q(FRAC_1_SQRT_2))),
        ("HPQ Fc 30 Hz Q 2", ("high-pass", 30.0, 0.0, Q(2.0))),
        ("BP Fc 1000 Hz Q 0.3", ("band-pass", 1000.0, 0.0, Q(0.3))),
        ("NO Fc 990 Hz", ("notch", 990.0, 0.0, Q(30.0))),
        ("LP1 Fc 3000 Hz", ("low-pass 1", 3000.0, 0.0, Q(1.0))),
        ("HP1 Fc 30 Hz", ("high-pass 1", 30.0, 0.0, Q(1.0))),
        ("AP Fc 500 Hz Q 3", ("all-pass", 500.0, 0.0, Q(3.0))),
    ];
    let mut errors_db = vec![];
    for (rate, (line, filter)) in RATES.into_iter().flat_map(|rate| cases.map(|case| (rate, case))) {
        let profile = format!("Preamp: -2 dB\nChannel: R\nPreamp: -1 dB\nFilter 1: ON {line}");
        let spectra = Spectra::of(&through(&profile, ALONE, &signal::impulse(rate, 2.0).mono()));
        let read = stereofx::EqProfile::parse(&profile).unwrap();
        for hz in thirds(20.0, 20e3).map(f64::round).chain([22.0]) {
            let expected = [-2.0, -3.0 + cookbook_db(filter, hz, rate)];
            let heard = spectra.bins.each_ref().map(|bins| db(bins[2 * hz as usize].norm() / 0.5));
            errors_db.extend(
                [heard, read.response_db(hz, rate)]
                    .iter()
                    .flat_map(|got| [0, 1].map(|i| (got[i] - expected[i]).abs())),
            );
        }
    }
    at_most(0.05, largest(errors_db), "Headphone EQ against the Cookbook, in dB");
}

#[test]
fn the_eq_sounds_only_while_it_is_on_and_mode_runs_headphones() {
    let sound = signal::white(RATE, 0.1, 1);
    for (mode, sounds) in [("Width", false), ("Widen", false), ("Headphones", true), ("Chain", true)] {
        let [on, off] = ["On", "Off"].map(|state| play(&format!("mode={mode} headphone_eq={state}"), &sound));
        assert!(off == inactive().with(&format!("mode={mode} headphone_eq=On"), RATE).play(&sound));
        assert_eq!(on != off, sounds, "{mode}");
    }
}

#[test]
fn another_profile_during_playback_does_not_click_even_in_mid_fade() {
    let sharp = "Preamp: -12 dB\nFilter: ON PK Fc 3000 Hz Gain 24 dB Q 30\nFilter: ON HP Fc 150 Hz Q 3";
    let (tones, mut plugin) = (signal::tones(RATE, 2.0, 100.0, 170.0), plugin(ALONE, RATE));
    let (mut output, mut from_s) = (signal::silence(RATE, 0.0), 0.0);
    for (until_s, next) in [
        (0.5013, sharp),
        (0.7021, ""),
        (0.7087, rig::PROFILE),
        (0.7311, sharp),
        (0.7519, rig::PROFILE),
        (2.0, ""),
    ] {
        output = output.then(&plugin.play(&tones.between(from_s, until_s)));
        plugin.load_profile(next);
        from_s = until_s;
    }
    at_most(-70.0, click_db(&output, 0.3), "Click of a new profile");
    at_most(
        -110.0,
        null_db(&output.after(0.91), &play(ALONE, &tones).after(0.91)),
        "Left of the old profile",
    );
}

#[test]
fn the_state_holds_the_profile_through_a_new_rate() {
    let (sound, mut first) = (signal::white(96_000.0, 0.1, 1), plugin(ALONE, RATE));
    let saved = first.save();
    assert_eq!(json_of(&first)["fields"]["headphone_eq"], rig::PROFILE);
    let mut reopened = inactive();
    assert!(reopened.load(&saved) && first.activate(sound.rate));
    assert!(
        first.play(&sound) == play(ALONE, &sound)
            && reopened.with("", sound.rate).play(&sound) == play(ALONE, &sound)
    );
}

#[test]
fn text_that_the_reader_refuses_stays_in_the_project_and_corrects_nothing() {
    let (sound, mut plugin, text) = (signal::white(RATE, 0.1, 1), inactive(), "Filter 1: ON PK Fc loud");
    plugin.load_profile(rig::PROFILE);
    plugin.load_profile(text);
    assert_eq!(json_of(&plugin)["fields"]["headphone_eq"], text);
    assert!(plugin.with(ALONE, RATE).play(&sound) == through("", ALONE, &sound));
}

#[test]
fn a_linkwitz_transform_makes_one_high_pass_into_another() {
    let read = |text: &str| stereofx::EqProfile::parse(text).unwrap();
    let moved = read("Filter: ON HPQ Fc 50 Hz Q 1.2\nFilter: ON L-T Fc 50.00 Hz Q 1.20 Fp 30 Qp 0.50");
    let errors_db = thirds(20.0, 20e3).map(|hz| {
        (moved.response_db(hz, RATE)[0] - cookbook_db(("high-pass", 30.0, 0.0, Breadth::Q(0.5)), hz, RATE))
            .abs()
    });
    at_most(1e-4, largest(errors_db), "Linkwitz transform against its target, in dB");
}

/// Points as far apart as AutoEq's, on a slope with bumps and dips as narrow as a third of an octave.
fn graphic_curve(seed: u64) -> Vec<[f64; 2]> {
    let mut random = fastrand::Rng::with_seed(seed);
    let bumps =
        [(); 12].map(|()| [10.0 * random.f64(), 0.2 + random.f64().powi(2), 10.0 * random.f64() - 5.0]);
    let point = |octave: f64| {
        let bumps_db = bumps.iter().map(|[at, width, db]| db * (-((octave - at) / width).powi(2)).exp());
        [20.0 * octave.exp2(), bumps_db.sum::<f64>() - 0.8 * octave]
    };
    (0..127).map(|i| point(f64::from(i) * 0.079)).collect()
}

#[test]
fn a_graphic_eq_sounds_within_half_a_decibel_of_its_curve_and_at_once() {
    let mut errors_db = vec![];
    for (seed, rate) in (1..).zip(RATES) {
        let curve = graphic_curve(seed);
        let points: Vec<String> = curve.iter().map(|[hz, db]| format!("{hz:.3} {db:.2}")).collect();
        let profile = format!("Channel: R\nPreamp: -1 dB\nChannel: all\nGraphicEQ: {}", points.join("; "));
        let response = through(&profile, ALONE, &signal::impulse(rate, 2.0).mono());
        assert!(response.left[0] > 0.05 && response.left.iter().all(|it| it.abs() <= response.left[0]));
        let (spectra, heard) = (Spectra::of(&response), curve.iter().filter(|point| point[0] <= 10e3));
        for (bins, preamp_db) in spectra.bins.iter().zip([0.0, -1.0]) {
            let error_db = |&[hz, wanted_db]: &[f64; 2]| {
                db(bins[(2.0 * hz).round() as usize].norm() / 0.5) - wanted_db - preamp_db
            };
            let squares: Vec<f64> = heard.clone().map(|point| error_db(point).powi(2)).collect();
            errors_db.push((squares.iter().sum::<f64>() / squares.len() as f64).sqrt());
        }
    }
    at_most(0.5, largest(errors_db), "GraphicEQ against its curve, in dB RMS");
}
