//! The VST3 on a track in Ardour, without a screen.

use std::fs;
use std::path::Path;
use std::process::Command;

use rig::measure::{at_most, db, gain_db, largest, null_db, peak};
use rig::programs::{SONGS, command, decode, encode, run, song};
use rig::signal::Stereo;

const SECONDS: u64 = 10;
const RATE: f64 = 44_100.0;
/// Ardour's unit of time.
const TICKS_PER_S: u64 = 282_240_000;

/// Ardour's scripts cannot import audio without its window, so this writes the region into the session.
fn place_on_track(session: &Path, audio: &Path, channels: usize) {
    let (audio, end) = (audio.display(), SECONDS * TICKS_PER_S);
    let source = |i| {
        format!(
            r#"<Source name="{audio}" origin="{audio}" type="audio" flags="" id="900{i}" channel="{i}"/>"#
        )
    };
    let region = |id: usize| {
        format!(
            r#"<Region name="music {id}" id="910{id}" type="audio" start="a0" length="a{end}@a0" channels="{channels}" source-0="9000"
        source-1="9001" master-source-0="9000" master-source-1="9001" fade-in-active="0" fade-out-active="0"/>"#
        )
    };
    let range = format!(
        r#"<Location id="9003" name="session" start="a0" end="a{end}" flags="IsSessionRange" locked="0"/>"#
    );
    let mut xml = fs::read_to_string(session).unwrap();
    for (empty, filled) in [
        ("<Sources/>", format!("<Sources>{}{}</Sources>", source(0), source(1))),
        ("<Locations/>", format!("<Locations>{range}</Locations>")),
    ] {
        assert!(xml.contains(empty), "this Ardour's session has no {empty}");
        xml = xml.replace(empty, &filled);
    }
    let empty_playlist = r#"combine-ops="0"/>"#;
    for id in 0..xml.matches(empty_playlist).count() {
        xml = xml.replacen(empty_playlist, &format!(r#"combine-ops="0">{}</Playlist>"#, region(id)), 1);
    }
    fs::write(session, xml).unwrap();
}

fn music() -> Stereo {
    song(SONGS[0], RATE).between(30.0, 30.0 + SECONDS as f64)
}

/// A home folder with the plugin installed, and a session in it.
struct Session(tempfile::TempDir);

impl Session {
    /// `ardour.lua` lists the options; an underscore stands for a space.
    fn new(music: &Stereo, options: &str) -> Self {
        let session = Self(tempfile::tempdir().unwrap());
        let home = session.0.path();
        encode(music, "-c:a pcm_f32le", &home.join("in.wav"));
        fs::create_dir(home.join(".vst3")).unwrap();
        run(session.command("cp -r").arg(rig::bundled("StereoFX.vst3")).arg(".vst3"));
        // Ardour ignores a scan that is no newer than the bundle.
        std::thread::sleep(std::time::Duration::from_millis(1100));
        let mut scanner = session.command("/usr/lib/ardour7/ardour-vst3-scanner -f");
        run(scanner.arg(home.join(".vst3/StereoFX.vst3")).env("LD_LIBRARY_PATH", "/usr/lib/ardour7"));

        run(session
            .script("ardour.lua")
            .args(options.split_whitespace().map(|option| option.replace('_', " "))));
        let channels = if options.contains("channels=1") { 1 } else { 2 };
        place_on_track(&home.join("mix/mix.ardour"), &home.join("in.wav"), channels);
        session
    }

    fn command(&self, line: &str) -> Command {
        let (mut command, home) = (command(line), self.0.path());
        command
            .env_clear()
            .env("PATH", std::env::var_os("PATH").unwrap())
            .env("HOME", home)
            .current_dir(home);
        command
    }

    fn script(&self, name: &str) -> Command {
        let mut lua = self.command("ardour7-lua");
        lua.arg(rig::project("tests/hosts").join(name)).arg(self.0.path().join("mix"));
        lua
    }

    /// The master's output.
    fn export(&self) -> Stereo {
        let [file, folder] = ["out.wav", "mix"].map(|name| self.0.path().join(name));
        run(self.command("ardour7-export -b float -s 44100 -o").arg(&file).arg(folder).arg("mix"));
        decode(&file, RATE)
    }
}

fn export(music: &Stereo, options: &str) -> Stereo {
    Session::new(music, options).export()
}

#[test]
fn on_a_bus_in_ardour_the_side_follows_the_width_lane_and_the_mono_sum_stays() {
    let music = music();
    let export = export(&music, &format!("on=master rise={}", music.left.len()));
    at_most(-110.0, null_db(&export.mid(), &music.mid()), "Ardour, mono sum");
    let errors = (0..SECONDS * 10).map(|tenth| {
        let [after, before] = [&export, &music]
            .map(|sound| sound.between(tenth as f64 / 10.0, (tenth + 1) as f64 / 10.0).side());
        let lane_percent = 200.0 * (tenth as f64 + 0.5) / (SECONDS * 10) as f64;
        (100.0 * 10f64.powf(gain_db(&after, &before) / 20.0) - lane_percent).abs()
    });
    at_most(2.0, largest(errors), "Ardour, distance from the lane in points of Width");
}

#[test]
fn on_ardours_mono_track_swap_and_width_leave_the_sound_alone() {
    // Ardour's panner puts a mono track 3 dB down in each channel.
    let (music, pan) = (music(), 10f32.powf(-3.0 / 20.0));
    for (setting, gain) in [("Swap=1", 1.0), ("Width=200", 1.0), ("Output=-20", 0.1)] {
        let expected = music.map(|l, _| (gain * pan * l, gain * pan * l));
        let null = null_db(&export(&music, &format!("channels=1 {setting}")), &expected);
        at_most(-110.0, null, &format!("Ardour, mono track with {setting}"));
    }
}

#[test]
fn with_its_right_pins_disconnected_in_ardour_it_plays_on() {
    let music = music();
    // One channel in and out is a mono track, and one channel in is mono to stereo.
    for (pins, expected) in [
        ("in,out", music.map(|l, _| (l, 0.0))),
        ("in", music.mono()),
        ("out", music.map(|l, r| (1.5 * l - 0.5 * r, 0.0))),
    ] {
        let null = null_db(&export(&music, &format!("unplug={pins} Width=200")), &expected);
        at_most(-110.0, null, &format!("Ardour, right pins disconnected: {pins}"));
    }
}

#[test]
fn ardour_makes_up_for_linears_latency() {
    let music = music();
    let options = format!("twin=1 Phase=1 Bass_Mono=1 Mono_Guard=1 High_Width=150 rise={}", music.left.len());
    let difference = export(&music, &options);
    assert!(peak(&difference.side()) > 0.01);
    at_most(-110.0, db(peak(&difference.mid())), "Ardour, mono sum of Linear against an inverted twin");
}

#[test]
fn with_listen_only_ardour_plays_the_crossfeed_and_exports_the_input() {
    let hard_left = music().map(|l, _| (l, 0.0));
    for phase in [0, 1] {
        let session = Session::new(&hard_left, &format!("on=master Mode=2 Listen_Only=1 Phase={phase}"));
        let printed = run(&mut session.script("ardour-play.lua"));
        let peaks = printed.lines().find_map(|line| line.strip_prefix("peaks")).expect(&printed);
        let peaks_db: Vec<f64> = peaks.split_whitespace().map(|peak| peak.parse().unwrap()).collect();
        println!("Ardour, playback of a hard-left sound peaks at {peaks_db:?} dBFS");
        assert!(peaks_db[0] > -20.0 && peaks_db[1] > peaks_db[0] - 15.0);
        assert!(session.export() == hard_left, "in phase {phase}");
    }
    assert!(peak(&export(&hard_left, "on=master Mode=2").map(|_, r| (r, r))) > 0.05);
}
