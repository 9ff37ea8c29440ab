//! Keyboard control.

use egui::Key::{self, *};
use egui::{Event, Modifiers};

use super::reader::Reader;
use super::{editor, editor_with};
use crate::dsp::settings::Id;
use crate::editor::access::Keys;
use crate::{Phase, Settings};

#[test]
fn tab_goes_round_in_the_order_of_the_layout_and_shift_tab_goes_back() {
    let mut editor = editor();
    let mut reader = Reader::start(&mut editor);
    let first = reader.press(&[Tab]);
    let mut stops: Vec<String> =
        (0..80).map(|_| reader.press(&[Tab])).take_while(|stop| *stop != first).collect();
    assert_eq!(first, "Button Undo");
    let mut rest = stops.iter();
    for start in [
        "Button Preset: Default",
        "Tab A *",
        "CheckBox Bypass",
        "Button Menu",
        "Slider Width 100 %",
        "Label Correlation",
        "RadioButton Width",
        "Tab Bands *",
        "Slider Low Width",
        "Label Highest peak",
        "Label Verdict",
        "Button Show Input",
        "Slider Spread",
        "RadioButton Stereo *",
    ] {
        assert!(rest.any(|stop| stop.starts_with(start)), "{start} is out of order in {stops:#?}");
    }
    reader.editor.key_with(Modifiers::SHIFT, Tab);
    assert_eq!(Some(reader.focus()), stops.pop());
    assert_eq!(editor.gestures(), []);
}

#[test]
fn arrows_enter_and_delete_change_a_value_each_as_a_gesture_and_an_undo_step() {
    let mut editor = editor();
    let mut reader = Reader::start(&mut editor);
    reader.seek(Tab, "Slider Spread");
    assert_eq!(reader.press(&[ArrowUp, ArrowRight, ArrowRight, ArrowDown]), "Slider Spread 2 %");
    reader.editor.key_with(Modifiers::SHIFT, ArrowLeft);
    reader.editor.key_with(Modifiers::CTRL, ArrowLeft);
    assert_eq!(reader.press(&[Space]), "Slider Spread 1.9 %");
    assert!(reader.press(&[Enter]).starts_with("TextInput Spread 1.9"));
    reader.editor.event(Event::Text("40".into()));
    assert_eq!(reader.press(&[ArrowLeft, Enter]), "Slider Spread 40 %");
    assert_eq!(reader.press(&[Enter, Escape]), "Slider Spread 40 %");
    assert_eq!(reader.press(&[Delete, ArrowDown]), "Slider Spread 0 %");
    let positions = [0.01, 0.02, 0.03, 0.02, 0.019, 0.4, 0.0];
    assert_eq!(editor.gestures(), positions.map(|position| (Id::Spread, position)));
    for position in positions.into_iter().rev().skip(1) {
        editor.click("undo");
        assert_eq!(editor.gestures(), [(Id::Spread, position)]);
    }
}

#[test]
fn every_slider_moves_by_a_fine_step_and_comes_back() {
    let mut editor = editor();
    editor.click("Mode: Chain");
    let mut count = 0;
    for (effect, fold) in
        [("Width", "Effect"), ("Widen", "Input"), ("Widen", "Safety"), ("Headphones", "Effect")]
    {
        editor.click(format!("Effect: {effect}"));
        editor.click(format!("Fold: {fold}"));
        let mut reader = Reader::start(&mut editor);
        for _ in 0..70 {
            let before = reader.press(&[Tab]);
            if before.starts_with("Slider") {
                let mut step = |key: Key| {
                    reader.editor.key_with(Modifiers::SHIFT, key);
                    reader.focus()
                };
                let back = if step(ArrowUp) != before { ArrowDown } else { ArrowUp };
                assert!(back == ArrowDown || step(ArrowDown) != before, "{before}");
                assert_eq!(step(back), before);
                count += 1;
            }
        }
    }
    assert!(count > 40);
}

#[test]
fn arrows_choose_among_choices_and_set_a_switch() {
    let mut editor = super::editor_after("Fold: Safety");
    let mut reader = Reader::start(&mut editor);
    reader.seek(Tab, "CheckBox Mono Guard");
    assert_eq!(reader.press(&[ArrowUp, ArrowUp]), "CheckBox Mono Guard *");
    assert_eq!(reader.press(&[Enter]), "CheckBox Mono Guard");
    reader.seek(Tab, "RadioButton Minimum");
    assert_eq!(reader.press(&[ArrowDown, ArrowDown]), "RadioButton Linear *");
    assert_eq!(reader.editor.settings().phase, Phase::Linear);
    reader.press(&[Delete]);
    assert_eq!(editor.settings(), Settings::default());
}

#[test]
fn the_focus_enters_a_menu_or_a_dialog_stays_in_it_and_comes_back() {
    let folder = tempfile::tempdir().unwrap();
    let mut editor = editor_with(Some(folder.path()));
    let mut reader = Reader::start(&mut editor);
    reader.seek(Tab, "Button Preset");
    assert_eq!(reader.press(&[Enter]), "MenuItemCheckBox Default *");
    assert_eq!(reader.press(&[ArrowDown, Escape]), "Button Preset: Default");
    reader.press(&[Enter]);
    reader.seek(ArrowDown, "MenuItem Two talkers");
    assert_eq!(reader.press(&[Enter]), "Button Preset: Two talkers");

    assert_eq!(reader.press(&[Enter, Tab]), "Button Save…");
    assert_eq!(reader.press(&[Enter]), "TextInput Name");
    reader.editor.event(Event::Text("Mine".into()));
    reader.press(&[Enter]);
    reader.editor.finish_reading();
    assert_eq!(reader.focus(), "Button Preset: Mine");
    assert_eq!(reader.press(&[Enter, Tab, Tab, Tab, Enter]), "Button Cancel");
    assert_eq!(reader.press(&[Tab, Tab]), "Button Cancel");
    assert_eq!(reader.press(&[Escape]), "Button Preset: Mine");

    reader.seek(Tab, "Button Menu");
    reader.press(&[Enter]);
    reader.seek(ArrowDown, "MenuItem Manual");
    assert_eq!(reader.press(&[Enter]), "MenuItem Overview");
    reader.seek(Tab, "ListItem Recipes");
    assert!(reader.press(&[ArrowDown]).starts_with("ListItem A wider chorus"));
    assert!(reader.editor.view.access.focused().unwrap().0.is_positive(), "the paragraph is out of sight");
    assert_eq!(reader.press(&[Escape]), "Button Menu");
    assert!(!reader.editor.view.access.hands_back);
    assert_eq!(reader.press(&[Escape]), "Window StereoFX");
    assert!(editor.view.access.hands_back && editor.view.access.keys() == Keys::TabAndEscape);
}

#[test]
fn the_menu_turns_keyboard_control_on_for_all_instances_and_without_it_no_key_acts() {
    let folder = tempfile::tempdir().unwrap();
    let [mut first, mut second] = [(); 2].map(|()| editor_with(Some(folder.path())));
    for is_on in [false, true, false] {
        second.event(Event::WindowFocused(true));
        second.finish_reading();
        for editor in [&mut first, &mut second, &mut editor_with(Some(folder.path()))] {
            [Tab; 10].into_iter().chain([ArrowRight, ArrowLeft]).for_each(|key| editor.key(key));
            editor.wait(0.05);
            assert_eq!(editor.gestures().len(), if is_on { 2 } else { 0 });
            assert_eq!(editor.view.access.keys(), if is_on { Keys::All } else { Keys::None });
            assert_eq!(editor.shows("Point at anything"), !is_on);
        }
        first.click("settings");
        first.click("entry Keyboard control");
        first.finish_reading();
        first.event(Event::PointerGone);
    }
}

#[test]
fn a_choice_that_cannot_be_saved_says_so_and_holds_for_the_window() {
    let mut editor = editor();
    editor.click("settings");
    editor.click("entry Keyboard control");
    editor.event(Event::PointerGone);
    editor.event(Event::WindowFocused(true));
    editor.finish_reading();
    assert!(editor.shows("Keyboard control cannot be remembered") && editor.view.access.is_on());
}
