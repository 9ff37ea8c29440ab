//! `stereofx.so` in the programs that put it on a listener's music.

use std::process::Command;

use rig::measure::{at_most, null_db};
use rig::programs::{SONGS, command, decode, encode, run, song};

use crate::play;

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

#[test]
fn every_line_in_the_manual_gives_the_plugins_own_output() {
    let folder = tempfile::tempdir().unwrap();
    let [input, output] = ["in.wav", "out.wav"].map(|name| folder.path().join(name));
    encode(&song(SONGS[0], 44_100.0).between(30.0, 40.0), "-c:a pcm_s16le", &input);
    let expected = play("mode=Headphones output=-3", &decode(&input, 44_100.0));

    let manual = std::fs::read_to_string(rig::project("docs/headphones.md")).unwrap().replace("\\\n", " ");
    for program in ["ecasound ", "gst-launch-1.0 ", "ffmpeg ", "sox "] {
        let line = manual.lines().find(|line| line.starts_with(program)).expect(program);
        run(&mut with_plugin(line, &folder));
        // ecasound pads its last block.
        at_most(-70.0, null_db(&decode(&output, 44_100.0).between(0.0, 10.0), &expected), program);
        std::fs::remove_file(&output).unwrap();
    }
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
