//! The `stereofx` command on files that FFmpeg and SoX make and read back. `cargo xtask test-hosts` runs these.

#![cfg(target_os = "linux")]

mod every_form;
mod faults;
mod metadata;
mod reading;
mod responses;
mod running;
mod writing;

use rig::command::{Desk, Ended, finish};
use rig::mono;
use rig::programs::{self, command, decode};
use rig::signal::Stereo;

const RATE: f64 = 44_100.0;

/// Three seconds of a mix whose right channel is late.
fn late() -> Stereo {
    mono::late(&mono::mix(RATE, 3.0, 1), 0.52)
}

/// With this sound in `in.wav`.
fn desk_with(sound: &Stereo) -> Desk {
    let desk = Desk::default();
    desk.put("in.wav", &sound.to_wav());
    desk
}

/// Runs a shell's line, in which `$o` is `name` and `$ff` begins a call of FFmpeg on `in.wav`. Returns what it prints.
fn make(desk: &Desk, name: &str, line: &str) -> String {
    let mut shell = command("sh -ec");
    shell
        .arg(line)
        .env("o", name)
        .env("ff", "ffmpeg -v error -y -i in.wav")
        .env("stereofx", rig::command::program());
    programs::run(shell.current_dir(desk.path("")))
}

fn without_ffmpeg(desk: &Desk, line: &str) -> Ended {
    finish(desk.command(line).env("PATH", ""))
}

/// Runs the command, which must end with 0.
fn succeed(desk: &Desk, line: &str) -> Ended {
    let ended = desk.run(line);
    assert_eq!(ended.code, 0, "{line}: {ended:?}");
    ended
}

/// A file's sound, as FFmpeg reads it.
fn sound_of(desk: &Desk, name: &str) -> Stereo {
    decode(&desk.path(name), RATE)
}

/// The values that `ffprobe` gives for these entries of a file.
fn probe(desk: &Desk, name: &str, entries: &str) -> String {
    make(desk, name, &format!("ffprobe -v warning -show_entries {entries} -of csv=p=0 \"$o\""))
        .trim()
        .to_owned()
}

fn bytes_of(desk: &Desk, name: &str) -> Vec<u8> {
    std::fs::read(desk.path(name)).unwrap()
}

/// A chunk of a WAV file that states this size, whatever its body's.
fn chunk_of_size(name: &[u8], size: usize, body: &[u8]) -> Vec<u8> {
    [name, &(size as u32).to_le_bytes(), body, &vec![0; body.len() % 2]].concat()
}

fn chunk(name: &[u8], body: &[u8]) -> Vec<u8> {
    chunk_of_size(name, body.len(), body)
}

fn wav(chunks: &[&[u8]]) -> Vec<u8> {
    chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

/// The `fmt ` chunk of stereo integers at `RATE`.
fn format_chunk(bits: u16, frame_bytes: u16) -> Vec<u8> {
    let rates = [RATE as u32, RATE as u32 * u32::from(frame_bytes)].map(u32::to_le_bytes);
    chunk(
        b"fmt ",
        &[&[1, 0, 2, 0], rates.as_flattened(), &frame_bytes.to_le_bytes(), &bits.to_le_bytes()].concat(),
    )
}

fn in_16_bits(sound: &Stereo) -> Vec<u8> {
    sound
        .frames()
        .flat_map(|(l, r)| [l, r])
        .flat_map(|it| ((it * 32_768.0).round() as i16).to_le_bytes())
        .collect()
}
