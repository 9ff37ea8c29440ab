//! Mono Guard and Auto Gain on real recordings.

use rig::clap::{Clap, Event, play};
use rig::measure::{at_most, correlation, energy, gain_db, largest};
use rig::octaves::{self, Octave};
use rig::programs::{SONGS, song, untuned_passages};
use rig::signal::{self, Stereo};

use crate::RATE;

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
    let figures = percentiles(ranges_within_a_second(&gains_db));
    println!("{name}, dB within a second (median, 95 %, most): {figures:.2?}");
    figures
}

/// Of gains that were read every 50 ms.
fn ranges_within_a_second(gains_db: &[f64]) -> Vec<f64> {
    let range = |second: &[f64]| largest(second.iter().copied()) + largest(second.iter().map(|gain| -gain));
    gains_db.windows(20).map(range).collect()
}

fn percentiles(mut values: Vec<f64>) -> [f64; 3] {
    values.sort_by(f64::total_cmp);
    [0.5, 0.95, 1.0].map(|share| values[(share * (values.len() - 1) as f64) as usize])
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// A sound, with its octaves in the windows of both measurements.
struct Heard {
    sound: Stereo,
    half_seconds: Vec<[Octave; 7]>,
    moments: Vec<[Octave; 7]>,
}

impl Heard {
    fn new(sound: Stereo) -> Self {
        let moments = octaves::in_windows(&sound, 3.0, 0.05, 0.05);
        Self { half_seconds: octaves::in_half_seconds(&sound), moments, sound }
    }
}

/// What one guard does at one Width, track by track.
#[derive(Default)]
struct Record {
    unsafe_percent: Vec<f64>,
    side_gain_db: Vec<f64>,
    shortfall: Vec<f64>,
    /// For each octave, over all tracks.
    movement_db: [Vec<f64>; 7],
}

impl Record {
    fn add(&mut self, input: &Heard, free: &Heard, guarded: &Heard) {
        self.unsafe_percent.push(octaves::unsafe_percent(&input.half_seconds, &guarded.half_seconds, 0.2));
        self.side_gain_db.push(gain_db(&guarded.sound.side(), &input.sound.side()));
        self.shortfall.push(worst_shortfall(&input.sound, &guarded.sound));
        let (free, guarded) = (&free.moments, &guarded.moments);
        for (i, movement_db) in self.movement_db.iter_mut().enumerate() {
            let gain_db = |(after, before): (&[Octave; 7], &[Octave; 7])| {
                10.0 * ((after[i].side_energy + 1e-9) / (before[i].side_energy + 1e-9)).log10()
            };
            movement_db
                .extend(ranges_within_a_second(&guarded.iter().zip(free).map(gain_db).collect::<Vec<_>>()));
        }
    }

    fn print(&self, name: &str) {
        let (unsafe_percent, worst) = (mean(&self.unsafe_percent), largest(self.unsafe_percent.clone()));
        println!("{name}: {unsafe_percent:.2} % unsafe, {worst:.1} % on the worst track");
        println!("  side {:+.2} dB over the input's", mean(&self.side_gain_db));
        println!(
            "  worst half second of a track (median, 95 %, most): {:.2?}",
            percentiles(self.shortfall.clone())
        );
        println!(
            "  dB within a second, by octave (the same): {:.1?}",
            self.movement_db.clone().map(percentiles)
        );
    }
}

#[test]
fn on_untuned_music_linears_guard_keeps_the_octaves_safe_and_most_of_the_width() {
    let passages = untuned_passages(RATE);
    println!("{} tracks: {:?}", passages.len(), passages.iter().map(|track| &track.0).collect::<Vec<_>>());
    assert!(passages.len() >= 10);
    let inputs: Vec<Heard> = passages.into_iter().map(|track| Heard::new(track.1)).collect();
    for (width, mean_limit, worst_limit) in [(200, 1.0, 4.0), (400, 1.5, 8.0), (600, 1.5, 8.0)] {
        let mut records: [Record; 3] = Default::default();
        let guards = ["guard=Off", "guard=On", "guard=On phase=Linear"];
        for input in &inputs {
            let outputs =
                guards.map(|guard| Heard::new(play(&format!("width={width} {guard}"), &input.sound)));
            records
                .iter_mut()
                .zip(&outputs)
                .for_each(|(record, output)| record.add(input, &outputs[0], output));
        }
        records
            .iter()
            .zip(guards)
            .for_each(|(record, guard)| record.print(&format!("width={width} {guard}")));
        let [_, minimum, linear] = records;
        at_most(mean_limit, mean(&linear.unsafe_percent), "Unsafe octaves in percent, mean");
        at_most(worst_limit, largest(linear.unsafe_percent), "Unsafe octaves in percent, worst track");
        let lost = 1.0 - mean(&linear.side_gain_db) / mean(&minimum.side_gain_db);
        at_most(0.5, lost, "Share of Minimum's added decibels that Linear gives up");
    }
}

fn worst_shortfall(input: &Stereo, guarded: &Stereo) -> f64 {
    largest(windows(input, 0.5, 0.0).map(|(from, to)| {
        correlation(&input.between(from, to)).min(0.2) - correlation(&guarded.between(from, to))
    }))
}

#[test]
fn on_the_music_that_it_was_tuned_on_minimums_guard_holds_every_half_second_and_does_not_pump() {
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
