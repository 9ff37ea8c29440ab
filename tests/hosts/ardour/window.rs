//! The editor in Ardour's own window, with a pointer and a keyboard.

use std::fs;
use std::process::Command;
use std::time::Duration;

use crate::editor::places::{click, fill_of, size_at, spot, to};
use rig::programs::{Server, wait_until};
use rig::screen::{Desktop, Pane};
use rig::signal::Stereo;
use rig::threads::paints_during;

use super::{NAME, Session, TICKS_PER_S, VERSION};
use crate::editor::{ACCENT, LIT_MODE, WARNING};
use crate::{music, song_map};

const SETTINGS: [(&str, &str); 4] = [
    // Without this file, Ardour asks for a donation after an export.
    (".nevernag", ""),
    ("instant.xml", "<instant><no-memory-warning/></instant>"),
    ("ui_config", r#"<Ardour><UI><Option name="check-announcements" value="0"/></UI></Ardour>"#),
    (
        "config",
        r#"<Ardour><Config><Option name="hide-dummy-backend" value="0"/></Config>
        <Extra><AudioMIDISetup><EngineStates><State backend="None (Dummy)" driver="Normal Speed" device="Silence"
          input-device="" output-device="" sample-rate="44100" buffer-size="1024" n-periods="0" input-latency="0"
          output-latency="0" lm-input="" lm-output="" active="1" use-buffered-io="0" midi-option="No MIDI I/O"
          lru="1"><MIDIDevices/></State></EngineStates></AudioMIDISetup></Extra></Ardour>"#,
    ),
];
pub const FRAME: &str = "music: StereoFX";

/// Repeats a sound for two minutes, so that it is still playing when a slow machine looks for it.
fn lasting(sound: &Stereo) -> Stereo {
    let times = (120.0 / sound.seconds()) as usize;
    Stereo { rate: sound.rate, left: sound.left.repeat(times), right: sound.right.repeat(times) }
}

/// With the plugin's window open. The fields are in the order in which they must go.
pub struct Ardour {
    program: Server,
    pub desktop: Desktop,
    pub session: Session,
}

impl Ardour {
    fn start() -> Self {
        Self::start_with(&lasting(&music()), "")
    }

    fn start_with(sound: &Stereo, options: &str) -> Self {
        let ardour = Self::open(Session::new(sound, options), |_, _| {});
        ardour.desktop.wait_for(FRAME).activate();
        ardour
    }

    /// `prepare` gets the desktop and Ardour's command, before that starts.
    pub fn open(session: Session, prepare: impl FnOnce(&Desktop, &mut Command)) -> Self {
        let (home, xml) = (session.0.path(), session.xml());
        // The last file says that Ardour has run before.
        for (name, text) in SETTINGS.into_iter().chain([(&*format!(".a{}", *VERSION), "")]) {
            fs::write(home.join(".config").join(&*NAME).join(name), text).unwrap();
        }
        let before_plugin = xml.split(r#"type="vst3""#).next().unwrap();
        let [route, processor] = ["<Route ", "<Processor "].map(|tag| {
            let element = &before_plugin[before_plugin.rfind(tag).unwrap()..];
            element.split(r#" id=""#).nth(1).unwrap().split('"').next().unwrap()
        });
        let window = format!(
            r#"<Extra><UI><Window name="P-{route}-{processor}" visible="1" x-off="300" y-off="200" x-size="-1"
              y-size="-1" custom-ui="1"/></UI></Extra></Session>"#
        );
        let [start, end] = song_map::LOOP_S.map(|seconds| seconds * TICKS_PER_S);
        let looped = format!(
            r#"<Location id="9004" name="Loop" start="a{start}" end="a{end}" flags="IsAutoLoop" locked="0"/></Locations>"#
        );
        fs::write(
            home.join("mix/mix.ardour"),
            xml.replace("</Session>", &window).replace("</Locations>", &looped),
        )
        .unwrap();

        let desktop = Desktop::start(session.command("openbox"));
        let mut command = session.command("ardour --no-announcements --no-splash");
        // On a machine with one core, Mesa's software renderer would have no threads of its own for a test to watch.
        command.env("LP_NUM_THREADS", "2");
        prepare(&desktop, command.arg(home.join("mix")));
        let program = desktop.run(&mut command);
        desktop.editor().wait_for_colour("the first picture", *LIT_MODE, ACCENT);
        Self { program, desktop, session }
    }

    fn start_playing(&self) -> Pane<'_> {
        let editor = self.desktop.editor();
        editor.hand(&[&*click("image"), "key space"]);
        editor.wait_for_colour("the music", spot("right peak", [0.5; 2]), ACCENT);
        editor
    }

    /// Exports the whole song by Quick Audio Export, and then double-clicks the plugin in the mixer strip.
    fn export_and_open_the_editor(&self) {
        const DIALOG: &str = "Quick Audio Export";
        let main = self.desktop.wait_for("mix - Ardour");
        main.activate();
        // A click on the track's header selects it, and Shift+E shows its strip.
        main.hand(&["mousemove 94 344 click 1", "key shift+e", "key ctrl+e"]);
        self.desktop.wait_for(DIALOG).hand(&["mousemove 365 116 click 1"]);
        wait_until("the export's end", || self.desktop.find(DIALOG).is_none());
        main.activate();
        main.open_by_double_click([59, 189], FRAME);
        self.desktop.wait_for(FRAME).activate();
    }

    fn assert_saves_width(&self, percent: f64) {
        self.assert_saves("width", percent, 0.5);
    }

    /// Saves with the keyboard until the project has this value.
    pub fn assert_saves(&self, id: &str, value: f64, tolerance: f64) {
        let port = format!(r#"<Port id="{}" value=""#, rig::host_id(id));
        wait_until(&format!("a saved {id} of {value}"), || {
            self.desktop.editor().hand(&["key ctrl+s"]);
            let xml = self.session.xml();
            let saved: f64 = xml.split(&port).nth(1).unwrap().split('"').next().unwrap().parse().unwrap();
            (saved - value).abs() < tolerance
        });
    }
}

#[test]
fn in_ardour_each_key_reaches_the_host_once_and_space_starts_the_transport() {
    let ardour = Ardour::start();
    let (editor, frame) = (ardour.start_playing(), ardour.desktop.wait_for(FRAME));
    frame.take_key_presses();
    for key in ["Shift_L", "Control_L", "w"] {
        editor.hand(&[&format!("key {key}")]);
        let mut presses = 0;
        wait_until(key, || {
            presses += frame.take_key_presses();
            presses > 0
        });
        assert_eq!(presses, 1, "{key}");
    }

    // A fine drag of 100 pixels counts as ten.
    let knob = to("Width");
    editor.hand(&[
        &knob,
        "keydown shift",
        "mousedown 1",
        "mousemove_relative -- 0 -100",
        "mouseup 1",
        "keyup shift",
    ]);
    ardour.assert_saves_width(109.3);
    frame.take_key_presses();
    editor.hand(&[&to("Width value"), "click 1"]);
    editor.wait_for_colour("the field", fill_of("Width value"), [0x0c, 0x0f, 0x13]);
    editor.hand(&["type 150", "key Return"]);
    assert_eq!(frame.take_key_presses(), 0);
    ardour.assert_saves_width(150.0);
}

#[test]
fn in_ardour_a_value_is_typed_after_the_click_that_also_activates_its_window() {
    let ardour = Ardour::start();
    let (editor, main) = (ardour.start_playing(), ardour.desktop.wait_for("mix - Ardour"));
    // Ardour and the editor both ask for the focus at that click, and either may be the later.
    for percent in [140.0, 90.0, 120.0, 80.0] {
        main.activate();
        editor.hand(&[&*click("Width value")]);
        editor.wait_for_colour("the field", fill_of("Width value"), [0x0c, 0x0f, 0x13]);
        // Ardour passes digits on, but would take Return as its own shortcut.
        editor.hand(&[&format!("type {percent}"), "key Return"]);
        ardour.assert_saves_width(percent);
    }
}

#[test]
fn in_ardour_a_knob_stops_where_it_is_released() {
    let ardour = Ardour::start();
    let steps = [&to("Width"), "mousedown 1", "mousemove_relative -- 0 -10"];
    let editor = ardour.start_playing();
    editor.hand(&steps);
    editor.hand(&["mousemove_relative -- 0 -10 mouseup 1 mousemove_relative -- 0 -70"]);
    ardour.assert_saves_width(119.0);
}

#[test]
fn an_editor_that_ardour_has_closed_paints_nothing() {
    let ardour = Ardour::start();
    let editor = ardour.start_playing();
    let paints = || paints_during(ardour.program.id(), || std::thread::sleep(Duration::from_secs(2)));
    wait_until("a picture from Mesa's software renderer", paints);
    editor.hand(&["key alt+F4"]);
    wait_until("the closing", || ardour.desktop.find(FRAME).is_none());
    wait_until("the end of the painting", || !paints());
}

#[test]
fn in_ardour_one_click_cures_a_late_channel_and_the_project_has_it() {
    let ardour = Ardour::start_with(&lasting(&rig::mono::doubled(&music(), 0.52)), "");
    let (editor, [x, y]) = (ardour.start_playing(), spot("verdict", [0.0, 0.1]));
    // A warning's card grows upward, so the button comes where the good verdict's sentence was. Its edge has no text.
    let [x, y] = [x + 3, y + 8];
    editor.wait_for_colour("the cure", [x, y], WARNING);
    editor.hand(&[&format!("mousemove {} {y} click 1", x + 10)]);
    ardour.assert_saves("align", 0.52, 0.01);
}

#[test]
fn in_ardour_escape_closes_the_manual() {
    let ardour = Ardour::start();
    let editor = ardour.start_playing();
    editor.hand(&[&click("settings"), &click("settings > entry Manual")]);
    wait_until("the manual", || editor.pixel(*LIT_MODE) != Some(ACCENT));
    // Ardour takes the focus now, as it does by chance after a click.
    ardour.desktop.wait_for(FRAME).activate();
    editor.hand(&["key Escape"]);
    editor.wait_for_colour("the manual's closing", *LIT_MODE, ACCENT);
}

#[test]
fn in_ardour_the_menu_of_sizes_works_every_time() {
    let (ardour, mut zoom) = (Ardour::start(), 1.0);
    let editor = ardour.desktop.editor();
    for percent in [75, 100, 125, 100, 125, 75] {
        let click = |path: &str| {
            let [x, y] = spot(path, [0.5; 2]).map(|at| (f32::from(at) * zoom).round());
            format!("mousemove {x} {y} click 1")
        };
        editor.hand(&[&click("settings"), &click(&format!("settings > entry {percent} %"))]);
        zoom = percent as f32 / 100.0;
        editor.wait_for_colour("the new size", LIT_MODE.map(|at| (f32::from(at) * zoom) as i16), ACCENT);
        wait_until("the frame", || ardour.desktop.wait_for(FRAME).size()[0].abs_diff(size_at(zoom)[0]) < 20);
    }
}

#[test]
fn in_ardour_the_song_map_outlasts_a_jump_a_loop_and_stop_and_fills_in_an_export() {
    for phase in [0, 1] {
        let ardour = Ardour::start_with(&song_map::song(), &format!("Phase={phase}"));
        let (editor, home) = (ardour.desktop.editor(), ardour.session.0.path());
        editor.hand(&[&*click("image"), "key space"]);
        song_map::wait_for_places(&editor, home, &song_map::PLACES[..1]);
        editor.hand(&["key l"]);
        song_map::wait_for_places(&editor, home, &song_map::PLACES);
        song_map::wait_for_a_lap(&editor);
        editor.hand(&["key space"]);
        song_map::wait_for_places(&editor, home, &song_map::PLACES);

        editor.hand(&[&*click("View: Map > Keep mapping"), &click("View: Map > Clear")]);
        editor.hand(&["key alt+F4"]);
        wait_until("the closing", || ardour.desktop.find(FRAME).is_none());
        ardour.export_and_open_the_editor();
        song_map::wait_for_places(&ardour.desktop.editor(), home, &song_map::PLACES);
    }
}
