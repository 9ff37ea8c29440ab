//! What the editor does with a project that it cannot read whole.

use nice_plug::prelude::Params;

use crate::Settings;
use crate::dsp::settings::Id;
use crate::editor::offscreen::Offscreen;
use crate::parameters::preset_file;
use crate::parameters::state::UNREAD_FIELD;

fn project_with(key: &str, value: &str) -> Offscreen {
    let mut editor = super::editor();
    let mut fields = editor.outbox.parameters.serialize_fields();
    fields.insert(key.to_owned(), value.to_owned());
    editor.outbox.parameters.deserialize_fields(&fields);
    editor.wait(0.05);
    editor
}

fn other_side(editor: &Offscreen) -> String {
    editor.outbox.parameters.serialize_fields()["ab_other"].clone()
}

fn wide() -> String {
    preset_file::write(&Settings { width_percent: 325.0, ..Settings::default() })
}

#[test]
fn a_side_with_an_unknown_choice_or_key_plays_and_keeps_those_lines() {
    let text = wide().replace("= Lankila", "= Meier") + "depth = 3\n";
    let mut editor = project_with("ab_other", &text);
    assert!(editor.shows("B may sound different: defaults stand in for model"));
    editor.assert_legible("a side that is not whole");
    editor.click("Compare: B");
    assert_eq!(editor.settings().width_percent, 325.0);
    let saved = editor.outbox.parameters.serialize_fields();
    for fields in [crate::parameters::state::fields(1.0), saved] {
        editor.outbox.parameters.deserialize_fields(&fields);
    }
    editor.click("Compare: A");
    assert_eq!(other_side(&editor), text);

    for name in ["Compare: B", "Auto Gain", "Compare: A"] {
        editor.click(name);
    }
    assert_eq!(other_side(&editor), text.replace("auto_gain = Off\n", "") + "auto_gain = On\n");
}

#[test]
fn a_side_that_is_cut_short_stays_until_it_is_replaced() {
    let mut editor = project_with("ab_other", &wide()[..47]);
    editor.click("Compare: B");
    assert!(editor.shows("B cannot be read: ") && editor.find("Copy to B").is_some());
    assert_eq!(other_side(&editor), wide()[..47]);
    editor.click("Copy to B");
    assert!(preset_file::read(&other_side(&editor)).is_ok());
    editor.click("undo");
    assert_eq!(other_side(&editor), wide()[..47]);
}

#[test]
fn the_editor_names_what_was_not_read_until_the_user_sets_it() {
    assert!(project_with("skin", "blue").shows("cannot read the project's skin"));
    assert!(project_with("stereofx_format", "7").shows("from a later StereoFX"));
    assert!(project_with("editor_view", "EQ").shows("Point at anything"));

    let mut editor = project_with(UNREAD_FIELD, r#"{"monitor": {"i32": 9}}"#);
    assert!(editor.shows(&format!("cannot read the project's {}", Id::Monitor.control().id)));
    editor.click("Monitor: Stereo");
    assert_eq!(editor.outbox.parameters.notice_of_unread(), None);
}
