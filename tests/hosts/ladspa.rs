//! `stereofx.so` in the programs that put it on a listener's music.

use std::process::Command;

use rig::clap::play;
use rig::measure::{at_most, null_db};
use rig::programs::{SONGS, command, decode, encode, run, song};
use rig::signal::Stereo;

use crate::{headphone_page, headroom};

/// With a home of its own, so that GStreamer scans for plugins afresh.
fn with_plugin(line: &str, folder: &tempfile::TempDir) -> Command {
    let mut command = command(line);
    command
        .env("LADSPA_PATH", rig::bundled(""))
        .env("HOME", folder.path())
        .env_remove("XDG_CACHE_HOME")
        .current_dir(folder);
    command
}

/// Each line turns `in.wav` into `out.wav`, in 16 bits.
fn assert_sound_like(lines: [&str; 4], settings: &str, sound: &Stereo) {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["in.wav", "out.wav"].map(|name| folder.path().join(name));
    encode(sound, "-c:a pcm_s16le", &input);
    let expected = play(settings, &decode(&input, sound.rate));
    for line in lines {
        run(&mut with_plugin(line, &folder));
        // ecasound pads its last block.
        at_most(-70.0, null_db(&decode(&output, sound.rate).between(0.0, 10.0), &expected), line);
        std::fs::remove_file(&output).unwrap();
    }
}

fn music() -> Stereo {
    song(SONGS[0], 44_100.0).between(30.0, 40.0)
}

#[test]
fn every_line_in_the_manual_gives_the_plugins_own_output_from_a_loud_master() {
    let page = headphone_page().replace("\\\n", " ");
    let lines = ["ecasound ", "gst-launch-1.0 ", "ffmpeg ", "sox "]
        .map(|program| page.lines().find(|line| line.starts_with(program)).expect(program));
    assert_sound_like(lines, &headroom::recipe(), &headroom::loud(&music()));
}

#[test]
fn with_no_control_given_it_is_headphones_and_a_loud_master_does_not_clip() {
    let lines = [
        "ecasound -i in.wav -o out.wav -el:hp",
        "ffmpeg -i in.wav -af ladspa=f=stereofx:p=hp out.wav",
        "sox in.wav out.wav ladspa stereofx hp",
        "gst-launch-1.0 filesrc location=in.wav ! wavparse ! audioconvert ! ladspa-stereofx-so-hp \
            ! audioconvert ! wavenc ! filesink location=out.wav",
    ];
    assert_sound_like(lines, "mode=Headphones output=-7", &headroom::loud(&music()));
}

#[test]
fn analyseplugin_and_gst_inspect_have_no_complaint() {
    let folder = tempfile::tempdir().unwrap();
    for line in ["analyseplugin stereofx.so hp", "gst-inspect-1.0 ladspa-stereofx-so-hp"] {
        let report = run(&mut with_plugin(line, &folder)).to_lowercase();
        assert!(report.contains("stereofx headphones"), "{report}");
        assert!(!["error", "warning", "critical"].iter().any(|word| report.contains(word)), "{report}");
    }
}
