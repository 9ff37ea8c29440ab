//! Whatever FFmpeg and SoX can write, whole and damaged, gives the source's length, channels and sound, or a refusal, or a
//! note.
//!
//! The test takes each container with its usual codec, and each codec in the containers that the command may read by itself.
//! With `STEREOFX_ALL_FORMS` set, it takes each codec in each container.

use std::f64::consts::TAU;
use std::process::Stdio;
use std::thread;

use rig::command::Desk;
use rig::programs::{self, command};
use rig::signal::Stereo;

use crate::{bytes_of, desk_with};

const OUR_CONTAINERS: [&str; 6] = ["aiff", "caf", "mov", "mp4", "ogg", "wav"];
const SOX_ENCODINGS: [&str; 14] = [
    "",
    "-b 8",
    "-b 24",
    "-b 32",
    "-e float",
    "-e float -b 64",
    "-e a-law",
    "-e u-law",
    "-e ima-adpcm",
    "-e ms-adpcm",
    "-e gsm -c 1",
    "-B",
    "-B -b 24",
    "-B -e float",
];
/// FFmpeg finds no stated length in these, so a cut between two packets cannot be seen.
const ENDLESS: [&str; 10] = ["dts", "dvd", "mlp", "mp2", "mp3", "sox", "svcd", "truehd", "vcd", "vob"];
/// Codecs add up to so much silence at either end, which many containers cannot mark.
const SLACK_S: f64 = 0.2;
const NOTE_S: f64 = 0.5;
const NOTES: usize = 6;

/// Each channel plays a scale of its own, so that a note shows the channel and the time.
fn pitch_hz(channel: usize, note: usize) -> f64 {
    [300.0, 1100.0][channel] + 100.0 * note as f64
}

fn source() -> Stereo {
    let sample = |channel, time_s: f64| {
        0.3 * (TAU * pitch_hz(channel, (time_s / NOTE_S) as usize) * time_s).sin() as f32
    };
    let times_s = (0..(48_000.0 * NOTE_S) as usize * NOTES).map(|frame| frame as f64 / 48_000.0);
    Stereo::from_frames(48_000.0, times_s.map(|time_s| (sample(0, time_s), sample(1, time_s))))
}

/// How many of the notes are there at their time, in their channels, at their level, and with little else.
fn right_notes(sound: &Stereo, is_mono: bool) -> usize {
    let is_right = |note: usize, channel: usize| {
        let span = sound.frame_at(NOTE_S * (note as f64 + 0.5))..sound.frame_at(NOTE_S * (note as f64 + 0.7));
        let Some(samples) = [&sound.left, &sound.right][channel].get(span) else { return false };
        let mean = |term: &dyn Fn(f64, f64) -> f64| {
            let terms =
                samples.iter().enumerate().map(|(i, &sample)| term(sample.into(), i as f64 / sound.rate));
            terms.sum::<f64>() / samples.len() as f64
        };
        let power = |channel| {
            let part =
                |wave: fn(f64) -> f64| mean(&|it, time_s| it * wave(TAU * pitch_hz(channel, note) * time_s));
            2.0 * (part(f64::sin).powi(2) + part(f64::cos).powi(2))
        };
        let power = if is_mono { power(0) + power(1) } else { power(channel) };
        (0.008..0.1).contains(&power) && power > 0.6 * mean(&|it, _| it * it)
    };
    (0..NOTES).filter(|&note| is_right(note, 0) && is_right(note, 1)).count()
}

/// The names in a list of FFmpeg's whose flags have this letter.
fn listed(list: &str, flag: char) -> Vec<String> {
    let text = programs::run(command("ffmpeg -v error").arg(list));
    let rows =
        text.lines().skip_while(|line| !line.trim().starts_with("--")).skip(1).map(str::split_whitespace);
    rows.filter_map(|mut words| words.next().filter(|it| it.contains(flag)).and(words.next()))
        .map(str::to_owned)
        .collect()
}

/// The lines that may write the file `made`. Those whose container and codec do not go together fail.
fn recipes() -> Vec<String> {
    // Only plain files are wanted: no device, no network, and no list of files.
    let others = "dash fifo fifo_test hds hls image2 rtsp sap segment smoothstreaming stream_segment,ssegment tee whip";
    let others: Vec<String> = others.split(' ').map(str::to_owned).chain(listed("-devices", 'E')).collect();
    let containers: Vec<String> =
        listed("-muxers", 'E').into_iter().filter(|it| !others.contains(it)).collect();
    let (codecs, takes_all) = (listed("-encoders", 'A'), std::env::var_os("STEREOFX_ALL_FORMS").is_some());
    let mut lines = Vec::new();
    for container in &containers {
        let others = codecs.iter().filter(|_| takes_all || OUR_CONTAINERS.contains(&container.as_str()));
        for codec in others.map(|codec| format!("-c:a {codec}")).chain([String::new()]) {
            lines.push(format!("ffmpeg -hide_banner -y -i in.wav -strict -2 {codec} -protocol_whitelist file -f {container} made"));
        }
    }
    let help = programs::run(&mut command("sox --help"));
    let kinds = help.lines().find_map(|line| line.strip_prefix("AUDIO FILE FORMATS: ")).unwrap().split(' ');
    for kind in kinds {
        let encodings =
            if takes_all || ["aifc", "aiff", "au", "caf", "flac", "wav"].contains(&kind) { 14 } else { 1 };
        lines.extend(
            SOX_ENCODINGS[..encodings].iter().map(|it| format!("sox -V3 in.wav {it} -t {kind} made")),
        );
    }
    lines
}

/// What the command has made of one file.
#[derive(PartialEq)]
enum Reading {
    Right,
    Refused,
    Noted,
    Wrong(String),
}

/// What is wrong with a sound that should be the source, if anything is. It may lack some notes, and end early.
fn flaw(sound: &Stereo, is_mono: bool, least_notes: usize, may_end_early: bool) -> Option<String> {
    let (notes, error_s) = (right_notes(sound, is_mono), sound.seconds() - NOTE_S * NOTES as f64);
    let is_right =
        notes >= least_notes && error_s < 2.0 * SLACK_S && (error_s > -SLACK_S / 2.0 || may_end_early);
    (!is_right).then(|| format!("{notes} notes, and {error_s:+.2} s"))
}

/// Runs a line. Returns its log if it succeeds.
fn attempt(desk: &Desk, line: &str) -> Option<String> {
    let mut program = command(line);
    let child =
        programs::start(program.current_dir(desk.path("")).stdout(Stdio::null()).stderr(Stdio::piped()));
    let output = child.wait_with_output().unwrap();
    output.status.success().then(|| String::from_utf8_lossy(&output.stderr).into_owned())
}

/// Returns the readings of the whole file, of two thirds of it, and of it with a hole. It is none if the line writes no file
/// that holds the source.
fn try_recipe(desk: &Desk, line: &str) -> Option<[Reading; 3]> {
    let (log, whole) = (attempt(desk, line)?, bytes_of(desk, "made"));
    let (is_mono, kind) =
        (log.contains(" mono") || log.contains("Channels       : 1"), line.rsplit(' ').nth(1)?);
    let (middle, is_endless) = (whole.len() / 2, ENDLESS.contains(&kind));
    desk.put("cut", &whole[..2 * whole.len() / 3]);
    desk.put(
        "holed",
        &[&whole[..middle], &vec![0x55; whole.len() / 50], &whole[middle + whole.len() / 50..]].concat(),
    );
    let read =
        |name: &str, least_notes, may_end_early| match desk.run(&format!("render {name} out.wav --force")) {
            ended if ended.code == 2 => Reading::Refused,
            ended if ended.err.contains("The file ") => Reading::Noted,
            _ => flaw(&desk.written("out.wav"), is_mono, least_notes, may_end_early)
                .map_or(Reading::Right, Reading::Wrong),
        };
    let first = read("made", NOTES, false);
    if first == Reading::Refused {
        return Some([first, Reading::Refused, Reading::Refused]);
    } else if first != Reading::Right {
        // Some encoders are broken, so the program that wrote the file must read the source from it.
        let by_sox = format!("sox -t {kind} made -b 16 back.wav");
        attempt(desk, if line.starts_with("sox") { &by_sox } else { "ffmpeg -y -i made back.wav" })?;
        flaw(&programs::decode(&desk.path("back.wav"), 48_000.0), is_mono, NOTES, false)
            .is_none()
            .then_some(())?;
    }
    // Without checksums a hole cannot be seen, and ADPCM carries its error on.
    Some([first, read("cut", NOTES / 2, is_endless), read("holed", NOTES / 2, false)])
}

#[test]
fn every_form_gives_its_source_or_a_refusal_or_a_note() {
    let (lines, source) = (recipes(), source());
    let try_all = |lines: &mut dyn Iterator<Item = &String>| -> Vec<(String, [Reading; 3])> {
        let desk = desk_with(&source);
        lines.filter_map(|line| Some((line.clone(), try_recipe(&desk, line)?))).collect()
    };
    let results: Vec<_> = thread::scope(|scope| {
        let (lines, try_all) = (&lines, &try_all);
        let halves =
            [0, 1].map(|first| scope.spawn(move || try_all(&mut lines.iter().skip(first).step_by(2))));
        halves.into_iter().flat_map(|half| half.join().unwrap()).collect()
    });
    let mut faults = Vec::new();
    for (line, readings) in &results {
        for (state, reading) in ["whole", "cut", "holed"].into_iter().zip(readings) {
            match reading {
                Reading::Wrong(what) => faults.push(format!("{line}, {state}: {what}")),
                Reading::Noted if state == "whole" => faults.push(format!("{line}: a note on a whole file")),
                _ => {}
            }
        }
    }
    let right = results.iter().filter(|it| it.1[0] == Reading::Right).count();
    println!("Of {} forms, {right} are read rightly when whole", results.len());
    assert!(faults.is_empty() && right > 150, "{}", faults.join("\n"));
}
