//! Align.

use rig::clap::Event;
use rig::measure::{Spectra, at_most, db, largest, null_db, peak, thirds};
use rig::{host_id, mono, signal};

use crate::{PHASES, RATE, bits, play, plugin, response_db};

#[test]
fn align_takes_the_side_out_of_noise_with_one_channel_late_by_any_amount() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut worst = [vec![], vec![]];
    for (rate, phase) in [(44_100.0, PHASES[0]), (48_000.0, PHASES[1]), (192_000.0, PHASES[0])] {
        let noise = signal::white(rate, 0.5, 1);
        let short_ms = (1..=25).map(|tenths| f64::from(tenths) * 100.0 / rate);
        for delay_ms in short_ms.chain([-30.0, 30.0]).chain((0..10).map(|_| 60.0 * random.f64() - 30.0)) {
            let output =
                play(&format!("align={delay_ms} {phase}"), &mono::doubled(&noise, delay_ms)).after(0.1);
            let mut frame = 0.0;
            let tapered = output.map(|l, r| {
                frame += 1.0;
                let weight = (std::f32::consts::PI * frame / output.left.len() as f32).sin().powi(2);
                (weight * (l + r), weight * (l - r))
            });
            let spectra = Spectra::of(&tapered);
            for (worst, top_hz) in worst.iter_mut().zip([2000.0, 10_000.0]) {
                worst.extend(
                    thirds(100.0, top_hz).map(|hz| 0.5 * db(spectra.moments(hz)[1] / spectra.moments(hz)[0])),
                );
            }
        }
    }
    let [low, high] = worst.map(largest);
    at_most(-40.0, low, "Side after Align, to 2 kHz");
    at_most(-20.0, high, "Side after Align, to 10 kHz");
}

#[test]
fn the_delayed_channel_is_flat_and_the_other_untouched() {
    let mut errors_db = vec![];
    for delay_ms in [0.001, 0.011, 0.034, 0.52, 29.99] {
        let gain_db = response_db(&format!("align={delay_ms}"), 44_100.0, 1.0);
        errors_db.extend(thirds(20.0, 16_000.0).map(|hz| gain_db(hz).abs()));
        let sound = signal::white(RATE, 0.1, 1);
        assert!(play(&format!("align={delay_ms}"), &sound).right == sound.right);
        assert!(play(&format!("align=-{delay_ms}"), &sound).left == sound.left);
    }
    at_most(0.5, largest(errors_db), "Align's error in level");
}

#[test]
fn align_adds_no_latency_and_back_at_zero_is_absent() {
    let (sound, mut plugin) = (signal::white(RATE, 0.3, 1), plugin("align=10", RATE));
    assert_eq!(plugin.latency_frames(), 0);
    assert!(null_db(&plugin.play(&sound).mono().after(0.01), &sound.mono().between(0.0, 0.29)) < -80.0);
    plugin.set("align=0");
    assert!(bits(&plugin.play(&sound).after(0.03)) == bits(&sound.after(0.03)));
}

#[test]
fn a_channel_does_not_drop_out_while_its_delay_first_fills() {
    // A whole number of periods, so that every blend of the two taps is the tone itself.
    let tone = signal::tones(RATE, 0.3, 100.0, 100.0);
    let jumps = [Event::value(0, host_id("align"), 0.5), Event::value(4800, host_id("align"), 1.0)];
    at_most(
        -80.0,
        db(peak(&plugin("", RATE).automate(&tone, &jumps, || 512).minus(&tone))),
        "Align's first fade",
    );
}
