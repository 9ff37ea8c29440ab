//! The dialog for Measured Room's response.

use nice_plug::prelude::Params;
use rig::responses::Response;
use rig::signal;

use super::editor_after;
use crate::dsp::settings::Id;
use crate::editor::offscreen::Offscreen;

impl Offscreen {
    /// Loads this file in the editor's own picker, and leaves the dialog open.
    fn load_response(&mut self, name: &str, bytes: &[u8]) {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join(name), bytes).unwrap();
        self.view.room.chooser.folder = Some(folder.path().into());
        for name in ["Load…", &format!("entry {name}")] {
            self.click(name);
            self.finish_reading();
            self.assert_legible_at_any_size(name);
        }
    }

    fn response_name(&self) -> Option<String> {
        self.outbox.parameters.serialize_fields().remove("room_response_name")
    }
}

#[test]
fn a_response_is_loaded_named_kept_through_a_refusal_and_a_preset_and_undone() {
    let mut editor = editor_after("Mode: Headphones");
    editor.click("Response…");
    editor.load_response("My room.wav", &Response::room(8000.0, 2.5, 1).to_wav());
    assert!(editor.shows("faded out") && editor.settings().measured_room);
    editor.load_response("Song.wav", &signal::white(48_000.0, 0.1, 1).to_wav());
    assert!(editor.shows("Song was not loaded: it is mono or stereo"));
    for name in ["Close", "presets", "entry Width with crossfeed", "Measured Room chip"] {
        editor.click(name);
    }
    assert!(editor.shows("My room") && editor.settings().measured_room);
    editor.event(egui::Event::PointerMoved(editor.find(Id::Room).unwrap()));
    editor.wait(0.05);
    assert!(editor.shows("No effect until Measured Room is off"));

    for name in ["Response…", "Remove", "Close"] {
        editor.click(name);
    }
    assert!(editor.response_name().is_none() && !editor.settings().measured_room);
    editor.click("undo");
    assert!(editor.response_name().as_deref() == Some("My room") && editor.settings().measured_room);
}

#[test]
fn the_verdict_and_its_cures_are_of_the_sound_through_the_response() {
    let mut editor = editor_after("Mode: Headphones");
    editor.click("Response…");
    editor.load_response(
        "Opposed.wav",
        &Response { rate: 48_000.0, paths: [1.0, 0.0, 0.0, -1.0].map(|tap| vec![tap]) }.to_wav(),
    );
    editor.click("Close");
    editor.listen_to(&rig::mono::mix(48_000.0, 4.0, 1));
    assert!(editor.find("show the map").is_some() && editor.find("cure").is_some());
}
