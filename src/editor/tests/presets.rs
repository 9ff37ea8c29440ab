//! The menu of presets, and the user's own.

use egui::{Event, Key};

use super::editor;
use crate::dsp::settings::Id;
use crate::editor::offscreen::Offscreen;
use crate::parameters::library::Library;
use crate::parameters::presets::factory;
use crate::{HeadphoneModel, Mode, Monitor, Settings};

#[test]
fn presets_reach_the_host_and_leave_what_belongs_to_the_listening_alone() {
    let mut editor = editor();
    editor.click(Id::Bypass);
    editor.click(("monitor", 2usize));
    editor.click(("phase", 1usize));
    editor.click(("band_solo", 0usize));
    editor.drag(Id::Width, 50.0);
    editor.gestures();
    editor.click("presets");
    editor.click(("row", factory().len() - 1));

    let changed: Vec<Id> = editor.gestures().iter().map(|gesture| gesture.0).collect();
    assert_eq!(
        changed,
        [Id::Mode, Id::Width, Id::Model, Id::BauerCutoff, Id::BauerFeed, Id::Room, Id::Output]
    );
    let heard = editor.settings();
    assert_eq!((heard.mode, heard.model), (Mode::Headphones, HeadphoneModel::Bauer));
    assert_eq!((heard.bauer_cutoff_hz.round(), heard.bauer_feed_db, heard.room_percent), (650.0, 9.5, 0.0));
    assert_eq!((heard.width_percent, heard.bypass, heard.monitor), (100.0, true, Monitor::Side));

    for (row, preset) in factory().iter().enumerate() {
        editor.click("presets");
        editor.click(("row", row));
        assert!(!editor.gestures().is_empty(), "{} is the same as its neighbour", preset.name);
    }
}

fn with_library() -> (Offscreen, Library, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    (super::editor_with(Some(folder.path())), Library { data_folder: Some(folder.path().into()) }, folder)
}

impl Offscreen {
    /// Opens the menu, and waits for the folder to be read.
    fn open_menu(&mut self) {
        self.click("presets");
        self.finish_reading();
    }

    fn chore(&mut self, button: &str, name: &str) {
        self.open_menu();
        self.click(button);
        assert!(self.view.is_typing());
        self.event(Event::Text(name.to_owned()));
        self.key(Key::Enter);
        self.wait(0.05);
    }
}

fn widths(library: &Library) -> Vec<(String, f32)> {
    library.list().presets.into_iter().map(|preset| (preset.name, preset.settings.width_percent)).collect()
}

#[test]
fn a_preset_is_saved_overwritten_after_asking_renamed_and_deleted() {
    let (mut editor, library, _folder) = with_library();
    editor.type_into(Id::Width, "150", Key::Enter);
    editor.chore("Save…", " a/b ");
    assert_eq!(widths(&library), [("a/b".to_owned(), 150.0)]);
    editor.open_menu();
    assert!(!editor.view.is_typing() && editor.find("preset differs").is_none());
    editor.click("outside the menu");

    editor.type_into(Id::Width, "0", Key::Enter);
    assert!(editor.find("preset differs").is_some());
    for (answer, width) in [("Cancel", 150.0), ("Overwrite", 0.0)] {
        editor.chore("Save…", "a/b");
        editor.click(answer);
        assert_eq!(widths(&library), [("a/b".to_owned(), width)]);
    }

    editor.chore("Rename…", "宽");
    assert!(editor.view.is_typing(), "a name that cannot be shown is refused");
    editor.key(Key::Escape);
    editor.chore("Rename…", "Ширина");
    assert_eq!(widths(&library), [("Ширина".to_owned(), 0.0)]);
    editor.open_menu();
    editor.click("Delete…");
    editor.click("Delete");
    assert_eq!(widths(&library), []);
}

#[test]
fn a_thousand_presets_from_elsewhere_can_be_reached_past_a_damaged_one() {
    let (mut editor, library, folder) = with_library();
    library.save("0", &Settings { width_percent: 7.0, ..Settings::default() }).unwrap();
    let (presets, text) = (
        folder.path().join("Presets"),
        std::fs::read_to_string(folder.path().join("Presets/0.stereofx")).unwrap(),
    );
    for i in 1..1000 {
        std::fs::write(presets.join(format!("{i:03}.stereofx")), text.replace("= 7 %", &format!("= {i} %")))
            .unwrap();
    }
    std::fs::write(presets.join("500 damaged.stereofx"), "?").unwrap();

    editor.open_menu();
    assert!(editor.find("preset problem").is_some() && editor.find(("row", 100usize)).is_none());
    editor.wheel(-1000.0);
    editor.wait(0.05);
    editor.click(("row", factory().len() + 998));
    for (button, width) in [("next preset", 999.0), ("next preset", 100.0), ("previous preset", 999.0)] {
        editor.click(button);
        assert_eq!(editor.settings().width_percent.round(), width);
    }
}
