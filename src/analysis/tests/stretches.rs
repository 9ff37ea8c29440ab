//! Faults that begin and end: finding them, and mending each by itself.

use rig::measure::at_most;
use rig::mono::{self, Fault, broken, doubled, mix, with_opposed_bass};
use rig::signal::{self, Stereo};

use super::{RATE, findings, fixed, in_band, inverted};
use crate::Settings;
use crate::analysis::{Findings, Verdict};

/// A mix without the top octave, in which a splice can be seen as it can in music.
fn song(seconds: f64, seed: u64) -> Stereo {
    in_band(&mix(RATE, seconds, seed), 0.0, 9000.0)
}

/// Checks each stretch's times and how its sentence begins, that what `fix` makes passes, and that it is the input bit for bit
/// away from the stretches. Returns what `fix` makes.
#[track_caller]
fn expect(sound: &Stereo, expected: &[([f64; 2], &str)]) -> Stereo {
    let found = findings(sound, &Settings::default());
    let listed: Vec<String> = found.stretches.iter().map(ToString::to_string).collect();
    assert!(listed.len() == expected.len() && found.warns(), "{listed:?}");
    let (cured, mut healthy_s) = (fixed(sound, &found), 0.0);
    for (stretch, (span_s, said)) in found.stretches.iter().zip(expected) {
        let (error_s, margin_s) = match stretch.verdict {
            Verdict::Loses { .. } => (0.3, 1.0),
            Verdict::Drifting { .. } => (0.6, 0.05),
            _ => (0.002, 0.05),
        };
        let is_near = (0..2).all(|end| (stretch.span_s[end] - span_s[end]).abs() < error_s);
        assert!(is_near && stretch.finding().starts_with(said) && !stretch.cures.is_empty(), "{listed:?}");
        let [was, is] =
            [sound, &cured].map(|it| it.between(healthy_s, (stretch.span_s[0] - margin_s).max(healthy_s)));
        assert!(was == is, "before {stretch}");
        healthy_s = (stretch.span_s[1] + margin_s).min(sound.seconds());
    }
    assert!(sound.after(healthy_s) == cured.after(healthy_s));
    let again = findings(&cured, &Settings::default());
    assert!(!again.warns(), "{:?}", again.stretches);
    cured
}

#[test]
fn a_channel_that_is_inverted_or_late_for_a_while_is_given_back_bit_for_bit() {
    let (song, span_s) = (song(20.0, 1), [5.2034, 13.95]);
    for (channel, faults, said) in [
        (0, &[Fault::Gain(-1.0)][..], "one channel is inverted"),
        (1, &[Fault::Gain(-1.0)], "one channel is inverted"),
        (1, &[Fault::LateFrames(38)], "right is 0.79 ms late"),
        (0, &[Fault::LateFrames(1440)], "left is 30.00 ms late"),
        (0, &[Fault::LateFrames(-480)], "right is 10.00 ms late"),
        (1, &[Fault::LateFrames(240), Fault::Gain(-1.0)], "right is 5.00 ms late, and inverted"),
    ] {
        let sound = faults.iter().fold(song.clone(), |sound, &fault| broken(&sound, span_s, channel, fault));
        let cured = expect(&sound, &[(span_s, said)]);
        let [was, is] = [&song, &cured].map(|it| it.between(span_s[0] + 0.05, span_s[1] - 0.05));
        assert!(was == is && findings(&sound, &Settings::default()).cures.is_empty(), "{said}");
    }
}

#[test]
fn a_mend_leaves_no_click_at_either_end() {
    let chord = signal::chord(RATE, 12.0).mid();
    let quiet = signal::band(&signal::pink(RATE, 12.0, 1).left, RATE, 0.0, 3000.0);
    let song = chord.plus(&Stereo::from_frames(RATE, quiet.into_iter().map(|it| (0.3 * it, 0.3 * it))));
    let treble = |sound: &Stereo| {
        rig::measure::db(rig::measure::peak(&in_band(sound, 8000.0, RATE).between(1.0, 11.0)))
    };
    for (channel, fault) in [(0, Fault::Gain(-1.0)), (1, Fault::LateFrames(700)), (1, Fault::Gain(0.0))] {
        let sound = broken(&song, [3.1, 8.77], channel, fault);
        let cured = fixed(&sound, &findings(&sound, &Settings::default()));
        assert!(treble(&sound) > -45.0);
        at_most(-80.0, treble(&cured), &format!("The peak over 8 kHz after mending {fault:?}"));
    }
}

#[test]
fn a_file_may_have_stretches_of_each_kind_and_one_may_run_to_its_end() {
    let song = mono::planted(&song(60.0, 2), [37.0, 43.0], with_opposed_bass);
    let faults = [
        ([0.0, 6.0], 1, Fault::Gain(-1.0)),
        ([12.0, 17.0], 0, Fault::Gain(0.03)),
        ([22.0, 27.0], 1, Fault::LateFrames(96)),
    ];
    let more = [([27.0, 32.0], 1, Fault::LateFrames(960)), ([50.0, 60.0], 0, Fault::Gain(0.0))];
    let sound = faults.into_iter().chain(more).fold(song, |sound, it| broken(&sound, it.0, it.1, it.2));
    let expected = [
        ([0.0, 6.0], "one channel is inverted"),
        ([12.0, 17.0], "only the right sounds"),
        ([22.0, 27.0], "right is 2.00 ms late"),
        ([27.0, 32.0], "right is 20.00 ms late"),
        ([37.0, 43.0], "loses over 30 dB"),
        ([50.0, 60.0], "only the right sounds"),
    ];
    let cured = expect(&sound, &expected);
    assert!(cured.after(50.1) == sound.after(50.1).map(|_, r| (r, r)));
}

#[test]
fn a_fault_of_the_whole_file_is_one_stretch_and_so_are_two_talkers() {
    let song = song(10.0, 3);
    assert!(expect(&inverted(&song), &[([0.0, 10.0], "one channel is inverted")]) == song);
    let cured = expect(&mono::late(&song, 0.52), &[([0.0, 10.0], "right is 0.52 ms late")]);
    at_most(
        0.1,
        (mono::worst_loss_db(&cured) - mono::worst_loss_db(&song)).abs(),
        "The change of the mix's own loss",
    );
    let turn = |turn: u64| rig::rooms::talker(&signal::pink(RATE, 4.0, turn), [2.5, -2.5][turn as usize % 2]);
    let talk = turn(0).then(&turn(1)).then(&turn(2));
    expect(&talk, &[([0.0, 12.0], "the delay moves between")]);
    expect(&song.then(&talk).then(&song), &[([10.0, 22.0], "the delay moves between")]);
}

#[test]
fn a_channel_that_is_dead_for_most_of_a_song_warns_and_a_lone_guitar_does_not() {
    let song = song(24.0, 4);
    for span_s in [[0.0, 18.0], [6.0, 24.0]] {
        expect(&broken(&song, span_s, 1, Fault::Gain(0.0)), &[(span_s, "only the left sounds")]);
    }
    let guitar = signal::pink(RATE, 24.0, 5).map(|l, _| (l, 0.0));
    let other_guitar = signal::pink(RATE, 24.0, 6).map(|_, r| (0.0, r));
    for band in [&song, &other_guitar] {
        let sound = guitar.plus(&signal::silence(RATE, 10.0).then(&band.after(10.0)));
        let found = findings(&sound, &Settings::default());
        assert!(!found.warns() && found.stretches.is_empty(), "{:?}", found.stretches);
    }
}

#[test]
fn a_doubled_part_that_plays_alone_for_a_while_is_no_late_channel() {
    let part = doubled(&signal::pink(RATE, 20.0, 7), 15.0);
    let sound = part.plus(&signal::silence(RATE, 8.0).then(&song(12.0, 8).map(|l, r| (1.4 * l, 1.4 * r))));
    let found = findings(&sound, &Settings::default());
    assert!(found.stretches.iter().all(|it| !it.verdict.names_a_cause()), "{:?}", found.stretches);
}

#[test]
fn a_low_part_that_is_late_or_opposed_under_a_centred_mix_is_no_fault_of_a_channel() {
    let song = song(20.0, 9);
    let [low, high] = [[0.0, 700.0], [700.0, RATE]].map(|[from_hz, to_hz]| in_band(&song, from_hz, to_hz));
    for fault in [Fault::LateFrames(576), Fault::Gain(-1.0)] {
        let found = findings(&broken(&low, [5.0, 14.0], 1, fault).plus(&high), &Settings::default());
        assert!(found.stretches.iter().all(|it| !it.verdict.names_a_cause()), "{:?}", found.stretches);
    }
}

#[test]
fn a_mend_that_adds_repair_is_forecast_with_it_and_leaves_no_second_stretch() {
    let (song, span_s) = (mono::planted(&song(16.0, 1), [6.0, 10.0], with_opposed_bass), [4.2, 11.7]);
    let sound = broken(&song, span_s, 1, Fault::Gain(-1.0));
    let found = findings(&sound, &Settings::default());
    let [stretch] = &found.stretches[..] else { panic!("{:?}", found.stretches) };
    let fixed_db = mono::worst_loss_db(&fixed(&sound, &found).between(span_s[0], span_s[1]));
    assert_eq!(stretch.cures[0].label, "Invert and Repair");
    at_most(1.5, (stretch.cures[0].loss_db[1] - fixed_db).abs(), "The forecast's error in dB");
}

#[test]
fn a_mend_beside_a_mild_place_harms_no_three_seconds_that_reach_over_its_end() {
    let part = in_band(&signal::pink(RATE, 6.0, 2), 350.0, 700.0);
    let side =
        |gain: f32, [from_s, to_s]: [f64; 2]| part.map(|l, _| (gain * l, -gain * l)).between(from_s, to_s);
    let wide = side(0.0, [0.0, 2.0]).then(&side(2.2, [2.0, 5.3])).then(&side(4.0, [5.3, 6.0]));
    let song = song(16.0, 1).plus(&wide.then(&signal::silence(RATE, 10.0)));
    let sound = broken(&song, [5.3, 16.0], 1, Fault::Gain(-1.0));
    let found = findings(&sound, &Settings::default());
    assert!(found.faults().count() == 1 && !mono::is_harmed(&sound, &fixed(&sound, &found)));
}

#[test]
fn a_hundred_splices_are_each_mended() {
    let rate = 8000.0;
    let song = mix(rate, 606.0, 1);
    let mut frame = 0;
    let sound = song.map(|l, r| {
        frame += 1;
        (l, if (frame - 1) / 24_000 % 2 == 1 && frame < 4_800_001 { -r } else { r })
    });
    let found = findings(&sound, &Settings::default());
    assert_eq!(found.stretches.len(), 100);
    assert!(!findings(&fixed(&sound, &found), &Settings::default()).warns());
}

/// A song of 16 seconds with a fault of any kind at any time, or with none.
fn any_song(seed: u64) -> Stereo {
    let (mut random, song) = (fastrand::Rng::with_seed(seed), song(16.0, seed));
    let start_s = 2.0 + 6.0 * random.f64();
    let span_s =
        if random.u8(..4) == 0 { [0.0, 16.0] } else { [start_s, start_s + 4.0 + 2.0 * random.f64()] };
    match seed % 6 {
        0 => song,
        1 => broken(&song, span_s, random.usize(..2), Fault::Gain(-1.0)),
        2 => broken(&song, span_s, random.usize(..2), Fault::LateFrames(random.isize(15..1440))),
        3 => broken(&song, span_s, random.usize(..2), Fault::Gain(0.0)),
        4 => mono::planted(&song, span_s, with_opposed_bass),
        _ => mono::planted(&song, span_s, |it| it.map(|l, r| (4.0 * l - 3.0 * r, 4.0 * r - 3.0 * l))),
    }
}

fn kinds(found: &Findings) -> Vec<std::mem::Discriminant<Verdict>> {
    [found.verdict]
        .iter()
        .chain(found.stretches.iter().map(|it| &it.verdict))
        .map(std::mem::discriminant)
        .collect()
}

#[test]
fn what_fix_makes_passes_and_neither_level_nor_silence_before_changes_a_verdict() {
    for seed in 0..18 {
        let (sound, mut random) = (any_song(seed), fastrand::Rng::with_seed(seed));
        let found = findings(&sound, &Settings::default());
        assert_eq!(found.warns(), seed % 6 != 0, "seed {seed}");
        assert!(!findings(&fixed(&sound, &found), &Settings::default()).warns(), "seed {seed}");
        let gain = 10f32.powf(0.5 - 2.5 * random.f32());
        let moved = signal::silence(RATE, 9.0 * random.f64()).then(&sound.map(|l, r| (gain * l, gain * r)));
        assert_eq!(kinds(&findings(&moved, &Settings::default())), kinds(&found), "seed {seed}");
    }
}

#[test]
fn a_tiny_balance_or_rotate_never_moves_the_blame() {
    for seed in 0..8 {
        let mut random = fastrand::Rng::with_seed(seed);
        let (sound, settings) = match seed % 4 {
            0 => (mix(RATE, 4.0, seed), Settings { width_percent: 600.0, ..Settings::default() }),
            1 => (mix(RATE, 4.0, seed), Settings { mid_gain_db: -20.0, ..Settings::default() }),
            2 => (
                with_opposed_bass(&mix(RATE, 4.0, seed)),
                Settings { width_percent: 120.0, ..Settings::default() },
            ),
            _ => (inverted(&mix(RATE, 4.0, seed)), Settings::default()),
        };
        let blame = |settings: &Settings| {
            let found = findings(&sound, settings);
            let by = if let Verdict::Loses { by, .. } = found.verdict { by } else { None };
            (kinds(&found), by, found.cures.iter().map(|cure| cure.label.clone()).collect::<Vec<_>>())
        };
        let tiny = 2.0 * random.f32() - 1.0;
        let turned = if seed < 4 {
            Settings { balance_percent: tiny, ..settings }
        } else {
            Settings { rotate_degrees: tiny, ..settings }
        };
        assert_eq!(blame(&turned), blame(&settings), "seed {seed}");
    }
}
