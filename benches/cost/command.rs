//! What the `stereofx` command costs on each kind of input, beside FFmpeg on the same file. GNU time gives the peak memory.

use std::process::Command;
use std::time::Instant;

use rig::command::{Desk, program};
use rig::measure::median;
use rig::programs::{SONGS, command, run, song};

use crate::{RATE, cpu_s};

const FORMS: [(&str, &str); 4] = [
    ("wav", "-c:a pcm_s24le"),
    ("flac", "-sample_fmt s16"),
    ("mp3", "-b:a 192k"),
    ("mp4", "-f lavfi -i color=s=320x240:r=5 -shortest -c:v mpeg4 -c:a aac -aac_coder fast"),
];
const PHASE_METER: &str = "-vn -af aphasemeter=video=0:phasing=1 -f null -";

/// The median seconds on the clock and of the processors, and the peak resident memory in MB.
fn cost(desk: &Desk, runs: usize, program: &Command) -> [f64; 3] {
    let mut timed = command("time --quiet -f %M -o memory");
    timed.arg(program.get_program()).args(program.get_args()).current_dir(desk.path(""));
    let run = |_| {
        let (started, before_s) = (Instant::now(), cpu_s());
        assert!(timed.output().expect("Debian has GNU time in the package time").status.code() < Some(2));
        [started.elapsed().as_secs_f64(), cpu_s() - before_s]
    };
    let runs: Vec<[f64; 2]> = (0..runs).map(run).collect();
    let kilobytes: f64 = std::fs::read_to_string(desk.path("memory")).unwrap().trim().parse().unwrap();
    [median(runs.iter().map(|run| run[0])), median(runs.iter().map(|run| run[1])), kilobytes / 1000.0]
}

pub fn print() {
    let (desk, music) = (Desk::default(), song(SONGS[1], RATE).between(10.0, 190.0));
    let ffmpeg = |line: &str| command(&format!("ffmpeg -nostdin -v error -y {line}"));
    let make = |line: &str| run(ffmpeg(line).current_dir(desk.path("")));
    let row = |name: &str, runs: usize, ours: &str, peer: Option<String>| {
        let mut stereofx = Command::new(program());
        let [clock_s, cpu_s, megabytes] = cost(&desk, runs, stereofx.args(ours.split(' ')));
        print!("  {name:<34}{clock_s:8.3} s {cpu_s:8.3} s {megabytes:4.0} MB");
        if let Some([clock_s, cpu_s, megabytes]) = peer.map(|line| cost(&desk, runs, &ffmpeg(&line))) {
            print!("   FFmpeg {clock_s:8.3} s {cpu_s:8.3} s {megabytes:4.0} MB");
        }
        println!();
    };
    println!("\nThe command: the time on the clock, that of the processors, and the peak memory");
    desk.put("music.wav", &music.to_wav());
    for (form, options) in FORMS {
        make(&format!("-i music.wav {options} song.{form}"));
        make(&format!("-i music.wav {options} -t 0.2 sample.{form}"));
        // A FLAC file's frames are numbered, so they cannot be copied in a loop.
        let codec = if form == "flac" { "-compression_level 0" } else { "-c copy" };
        make(&format!("-stream_loop 59 -i song.{form} {codec} hours.{form}"));
        for (size, runs) in [("sample", 9), ("song", 7), ("hours", 1)] {
            let file = format!("{size}.{form}");
            row(
                &format!("check {file}"),
                runs,
                &format!("check {file}"),
                Some(format!("-i {file} {PHASE_METER}")),
            );
        }
        std::fs::remove_file(desk.path(format!("hours.{form}"))).unwrap();
        let widen = format!("-i song.{form} -vn -af extrastereo -c:a pcm_f32le out.wav");
        row(
            &format!("render song.{form}"),
            3,
            &format!("render song.{form} out.wav --force --set width=250"),
            Some(widen),
        );
        let sample = std::fs::read(desk.path(format!("sample.{form}"))).unwrap();
        (0..5000).for_each(|number| desk.put(&format!("{form}/{number}.{form}"), &sample));
        row(&format!("check 5,000 of sample.{form}"), 1, &format!("check {form}"), None);
    }
    desk.put("music.wav", &rig::mono::late(&music, 5.0).to_wav());
    make("-i music.wav -c:a pcm_s24le late.wav");
    row("check late.wav", 5, "check late.wav", None);
    row("fix late.wav", 5, "fix late.wav out.wav --force", None);
}
