//! A control's menu, and the one in the corner.

use egui::{Event, Key};

use super::editor;
use crate::dsp::Timing;
use crate::dsp::settings::Id;

#[test]
fn a_right_click_offers_to_type_and_to_reset() {
    let mut editor = editor();
    for name in ["Mid Width handle", "Mid Width value"] {
        editor.click_on(name, true);
        editor.click("entry Type a value");
        editor.event(Event::Text("50".to_owned()));
        editor.key(Key::Enter);
        editor.wait(0.05);
        editor.click_on(name, true);
        editor.click("entry Reset");
        assert_eq!(editor.gestures(), [(Id::WidthMid, 0.25), (Id::WidthMid, 0.5)]);
    }
    editor.click("Monitor: Side");
    editor.click_on("Monitor: Side", true);
    assert!(editor.find("entry Type a value").is_none());
    editor.click("entry Reset");
    assert_eq!(editor.gestures(), [(Id::Monitor, 0.5), (Id::Monitor, 0.0)]);
}

#[test]
fn a_click_beside_a_menu_only_closes_it() {
    let mut editor = editor();
    editor.click("settings");
    editor.click(Id::AutoGain);
    assert!(editor.find("entry Manual").is_none() && editor.host.edits.lock().unwrap().is_empty());
}

#[test]
fn the_corner_menu_has_the_size_the_timing_the_version_and_the_manual() {
    let mut editor = editor();
    for (entry, chosen, heard) in [
        ("Host", Some(Timing::Host), Timing::Host),
        ("Plugin", Some(Timing::Plugin), Timing::Plugin),
        ("Auto", None, Timing::Plugin),
    ] {
        editor.click("settings");
        editor.click(format!("entry {entry}"));
        assert_eq!(
            (editor.outbox.parameters.timing.chosen(), editor.outbox.parameters.timing_in_effect()),
            (chosen, heard)
        );
    }
    editor.click("settings");
    assert!(editor.shows(env!("CARGO_PKG_VERSION")));
    editor.click("entry 150 %");
    assert_eq!(editor.outbox.parameters.zoom(), 1.5);
    for name in ["settings", "entry Manual"] {
        editor.click(name);
    }
    assert!(editor.shows("is what the two channels share"));
    let lines = super::reader::Reader::start(&mut editor).lines();
    assert!(lines.iter().any(|line| line.contains("Range: 0 to 1000 %")));
    editor.click("Close");
    assert!(!editor.shows("Range: "));
}

#[test]
fn the_manual_has_contents_and_escape_closes_it_without_keyboard_control() {
    let mut editor = super::editor_after("settings");
    editor.click("entry Manual");
    assert!(
        !editor.shows("A wider chorus") && editor.view.access.keys() == crate::editor::access::Keys::Escape
    );
    editor.click("entry Recipes");
    assert!(editor.shows("A wider chorus"));
    editor.key(Key::Escape);
    editor.wait(0.05);
    assert!(editor.find("Close").is_none() && editor.view.access.keys() == crate::editor::access::Keys::None);
}
