//! The CLAP and the VST3 on a track in Qtractor, on a JACK server without a sound card.

use std::fs;
use std::io::Write;

use crate::editor::places::{click, fill_of, size_at, to};
use base64::prelude::*;
use flate2::write::ZlibEncoder;
use rig::clap::Clap;
use rig::measure::{at_most, gain_db, null_db, peak};
use rig::programs::{command, decode, encode, run, wait_until};
use rig::screen::{Desktop, Pane};
use rig::signal::Stereo;

use crate::editor::{ACCENT, LIT_MODE};
use crate::jack::Jack;
use crate::step::{LATENCY_MS, lateness_ms, side_tone};
use crate::{RATE, music, song_map};

/// A home folder with a project in it, and a JACK server.
struct Project(Jack);

#[derive(Clone, Copy, Default)]
struct Setup {
    is_vst3: bool,
    /// The track's Latency compensation is off, which is Qtractor's default.
    is_uncompensated: bool,
    /// Output is automated from -24 dB to 0 at two seconds.
    has_step: bool,
    has_loop: bool,
}

const LANE: &str = r#"<curve-file><filename>lane.mid</filename><curve-items><curve-item name="Output" mode="Hold">
    <type>CONTROLLER</type><channel>0</channel><param>70</param><process>1</process>
    </curve-item></curve-items></curve-file>"#;
/// Qtractor keeps a lane as a MIDI file. This one has 960 ticks to a beat, and sets controller 70 to 0, and to 64 after
/// 3840 ticks.
const LANE_FILE: &[u8] =
    b"MThd\0\0\0\x06\0\x01\0\x01\x03\xc0MTrk\0\0\0\x0d\0\xb0\x46\0\x9e\0\xb0\x46\x40\0\xff\x2f\0";

impl Project {
    fn new(sound: &Stereo, settings: &str) -> Self {
        Self::with(Setup::default(), sound, settings)
    }

    fn with(setup: Setup, sound: &Stereo, settings: &str) -> Self {
        let project = Self(Jack::start());
        let home = project.0.home();
        encode(sound, "-c:a pcm_f32le", &home.join("in.wav"));
        let stand_in = rig::project("tests/rig/examples/sequencer.rs");
        run(command("rustc --edition 2024 --crate-type cdylib --out-dir").arg(home).arg(stand_in));

        // As Qt compresses: the length, and a zlib stream.
        let state = Clap::bundled().with(settings, RATE).save().split_off(if setup.is_vst3 { 8 } else { 0 });
        let mut packed = ZlibEncoder::new((state.len() as u32).to_be_bytes().to_vec(), Default::default());
        packed.write_all(&state).unwrap();
        let (state, frames) = (BASE64_STANDARD.encode(packed.finish().unwrap()), sound.left.len());
        let (format, plugin) = match setup.is_vst3 {
            true => ("VST3", "StereoFX.vst3/Contents/x86_64-linux/StereoFX.so"),
            false => ("CLAP", "StereoFX.clap"),
        };
        let (folder, plugin) = (home.display(), rig::bundled(plugin).display().to_string());
        let (compensates, lane) = (u8::from(!setup.is_uncompensated), if setup.has_step { LANE } else { "" });
        fs::write(home.join("lane.mid"), LANE_FILE).unwrap();
        let [loop_start, loop_end] =
            if setup.has_loop { song_map::LOOP_S.map(|seconds| 44_100 * seconds) } else { [0; 2] };
        let xml = format!(
            r#"<!DOCTYPE qtractorSession><session name="mix">
            <properties><directory>{folder}</directory><sample-rate>44100</sample-rate></properties>
            <state><loop-start>{loop_start}</loop-start><loop-end>{loop_end}</loop-end></state>
            <devices>
              <audio-engine><audio-bus name="Master" mode="duplex"><channels>2</channels></audio-bus></audio-engine>
              <midi-engine><midi-bus name="Master" mode="duplex"/></midi-engine>
            </devices>
            <tracks><track name="music" type="audio">
              <properties>
                <input-bus>Master</input-bus><output-bus>Master</output-bus>
                <plugin-list-latency>{compensates}</plugin-list-latency>
              </properties>
              <clips><clip name="in">
                <properties><start>0</start><offset>0</offset><length>{frames}</length></properties>
                <audio-clip><filename>in.wav</filename></audio-clip>
              </clip></clips>
              <plugins><plugin type="{format}">
                <filename>{plugin}</filename><index>0</index><activated>1</activated>
                <configs><config key="state">{state}</config></configs>{lane}
              </plugin></plugins>
            </track></tracks></session>"#
        );
        fs::write(home.join("mix.qtr"), xml).unwrap();
        project
    }

    /// Runs Qtractor until `work` is done with its main window.
    fn open<T>(&self, work: impl FnOnce(&Desktop, &Pane) -> T) -> T {
        let desktop = Desktop::start(self.0.command("openbox"));
        let stand_in = self.0.home().join("libsequencer.so");
        let _qtractor = desktop.run(self.0.command("qtractor mix.qtr").env("LD_PRELOAD", stand_in));
        let main = desktop.wait_for("mix.qtr");
        main.activate();
        work(&desktop, &main)
    }

    /// With the export dialog's defaults, which give 16 bits.
    fn export(&self) -> Stereo {
        self.open(|desktop, main| self.export_from(desktop, main))
    }

    fn export_from(&self, desktop: &Desktop, main: &Pane) -> Stereo {
        let file = self.0.home().join("mix-export-1.wav");
        main.hand(&["key alt+t", "key x", "key a"]);
        desktop.wait_for("Export Audio").hand(&["mousemove 266 147 click 1", "mousemove 296 346 click 1"]);
        wait_until("the export's end", || file.exists() && desktop.find("Export Audio").is_none());
        decode(&file, RATE)
    }
}

fn open_editor<'a>(desktop: &'a Desktop, main: &Pane) -> Pane<'a> {
    main.hand(&["mousemove 60 160 click 1"]);
    main.open_by_double_click([182, 180], "StereoFX - music");
    desktop.editor()
}

fn save(desktop: &Desktop, main: &Pane) {
    main.activate();
    main.hand(&["key ctrl+s"]);
    wait_until("the saving", || desktop.find("[modified]").is_none());
}

#[test]
fn qtractor_exports_a_reopened_project_in_linear_on_time() {
    let music = music();
    let [input, export] = [&music, &Project::new(&music, "phase=Linear width=50").export()]
        .map(|sound| sound.between(1.0, 9.0));
    at_most(-84.0, null_db(&export.mid(), &input.mid()), "Qtractor, mono sum of Linear in 16 bits");
    at_most(0.05, (gain_db(&export.side(), &input.side()) + 6.02).abs(), "Qtractor, error of the side in dB");
}

#[test]
fn qtractor_does_not_say_that_it_exports_so_listen_only_cannot_help_as_the_headphone_page_warns() {
    let export = Project::new(&music().map(|l, _| (l, 0.0)), "mode=Headphones listen_only=On").export();
    assert!(peak(&export.map(|_, r| (r, r))) > 0.05);
}

#[test]
fn in_qtractor_the_editor_is_worked_resized_saved_and_reopened() {
    let (music, frame) = (music(), "StereoFX - music");
    let project = Project::new(&music, "");
    project.open(|desktop, main| {
        let editor = open_editor(desktop, main);
        editor.wait_for_colour("the first picture", *LIT_MODE, ACCENT);
        save(desktop, main);
        desktop.wait_for(frame).activate();
        editor.hand(&[&*to("Width"), "mousedown 1", "mousemove_relative 0 20", "mousemove_relative 0 20"]);
        wait_until("Qtractor's taking a value in mid-drag", || desktop.find("[modified]").is_some());
        editor.hand(&["mouseup 1", &click("Width value"), "type 50", "key Return"]);
        // Linear, and then a click that moves nothing.
        editor.hand(&[&*click("Fold: Safety"), &click("Fold: Safety > Phase: Linear"), &click("Width")]);
        editor.hand(&[&*to("resize"), "mousedown 1", "mousemove 300 300", "mouseup 1"]);
        wait_until("the smaller window", || desktop.wait_for(frame).size() == size_at(0.75));
        save(desktop, main);
    });
    let linear = fill_of("Fold: Safety > Phase: Linear").map(|at| at * 3 / 4 + 1);
    project.open(|desktop, main| {
        open_editor(desktop, main).wait_for_colour("Linear", linear, ACCENT);
        assert_eq!(desktop.wait_for(frame).size(), size_at(0.75));
    });
    let [input, export] = [&music, &project.export()].map(|sound| sound.between(1.0, 9.0).side());
    at_most(0.05, (gain_db(&export, &input) + 6.02).abs(), "Qtractor, error of a typed Width in dB");
}

#[test]
fn in_qtractor_the_song_map_outlasts_a_jump_a_loop_and_stop_and_fills_in_an_export() {
    for (phase, is_uncompensated) in [("Minimum", false), ("Linear", true)] {
        let setup = Setup { has_loop: true, is_uncompensated, ..Setup::default() };
        let project = Project::with(setup, &song_map::song(), &format!("phase={phase}"));
        project.open(|desktop, main| {
            let (editor, home, frame) = (open_editor(desktop, main), project.0.home(), "StereoFX - music");
            editor.wait_for_colour("the first picture", *LIT_MODE, ACCENT);
            // Qtractor follows JACK's transport, so it takes its own Play or Stop back if a busy server is slow to obey.
            project.0.transport("play");
            song_map::wait_for_places(&editor, home, &song_map::PLACES);
            song_map::wait_for_a_lap(&editor);
            main.activate();
            main.hand(&["key BackSpace"]);
            project.0.transport("stop");
            desktop.wait_for(frame).activate();
            song_map::wait_for_places(&editor, home, &song_map::PLACES);

            editor.hand(&[&*click("View: Map > Keep mapping"), &click("View: Map > Clear")]);
            editor.hand(&["key alt+F4"]);
            wait_until("the closing", || desktop.find(frame).is_none());
            main.activate();
            project.export_from(desktop, main);
            song_map::wait_for_places(&open_editor(desktop, main), home, &song_map::PLACES);
        });
    }
}

#[test]
fn qtractor_moves_its_lanes_only_with_latency_compensation_as_the_manual_says() {
    let [minimum, linear, uncompensated] =
        [("Minimum", false), ("Linear", false), ("Linear", true)].map(|(phase, is_uncompensated)| {
            let setup = Setup { has_step: true, is_uncompensated, ..Setup::default() };
            lateness_ms(&Project::with(setup, &side_tone(), &format!("output=-24 phase={phase}")).export())
        });
    // Without compensation the sound itself comes late.
    let against_the_sound = uncompensated - LATENCY_MS;
    println!(
        "Qtractor, a step is half done after {minimum} ms in Minimum, {linear} in Linear, {against_the_sound:.0} uncompensated"
    );
    at_most(30.0, (linear - minimum).abs(), "Qtractor, Linear's step after Minimum's in ms");
    at_most(
        30.0,
        (minimum - against_the_sound - LATENCY_MS).abs(),
        "Qtractor, the lead less the latency in ms",
    );
}

#[test]
#[ignore = "Debian 12's Qtractor is built without VST3. CONTRIBUTING.md says how to run this on Debian 13"]
fn in_qtractor_a_vst3s_change_of_phase_keeps_its_settings_its_lane_and_its_undo() {
    let project = Project::with(
        Setup { is_vst3: true, has_step: true, ..Setup::default() },
        &side_tone(),
        "output=-24 width=50",
    );
    project.open(|desktop, main| {
        let editor = open_editor(desktop, main);
        editor.wait_for_colour("the first picture", *LIT_MODE, ACCENT);
        desktop.wait_for("StereoFX - music").activate();
        editor.hand(&[&click("Fold: Safety")]);
        for (step, phase) in
            [("Fold: Safety > Phase: Linear", "Linear"), ("undo", "Minimum"), ("redo", "Linear")]
        {
            editor.hand(&[&click(step)]);
            editor.wait_for_colour(step, fill_of(&format!("Fold: Safety > Phase: {phase}")), ACCENT);
        }
        save(desktop, main);
    });
    let export = project.export();
    at_most(40.0, lateness_ms(&export).abs(), "Qtractor, a VST3's step from its place in ms");
    let [input, export] = [&side_tone(), &export].map(|sound| sound.between(3.0, 9.0));
    at_most(0.3, (gain_db(&export, &input) + 6.02).abs(), "Qtractor, error of a VST3's side in dB");
}
