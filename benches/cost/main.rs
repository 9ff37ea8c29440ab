//! What StereoFX costs through its CLAP process call, beside its peers. `docs/figures.md` has the method.

#[cfg(target_os = "linux")]
mod command;
#[cfg(target_os = "linux")]
mod convolution;
#[cfg(target_os = "linux")]
mod desktop;
#[cfg(target_os = "linux")]
mod instances;
mod peers;
mod rows;

use std::hint::black_box;
use std::time::Instant;

use rig::clap::Clap;
use rig::measure::median;
use rig::signal;
use stereofx::Offscreen;

const RATE: f64 = 48_000.0;
const BLOCK: usize = 512;

fn everything() -> String {
    "mode=Chain width=140 spread=50 width_low=60 width_high=150 rotate=10 bass_mono=On guard=On guard_floor=0.5 mix=90 \
        auto_gain=On output=-2 clip=On".to_owned()
}

/// Unrelated noise always has some band for Mono Repair to work on.
fn with_cures() -> String {
    format!("{} phase=Linear align=0.52 mono_repair=100", everything())
}

/// The same second is played again and again, and each of its blocks gets its median. That leaves out the moments
/// in which the system takes the processor away.
fn slowest_short_block(name: &str, mut plugin: Clap, second: &signal::Stereo) {
    let play = |_| -> Vec<f64> {
        let mut work = second.clone();
        plugin.reset();
        plugin.position_s = Some(0.0);
        let blocks = work.left.chunks_mut(64).zip(work.right.chunks_mut(64));
        blocks.map(|(left, right)| microseconds(|| plugin.block(None, [left, right], &[]))).collect()
    };
    let rounds: Vec<Vec<f64>> = (0..21).map(play).collect();
    let costs = (0..rounds[0].len()).map(|block| median(rounds.iter().map(|round| round[block])));
    let slowest_us = rig::measure::largest(costs);
    let percent = 100.0 * slowest_us / (64e6 / RATE);
    println!("Slowest 64-frame block with {name}: {slowest_us:.0} µs, or {percent:.1} % of its duration");
}

fn slowest_short_blocks() {
    let (noise, cured) = (signal::pink(RATE, 1.0, 1), with_cures());
    let turns =
        rig::mono::doubled(&noise.between(0.0, 0.5), 2.5).then(&rig::mono::doubled(&noise.after(0.5), -2.5));
    let slowest_short_block =
        |name, settings: &str, sound| slowest_short_block(name, Clap::bundled().with(settings, RATE), sound);
    println!();
    slowest_short_block("everything on, and the cures", &cured, &noise);
    slowest_short_block("Align Follow", "align_follow=On", &turns);
    slowest_short_block("Keep mapping", "width=250 song_map=On", &noise);
    slowest_short_block(
        "all of those",
        &format!("{cured} attack_width=40 align_follow=On song_map=On"),
        &turns,
    );
}

fn resident_kb() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let resident = status.lines().find_map(|line| line.strip_prefix("RssAnon:")).unwrap();
    resident.trim().trim_end_matches(" kB").parse().unwrap()
}

/// Exports a minute of sound so many times, with Keep mapping on and from 10:00:00 on. Returns the seconds that it took.
fn export(plugin: &mut Clap, minute: &signal::Stereo, minutes: usize) -> f64 {
    plugin.position_s = Some(36_000.0);
    1e-6 * microseconds(|| (0..minutes).for_each(|_| drop(plugin.play(minute))))
}

fn three_hours_of_the_map() {
    let minute = signal::pink(RATE, 60.0, 1);
    // The first export has the allocator find room for the copies of the sound.
    export(&mut Clap::bundled().with("", RATE), &minute, 2);
    let mut plugin = Clap::bundled().with("song_map=On", RATE);
    let (before_kb, time_s) = (resident_kb(), export(&mut plugin, &minute, 180));
    std::thread::sleep(std::time::Duration::from_millis(200));
    let grown_mb = 1.024e-3 * (resident_kb() - before_kb);
    println!(
        "\nThree hours with Keep mapping, at {:.0} times real time: {grown_mb:.1} MB more resident memory",
        10_800.0 / time_s
    );
}

fn ten_minutes() {
    let (minute, mut plugin) = (signal::pink(RATE, 60.0, 1), Clap::bundled().with(&everything(), RATE));
    let mut work = minute.clone();
    println!("\nTen minutes with everything on: median µs per block, and resident kB");
    for number in 1..=10 {
        work.left.copy_from_slice(&minute.left);
        work.right.copy_from_slice(&minute.right);
        let blocks = work.left.chunks_mut(BLOCK).zip(work.right.chunks_mut(BLOCK));
        let cost =
            median(blocks.map(|(left, right)| microseconds(|| plugin.block(None, [left, right], &[]))));
        println!("  minute {number:<3}{cost:7.2}   {}", resident_kb());
    }
}

/// The processor time of this process and of its children that have ended.
#[cfg(target_os = "linux")]
fn cpu_s() -> f64 {
    let seconds = |who| {
        // SAFETY: the struct is numbers, and the call fills it.
        let usage = unsafe {
            let mut usage = std::mem::zeroed();
            libc::getrusage(who, &mut usage);
            usage
        };
        [usage.ru_utime, usage.ru_stime]
            .iter()
            .map(|time| time.tv_sec as f64 + 1e-6 * time.tv_usec as f64)
            .sum::<f64>()
    };
    seconds(libc::RUSAGE_SELF) + seconds(libc::RUSAGE_CHILDREN)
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
    let is_at_rest = |_| {
        editor.finish_examining();
        !editor.picture()
    };
    match (0..6000).position(is_at_rest) {
        Some(pictures) => println!("It stops repainting {:.1} s after the sound", pictures as f64 / 60.0),
        None => println!("It NEVER stops repainting"),
    }
}

/// All of the process counts, with the threads of Mesa's software renderer. Builds take turns. Each
/// minute of the map has a place.
#[cfg(target_os = "linux")]
fn editor_on_screen() {
    use rig::programs::{SONGS, cpu_share, song};
    let music = song(SONGS[2], RATE).between(40.0, 45.0);
    let minute = rig::mono::planted(
        &song(SONGS[2], RATE).between(40.0, 100.0),
        [8.0, 16.0],
        rig::mono::with_opposed_bass,
    );
    let [top, bottom] = Offscreen::default().place("image").unwrap().map(|corner| corner[1] as i16);
    let cost = |plugin: Clap| {
        let (window, mut plugin) = (rig::screen::Window::open(), plugin.with("width=150 song_map=On", RATE));
        export(&mut plugin, &minute, 180);
        plugin.position_s = Some(40_000.0);
        rig::screen::hand("mousemove 1990 1390");
        assert!(plugin.open_editor(&window, 1.0));
        plugin.perform(&window, &music.between(0.0, 2.0));
        let share = cpu_share(std::process::id(), || plugin.perform(&window, &music));
        let pictures = window.count_changes((top + bottom) / 2, || plugin.perform(&window, &music));
        window.set_visible(false);
        let hidden = cpu_share(std::process::id(), || plugin.perform(&window, &music));
        plugin.close_editor();
        let rate = pictures as f64 / music.seconds();
        format!("{share:.2} of a core for {rate:.0} pictures a second, and {hidden:.2} when hidden")
    };
    let other_build = rows::other_build();
    for _ in 0..3 {
        print!(
            "The open editor under Xvfb, with music and three hours on its map: {}",
            cost(Clap::bundled())
        );
        other_build.iter().for_each(|load| print!(", and in the other build {}", cost(load())));
        println!();
    }
}

/// `STEREOFX_BENCH` may name the parts that are to run, with commas between them.
fn main() {
    let parts: &[(&str, fn())] = &[
        #[cfg(target_os = "linux")]
        ("instances", instances::print),
        ("rows", rows::print),
        ("block", slowest_short_blocks),
        ("memory", three_hours_of_the_map),
        ("memory", ten_minutes),
        ("editor", editor),
        #[cfg(target_os = "linux")]
        ("editor", editor_on_screen),
        #[cfg(target_os = "linux")]
        ("command", command::print),
        #[cfg(target_os = "linux")]
        ("convolution", convolution::print),
        #[cfg(target_os = "linux")]
        ("desktop", desktop::print),
    ];
    let wanted = std::env::var("STEREOFX_BENCH");
    parts
        .iter()
        .filter(|part| wanted.as_ref().map_or(true, |names| names.split(',').any(|name| name == part.0)))
        .for_each(|part| part.1());
}
