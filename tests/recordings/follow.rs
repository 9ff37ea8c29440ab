//! Align Follow, and Attack and Sustain Width, on music and on speech.

use rig::clap::play;
use rig::measure::{at_most, energy, gain_db, largest, median};
use rig::mono::{on_a_wandering_tape, stretch_losses_db, worst_loss_db};
use rig::programs::{command, decode, passage, run, tracks};
use rig::rooms::{room, talker};
use rig::signal::{self, Stereo};

use crate::RATE;

const FOLLOW: &str = "align_follow=On";

fn passages() -> impl Iterator<Item = (String, Stereo)> {
    tracks().into_iter().filter_map(|file| passage(&file, RATE))
}

#[test]
fn follow_harms_no_finished_music_and_keeps_to_a_tape_of_it() {
    let (mut harms_db, mut moved, mut tapes) = (vec![], 0, vec![]);
    for (name, music) in passages() {
        let output = play(FOLLOW, &music);
        let harm_db =
            largest(stretch_losses_db(&output).iter().zip(stretch_losses_db(&music)).map(|(a, b)| a - b));
        if output != music {
            println!("Follow moves on {name}, and its worst stretch loses {harm_db:.2} dB more");
            moved += 1;
        }
        harms_db.push(harm_db);
        if harms_db.len().is_multiple_of(3) {
            let tape = on_a_wandering_tape(&music.between(0.0, 14.0));
            tapes.push([&tape, &play(FOLLOW, &tape)].map(stretch_losses_db));
        }
    }
    println!("Follow moves on {moved} of {} finished tracks", harms_db.len());
    let [before, after] = [0, 1].map(|i| tapes.iter().flat_map(|tape| tape[i].clone()).collect::<Vec<_>>());
    println!(
        "{} tapes lose {:.1} dB before, and {:.1} at worst",
        tapes.len(),
        median(before.clone()),
        largest(before)
    );
    assert!(2 * moved < harms_db.len());
    at_most(1.0, largest(harms_db), "Follow's harm to finished music");
    at_most(1.0, median(after.clone()), "Music on a tape, median loss");
    at_most(2.5, largest(after), "Music on a tape, worst loss");
}

/// Two voices by turns, each late in the other's microphone. Some turns overlap, and some follow a pause. Returns the talk,
/// and the times in which one voice has had the word for 0.3 s.
fn talk(voices: [&str; 2], delays_ms: [f64; 2]) -> (Stereo, Vec<[f64; 2]>) {
    let folder = tempfile::tempdir().unwrap();
    let sentences = [
        "Would you say that the second verse needs another guitar",
        "Perhaps, but first we should check how the chorus holds up on a small speaker",
        "Good point, the last mix lost most of its bass on my telephone",
        "Then let us move the microphones and record those drums again",
    ];
    let (mut talk, mut turns, mut start_s) = (signal::silence(RATE, 40.0), vec![], 0.2);
    for (turn, gap_s) in [0.6, -0.4, 0.1, 1.5, -0.8, 0.3, -0.3, 0.0].into_iter().enumerate() {
        let file = folder.path().join("turn.wav");
        run(command(&format!("espeak-ng -v {} -w", voices[turn % 2]))
            .arg(&file)
            .arg(sentences[(turn + turn / 4) % 4]));
        let voice = decode(&file, RATE).then(&signal::silence(RATE, 0.01)).at_half_scale();
        let end_s = start_s + voice.seconds() - 0.3;
        let placed = signal::silence(RATE, start_s)
            .then(&talker(&voice, delays_ms[turn % 2]))
            .then(&signal::silence(RATE, 40.0));
        talk = talk.plus(&placed.between(0.0, 40.0));
        turns.push([start_s.max(turns.last().map_or(0.0, |last: &[f64; 2]| last[1])) + 0.3, end_s]);
        start_s = end_s + gap_s;
    }
    (talk.between(0.0, start_s + 0.5), turns)
}

#[test]
fn follow_keeps_up_with_two_talkers_in_a_room() {
    let talks =
        [talk(["en-us+m3", "en-gb+f2"], [2.5, -2.5]), talk(["en-gb-scotland+m1", "en-us+f4"], [1.3, -4.1])];
    for (decay_s, room_db, limit_db) in [(0.3, -15.0, 1.5), (0.5, -8.0, 2.5), (0.8, -2.0, 4.0)] {
        let (mut before, mut after) = (vec![], vec![]);
        for (seed, (dry, turns)) in (1..).zip(&talks) {
            let hiss = signal::pink(RATE, dry.seconds(), seed);
            let gain = (1e-4 * energy(dry) / energy(&hiss)).sqrt() as f32;
            let input = dry
                .plus(&room(dry, 0.008, decay_s, room_db, seed))
                .plus(&hiss.map(|l, r| (gain * l, gain * r)));
            for (losses_db, sound) in [(&mut before, &input), (&mut after, &play(FOLLOW, &input))] {
                losses_db
                    .extend(turns.iter().map(|&[from_s, to_s]| worst_loss_db(&sound.between(from_s, to_s))));
            }
        }
        let name = format!("Talkers in a room of {decay_s} s at {room_db} dB");
        println!(
            "{name}: {:.1} dB before, {:.1} at worst; {:.1} at worst after",
            median(before.clone()),
            largest(before.clone()),
            largest(after.clone())
        );
        at_most(
            1.0,
            largest(after.iter().zip(before).map(|(after, before)| after - before)),
            &format!("{name}, harm"),
        );
        at_most(limit_db, median(after), &format!("{name}, median loss"));
    }
}

/// On a whole mix, a hit also moves whatever shares its band.
#[test]
fn on_a_whole_mix_attack_width_moves_the_side_for_short_times_only() {
    let (mut means_db, mut shares) = (vec![], vec![]);
    for (_, music) in passages().step_by(3) {
        let [input, output] = [&music, &play("attack_width=0", &music)].map(Stereo::side);
        let dips = (0..600).map(|i| 0.05 * f64::from(i)).filter(|&at_s| {
            gain_db(&output.between(at_s, at_s + 0.05), &input.between(at_s, at_s + 0.05)) < -3.0
        });
        shares.push(dips.count() as f64 / 6.0);
        means_db.push(-gain_db(&output, &input));
    }
    println!(
        "At Attack 0 %, {} mixes' sides dip by 3 dB for {:.1} % of the time, and at most {:.1} %",
        shares.len(),
        median(shares.clone()),
        largest(shares)
    );
    println!(
        "They lose {:.2} dB of side, and at most {:.2}",
        median(means_db.clone()),
        largest(means_db.clone())
    );
    at_most(1.0, median(means_db), "The side that Attack 0 % takes from a mix");
}
