//! Mono Guard and Auto Gain on real recordings.

use rig::clap::{Clap, Event};
use rig::measure::{at_most, correlation, energy, gain_db, largest};
use rig::programs::{SONGS, song};
use rig::signal::{self, Stereo};

use crate::play;

const RATE: f64 = 44_100.0;

/// Windows that start every 50 ms, leaving out the first seconds and whatever is under -60 dBFS.
fn windows(sound: &Stereo, length_s: f64, from_s: f64) -> impl Iterator<Item = (f64, f64)> {
    let starts =
        ((from_s * 20.0) as usize..((sound.seconds() - length_s) * 20.0) as usize).map(|i| i as f64 / 20.0);
    starts
        .map(move |start| (start, start + length_s))
        .filter(move |&(from, to)| energy(&sound.between(from, to)) > 2e-6 * length_s * sound.rate)
}

/// How far the gain from `before` to `after` moves within a second: the median, the 95th percentile and the most.
fn movement_db(before: &Stereo, after: &Stereo, name: &str) -> [f64; 3] {
    let gains_db: Vec<f64> = windows(before, 0.05, 3.0)
        .map(|(from, to)| gain_db(&after.between(from, to), &before.between(from, to)))
        .collect();
    let range = |second: &[f64]| largest(second.iter().copied()) + largest(second.iter().map(|gain| -gain));
    let mut ranges: Vec<f64> = gains_db.windows(20).map(range).collect();
    ranges.sort_by(f64::total_cmp);
    let figures = [0.5, 0.95, 1.0].map(|share| ranges[(share * (ranges.len() - 1) as f64) as usize]);
    println!("{name}, dB within a second (median, 95 %, most): {figures:.2?}");
    figures
}

fn worst_shortfall(input: &Stereo, guarded: &Stereo) -> f64 {
    largest(windows(input, 0.5, 0.0).map(|(from, to)| {
        correlation(&input.between(from, to)).min(0.2) - correlation(&guarded.between(from, to))
    }))
}

#[test]
fn at_width_600_the_guard_holds_every_half_second_and_does_not_pump() {
    for (name, rate) in SONGS.map(|name| (name, RATE)).into_iter().chain([(SONGS[0], 96_000.0)]) {
        let input = song(name, rate);
        let (unguarded, guarded) = (play("width=600", &input), play("width=600 guard=On", &input));
        at_most(
            0.25,
            worst_shortfall(&input, &guarded),
            &format!("Mono Guard's worst half second in {name}"),
        );
        let [median, ..] = movement_db(&unguarded.side(), &guarded.side(), &format!("Mono Guard in {name}"));
        at_most(3.5, median, "Mono Guard's usual movement");
    }
}

#[test]
fn the_guard_holds_while_width_is_automated() {
    for name in SONGS {
        let input = song(name, RATE).between(20.0, 80.0);
        // From 100 to 600 % and back, every ten seconds.
        let lane = |frame: usize| 0.5 + 0.373 * (1.0 - ((frame as f64 / RATE / 5.0) % 2.0 - 1.0).abs());
        let frames = (0..input.left.len()).step_by(512);
        let events: Vec<Event> =
            frames.map(|frame| Event::value(frame, rig::host_id("width"), lane(frame))).collect();
        let guarded = Clap::bundled().with("guard=On", RATE).automate(&input, &events, || 512);
        at_most(
            0.4,
            worst_shortfall(&input, &guarded),
            &format!("Mono Guard's worst half second under automation in {name}"),
        );
    }
}

#[test]
fn auto_gain_does_not_pump() {
    for name in SONGS {
        let input = song(name, RATE);
        for width in [0, 200, 600] {
            let [plain, matched] =
                ["Off", "On"].map(|state| play(&format!("width={width} auto_gain={state}"), &input));
            let [median, ..] = movement_db(&plain, &matched, &format!("Auto Gain at {width} % in {name}"));
            at_most(0.6, median, "Auto Gain's usual movement");
        }
    }
}

#[test]
fn neither_jumps_when_the_music_returns_after_silence() {
    for name in SONGS {
        let music = song(name, RATE).between(20.0, 31.0);
        let paused = music.between(0.0, 10.0).then(&signal::silence(RATE, 8.0)).then(&music.after(10.0));
        for tool in ["guard", "auto_gain"] {
            let settings = format!("width=600 {tool}=On");
            let (straight, resumed) =
                (play(&settings, &music).after(10.0), play(&settings, &paused).after(18.0));
            let jump_db = gain_db(&resumed.between(0.0, 0.1).side(), &straight.between(0.0, 0.1).side());
            at_most(0.2, jump_db.abs(), &format!("Jump of {tool} after silence in {name}"));
        }
    }
}
