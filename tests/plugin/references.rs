//! Nulls against FFmpeg's recorded outputs, and against formulas in `f64`.

use std::f64::consts::TAU;

use rig::measure::{at_most, biquad, largest, null_db};
use rig::references::{ALL, RATES, input, thinned};
use rig::signal::{self, Stereo};

use crate::{bits, play};

#[test]
fn width_widen_bauer_and_shelf_null_against_what_ffmpeg_recorded() {
    for reference in ALL {
        let recorded = Stereo::from_bytes(0.0, &std::fs::read(reference.file()).unwrap());
        let ours = RATES.map(|rate| thinned(&play(reference.settings, &input(rate))));
        let ours = Stereo::from_frames(0.0, ours.iter().flat_map(Stereo::frames));
        at_most(reference.limit_db, null_db(&ours, &recorded), reference.name);
    }
}

#[test]
fn widen_fully_dry_is_the_input_at_any_delay() {
    for rate in RATES {
        for delay_ms in [1.0, 7.0, 33.3, 100.0] {
            let settings =
                format!("mode=Widen widen_dry=100 widen_crossfeed=0 widen_feedback=0 widen_delay={delay_ms}");
            assert!(play(&settings, &input(rate)) == input(rate));
        }
    }
}

#[test]
fn widen_rounds_its_delay_to_the_nearest_sample_and_echoes_once() {
    let response = play("mode=Widen widen_delay=7 widen_crossfeed=0", &signal::impulse(44_100.0, 0.1));
    let echoes: Vec<usize> =
        (1..response.left.len()).filter(|&i| response.left[i] != 0.0 || response.right[i] != 0.0).collect();
    assert_eq!(echoes, [309]);
}

/// With the Audio EQ Cookbook's high shelf.
fn lankila(sound: &Stereo, cutoff_hz: f64, depth_db: f64, c: f64) -> Stereo {
    let (a, (sin, cos)) = (10f64.powf(-depth_db / 40.0), (TAU * cutoff_hz / sound.rate).sin_cos());
    let k = a.sqrt() * sin * ((a + 1.0 / a) * (1.0 / 0.72 - 1.0) + 2.0).sqrt();
    let (p, m) = (a + 1.0, a - 1.0);
    let zeros = [a * (p + m * cos + k), -2.0 * a * (m + p * cos), a * (p + m * cos - k)];
    let poles = [p - m * cos + k, 2.0 * (m - p * cos), p - m * cos - k];
    let ear = |near: &[f32], far: &[f32]| {
        let feed: Vec<f64> =
            near.iter().zip(far).map(|(&n, &f)| f64::from(f) - c * (f64::from(n) + f64::from(f))).collect();
        biquad(zeros, poles, &feed)
            .iter()
            .zip(near)
            .map(|(fed, &near)| (f64::from(near) + fed) as f32)
            .collect()
    };
    Stereo { rate: sound.rate, left: ear(&sound.left, &sound.right), right: ear(&sound.right, &sound.left) }
}

#[test]
fn lankila_nulls_against_its_formula() {
    for (cutoff_hz, depth_db, center) in [(800.0, 11.0, 20.0), (300.0, 30.0, 0.0), (2000.0, 2.0, 50.0)] {
        let settings = format!(
            "mode=Headphones room=0 adaptive_center=Off lankila_cutoff={cutoff_hz} lankila_depth={depth_db} center={center}"
        );
        let null =
            |sound| null_db(&play(&settings, &sound), &lankila(&sound, cutoff_hz, depth_db, center / 100.0));
        at_most(-90.0, largest(RATES.map(input).map(null)), &settings);
    }
}

#[test]
fn the_defaults_pass_the_input_bit_for_bit() {
    let mut sound = input(48_000.0);
    sound.left[..4].copy_from_slice(&[-0.0, 1e-30, 900.0, f32::MIN_POSITIVE]);
    assert!(bits(&play("", &sound)) == bits(&sound));
}

/// Each width needs a process of its own, so this runs the test program again.
#[test]
#[cfg(target_arch = "x86_64")]
fn the_nulls_hold_with_narrower_vectors_too() {
    let nulls = ["references::", "compatibility::", "null", "mono_sum", "block_length"];
    let mut tests = std::process::Command::new(std::env::current_exe().unwrap());
    tests.args(nulls).args(["--skip", "narrower_vectors"]).env("STEREOFX_VECTORS", "sse2");
    assert!(rig::programs::run(&mut tests).contains("lankila_nulls_against_its_formula ... ok"));
}
