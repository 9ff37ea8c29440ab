//! What StereoFX costs through its CLAP process call, beside its peers. `docs/figures.md` has the method.

mod peers;

use std::hint::black_box;
use std::time::Instant;

use rig::clap::{Clap, Event};
use rig::signal::{self, Stereo};
use stereofx::Offscreen;

const RATE: f64 = 48_000.0;
const BLOCK: usize = 512;
/// What FFmpeg gets at a time, and so what every row keeps in the cache.
const PACKET: usize = 2048;
const PACKETS_PER_ROUND: usize = 32;
const ROUNDS: usize = 21;

fn everything() -> String {
    format!("{} clip=On", rig::EVERYTHING)
}

/// Times one round, in nanoseconds per stereo frame.
type Round<'a> = Box<dyn FnMut() -> f64 + 'a>;

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// Hands `process` fresh audio again and again, and times only the calls.
fn timed<'a>(sound: &'a Stereo, frames: usize, mut process: impl FnMut([&mut [f32]; 2]) + 'a) -> Round<'a> {
    /// As FFmpeg aligns its packets.
    #[repr(align(64))]
    struct Buffers {
        left: [f32; PACKET],
        right: [f32; PACKET],
    }
    let mut work = Box::new(Buffers { left: [0.0; PACKET], right: [0.0; PACKET] });
    Box::new(move || {
        let mut seconds = 0.0;
        for _ in 0..PACKETS_PER_ROUND {
            work.left.copy_from_slice(&sound.left);
            work.right.copy_from_slice(&sound.right);
            let started = Instant::now();
            work.left
                .chunks_mut(frames)
                .zip(work.right.chunks_mut(frames))
                .for_each(|(l, r)| process([l, r]));
            seconds += started.elapsed().as_secs_f64();
        }
        1e9 * seconds / (PACKETS_PER_ROUND * sound.left.len()) as f64
    })
}

/// `moving` picks the parameters that get a new value in every block.
fn ours<'a>(
    settings: &str,
    sound: &'a Stereo,
    frames: usize,
    moving: fn(&rig::clap::Parameter) -> bool,
) -> Round<'a> {
    let mut plugin = Clap::bundled().with(settings, sound.rate);
    let parameters: Vec<_> = plugin.parameters().into_iter().filter(moving).collect();
    let at =
        |step: u32| parameters.iter().map(|p| Event::value(0, p.id, 0.4 + f64::from(step) / 320.0)).collect();
    let (steps, mut block): (Vec<Vec<Event>>, _) = ((0..64).map(at).collect(), 0);
    timed(sound, frames, move |channels| {
        block += 1;
        plugin.block(None, channels, &steps[block % 64]);
        if !steps[0].is_empty() {
            plugin.idle();
        }
    })
}

fn audio() {
    let noise = signal::pink(RATE, PACKET as f64 / RATE, 1);
    let (silence, fast) = (noise.map(|_, _| (0.0, 0.0)), Stereo { rate: 192_000.0, ..noise.clone() });
    let still = |settings: &str| ours(settings, &noise, BLOCK, |_| false);
    let model = |model: &str| still(&format!("mode=Headphones room=0 model={model}"));
    let mut copies = [[0.0; BLOCK]; 2];
    let copy = move |channels: [&mut [f32]; 2]| {
        copies.iter_mut().zip(channels).for_each(|(copy, channel)| black_box(copy).copy_from_slice(channel));
    };

    // Each row's name, and the peer and the speed-up that it aims at.
    let mut rows = vec![
        ("Plain copy of the buffers", timed(&noise, BLOCK, copy), None),
        ("extrastereo", peers::ffmpeg("extrastereo", &noise), None),
        ("stereowiden", peers::ffmpeg("stereowiden", &noise), None),
        ("crossfeed", peers::ffmpeg("crossfeed", &noise), None),
        ("libbs2b", peers::libbs2b(&noise), None),
        ("Defaults", still(""), None),
        ("Width", still("width=250"), Some(("extrastereo", 2.0))),
        ("Widen", still("mode=Widen"), Some(("stereowiden", 2.0))),
        ("Bauer", model("Bauer"), Some(("libbs2b", 2.0))),
        ("Lankila, fixed centre", model("Lankila adaptive_center=Off"), Some(("libbs2b", 1.5))),
        ("Shelf", model("Shelf"), Some(("crossfeed", 1.2))),
        ("Chain with Room and every tool", still(&everything()), Some(("libbs2b", 0.125))),
        ("Lankila, adaptive centre", model("Lankila"), None),
        ("Speakers", model("Speakers"), None),
        ("Headphones with Room", still("mode=Headphones"), None),
        ("Width, 32-frame blocks", ours("width=250", &noise, 32, |_| false), None),
        ("Width, automated in every block", ours("", &noise, BLOCK, |p| p.name == "Width"), None),
        ("Everything, 32-frame blocks", ours(&everything(), &noise, 32, |_| false), None),
        ("Everything, every knob moving", ours(&everything(), &noise, BLOCK, |p| !p.is_stepped), None),
        ("Everything, silence", ours(&everything(), &silence, BLOCK, |_| false), None),
        ("Everything, 192 kHz", ours(&everything(), &fast, BLOCK, |_| false), None),
    ];
    // The rows take turns, so that a busy moment on the machine touches all alike.
    let rounds: Vec<Vec<f64>> = (0..ROUNDS).map(|_| rows.iter_mut().map(|row| row.1()).collect()).collect();
    let costs = rows
        .iter()
        .enumerate()
        .map(|(i, row)| (row.0, median(rounds.iter().map(|round| round[i]).collect())));
    let costs: Vec<(&str, f64)> = costs.collect();

    println!("\nNanoseconds per stereo frame");
    for (name, cost) in &costs {
        print!("  {name:<34}{cost:7.2}");
        if let Some((peer, aim)) = rows.iter().find(|row| row.0 == *name).and_then(|row| row.2) {
            let speed = costs.iter().find(|cost| cost.0 == peer).unwrap().1 / cost;
            print!(
                "   {speed:.2} x as fast as {peer} ({} {aim})",
                if speed >= aim { "meets" } else { "MISSES" }
            );
        }
        println!();
    }
}

fn ten_minutes() {
    let (minute, mut plugin) = (signal::pink(RATE, 60.0, 1), Clap::bundled().with(&everything(), RATE));
    let mut work = minute.clone();
    println!("\nTen minutes with everything on: median µs per block, and resident kB");
    for number in 1..=10 {
        work.left.copy_from_slice(&minute.left);
        work.right.copy_from_slice(&minute.right);
        let blocks = work.left.chunks_mut(BLOCK).zip(work.right.chunks_mut(BLOCK));
        let cost = median(
            blocks.map(|(left, right)| microseconds(|| plugin.block(None, [left, right], &[]))).collect(),
        );
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        let resident = status.lines().find_map(|line| line.strip_prefix("RssAnon:")).unwrap().trim();
        println!("  minute {number:<3}{cost:7.2}   {resident}");
    }
}

fn microseconds<T>(work: impl FnOnce() -> T) -> f64 {
    let started = Instant::now();
    black_box(work());
    1e6 * started.elapsed().as_secs_f64()
}

fn editor() {
    let (mut editor, mut music) = (Offscreen::default(), signal::pink(RATE, 20.0, 1));
    let pictures = music.left.chunks_mut(800).zip(music.right.chunks_mut(800)).map(|(left, right)| {
        editor.play(left, right);
        microseconds(|| editor.picture()) / 1000.0
    });
    // By now the history is full.
    let mut costs: Vec<f64> = pictures.collect::<Vec<_>>().split_off(600);
    costs.sort_by(f64::total_cmp);
    println!(
        "\nOne picture of the editor: {:.2} ms median, {:.2} ms at the 99th percentile",
        costs[300], costs[594]
    );
    match (0..6000).position(|_| !editor.picture()) {
        Some(pictures) => println!("It stops repainting {:.1} s after the sound", pictures as f64 / 60.0),
        None => println!("It NEVER stops repainting"),
    }
}

fn main() {
    audio();
    ten_minutes();
    editor();
}
