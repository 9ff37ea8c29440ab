//! Sounds that mislead a simple verdict.

use rig::measure::{at_most, correlation, energy};
use rig::mono::{self, doubled, mix, with_opposed_bass};
use rig::signal::{self, Stereo};

use super::song::Host;
use super::{RATE, export, findings, fixed, in_band, inverted, scaled, statements};
use crate::analysis::song::{Point, Sheet};
use crate::analysis::{Findings, Verdict};
use crate::dsp::settings::Id;
use crate::{Phase, Settings, report};

/// The findings at the defaults. No cure among them may do harm.
fn harmless_findings(sound: &Stereo) -> Findings {
    let found = findings(sound, &Settings::default());
    for cure in &found.cures {
        assert!(!mono::is_harmed(sound, &export(sound, &Settings::default().with(&cure.changes))), "{cure}");
    }
    found
}

fn opposed_tone(rate: f64, seconds: f64, frequency_hz: f64) -> Stereo {
    inverted(&signal::tones(rate, seconds, frequency_hz, frequency_hz))
}

#[test]
fn treble_that_repair_has_turned_is_no_delay_but_one_late_frame_is() {
    let sound = mix(RATE, 3.0, 1);
    let spoilt = in_band(&sound, 0.0, 6e3).plus(&inverted(&in_band(&sound, 6e3, 16e3).mono()));
    let found = findings(&spoilt, &Settings::default());
    assert!(found.warns());
    assert_eq!(findings(&fixed(&spoilt, &found), &Settings::default()).verdict, Verdict::Safe);
    let late = findings(&mono::doubled(&signal::pink(RATE, 3.0, 1), 1000.0 / RATE), &Settings::default());
    assert_eq!(late.verdict.to_string(), "Right is 0.02 ms late");
}

#[test]
fn a_mix_with_one_late_part_is_offered_neither_align_nor_follow() {
    let part = doubled(&in_band(&signal::pink(RATE, 12.0, 2), 100.0, 20e3), 15.0);
    for [from_hz, to_hz] in [[180.0, 300.0], [600.0, 1000.0], [30.0, 20e3]] {
        let centre = in_band(&signal::pink(RATE, 12.0, 1).mono(), from_hz, to_hz);
        let found = harmless_findings(
            &centre.plus(&scaled(&part, (0.5 * energy(&centre) / energy(&part)).sqrt() as f32)),
        );
        assert!(!found.warns() && found.cures.is_empty(), "{}", found.verdict);
    }
}

#[test]
fn a_delay_is_named_although_a_codec_has_folded_the_treble_into_one_signal() {
    let sound = mix(RATE, 20.0, 1);
    for (fold_hz, delay_ms) in [(4000.0, 12.0), (4000.0, 0.8), (700.0, 5.0)] {
        let treble = scaled(&in_band(&sound, fold_hz, 16e3).mono(), 0.2);
        let found = harmless_findings(&mono::late(&in_band(&sound, 0.0, fold_hz), delay_ms).plus(&treble));
        let Verdict::Late { left, .. } = found.verdict else { panic!("{delay_ms} ms: {}", found.verdict) };
        at_most(0.02, (left.delay_ms - delay_ms).abs(), "error of a delay under folded treble in ms");
        assert!(found.cures[0].sets(Id::Align));
    }
}

#[test]
fn a_loose_match_at_a_short_delay_needs_no_align_once_repair_is_on() {
    let room = scaled(&signal::pink(RATE, 6.0, 2), 1.2);
    let sound = mono::doubled(&signal::pink(RATE, 6.0, 1), 0.5).plus(&room);
    assert!(matches!(findings(&sound, &Settings::default()).verdict, Verdict::Late { .. }));
    let repairing = Settings { mono_repair_percent: 100.0, phase: Phase::Linear, ..Settings::default() };
    assert_eq!(findings(&sound, &repairing).verdict, Verdict::Safe);
}

#[test]
fn speech_on_two_microphones_a_fifth_of_a_millisecond_apart_is_aligned() {
    // Vowels and a faint hiss take turns over the microphones' own noise.
    let noise = signal::white(RATE, 12.0, 1);
    for (top_hz, hiss_gain) in [(500.0, 0.09), (900.0, 0.13)] {
        let [vowel, hiss] = [[100.0, top_hz], [2000.0, 3000.0]].map(|[from, to]| in_band(&noise, from, to));
        let word = |at_s: f64| {
            vowel.between(at_s, at_s + 2.2).then(&scaled(&hiss.between(at_s, at_s + 0.8), hiss_gain))
        };
        let speech = doubled(&word(0.0).then(&word(3.0)).then(&word(6.0)).then(&word(9.0)), 0.2);
        let found = harmless_findings(&speech.plus(&scaled(&signal::white(RATE, 12.0, 2), 0.005)));
        assert!(found.loss_db() < 3.0 && !found.places.is_empty());
        assert_eq!((&*found.verdict.to_string(), &*found.cures[0].label), ("Right is 0.20 ms late", "Align"));
    }
}

#[test]
fn a_cymbal_on_spaced_microphones_gets_no_align_that_spoils_a_third() {
    // All but one third of the ring reaches the right microphone late, and that third is not audible until the rest has died.
    let mut frame = 0;
    let ring = in_band(&signal::pink(RATE, 10.0, 1), 1500.0, 16e3).map(|l, r| {
        frame += 1;
        let gain = (-frame as f32 / RATE as f32 / 2.0).exp();
        (gain * l, gain * r)
    });
    let hum = scaled(&in_band(&signal::pink(RATE, 10.0, 2).mono(), 720.0, 880.0), 0.035);
    let sound = doubled(&ring, 0.6).plus(&scaled(&ring.map(|l, r| (l - r, 0.0)), 0.3)).plus(&hum);
    assert!(mono::is_harmed(&sound, &export(&sound, &Settings { align_ms: 0.6, ..Settings::default() })));
    let found = harmless_findings(&sound);
    assert!(
        !found.cures.is_empty() && found.cures.iter().all(|cure| cure.sets(Id::MonoRepair)),
        "{:?}",
        found.cures
    );
}

#[test]
fn a_drifting_channel_that_is_inverted_too_gets_follow_and_polarity() {
    let sound = inverted(&mono::drifting(&signal::pink(RATE, 10.0, 1).mono(), |time_s| 0.03 * time_s));
    let cure = harmless_findings(&sound).cures.remove(0);
    assert!(cure.sets(Id::AlignFollow) && cure.sets(Id::Polarity) && cure.loss_db[1] < 1.0, "{cure}");
    assert!(
        !findings(&export(&sound, &Settings::default().with(&cure.changes)), &Settings::default()).warns()
    );
}

#[test]
fn a_cure_that_would_spoil_three_seconds_is_not_offered_alone() {
    // For four seconds one third of the mix is wide, which makes no place, and which Invert brings back.
    let widen = |it: &Stereo| it.minus(&in_band(&it.mid(), 445.0, 561.0).map(|l, r| (-0.3 * l, 1.55 * r)));
    let sound = inverted(&mono::planted(&mix(RATE, 30.0, 1), [12.0, 16.0], widen));
    assert!(mono::is_harmed(&sound, &inverted(&sound)));
    let found = harmless_findings(&sound);
    assert!(!mono::is_harmed(&sound, &super::fixed(&sound, &found)), "{:?}", found.stretches);
    assert!(!found.cures.is_empty() && found.cures.iter().all(|cure| cure.sets(Id::MonoRepair)));
}

#[test]
fn sound_far_under_the_songs_level_makes_no_place() {
    let (song, hum) = (mix(RATE, 8.0, 1), opposed_tone(RATE, 2.0, 50.0));
    let offset = signal::silence(RATE, 2.0).map(|_, _| (10.0 / 32_768.0, -10.0 / 32_768.0));
    for quiet in [scaled(&hum, 1.2e-4), scaled(&hum, 2e-3), scaled(&hum.then(&hum).then(&hum), 2e-3), offset]
    {
        let (sound, mut host) = (quiet.then(&song), Host::new(RATE, &Settings::default()));
        let found = findings(&sound, &Settings::default());
        host.play(&sound, 0.0);
        assert!(found.verdict == Verdict::Safe && found.places.is_empty(), "{}", found.verdict);
        assert_eq!(host.places(Sheet::Song, Point::Input), []);
    }
}

#[test]
fn rumble_under_28_hz_is_no_loss_and_bass_just_above_is() {
    let song = mix(RATE, 10.0, 1);
    let noise = inverted(&in_band(&signal::pink(RATE, 10.0, 2).mono(), 5.0, 26.0));
    for rumble in [12.0, 20.0, 25.0, 27.5]
        .map(|hz| opposed_tone(RATE, 10.0, hz))
        .into_iter()
        .chain([scaled(&noise, 4.0)])
    {
        let found = findings(&song.plus(&rumble), &Settings::default());
        assert!(found.verdict == Verdict::Safe && found.places.is_empty(), "{}", found.verdict);
    }
    assert!(findings(&song.plus(&opposed_tone(RATE, 10.0, 32.0)), &Settings::default()).warns());
}

#[test]
fn a_song_that_loses_one_third_and_no_octave_says_so() {
    let song = signal::pink(RATE, 10.0, 1).mono();
    let third = in_band(&song, 445.0, 561.0);
    let found = findings(&song.minus(&third.map(|l, r| (-0.3 * l, 1.55 * r))), &Settings::default());
    assert!(found.places.is_empty() && found.loss_db() > 7.0, "{}", found.loss_db());
    let said =
        format!("Holds up in mono, but for a narrow band at 500 Hz that loses {:.0} dB", found.loss_db());
    assert_eq!(report::headline(&found), said);
}

#[test]
fn the_maps_report_says_what_the_editor_says_and_has_the_true_correlation() {
    let partial = |third| opposed_tone(RATE, 12.0, 220.0 * 1.26f64.powi(third));
    let (song, voice) =
        (mix(RATE, 12.0, 1), (1..12).fold(partial(0), |all, third| all.plus(&partial(third))));
    let sound = song.plus(&scaled(&voice, 0.5 * (energy(&song) / energy(&voice)).sqrt() as f32));
    let statement = statements(&sound).pop().unwrap();
    assert!(matches!(statement.verdict, Verdict::LosesAPart { .. }));
    for (sound, statement) in [(&sound, Some(&statement)), (&song.mono().map(|l, _| (l, 0.25 * l)), None)] {
        let mut host = Host::new(RATE, &Settings::default());
        host.play(sound, 0.0);
        let mapped = host.findings(statement);
        assert!(statement.is_none_or(|it| it.verdict == mapped.verdict && it.cures == mapped.cures));
        for map in [mapped.map, findings(sound, &Settings::default()).map] {
            let mean = map.columns().take(20).flatten().map(|column| column.correlation).sum::<f64>() / 20.0;
            at_most(0.03, (mean - correlation(sound)).abs(), "Error of a map's correlation");
        }
    }
}

#[test]
fn an_opposed_tone_at_40_khz_is_nothing() {
    for rate in [96_000.0, 192_000.0] {
        // A tone that began at once would click.
        let mut frames =
            (0..).map(|frame| (std::f64::consts::PI * f64::from(frame) / (4.0 * rate)).sin() as f32);
        let tone = opposed_tone(rate, 4.0, 40_000.0)
            .map(|l, r| frames.next().map_or((l, r), |gain| (gain * l, gain * r)));
        for sound in [scaled(&signal::pink(rate, 4.0, 1).mono(), 0.01).plus(&tone), tone] {
            let mut host = Host::new(rate, &Settings::default());
            host.play(&sound, 0.0);
            assert!(
                host.places(Sheet::Song, Point::Input).is_empty()
                    && !findings(&sound, &Settings::default()).warns()
            );
        }
    }
}

#[test]
fn the_loudness_in_mono_is_a_loudness_meters() {
    let loudness = |sound: &Stereo| {
        let mut meter = ebur128::EbuR128::new(2, RATE as u32, ebur128::Mode::I).unwrap();
        meter.add_frames_planar_f32(&[&sound.left, &sound.right]).unwrap();
        meter.loudness_global().unwrap()
    };
    let song = mix(RATE, 6.0, 1);
    for sound in
        [with_opposed_bass(&song), inverted(&song), mono::late(&song, 0.2), song.map(|l, r| (l, 0.5 * r))]
    {
        let output = findings(&sound, &Settings::default()).whole.output;
        at_most(
            0.15,
            (output.mono_lu() - loudness(&sound) + loudness(&sound.mid())).abs(),
            "Error of the loudness in mono",
        );
        let balance_db =
            10.0 * (energy(&sound.map(|l, _| (l, 0.0))) / energy(&sound.map(|_, r| (0.0, r)))).log10();
        at_most(0.15, (output.balance_db() - balance_db).abs(), "Error of the balance");
    }
}
