//! Phase at Linear: its latency and its filters.

use rig::measure::{Spectra, at_most, db, gain_db, largest, null_db, peak, thirds};
use rig::references::RATES;
use rig::signal::{self, Stereo};
use stereofx::{Engine, Phase, Settings};

use crate::{RATE, bits, everything, play, plugin};

fn linear(settings: &str, sound: &Stereo) -> Stereo {
    play(&format!("{settings} phase=Linear"), sound)
}

#[test]
fn the_latency_is_exact_at_most_150_ms_and_the_same_in_bypass() {
    for rate in
        [1000.0, 8000.0, 22_050.0, 44_100.0, 48_000.0, 64_000.0, 88_200.0, 96_000.0, 192_000.0, 384_000.0]
    {
        let (mut engine, mut settings) = (Engine::new(rate).unwrap(), Settings::default());
        assert_eq!(engine.latency_frames(), 0);
        settings.phase = Phase::Linear;
        engine.set(&settings);
        let latency_s = engine.latency_frames() as f64 / rate;
        at_most(150.0, 1000.0 * latency_s, &format!("Latency in ms at {rate} Hz"));

        let sound = signal::white(rate, 0.4, 1);
        for settings in [String::new(), everything("bypass=On")] {
            let mut plugin = plugin(&format!("{settings} phase=Linear"), rate);
            assert_eq!(plugin.latency_frames() as usize, engine.latency_frames());
            let delayed = signal::silence(rate, latency_s).then(&sound).between(0.0, 0.4);
            assert!(bits(&plugin.play(&sound)) == bits(&delayed), "{rate} Hz, {settings}");
        }
    }
}

#[test]
fn an_engine_can_still_go_wherever_it_could() {
    fn anywhere<T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe>(value: T) -> T {
        value
    }
    assert_eq!(anywhere(Engine::new(RATE).unwrap()).latency_frames(), 0);
}

#[test]
fn with_equal_bands_and_no_mono_safety_the_output_is_minimums() {
    let settings = everything("mono_repair=0 bass_mono=Off guard=Off width_low=150 width_mid=150");
    let nulls_db = RATES.map(|rate| {
        let sound = signal::pink(rate, 1.6, 1);
        let [minimum, linear] = crate::PHASES.map(|phase| {
            let mut plugin = plugin(&format!("{settings} {phase}"), rate);
            let changes = [
                "width=300 spread=90",
                "mode=Widen",
                "mode=Chain mix=40",
                "bypass=On",
                "bypass=Off output=3",
                "mix=0",
                "mix=100 polarity=Left",
                "spread=0",
                "spread=40 bypass=On",
                "bypass=Off",
            ];
            let events = (1..)
                .zip(changes)
                .flat_map(|(i, change)| plugin.events(sound.frame_at(0.1234 * f64::from(i)), change));
            plugin.render(&sound, &events.collect::<Vec<_>>(), || 500)
        });
        null_db(&minimum.between(0.0, 1.5), &linear.between(0.0, 1.5))
    });
    at_most(-100.0, largest(nulls_db), "Linear against Minimum, under automation");
}

#[test]
fn the_bands_and_bass_mono_have_minimums_gain_and_no_phase_shift() {
    let cases = [
        "bass_mono=On bass_mono_cutoff=80",
        "bass_mono=On bass_mono_cutoff=150",
        "bass_mono=On bass_mono_cutoff=500",
        "width_low=0 width_mid=200 split_low=80",
        "width_low=10 width_mid=200 width_high=0 split_low=200 split_high=1000",
        "width_low=200 width_mid=0 width_high=200 split_low=80 split_high=12k",
        "width_low=40 width_high=170 split_low=1000 split_high=1000 bass_mono=On",
    ];
    let (mut errors_db, mut shifts_degrees) = (vec![], vec![]);
    for (rate, settings) in RATES.into_iter().flat_map(|rate| cases.map(|case| (rate, case))) {
        // At a quarter of a second, so that there is room before it.
        let impulse = signal::silence(rate, 0.25).then(&signal::impulse(rate, 0.75)).map(|l, _| (l, -l));
        let [input, minimum, linear] = [&impulse, &play(settings, &impulse), &linear(settings, &impulse)]
            .map(|sound| Spectra::of(sound).bins[0].clone());
        for hz in (50..300).chain(thirds(300.0, 20e3).map(|hz| hz as usize)) {
            let (minimum, linear) = (minimum[hz] / input[hz], linear[hz] / input[hz]);
            if minimum.norm() > 0.1 {
                errors_db.push(db(linear.norm() / minimum.norm()).abs());
                shifts_degrees.push(linear.arg().to_degrees().abs());
            }
        }
    }
    at_most(1.0, largest(errors_db), "Linear's gain against Minimum's, in dB");
    at_most(1.0, largest(shifts_degrees), "Linear's phase shift, in degrees");
}

#[test]
fn under_bass_mono_a_hard_left_sound_stays_left() {
    for (hz, limit_db) in [(60.0, -3.0), (120.0, -13.0), (240.0, -30.0), (480.0, -45.0)] {
        let output = linear("bass_mono=On", &signal::tones(RATE, 1.0, hz, 0.0)).between(0.25, 0.75);
        let right_db = gain_db(&output.map(|_, r| (r, r)), &output.mono());
        at_most(limit_db, right_db, &format!("Right against left at {hz} Hz"));
    }
}

#[test]
fn a_change_of_phase_replays_no_old_audio() {
    let (sound, silence) = (signal::white(RATE, 0.3, 1), signal::silence(RATE, 0.3));
    let mut plugin = plugin(&everything("room=100"), RATE);
    for phase in ["phase=Linear", "phase=Minimum", "phase=Linear"] {
        assert!(peak(&plugin.play(&sound).after(0.2)) > 0.1);
        let output = plugin.automate(&silence, &plugin.events(0, phase), || 512);
        assert_eq!(peak(&output.after(0.016)), 0.0, "{phase}");
    }
}
