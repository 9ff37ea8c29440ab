//! The CLAP on a track in Qtractor, on a JACK server without a sound card.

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
use crate::{RATE, music};

/// A home folder with a project in it, and a JACK server.
struct Project(Jack);

impl Project {
    fn new(sound: &Stereo, settings: &str) -> Self {
        let project = Self(Jack::start());
        let home = project.0.home();
        encode(sound, "-c:a pcm_f32le", &home.join("in.wav"));
        let stand_in = rig::project("tests/rig/examples/sequencer.rs");
        run(command("rustc --edition 2024 --crate-type cdylib --out-dir").arg(home).arg(stand_in));

        // As Qt compresses: the length, and a zlib stream.
        let state = Clap::bundled().with(settings, RATE).save();
        let mut packed = ZlibEncoder::new((state.len() as u32).to_be_bytes().to_vec(), Default::default());
        packed.write_all(&state).unwrap();
        let (state, frames) = (BASE64_STANDARD.encode(packed.finish().unwrap()), sound.left.len());
        let (folder, plugin) = (home.display(), rig::bundled("StereoFX.clap").display().to_string());
        let xml = format!(
            r#"<!DOCTYPE qtractorSession><session name="mix">
            <properties><directory>{folder}</directory><sample-rate>44100</sample-rate></properties>
            <devices>
              <audio-engine><audio-bus name="Master" mode="duplex"><channels>2</channels></audio-bus></audio-engine>
              <midi-engine><midi-bus name="Master" mode="duplex"/></midi-engine>
            </devices>
            <tracks><track name="music" type="audio">
              <properties>
                <input-bus>Master</input-bus><output-bus>Master</output-bus><plugin-list-latency>1</plugin-list-latency>
              </properties>
              <clips><clip name="in">
                <properties><start>0</start><offset>0</offset><length>{frames}</length></properties>
                <audio-clip><filename>in.wav</filename></audio-clip>
              </clip></clips>
              <plugins><plugin type="CLAP">
                <filename>{plugin}</filename><index>0</index><activated>1</activated>
                <configs><config key="state">{state}</config></configs>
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
        let file = self.0.home().join("mix-export-1.wav");
        self.open(|desktop, main| {
            main.hand(&["key alt+t", "key x", "key a"]);
            desktop
                .wait_for("Export Audio")
                .hand(&["mousemove 266 147 click 1", "mousemove 296 346 click 1"]);
            wait_until("the export's end", || file.exists() && desktop.find("Export Audio").is_none());
        });
        decode(&file, RATE)
    }
}

fn open_editor<'a>(desktop: &'a Desktop, main: &Pane) -> Pane<'a> {
    main.hand(&["mousemove 60 160 click 1", "mousemove 182 180 click --repeat 2 --delay 80 1"]);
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
        editor.hand(&[&*click("Phase: Linear"), &click("Width")]);
        editor.hand(&[&*to("resize"), "mousedown 1", "mousemove 300 300", "mouseup 1"]);
        wait_until("the smaller window", || desktop.wait_for(frame).size() == size_at(0.75));
        save(desktop, main);
    });
    let linear = fill_of("Phase: Linear").map(|at| at * 3 / 4 + 1);
    project.open(|desktop, main| {
        open_editor(desktop, main).wait_for_colour("Linear", linear, ACCENT);
        assert_eq!(desktop.wait_for(frame).size(), size_at(0.75));
    });
    let [input, export] = [&music, &project.export()].map(|sound| sound.between(1.0, 9.0).side());
    at_most(0.05, (gain_db(&export, &input) + 6.02).abs(), "Qtractor, error of a typed Width in dB");
}
