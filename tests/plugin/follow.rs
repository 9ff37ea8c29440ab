//! Align Follow.

use rig::measure::{at_most, click_db, gain_db, largest, median, null_db};
use rig::mono::{self, doubled, stretch_losses_db};
use rig::rooms::talker;
use rig::signal::{self, Stereo};

use crate::{PHASES, RATE, play, plugin};

const FOLLOW: &str = "align_follow=On";

fn assert_follows(name: &str, make: impl Fn(f64) -> Stereo) {
    for (rate, phase) in [(44_100.0, PHASES[0]), (48_000.0, PHASES[1]), (96_000.0, PHASES[0])] {
        let sound = make(rate);
        let [before, after] = [&sound, &play(&format!("{FOLLOW} {phase}"), &sound)].map(stretch_losses_db);
        println!(
            "{name} loses {:.1} dB before, and {:.1} at worst",
            median(before.clone()),
            largest(before.clone())
        );
        assert!(median(before) > 8.0);
        at_most(1.0, median(after.clone()), &format!("{name}, median loss"));
        at_most(2.5, largest(after), &format!("{name}, worst loss"));
    }
}

#[test]
fn follow_keeps_to_a_delay_that_creeps_and_wanders() {
    assert_follows("A tape", |rate| mono::on_a_wandering_tape(&signal::pink(rate, 14.0, 1)));
}

#[test]
fn follow_keeps_up_with_two_sources_that_take_turns() {
    assert_follows("Two sources", |rate| {
        let turn = |turn: u64| {
            talker(&signal::pink(rate, 2.0, turn + 1), if turn.is_multiple_of(2) { 2.5 } else { -2.5 })
        };
        (1..6).fold(turn(0), |talk, number| talk.then(&turn(number)))
    });
}

#[test]
fn follow_finds_any_delay_in_aligns_range_and_none_beyond() {
    let noise = signal::pink(RATE, 1.5, 1);
    for delay_ms in [0.05, -0.52, 7.3, -18.0, 29.9, -30.0] {
        let output = play(FOLLOW, &doubled(&noise, delay_ms)).after(0.7);
        at_most(
            -20.0,
            gain_db(&output.side(), &output.mid()),
            &format!("The side after Follow, {delay_ms} ms"),
        );
    }
    let echo = doubled(&noise, 36.0);
    assert!(play(FOLLOW, &echo) == echo);
}

#[test]
fn follow_leaves_alone_what_has_no_clear_delay() {
    let (mix, noise) = (mono::mix(RATE, 6.0, 1), signal::pink(RATE, 6.0, 1));
    let others =
        [mix.map(|l, r| (l, -r)), noise.map(|l, _| (l, 0.0)), signal::chord(RATE, 3.0), noise.mono()];
    for (i, sound) in
        others.into_iter().chain([mix, noise, signal::tones(RATE, 3.0, 440.0, 442.0)]).enumerate()
    {
        assert!(play(FOLLOW, &sound) == sound, "sound {i}");
    }
}

#[test]
fn follow_does_not_trade_centred_bass_for_a_late_part() {
    let part = signal::band(&signal::pink(RATE, 6.0, 1).left, RATE, 150.0, 20e3);
    let part = doubled(&Stereo { rate: RATE, left: part.clone(), right: part }, 15.0);
    let sound = part.plus(&signal::tones(RATE, 6.0, 100.0, 100.0).map(|l, r| (0.1 * l, 0.1 * r)));
    assert!(mono::worst_loss_db(&play("align=15", &sound)) > 11.0 && play(FOLLOW, &sound) == sound);
}

#[test]
fn follow_stays_at_0_on_a_mix_with_one_late_part_and_comes_back_after_that_parts_solo() {
    // The part has the treble, and with it most of the match, and it comes and goes with the beat.
    let mut frame = 0;
    let part = signal::white(RATE, 16.0, 2).map(|l, r| {
        frame += 1;
        if frame / 12_000 % 3 == 0 { (0.1 * l, 0.1 * r) } else { (l, r) }
    });
    let (part, centre) = (doubled(&part, 15.0), signal::pink(RATE, 16.0, 1).mono());
    for under_db in [3.0, 6.0] {
        let gain = 10f32.powf((gain_db(&centre, &part) - under_db) as f32 / 20.0);
        let part = part.map(|l, r| (gain * l, gain * r));
        assert!(play(FOLLOW, &centre.plus(&part)) == centre.plus(&part), "{under_db} dB");
        for solo_s in [2.0, 5.0] {
            let sound =
                mono::planted(&centre, [4.0, 4.0 + solo_s], |it| it.map(|_, _| (0.0, 0.0))).plus(&part);
            assert!(
                play(FOLLOW, &sound).after(5.0 + solo_s) == sound.after(5.0 + solo_s),
                "{under_db} dB, {solo_s} s"
            );
        }
    }
}

#[test]
fn follow_starts_from_align_and_holds_its_delay_through_silence_and_unrelated_sound() {
    let (noise, late) = (signal::pink(RATE, 1.0, 2), doubled(&signal::pink(RATE, 1.0, 1), 2.0));
    assert!(play(&format!("{FOLLOW} align=-4"), &noise) == play("align=-4", &noise));
    let output = play(FOLLOW, &late.then(&signal::silence(RATE, 4.0)).then(&noise));
    let held = play("align=2", &noise);
    at_most(-20.0, gain_db(&output.after(5.0).minus(&held), &held), "Follow's held delay against Align's");
}

#[test]
fn follow_adds_no_latency_ignores_the_block_length_and_is_absent_once_it_is_off() {
    let noise = signal::pink(RATE, 1.0, 1);
    let sound = talker(&noise, 2.5).then(&talker(&noise, -2.5)).then(&mono::on_a_wandering_tape(&noise));
    let (whole, mut random) =
        (plugin(FOLLOW, RATE).automate(&sound, &[], || 1 << 20), fastrand::Rng::with_seed(1));
    let mut cut = plugin(FOLLOW, RATE);
    at_most(
        -100.0,
        null_db(&cut.automate(&sound, &[], || random.usize(0..300)), &whole),
        "Follow, block length",
    );
    assert!(cut.latency_frames() == 0 && whole != sound);
    cut.set("align_follow=Off");
    assert!(cut.play(&noise).after(0.05) == noise.after(0.05));
}

#[test]
fn follow_does_not_click_when_it_moves() {
    // Only noise can be matched, so this has nothing above 1 kHz for a click to hide in.
    let noise = signal::pink(RATE, 4.0, 1);
    let [near, far] = [2.5, -2.5].map(|delay_ms| talker(&noise, delay_ms));
    let turns = near.between(0.0, 2.0).then(&far.after(2.0));
    let [left, right] = [&turns.left, &turns.right].map(|samples| signal::band(samples, RATE, 100.0, 600.0));
    let dull = Stereo { rate: RATE, left, right };
    let output = play(FOLLOW, &dull);
    assert!(
        mono::worst_loss_db(&output.between(1.0, 2.0)) < 1.0 && mono::worst_loss_db(&output.after(3.0)) < 1.0
    );
    at_most(-70.0, click_db(&output, 0.02), "Click of Follow's moves");
}
