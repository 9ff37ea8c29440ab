//! The verdict on sound that is still arriving.

use rig::measure::energy;
use rig::mono::{self, doubled, mix, with_opposed_bass};
use rig::signal::{self, Stereo};

use super::{RATE, inverted, statements, statements_with};
use crate::analysis::{Statement, Verdict};
use crate::{Mode, Phase, Polarity, Settings};

fn last_word(settings: Settings, sound: &Stereo) -> String {
    statements_with(settings, sound, |_, _| {}).last().unwrap().verdict.to_string()
}

fn warns(statement: &Statement) -> bool {
    statement.verdict.is_warning()
}

/// Mono noise, and an opposed tone with this share of its energy.
fn with_opposed_tone(seconds: f64, frequency_hz: f64, share: f64) -> Stereo {
    let (noise, tone) =
        (signal::white(RATE, seconds, 1).mono(), signal::tones(RATE, seconds, frequency_hz, frequency_hz));
    let gain = (share * energy(&noise) / energy(&tone)).sqrt() as f32;
    noise.minus(&tone.map(|l, r| (gain * l, -gain * r)))
}

#[test]
fn the_verdict_gives_an_audible_octaves_loss_if_that_is_over_6_db() {
    // The octave at 250 Hz has 177/24000 of white noise, so the tone makes it lose 10·log10(1 + share·135.8).
    for (frequency_hz, share, said) in [
        (250.0, 0.051, "Loses 9 dB at 250 Hz"),
        (250.0, 0.029, "Loses 7 dB at 250 Hz"),
        (250.0, 0.017, "No band is lost in mono"),
        (63.0, 0.006, "No band is lost in mono"),
        (8000.0, 0.12, "No band is lost in mono"),
    ] {
        assert_eq!(last_word(Settings::default(), &with_opposed_tone(5.0, frequency_hz, share)), said);
    }
}

#[test]
fn gross_cancelling_shows_within_a_second_and_a_short_loss_not_at_all() {
    let safe = signal::white(RATE, 4.0, 2).mono();
    for before in [&safe, &signal::silence(RATE, 0.1)] {
        let opposed = inverted(&signal::pink(RATE, 1.0, 1).mono());
        assert!(warns(statements(&before.then(&opposed)).last().unwrap()));
    }
    let passing = safe.then(&with_opposed_tone(0.5, 250.0, 0.051)).then(&safe);
    assert!(!statements(&passing).iter().any(warns));
}

#[test]
fn a_warning_stands_for_three_seconds_and_is_remembered_for_a_minute() {
    let said = statements(&mono::planted(&mix(RATE, 75.0, 1), [4.0, 5.0], |sound| inverted(&sound.mid())));
    let warning: Vec<_> = said.iter().filter(|it| warns(it)).collect();
    assert!(
        (30..36).contains(&warning.len()) && warning.iter().all(|it| it.verdict == warning[0].verdict),
        "{warning:?}"
    );
    assert!(said[600].earlier.is_some_and(|loss| loss.db > 14.0) && said[749].earlier.is_none());
}

#[test]
fn a_loss_that_wavers_about_the_limit_does_not_flicker() {
    let second = |i: u64| {
        with_opposed_tone(0.7, 250.0, [0.005, 0.05, 0.012][i as usize % 3] * (1.0 + 0.1 * (i as f64).sin()))
    };
    let said = statements(&(1..40).fold(second(0), |all, i| all.then(&second(i))));
    let runs: Vec<_> = said.chunk_by(|a, b| a.verdict.to_string() == b.verdict.to_string()).collect();
    assert!(runs.len() > 4, "{}", runs.len());
    for run in &runs[1..runs.len() - 1] {
        assert!(
            run.len() >= if warns(&run[0]) { 30 } else { 10 },
            "{} for {} tenths",
            run[0].verdict,
            run.len()
        );
    }
}

#[test]
fn one_click_ends_each_warning_and_no_other_cure_follows() {
    let (sound, plain) = (mix(RATE, 9.0, 1), Settings::default());
    let linear = Settings { phase: Phase::Linear, ..plain };
    let (flipped, repaired) =
        (Settings { polarity: Polarity::Right, ..plain }, Settings { mono_repair_percent: 100.0, ..linear });
    let wide = Settings { width_percent: 600.0, ..plain };
    for (settings, sound, cured) in [
        (plain, inverted(&sound), flipped),
        (flipped, sound.clone(), plain),
        (plain, doubled(&sound, 0.52), Settings { align_ms: 0.52, ..plain }),
        (Settings { align_ms: 2.0, ..plain }, sound.mono(), plain),
        (plain, inverted(&doubled(&sound, -25.0)), Settings { align_ms: -25.0, ..flipped }),
        (plain, with_opposed_tone(9.0, 250.0, 0.051), repaired),
        (
            Settings { bass_mono: true, ..plain },
            with_opposed_bass(&sound),
            Settings { bass_mono: true, ..repaired },
        ),
        (Settings { listen_only: true, ..plain }, with_opposed_bass(&sound), repaired),
        (
            Settings { width_percent: 0.0, ..plain },
            inverted(&sound.mono()),
            Settings { width_percent: 0.0, ..flipped },
        ),
        (wide, sound.clone(), Settings { guard: true, phase: Phase::Linear, ..wide }),
    ] {
        let mut taken = Vec::new();
        let said = statements_with(settings, &sound, |statement, settings| {
            if let Some(cure) = statement.cures.first() {
                *settings = settings.with(&cure.changes);
                taken.push(*settings);
            }
        });
        assert_eq!(taken, [cured]);
        assert!(matches!(said.last().unwrap().verdict, Verdict::Safe | Verdict::Mono), "{cured:?}");
    }
}

#[test]
fn automation_of_width_does_not_keep_the_verdict_from_naming_it() {
    let wide = Settings { width_percent: 600.0, ..Settings::default() };
    let said = statements_with(wide, &mix(RATE, 4.0, 1), |_, settings| settings.width_percent += 1.0);
    assert!(
        said[25..].iter().all(|it| it.verdict.to_string().starts_with("Width loses") && it.cures.len() == 2)
    );
}

#[test]
fn silence_one_channel_and_unrelated_channels_never_warn() {
    let noise = signal::pink(RATE, 10.0, 1);
    let hiss = noise.map(|l, r| (l, 1e-4 * r - 1e-4 * l));
    for sound in [signal::silence(RATE, 4.0), noise.map(|l, _| (l, 0.0)), hiss, noise.clone()] {
        assert!(!statements(&sound).iter().any(warns));
    }
    assert_eq!(last_word(Settings::default(), &noise.map(|l, _| (l, 0.0))), "Only the left sounds");
}

#[test]
fn while_widen_combs_the_mono_sum_the_verdict_says_so() {
    let (sound, widen) =
        (signal::pink(RATE, 2.0, 1).mono(), Settings { mode: Mode::Widen, ..Settings::default() });
    assert_eq!(last_word(widen, &sound), "Widen colours the mono sum");
    assert_eq!(last_word(Settings { widen_feedback_percent: 0.0, ..widen }, &sound), "Mono");
}
