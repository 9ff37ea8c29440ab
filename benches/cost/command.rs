//! What `stereofx check` costs, beside FFmpeg's `aphasemeter` on the same file. GNU time gives the peak memory.

use std::process::Command;
use std::time::Instant;

use rig::command::{Desk, program};
use rig::measure::median;
use rig::programs::{SONGS, command, run, song};

use crate::RATE;

/// The median seconds of so many runs, and the peak resident memory in MB.
fn cost(desk: &Desk, runs: usize, cores: &str, program: &Command) -> (f64, f64) {
    let mut timed = command(&format!("time --quiet -f %M -o memory taskset -c {cores}"));
    timed.arg(program.get_program()).args(program.get_args()).current_dir(desk.path(""));
    let seconds = median((0..runs).map(|_| {
        let started = Instant::now();
        assert!(timed.output().expect("Debian has GNU time in the package time").status.code() < Some(2));
        started.elapsed().as_secs_f64()
    }));
    (seconds, std::fs::read_to_string(desk.path("memory")).unwrap().trim().parse::<f64>().unwrap() / 1000.0)
}

pub fn print() {
    let (desk, minute) = (Desk::default(), song(SONGS[0], RATE).between(30.0, 90.0));
    desk.put("good.wav", &minute.to_wav());
    desk.put("late.wav", &rig::mono::late(&minute, 5.0).to_wav());
    desk.put("inverted.wav", &minute.map(|l, r| (l, -r)).to_wav());
    println!("\nThe command, on 24-bit WAV at 48 kHz: times real time, and peak MB");
    let all_cores = format!("0-{}", std::thread::available_parallelism().unwrap().get() - 1);
    let row = |name: &str, minutes: f64, (seconds, megabytes): (f64, f64)| {
        println!("  {name:<58}{seconds:6.2} s {:6.0} x {megabytes:5.0} MB", 60.0 * minutes / seconds);
    };
    let check = |files: &[&str]| {
        let mut check = Command::new(program());
        check.arg("check").args(files);
        check
    };
    for (source, minutes, runs) in [("good", 12, 5), ("good", 120, 3), ("late", 12, 3), ("inverted", 120, 1)]
    {
        let sox = format!("sox {source}.wav -b 24 long.wav repeat {}", minutes - 1);
        run(command(&sox).current_dir(desk.path("")));
        let name = format!("{minutes} minutes, {source}");
        row(
            &format!("check, {name}, one core"),
            minutes.into(),
            cost(&desk, runs, "0", &check(&["long.wav"])),
        );
        if (source, minutes) == ("good", 12) {
            let peer =
                command("ffmpeg -nostdin -v error -i long.wav -af aphasemeter=video=0:phasing=1 -f null -");
            row(&format!("FFmpeg's aphasemeter, {name}, one core"), 12.0, cost(&desk, runs, "0", &peer));
            row(
                "check, four of those, all cores",
                48.0,
                cost(&desk, runs, &all_cores, &check(&["long.wav"; 4])),
            );
        }
    }
}
