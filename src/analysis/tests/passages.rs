//! Each kind of fault, with its verdict and its cures.

use rig::measure::{at_most, energy, gain_db};
use rig::mono::{self, doubled, mix, with_opposed_bass};
use rig::signal::{self, Stereo};

use super::{RATE, export, findings, inverted, scaled};
use crate::analysis::{Findings, Verdict};
use crate::dsp::settings::Id;
use crate::{Mode, Polarity, Settings};

/// Checks how the sentence begins and which cures are offered. Each cure must also keep its forecast, do no harm, and leave
/// neither a warning nor another cure.
#[track_caller]
fn expect_at(settings: Settings, sound: &Stereo, said: &str, labels: &[&str]) -> Findings {
    let found = findings(sound, &settings);
    let offered: Vec<&str> = found.cures.iter().map(|cure| &*cure.label).collect();
    assert!(
        found.verdict.to_string().starts_with(said) && offered == labels,
        "{}: {offered:?}",
        found.verdict
    );
    for cure in &found.cures {
        let after_db = mono::worst_loss_db(&export(sound, &settings.with(&cure.changes)));
        let delivered = if settings.listen_only { sound.clone() } else { export(sound, &settings) };
        // Narrowing hides from the rig what the forecast still counts.
        let is_narrowed = settings.width_percent * settings.width_low_percent == 0.0 || settings.bass_mono;
        assert!(
            is_narrowed || !mono::is_harmed(&delivered, &export(sound, &settings.with(&cure.changes))),
            "{cure}"
        );
        assert!(
            after_db < cure.loss_db[1] + 1.5 && (is_narrowed || after_db > cure.loss_db[1] - 1.5),
            "{cure}: {after_db}"
        );
        let again = findings(sound, &settings.with(&cure.changes));
        assert!(!again.warns() && again.cures.is_empty(), "after {cure}: {}", again.verdict);
    }
    found
}

#[track_caller]
fn expect(sound: &Stereo, said: &str, labels: &[&str]) -> Findings {
    expect_at(Settings::default(), sound, said, labels)
}

#[test]
fn good_sound_mono_and_silence_get_no_warning_and_no_cure() {
    let noise = signal::pink(RATE, 10.0, 1);
    for (sound, said) in
        [(&mix(RATE, 10.0, 1), "No band is lost"), (&noise, "No band is lost"), (&noise.mono(), "Mono")]
    {
        let found = expect(sound, said, &[]);
        assert!(!found.warns() && found.places.is_empty());
        at_most(0.3, (found.loss_db() - mono::worst_loss_db(sound)).abs(), "Error of the loss in dB");
    }
    assert!(!expect(&signal::silence(RATE, 4.0), "No signal", &[]).warns());
}

#[test]
fn a_mix_with_a_late_channel_is_aligned() {
    for (delay_ms, said) in
        [(3.0, "Right is 3.00 ms late"), (-17.3, "Left is 17.30 ms late"), (30.0, "Right is 30.00 ms late")]
    {
        let found = expect(&mono::late(&mix(RATE, 4.0, 1), delay_ms), said, &["Align"]);
        assert_eq!(found.cures[0].changes, [(Id::Align, delay_ms as f32)]);
    }
    expect(
        &inverted(&mono::late(&mix(RATE, 4.0, 1), 5.0)),
        "Right is 5.00 ms late, and inverted",
        &["Align"],
    );
}

#[test]
fn a_delay_is_found_under_a_rooms_worth_of_unrelated_sound_at_any_sample_rate() {
    for (rate, gain) in [(44_100.0, 0.5), (96_000.0, 0.5), (192_000.0, 0.5), (RATE, 0.6)] {
        let sound =
            doubled(&signal::pink(rate, 3.0, 1), 1.37).plus(&scaled(&signal::pink(rate, 3.0, 2), gain));
        expect(&sound, "Right is 1.37 ms late", &["Align"]);
    }
}

#[test]
fn an_inverted_mix_is_offered_polarity_first_and_a_widened_one_repair() {
    let sound = mix(RATE, 4.0, 1);
    let found = expect(&inverted(&sound), "One channel is inverted", &["Invert", "Repair"]);
    assert_eq!(found.cures[0].changes, [(Id::Polarity, 2.0)]);
    assert_eq!(found.cures[1].to_string(), "Repair: over 30 to 3 dB, adds 128 ms");
    expect(&sound.map(|l, r| (3.0 * l - 2.0 * r, 3.0 * r - 2.0 * l)), "Loses ", &["Repair"]);
    // Noise that is equally wide at all frequencies could be either.
    let either = signal::pink(RATE, 4.0, 1).map(|a, b| (a + 2.0 * b, a - 2.0 * b));
    expect(&either, "Channels cancel", &["Repair", "Invert"]);
}

#[test]
fn opposed_bass_is_not_taken_for_an_inverted_or_a_late_channel_however_loud_it_is() {
    let sound = mix(RATE, 4.0, 1);
    let bass = signal::band(&sound.mid().left, RATE, 0.0, 200.0);
    let bass = Stereo { rate: RATE, left: bass.clone(), right: bass };
    for gain in [0.0, 3.0, 10.0] {
        expect(&with_opposed_bass(&sound.plus(&scaled(&bass, gain))), "Loses over 30 dB", &["Repair"]);
    }
}

#[test]
fn two_microphones_on_a_drum_in_a_room_are_aligned() {
    let decaying = |sound: Stereo, decay_s: f32| {
        let mut frame = 0;
        sound.map(|l, r| {
            let gain = (-((frame % 24_000) as f32) / (RATE as f32 * decay_s)).exp();
            frame += 1;
            (gain * l, gain * r)
        })
    };
    let hits = doubled(&decaying(signal::pink(RATE, 6.0, 1), 0.015), 2.4);
    // The room is there nearly all of the time, but has less energy than the hits.
    for gain in [0.05, 0.15] {
        let room = scaled(&decaying(signal::pink(RATE, 6.0, 2), 0.2), gain);
        expect(&hits.plus(&room), "Right is 2.40 ms late", &["Align"]);
    }
    // Hiss that is far weaker still has the word in most bins and moments, so that no match stands out.
    let thuds = signal::band(&decaying(signal::pink(RATE, 6.0, 1), 0.004).left, RATE, 80.0, 1200.0);
    let thuds = doubled(&Stereo { rate: RATE, left: thuds.clone(), right: thuds }, 2.4);
    let hiss = scaled(&signal::white(RATE, 6.0, 3), 0.004);
    let echo = scaled(&mono::late(&thuds, 7.0).map(|_, r| (0.0, r)), 0.9);
    let found = expect(&thuds.plus(&hiss).plus(&echo), "Right seems 2.", &["Align", "Repair"]);
    assert!(found.cures[0].loss_db[1] < found.loss_db() - 2.0);
}

#[test]
fn a_delay_that_moves_is_offered_follow_and_never_a_fixed_align() {
    let source = signal::pink(RATE, 10.0, 1).mono();
    expect(
        &mono::drifting(&source, |time_s| 0.03 * time_s),
        "The delay moves between 0.0",
        &["Follow", "Repair"],
    );
    let talker =
        |turn: u64| rig::rooms::talker(&signal::pink(RATE, 2.0, turn), [2.5, -2.5][turn as usize % 2]);
    let talk = (1..5).fold(talker(0), |talk, turn| talk.then(&talker(turn)));
    expect(&talk, "The delay moves between −2.50 and 2.50 ms", &["Follow", "Repair"]);
}

#[test]
fn a_late_part_over_centred_bass_is_not_aligned() {
    let part = signal::band(&signal::pink(RATE, 6.0, 1).left, RATE, 150.0, 20e3);
    let part = doubled(&Stereo { rate: RATE, left: part.clone(), right: part }, 15.0);
    // 15 ms are one and a half periods of 100 Hz.
    let sound = part.plus(&scaled(&signal::tones(RATE, 6.0, 100.0, 100.0), 0.1));
    assert!(mono::worst_loss_db(&export(&sound, &Settings { align_ms: 15.0, ..Settings::default() })) > 11.0);
    expect(&sound, "No band is lost", &[]);
}

#[test]
fn a_delay_past_aligns_range_is_named_as_that() {
    for delay_ms in [31.0, 60.0, 100.0] {
        let found = findings(&mono::late(&mix(RATE, 6.0, 1), delay_ms), &Settings::default());
        assert_eq!(found.verdict.to_string(), format!("Right is {delay_ms:.2} ms late, past Align's range"));
        assert!(found.warns() && found.cures.iter().all(|cure| cure.label == "Repair"));
    }
}

#[test]
fn a_dead_channel_is_named_and_the_other_is_put_in_the_centre_at_its_level() {
    let noise = signal::pink(RATE, 3.0, 1);
    for (gains, said) in [([1.0, 0.0], "Only the left sounds"), ([0.009, 1.0], "Only the right sounds")] {
        let sound = noise.map(|l, r| (gains[0] * l, gains[1] * r));
        let found = expect(&sound, said, &["Centre it"]);
        assert!(found.warns() && !found.verdict.is_warning());
        let cured = export(&sound, &Settings::default().with(&found.cures[0].changes));
        let live = if gains[0] == 1.0 { sound.mono() } else { sound.map(|_, r| (r, r)) };
        at_most(0.05, gain_db(&cured.mid(), &live).abs(), "The centre's level against the channel's, in dB");
    }
    expect(&noise.map(|l, r| (l, 0.02 * r)), "No band is lost", &[]);
}

#[test]
fn a_loss_of_our_own_making_names_the_control_and_offers_to_put_it_back() {
    let (sound, plain) = (mix(RATE, 4.0, 1), Settings::default());
    for (settings, said, labels) in [
        (Settings { polarity: Polarity::Right, ..plain }, "Polarity makes", &["Put it back"][..]),
        (Settings { align_ms: 2.0, ..plain }, "Align makes the left 2.00 ms late", &["Put it back"]),
        (Settings { width_percent: 600.0, ..plain }, "Width loses", &["Guard", "Put it back"]),
        (Settings { mid_gain_db: -20.0, ..plain }, "Mid Gain loses", &["Put it back", "Guard"]),
    ] {
        let found = expect_at(settings, &sound, said, labels);
        let back = found.cures.iter().find(|cure| cure.label == "Put it back").unwrap();
        assert_eq!(settings.with(&back.changes), plain);
    }
    let both = Settings { width_percent: 600.0, width_high_percent: 110.0, ..plain };
    expect_at(both, &sound, "Width loses", &["Guard", "Put it back"]);
}

#[test]
fn a_cure_says_how_much_level_it_costs() {
    let (sound, settings) = (mix(RATE, 4.0, 1), Settings { mid_gain_db: -20.0, ..Settings::default() });
    let guard = findings(&sound, &settings).cures.remove(1);
    let cost_db = gain_db(&export(&sound, &settings), &export(&sound, &settings.with(&guard.changes)));
    assert!(
        cost_db > 5.0 && guard.terms().ends_with(&format!("adds 128 ms, {cost_db:.0} dB quieter")),
        "{guard}"
    );
}

#[test]
fn narrowing_and_listen_only_hide_no_loss() {
    let (plain, sound) = (Settings::default(), mix(RATE, 4.0, 1));
    let (bass, copy) = (with_opposed_bass(&sound), inverted(&sound.mono()));
    let listening = Settings { listen_only: true, mode: Mode::Headphones, output_db: -7.0, ..plain };
    for settings in
        [Settings { width_low_percent: 0.0, ..plain }, Settings { bass_mono: true, ..plain }, listening]
    {
        expect_at(settings, &bass, "Loses over 30 dB", &["Repair"]);
    }
    let cured_for_the_ear = Settings { listen_only: true, polarity: Polarity::Right, ..plain };
    for settings in [Settings { width_percent: 0.0, ..plain }, listening, cured_for_the_ear] {
        expect_at(settings, &copy, "One channel is inverted", &["Invert", "Repair"]);
    }
    // What was meant for the headphones stays out of the export.
    let invert = findings(&copy, &listening).cures.remove(0);
    assert_eq!(listening.with(&invert.changes), Settings { polarity: Polarity::Right, ..plain });
    assert!(invert.terms().ends_with("ends Listen Only"));
    // Balance makes the mono sum of one channel alone, which then lacks nothing.
    expect_at(Settings { balance_percent: 100.0, ..plain }, &copy, "Only the right", &[]);
}

#[test]
fn a_cure_that_is_not_enough_comes_with_repair_on_top() {
    let sound = mono::late(&mono::planted(&mix(RATE, 20.0, 1), [8.0, 11.0], with_opposed_bass), 12.0);
    expect(&sound, "Right is 12.00 ms late", &["Align and Repair"]);
}

#[test]
fn a_part_that_cancels_under_the_others_is_found_though_every_band_looks_safe() {
    let sound = mix(RATE, 10.0, 1);
    let partial = |hz: f64| signal::tones(RATE, 10.0, hz, hz).map(|l, r| (l, -r));
    let voice = (1..12).fold(partial(220.0), |all, third| all.plus(&partial(220.0 * 1.26f64.powi(third))));
    let sound = sound.plus(&scaled(&voice, 0.5 * (energy(&sound) / energy(&voice)).sqrt() as f32));
    assert!(mono::worst_loss_db(&sound) < 5.0);
    let found = findings(&sound, &Settings::default());
    // 6 dB under the rest is a fifth of the whole, and the partials' skirts are under the mix.
    assert!(
        matches!(found.verdict, Verdict::LosesAPart { share } if (0.15..0.2).contains(&share)),
        "{}",
        found.verdict
    );
}

#[test]
fn eight_seconds_of_opposed_bass_are_one_place_wherever_they_lie_and_whatever_the_latency() {
    let song = mix(RATE, 30.0, 1);
    let linear = Settings { phase: crate::Phase::Linear, ..Settings::default() };
    for (start_s, pause_s, settings) in
        [(0.0, 0.0, linear), (9.3, 7.0, Settings::default()), (22.0, 0.0, linear)]
    {
        let sound = signal::silence(RATE, pause_s).then(&mono::planted(
            &song,
            [start_s, start_s + 8.0],
            with_opposed_bass,
        ));
        let found = expect_at(settings, &sound, "Loses over 30 dB", &["Repair"]);
        let [place] = found.places[..] else { panic!("{:?}", found.places) };
        let errors_s = [place.start_s - pause_s - start_s, place.end_s - pause_s - start_s - 8.0];
        assert!(
            errors_s.iter().all(|error_s| error_s.abs() < 0.3) && place.loss.frequency_hz() <= 125.0,
            "{place:?}"
        );
        assert!(found.cures[0].terms().starts_with("at worst over 30 to "), "{}", found.cures[0]);
    }
}

#[test]
fn a_song_warns_for_a_grave_place_or_for_mild_ones_over_half_of_it() {
    let song = signal::pink(RATE, 20.0, 1);
    // The octaves from 500 Hz to 2 kHz get a side that loses so much, while all else is centred.
    let spoilt = |loss_db: f32, to_s: f64| {
        let side = signal::band(&song.right, RATE, 350.0, 2800.0);
        let gain = (10f32.powf(loss_db / 10.0) - 1.0).sqrt();
        let wide =
            Stereo { right: side, ..song.clone() }.map(|mid, side| (mid + gain * side, mid - gain * side));
        findings(&mono::planted(&wide, [to_s, 20.0], Stereo::mid), &Settings::default())
    };
    for (loss_db, to_s, places, warns) in
        [(5.0, 19.0, 0, false), (7.0, 6.0, 1, false), (7.0, 12.0, 1, true), (11.0, 4.0, 1, true)]
    {
        let found = spoilt(loss_db, to_s);
        assert_eq!(
            (found.places.len(), found.warns(), !found.cures.is_empty()),
            (places, warns, warns),
            "{loss_db} dB"
        );
    }
}

#[test]
fn a_lone_tone_has_no_delay_and_a_short_sample_is_judged_too() {
    let tone = doubled(&signal::tones(RATE, 4.0, 250.0, 250.0), 1.6);
    assert!(matches!(
        findings(&tone, &Settings::default()).verdict,
        Verdict::Opposed { .. } | Verdict::Inverted { .. }
    ));
    assert!(findings(&with_opposed_bass(&mix(RATE, 0.3, 1)), &Settings::default()).warns());
}

#[test]
fn the_lowest_and_the_highest_sample_rate_are_judged() {
    for rate in [1000.0, 8000.0, 1_536_000.0] {
        let sound = inverted(&signal::pink(rate, 0.5, 1).mono());
        assert_eq!(
            findings(&sound, &Settings::default()).verdict,
            Verdict::Inverted { is_ours: false },
            "{rate} Hz"
        );
    }
}
