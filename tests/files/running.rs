//! The command beside signals, other runs and files that change, and on very long files.

use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};

use rig::command::Desk;
use rig::measure::at_most;
use rig::programs::{self, command, wait_until};

use crate::{bytes_of, chunk_of_size, format_chunk, make, probe};

/// With `in.wav`, which has so many frames of 16 bits. All but its first second is a hole, and takes no room.
fn desk_with_long_file(frames: usize) -> Desk {
    let (desk, mut random) = (Desk::default(), fastrand::Rng::with_seed(1));
    let noise: Vec<u8> = std::iter::repeat_with(|| random.u8(..)).take(176_400).collect();
    let body = [b"WAVE", &format_chunk(16, 4)[..], &chunk_of_size(b"data", 4 * frames, &noise)].concat();
    desk.put("in.wav", &chunk_of_size(b"RIFF", 36 + 4 * frames, &body));
    std::fs::File::options()
        .write(true)
        .open(desk.path("in.wav"))
        .unwrap()
        .set_len(44 + 4 * frames as u64)
        .unwrap();
    desk
}

fn signal(child: &Child, name: &str) {
    programs::run(command("sh -c").arg(format!("kill -{name} {}", child.id())));
}

/// Starts a render, and returns it held still with its file half written.
fn half_done(desk: &Desk, render: &mut Command) -> Child {
    let child =
        programs::start(render.current_dir(desk.path("")).stdout(Stdio::null()).stderr(Stdio::piped()));
    let is_begun = |name: &String| {
        name.ends_with(".partial") && desk.path(name).metadata().is_ok_and(|it| it.len() > 99)
    };
    wait_until("the partial file", || desk.names().iter().any(is_begun));
    signal(&child, "STOP");
    child
}

const RENDER: &str = "render in.wav out.flac --set mono_repair=100";
/// An hour, so that a render is not over before the test has seen it.
const FRAMES: usize = 158_760_000;

#[test]
fn after_a_signal_it_cleans_up_and_dies_by_that_signal() {
    let desk = desk_with_long_file(FRAMES);
    for (name, number) in [("INT", 2), ("TERM", 15), ("HUP", 1)] {
        // The tests themselves may be running with a signal ignored.
        let mut render = command("env --default-signal");
        let mut child = half_done(&desk, render.arg(rig::command::program()).args(RENDER.split(' ')));
        let _ = std::fs::rename(desk.path("in.wav"), desk.path("._in.wav"));
        assert_eq!(desk.check(".")[0]["error"], "this folder has no audio files");
        let _ = std::fs::rename(desk.path("._in.wav"), desk.path("in.wav"));
        [name, "CONT"].into_iter().for_each(|name| signal(&child, name));
        assert_eq!((child.wait().unwrap().signal(), desk.names()), (Some(number), vec!["in.wav".to_owned()]));
    }
}

#[test]
fn a_signal_that_was_ignored_stays_ignored_and_a_file_that_has_come_meanwhile_is_kept() {
    let desk = desk_with_long_file(FRAMES);
    let child = half_done(&desk, command("nohup").arg(rig::command::program()).args(RENDER.split(' ')));
    desk.put("out.flac", b"Another run's");
    ["HUP", "CONT"].into_iter().for_each(|name| signal(&child, name));
    let ended = child.wait_with_output().unwrap();
    assert!(
        ended.status.code() == Some(2) && String::from_utf8_lossy(&ended.stderr).contains("exists"),
        "{ended:?}"
    );
    assert!(bytes_of(&desk, "out.flac") == b"Another run's" && desk.names().len() == 2);
}

#[test]
fn an_input_that_changes_meanwhile_is_an_error_and_a_pipe_is_not_waited_on() {
    let desk = desk_with_long_file(FRAMES);
    let child = half_done(&desk, &mut desk.command(RENDER));
    std::fs::File::options().append(true).open(desk.path("in.wav")).unwrap().write_all(b"more").unwrap();
    signal(&child, "CONT");
    let ended = child.wait_with_output().unwrap();
    assert!(
        String::from_utf8_lossy(&ended.stderr).contains("has changed") && desk.names().len() == 1,
        "{ended:?}"
    );
    make(&desk, "pipe.wav", "mkfifo $o");
    assert_eq!(desk.check("pipe.wav")[0]["error"], "it is not a file");
}

#[test]
fn over_three_hours_take_little_memory_in_every_form_and_a_wav_past_4_gb_is_rf64() {
    let frames = 540_000_000;
    let desk = desk_with_long_file(frames);
    for output in ["out.wav", "out.flac", "out.aiff"] {
        let line = "/usr/bin/time -f %M $stereofx render in.wav $o --bits $(test $o = out.wav && echo float || echo 16)";
        let kilobytes: f64 = make(&desk, output, line).lines().last().unwrap().parse().unwrap();
        at_most(30.0, kilobytes / 1000.0, &format!("Megabytes for {output}"));
        assert_eq!(probe(&desk, output, "stream=duration_ts"), frames.to_string());
        assert_eq!(make(&desk, output, "head -c 4 $o; rm $o") == "RF64", output == "out.wav");
    }
}
