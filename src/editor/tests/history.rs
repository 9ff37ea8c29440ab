//! Undo, Redo and A/B.

use nice_plug::prelude::Params;

use super::editor;
use crate::dsp::settings::Id;

#[test]
fn a_and_b_each_keep_their_settings() {
    let mut editor = editor();
    editor.drag(Id::Width, 50.0);
    editor.click("Compare: B");
    assert_eq!(editor.gestures(), [(Id::Width, 0.619)]);
    editor.drag(Id::Width, -100.0);
    editor.click(Id::Guard);
    editor.click(Id::Bypass);
    editor.gestures();

    editor.click("Compare: A");
    assert_eq!(editor.gestures(), [(Id::Width, 0.619), (Id::Guard, 0.0)]);
    editor.click("Compare: B");
    assert_eq!(editor.gestures(), [(Id::Width, 0.181), (Id::Guard, 1.0)]);
}

#[test]
fn a_hundred_gestures_are_undone_and_redone_one_by_one() {
    let (mut editor, mut seen) = (editor(), vec![]);
    for i in 0..120 {
        seen.push(editor.settings());
        match i % 3 {
            0 => editor.drag(Id::Width, if i % 2 == 0 { 20.0 } else { -15.0 }),
            1 => editor.click(Id::AutoGain),
            _ => editor.drag(Id::Output, if i % 2 == 0 { 10.0 } else { -9.0 }),
        }
    }
    seen.push(editor.settings());
    for (button, expected) in
        [("undo", seen.iter().rev().collect::<Vec<_>>()), ("redo", seen.iter().collect())]
    {
        for settings in &expected[1..] {
            editor.click(button);
            assert!((editor.settings().width_percent - settings.width_percent).abs() < 1e-2);
            assert!(
                editor.settings().auto_gain == settings.auto_gain
                    && (editor.settings().output_db - settings.output_db).abs() < 1e-4
            );
        }
        editor.gestures();
        editor.click(button);
        assert_eq!(editor.gestures(), []);
    }
}

#[test]
fn a_preset_or_a_switch_to_b_is_one_step_and_automation_is_none() {
    let mut editor = super::editor_after("Fold: Effect");
    editor.click("next preset");
    let preset = editor.settings();
    editor.click("Compare: B");
    editor.click(Id::Swap);
    editor.click("Compare: A");
    editor.automate(Id::Rotate, 45.0);

    editor.click("undo");
    assert!(editor.settings().swap && editor.outbox.parameters.session().ab_sides.is_b);
    editor.click("undo");
    editor.click("undo");
    assert!(!editor.outbox.parameters.session().ab_sides.is_b);
    assert_eq!(editor.settings(), crate::Settings { rotate_degrees: 45.0, ..preset });
    editor.click("undo");
    assert_eq!(editor.settings(), crate::Settings { rotate_degrees: 45.0, ..Default::default() });

    // A new edit ends the way forward.
    editor.click(Id::Guard);
    editor.gestures();
    editor.click("redo");
    assert_eq!(editor.gestures(), []);
}

#[test]
fn the_project_saves_the_other_slot_and_the_view_and_loading_it_clears_the_steps() {
    let (mut first, mut reopened) = (editor(), editor());
    first.drag(Id::Width, 50.0);
    for tab in ["Compare: B", "View: Waves", "Mode: Chain", "Effect: Widen"] {
        first.click(tab);
    }
    reopened.click(Id::Guard);
    reopened.automate(Id::Mode, 3.0);
    reopened.outbox.parameters.deserialize_fields(&first.outbox.parameters.serialize_fields());
    reopened.wait(0.05);
    assert!(reopened.find(Id::WidenDelay).is_some() && reopened.find("plot").is_none());
    reopened.gestures();
    reopened.click("undo");
    reopened.click("Compare: A");
    assert_eq!(reopened.gestures(), [(Id::Mode, 0.0), (Id::Width, 0.619), (Id::Guard, 0.0)]);
}

#[test]
fn either_side_is_copied_to_the_other_and_that_can_be_undone() {
    let mut editor = editor();
    editor.click("Compare: B");
    editor.click(Id::AutoGain);
    editor.click("Copy to A");
    editor.click("Compare: A");
    assert!(editor.settings().auto_gain && editor.find("Copy to B").is_some());
    editor.click("undo");
    editor.click("undo");
    editor.click("Compare: A");
    assert!(!editor.settings().auto_gain);
}

#[test]
fn a_view_that_this_version_lacks_opens_as_the_first() {
    let mut editor = editor();
    editor.click("View: Waves");
    let mut fields = editor.outbox.parameters.serialize_fields();
    fields.insert("editor_view".to_owned(), "EQ".to_owned());
    editor.outbox.parameters.deserialize_fields(&fields);
    editor.wait(0.05);
    assert!(editor.find("plot").is_some());
}

#[test]
fn the_steps_outlast_a_host_that_loads_what_it_has_just_saved() {
    for is_changed_by_loading in [false, true] {
        let mut editor = editor();
        editor.click(Id::AutoGain);
        let saved = editor.outbox.parameters.serialize_fields();
        editor.automate(Id::Rotate, if is_changed_by_loading { 45.0 } else { 0.0 });
        editor.outbox.parameters.deserialize_fields(&saved);
        editor.click("undo");
        assert_eq!(editor.settings().auto_gain, is_changed_by_loading);
    }
}
