//! The menu of presets, and the user's own.

use egui::{Event, Key};

use crate::dsp::settings::Id;
use crate::editor::offscreen::Offscreen;
use crate::parameters::library::Library;
use crate::parameters::presets::{REFERENCES, factory};
use crate::{HeadphoneModel, Mode, Monitor, Settings};

#[test]
fn presets_reach_the_host_and_leave_what_belongs_to_the_listening_alone() {
    let (mut editor, _, _folder) = with_library();
    editor.click(Id::Bypass);
    editor.click("Monitor: Side");
    editor.click("Fold: Safety");
    editor.click("Phase: Linear");
    editor.click("View: Bands");
    editor.click("Band Solo: Low");
    editor.drag(Id::Width, 50.0);
    editor.gestures();
    editor.click("presets");
    assert!(editor.find("entry bs2b Jan Meier").is_none());
    editor.click(format!("entry {REFERENCES}"));
    editor.click("entry bs2b Jan Meier");

    let changed: Vec<Id> = editor.gestures().iter().map(|gesture| gesture.0).collect();
    assert_eq!(
        changed,
        [Id::Mode, Id::Width, Id::Model, Id::BauerCutoff, Id::BauerFeed, Id::Room, Id::Output]
    );
    let heard = editor.settings();
    assert_eq!((heard.mode, heard.model), (Mode::Headphones, HeadphoneModel::Bauer));
    assert_eq!((heard.bauer_cutoff_hz.round(), heard.bauer_feed_db, heard.room_percent), (650.0, 9.5, 0.0));
    assert_eq!((heard.width_percent, heard.bypass, heard.monitor), (100.0, true, Monitor::Side));

    for preset in factory() {
        editor.click("presets");
        if preset.job == REFERENCES {
            editor.click(format!("entry {REFERENCES}"));
        }
        editor.click(format!("entry {}", preset.name));
        assert!(!editor.gestures().is_empty(), "{} is the same as its neighbour", preset.name);
    }
}

#[test]
fn the_name_changes_only_when_a_preset_is_chosen() {
    let mut editor = super::editor();
    editor.click("Mode: Widen");
    assert!(editor.shows("Default") && !editor.shows("FFmpeg") && editor.find("preset differs").is_some());
    editor.click("next preset");
    assert!(editor.shows("Wider, mono-safe") && editor.find("preset differs").is_none());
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
        self.finish_reading();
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
    editor.click("image");

    editor.type_into(Id::Width, "0", Key::Enter);
    assert!(editor.find("preset differs").is_some());
    for (answer, width) in [("Cancel", 150.0), ("Overwrite", 0.0)] {
        editor.chore("Save…", "a/b");
        editor.click(answer);
        editor.finish_reading();
        assert_eq!(widths(&library), [("a/b".to_owned(), width)]);
    }

    for name in ["広いドラム", "Ширина"] {
        editor.chore("Rename…", name);
        assert_eq!(widths(&library), [(name.to_owned(), 0.0)]);
    }
    editor.open_menu();
    editor.click("Delete…");
    editor.click("Delete");
    editor.finish_reading();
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
    assert!(editor.find("preset problem").is_some() && editor.find("entry 100").is_none());
    editor.event(Event::PointerMoved(editor.find("entry Default").unwrap()));
    editor.wheel(-1000.0);
    editor.wait(1.0);
    editor.click("entry 998");
    for (button, width) in [("next preset", 999.0), ("next preset", 100.0), ("previous preset", 999.0)] {
        editor.click(button);
        assert_eq!(editor.settings().width_percent.round(), width);
    }
}

#[test]
#[ignore = "needs Debian's fonts-vlgothic, so `cargo xtask test-hosts` runs it"]
fn a_name_that_our_typeface_lacks_is_shown_in_one_of_the_systems() {
    let (mut editor, _, _folder) = with_library();
    let font = crate::editor::theme::BODY.zoomed(1.0);
    let can_draw =
        |editor: &Offscreen| editor.context.fonts_mut(|fonts| fonts.has_glyphs(&font, "広いドラム"));
    assert!(!can_draw(&editor));
    editor.chore("Save…", "広いドラム");
    rig::programs::wait_until("the typeface", || {
        editor.picture();
        can_draw(&editor) && editor.shows("広いドラム")
    });
}
