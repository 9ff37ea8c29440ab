//! The verdict and its cures.

use std::sync::Arc;

use rig::measure::{at_most, energy, largest};
use rig::mono::{self, doubled};
use rig::programs::passages_for_cures;
use rig::signal::{self, Stereo};

use super::RATE;
use crate::meter::judge::Judge;
use crate::meter::tap;
use crate::meter::verdict::Verdict;
use crate::{Engine, Mode, Phase, Polarity, Settings};

/// The verdict after each tenth of a second. `steer` may change the settings at each.
fn verdicts_with(
    settings: Settings,
    sound: &Stereo,
    mut steer: impl FnMut(Verdict, &mut Settings),
) -> Vec<Verdict> {
    let ((mut tap, feed), mut sound, mut settings) = (tap(Arc::new(|| ())), sound.clone(), settings);
    let (listener, mut judge, tenth) = (feed.listen(), Judge::new(sound.rate), sound.frame_at(0.1));
    let mut engine = Engine::new(sound.rate).unwrap();
    let step = |(left, right): (&mut [f32], &mut [f32])| {
        engine.set(&settings);
        judge.follow(&settings);
        engine.process_probed(left, Some(right), &mut tap);
        listener.read(|frames| judge.hear(frames));
        let verdict = judge.verdict(Some(0.5));
        steer(verdict, &mut settings);
        verdict
    };
    sound.left.chunks_mut(tenth).zip(sound.right.chunks_mut(tenth)).map(step).collect()
}

fn verdicts(sound: &Stereo) -> Vec<Verdict> {
    verdicts_with(Settings::default(), sound, |_, _| {})
}

fn last_word(settings: Settings, sound: &Stereo) -> String {
    verdicts_with(settings, sound, |_, _| {}).last().unwrap().to_string()
}

/// Clicks every cure that is offered. Returns what was said then, and the last settings.
fn cure_all(settings: Settings, sound: &Stereo) -> (Vec<String>, Settings) {
    let (mut said, mut last) = (vec![], settings);
    let verdicts = verdicts_with(settings, sound, |verdict, settings| {
        if let Some(cure) = verdict.cure(settings) {
            said.push(verdict.to_string());
            let changed = |id| cure.changes.iter().find(|change| change.0 == id).map(|change| change.1);
            *settings = Settings::from_numbers(|id| changed(id).unwrap_or(last.number(id)));
            last = *settings;
        }
    });
    assert_eq!(verdicts.last(), Some(&Verdict::Safe), "after {said:?}");
    (said, last)
}

/// Mono noise, and an opposed tone with this share of its energy.
fn with_opposed_tone(seconds: f64, frequency_hz: f64, share: f64) -> Stereo {
    let (noise, tone) =
        (signal::white(RATE, seconds, 1).mono(), signal::tones(RATE, seconds, frequency_hz, frequency_hz));
    let gain = (share * energy(&noise) / energy(&tone)).sqrt() as f32;
    noise.minus(&tone.map(|l, r| (gain * l, -gain * r)))
}

#[test]
fn the_verdict_gives_an_audible_octaves_loss_if_that_is_over_5_db() {
    // The octave at 250 Hz has 177/24000 of white noise, so the tone makes it lose 10·log10(1 + share·135.8).
    for (frequency_hz, share, said) in [
        (250.0, 0.051, "Loses 9 dB at 250 Hz"),
        (250.0, 0.019, "Loses 6 dB at 250 Hz"),
        (250.0, 0.012, "Safe in mono"),
        (63.0, 0.006, "Safe in mono"),
        (8000.0, 0.12, "Safe in mono"),
    ] {
        assert_eq!(last_word(Settings::default(), &with_opposed_tone(4.0, frequency_hz, share)), said);
    }
}

#[test]
fn gross_cancelling_shows_within_a_second_and_a_short_loss_not_at_all() {
    let safe = signal::white(RATE, 4.0, 2).mono();
    for before in [&safe, &signal::silence(RATE, 0.1)] {
        let opposed = signal::pink(RATE, 1.0, 1).map(|l, _| (l, -l));
        assert!(verdicts(&before.then(&opposed)).last().unwrap().is_warning());
    }
    let passing = safe.then(&with_opposed_tone(0.5, 250.0, 0.051)).then(&safe);
    assert!(!verdicts(&passing).into_iter().any(Verdict::is_warning));
}

#[test]
fn each_cause_is_named_and_its_cure_ends_the_warning() {
    let (noise, plain) = (signal::pink(RATE, 7.0, 1), Settings::default());
    let linear = Settings { phase: Phase::Linear, ..plain };
    let inverted = |sound: &Stereo| sound.map(|l, r| (l, -r));
    let narrow = noise.map(|a, b| (a + 0.5 * b, a - 0.5 * b));
    let flipped = Settings { polarity: Polarity::Right, ..plain };
    for (settings, sound, said, cured) in [
        (plain, inverted(&narrow), "One channel is inverted", flipped),
        (flipped, narrow.clone(), "One channel is inverted", plain),
        (plain, doubled(&noise, 0.52), "Right is 0.52 ms late", Settings { align_ms: 0.52, ..plain }),
        (Settings { align_ms: 2.0, ..plain }, noise.mono(), "Left is 2.00 ms late", plain),
        (
            plain,
            inverted(&doubled(&noise, -25.0)),
            "Left is 25.00 ms late, and inverted",
            Settings { align_ms: -25.0, ..flipped },
        ),
        (
            plain,
            with_opposed_tone(7.0, 250.0, 0.051),
            "Loses ",
            Settings { mono_repair_percent: 100.0, ..linear },
        ),
        (
            Settings { width_percent: 600.0, ..plain },
            narrow.clone(),
            "Loses ",
            Settings { width_percent: 600.0, guard: true, ..linear },
        ),
    ] {
        let (all_said, last) = cure_all(settings, &sound);
        assert!(all_said.len() == 1 && all_said[0].starts_with(said), "{all_said:?} for {said}");
        assert!((last.align_ms - cured.align_ms).abs() < 0.001, "{} ms", last.align_ms);
        assert_eq!(Settings { align_ms: cured.align_ms, ..last }, cured);
    }
}

#[test]
fn a_delay_is_found_under_a_rooms_worth_of_unrelated_sound_at_any_sample_rate() {
    for (rate, gain) in [(44_100.0, 0.5), (96_000.0, 0.5), (192_000.0, 0.5), (RATE, 0.6)] {
        let room = signal::pink(rate, 3.0, 2).map(|l, r| (gain * l, gain * r));
        let sound = doubled(&signal::pink(rate, 3.0, 1), 1.37).minus(&room);
        assert_eq!(last_word(Settings::default(), &sound), "Right is 1.37 ms late");
    }
}

#[test]
fn silence_one_channel_unrelated_channels_and_a_lone_tone_have_no_delay_or_polarity() {
    let noise = signal::pink(RATE, 10.0, 1);
    let hiss = noise.map(|l, r| (l, 1e-4 * r - 1e-4 * l));
    for sound in [signal::silence(RATE, 4.0), noise.map(|l, _| (l, 0.0)), hiss, noise] {
        assert!(!verdicts(&sound).into_iter().any(Verdict::is_warning));
    }
    let tone = doubled(&signal::tones(RATE, 4.0, 250.0, 250.0), 1.6);
    assert_eq!(last_word(Settings::default(), &tone), "Loses 10 dB at 250 Hz");
}

#[test]
fn a_mix_that_is_a_little_wider_than_unrelated_channels_is_not_called_inverted() {
    let sound = signal::pink(RATE, 4.0, 1).map(|a, b| (a + 1.6 * b, a - 1.6 * b));
    assert!(last_word(Settings::default(), &sound).starts_with("Loses 6 dB"));
}

#[test]
fn while_widen_combs_the_mono_sum_the_verdict_says_so() {
    let (sound, widen) =
        (signal::pink(RATE, 2.0, 1).mono(), Settings { mode: Mode::Widen, ..Settings::default() });
    assert_eq!(last_word(widen, &sound), "Widen colours the mono sum");
    assert_eq!(last_word(Settings { widen_feedback_percent: 0.0, ..widen }, &sound), "Safe in mono");
}

fn percent(verdicts: &[Verdict], is_counted: impl Fn(Verdict) -> bool) -> f64 {
    100.0 * verdicts.iter().filter(|&&verdict| is_counted(verdict)).count() as f64 / verdicts.len() as f64
}

fn names_a_cause(verdict: Verdict) -> bool {
    matches!(verdict, Verdict::Inverted | Verdict::Late { .. })
}

#[test]
#[ignore = "needs Debian's music, so `cargo xtask test-hosts` runs it"]
fn on_untuned_music_the_verdict_seldom_cries_wolf_and_finds_what_is_wrong() {
    let tracks = passages_for_cures(44_100.0);
    let finished: Vec<Vec<Verdict>> = tracks.iter().map(|track| verdicts(&track.1).split_off(10)).collect();
    for (track, verdicts) in
        tracks.iter().zip(&finished).filter(|track| track.1.iter().any(|v| v.is_warning()))
    {
        let [warns, names] = [Verdict::is_warning, names_a_cause].map(|counts| percent(verdicts, counts));
        println!("{} warns {warns:.0} % of the time, and names a cause {names:.0} %", track.0);
    }

    let short: Vec<Stereo> = tracks.iter().map(|track| track.1.between(0.0, 10.0)).collect();
    let spoilt = short.iter().zip(short.iter().cycle().skip(1));
    let spoilt: Vec<_> =
        spoilt.map(|(a, b)| mono::spoilt(a, b).map(|sound| verdicts(&sound).split_off(20))).collect();
    let missed = [0, 1, 2, 3].map(|way| {
        let all: Vec<Verdict> = spoilt.iter().flat_map(|track| track[way].clone()).collect();
        println!("{}: names a cause {:.1} % of the time", mono::SPOILINGS[way], percent(&all, names_a_cause));
        percent(&all, |verdict| !verdict.is_warning())
    });

    let (mut random, mut errors_ms, mut cases) = (fastrand::Rng::with_seed(1), vec![], 0);
    for (track, case) in short.iter().flat_map(|track| (0..8).map(move |case| (track, case))) {
        // From 0.05 to 30 ms, evenly in octaves.
        let size_ms = if case == 0 { 0.0 } else { 0.05 * 600f64.powf(random.f64()) };
        let (delay_ms, sign) =
            (if random.bool() { size_ms } else { -size_ms }, if case < 3 { -1.0 } else { 1.0 });
        let sound = doubled(&track.between(0.0, 4.0), delay_ms).map(|l, r| (l, sign * r)).between(0.5, 3.5);
        errors_ms.extend(match *verdicts(&sound).last().unwrap() {
            Verdict::Inverted if case == 0 => Some(0.0),
            Verdict::Late { found, .. } if found.is_inverted == (case < 3) => {
                Some((found.delay_ms - delay_ms).abs())
            }
            other => {
                println!("{delay_ms:.3} ms with the sign {sign}: {other}");
                None
            }
        });
        cases += 1;
    }
    println!("Missed, in percent of the time: {missed:.1?}. {} of {cases} causes are right", errors_ms.len());
    at_most(8.0, percent(&finished.concat(), Verdict::is_warning), "False alarms, in percent of the time");
    at_most(0.0, percent(&finished.concat(), names_a_cause), "False causes");
    at_most(15.0, missed.iter().sum::<f64>() / 4.0, "Spoilt music without a warning, in percent of the time");
    at_most(5.0, 100.0 - 100.0 * errors_ms.len() as f64 / f64::from(cases), "Wrong causes, in percent");
    at_most(0.01, largest(errors_ms), "Error of the delay in ms");
}
