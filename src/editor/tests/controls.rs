//! Knobs, switches and typed values.

use egui::{Event, Key, Modifiers, PointerButton, Pos2, Vec2, pos2, vec2};

use super::editor;
use crate::dsp::settings::Id;
use crate::editor::offscreen::Offscreen;
use crate::editor::window::outbox::Edit::{Begin, End};

#[test]
fn a_drag_is_one_gesture_and_shift_makes_it_fine() {
    let mut editor = editor();
    editor.drag(Id::Width, 50.0);
    assert_eq!(editor.gestures(), [(Id::Width, 0.619)]);
    editor.event(Event::ModifiersChanged(Modifiers::SHIFT));
    editor.drag(Id::Width, -50.0);
    assert_eq!(editor.gestures(), [(Id::Width, 0.612)]);
}

#[test]
fn forty_pixels_take_width_to_at_most_145_percent_and_both_ends_are_in_reach() {
    let mut editor = editor();
    editor.drag(Id::Width, 40.0);
    assert!((130.0..=145.0).contains(&editor.settings().width_percent));
    for (up, percent) in [(400.0, 1000.0), (-600.0, 0.0)] {
        editor.drag(Id::Width, up);
        assert_eq!(editor.settings().width_percent, percent);
    }
}

#[test]
fn every_kind_of_control_begins_its_gesture_when_pressed_and_ends_it_when_released() {
    let mut editor = editor();
    let places = [editor.find(Id::Width), editor.find(Id::AutoGain), editor.find("Monitor: Right")];
    for ((id, moves), at) in
        [(Id::Width, false), (Id::AutoGain, true), (Id::Monitor, true)].into_iter().zip(places)
    {
        editor.press(at.unwrap(), true);
        assert_eq!(*editor.host.edits.lock().unwrap(), [(id, Begin)]);
        editor.wait(3.0);
        assert_eq!(*editor.host.edits.lock().unwrap(), [(id, Begin)]);
        editor.press(at.unwrap(), false);
        assert_eq!(editor.host.edits.lock().unwrap().last(), Some(&(id, End)));
        assert_eq!(editor.gestures(), Vec::from_iter(moves.then_some((id, 1.0))));
    }
}

#[test]
fn no_key_closes_or_zooms_the_editor_or_moves_a_control() {
    let mut editor = editor();
    editor.event(Event::PointerMoved(editor.find(Id::Width).unwrap()));
    let command = Modifiers::CTRL | Modifiers::COMMAND;
    for modifiers in [Modifiers::NONE, Modifiers::ALT, command, command | Modifiers::SHIFT] {
        for &key in Key::ALL {
            let press = Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers };
            let asked = editor.picture_after(vec![press]).commands;
            assert!(asked.is_empty() && !editor.context.egui_wants_keyboard_input(), "{key:?}: {asked:?}");
        }
    }
    assert_eq!((editor.context.zoom_factor(), editor.gestures()), (1.0, vec![]));
}

#[test]
fn a_drag_ends_when_released_outside_the_window() {
    let mut editor = editor();
    editor.pull(Id::Spread, 20.0);
    editor.event(Event::PointerGone);
    editor.press(pos2(380.0, -300.0), false);
    editor.wait(0.05);
    assert_eq!(editor.gestures(), [(Id::Spread, 1.0)]);
}

#[test]
fn a_drag_ends_when_the_editor_closes() {
    let mut editor = editor();
    let at = editor.pull(Id::Width, 20.0);
    editor.outbox.close();
    editor.press(at - vec2(0.0, 9.0), false);
    assert_eq!(editor.gestures(), [(Id::Width, 0.573)]);
}

#[test]
fn a_drag_ends_when_automation_hides_its_knob() {
    let mut editor = editor();
    editor.pull(Id::Width, 20.0);
    editor.automate(Id::Mode, 1.0);
    assert_eq!(editor.gestures(), [(Id::Width, 0.573)]);
}

#[test]
fn quick_turns_of_the_wheel_are_one_gesture() {
    let mut editor = editor();
    editor.event(Event::PointerMoved(editor.find(Id::Output).unwrap()));
    for _ in 0..5 {
        editor.wheel(1.0);
        editor.wait(0.1);
    }
    editor.wait(0.5);
    assert_eq!(editor.gestures(), [(Id::Output, 0.6)]);
}

#[test]
fn each_notch_of_the_wheel_moves_width_by_a_few_percent() {
    let mut editor = editor();
    editor.event(Event::PointerMoved(editor.find(Id::Width).unwrap()));
    for (notch, count) in [(1.0, 20), (-1.0, 35)] {
        for _ in 0..count {
            let before = editor.settings().width_percent;
            editor.wheel(notch);
            editor.wait(0.5);
            let step = notch * (editor.settings().width_percent - before);
            assert!((2.0..6.0).contains(&step), "{step} from {before} %");
        }
    }
}

#[test]
fn a_double_click_or_a_ctrl_click_gives_the_default() {
    let mut editor = editor();
    editor.drag(Id::Width, 50.0);
    editor.click(Id::Width);
    editor.click(Id::Width);
    assert_eq!(editor.gestures(), [(Id::Width, 0.619), (Id::Width, 0.5)]);

    editor.drag(Id::Mix, -50.0);
    editor.wait(1.0);
    editor.event(Event::ModifiersChanged(Modifiers::CTRL));
    editor.click(Id::Mix);
    assert_eq!(editor.gestures(), [(Id::Mix, 0.75), (Id::Mix, 1.0)]);
}

#[test]
fn a_typed_value_is_taken_on_enter_and_only_if_it_is_a_number() {
    let mut editor = editor();
    editor.type_into(Id::Output, "−12 db", Key::Enter);
    assert_eq!(editor.gestures(), [(Id::Output, 0.25)]);
    editor.type_into(Id::Output, "6", Key::Escape);
    editor.type_into(Id::Output, "loud", Key::Enter);
    assert_eq!(editor.gestures(), []);
}

#[test]
fn a_click_elsewhere_takes_what_was_typed() {
    let mut editor = editor();
    editor.type_into(Id::Spread, "40", Key::End);
    editor.click("Width value");
    editor.event(Event::Text("0".to_owned()));
    editor.key(Key::Enter);
    assert_eq!(editor.gestures(), [(Id::Spread, 0.4), (Id::Width, 0.0)]);
}

#[test]
fn the_keyboard_is_taken_only_while_typing() {
    let mut editor = editor();
    let takes_keys =
        |editor: &Offscreen| [editor.view.is_typing(), editor.context.egui_wants_keyboard_input()];
    editor.drag(Id::Width, 10.0);
    editor.click(Id::AutoGain);
    editor.key(Key::Tab);
    assert_eq!(takes_keys(&editor), [false; 2]);
    editor.click("Width value");
    assert_eq!(takes_keys(&editor), [true; 2]);
    editor.key(Key::Enter);
    assert_eq!(takes_keys(&editor), [false; 2]);
}

#[test]
fn events_that_come_within_one_picture_are_taken_in_their_order() {
    let mut editor = editor();
    let button = |pos, pressed| Event::PointerButton {
        pos,
        button: PointerButton::Primary,
        pressed,
        modifiers: Modifiers::NONE,
    };
    let drag = |from: Pos2, by: Vec2| {
        [
            Event::PointerMoved(from),
            button(from, true),
            Event::PointerMoved(from + by),
            button(from + by, false),
        ]
    };
    let place = |id| editor.find(id).unwrap();
    let events = [
        drag(place(Id::Width), vec2(0.0, -20.0)),
        drag(place(Id::AutoGain), Vec2::ZERO),
        drag(place(Id::Mix), vec2(0.0, 50.0)),
        drag(editor.find("Monitor: Right").unwrap(), Vec2::ZERO),
        drag(editor.find("resize").unwrap(), vec2(-99.1, -63.1)),
    ];
    editor.picture_after([events.as_flattened(), &[Event::PointerMoved(pos2(300.0, 20.0))]].concat());
    assert_eq!(
        editor.gestures(),
        [(Id::Width, 0.573), (Id::AutoGain, 1.0), (Id::Mix, 0.75), (Id::Monitor, 1.0)]
    );
    assert!((editor.outbox.parameters.zoom() - 0.9).abs() < 0.001);
}

#[test]
fn hiding_the_editor_ends_a_drag_for_good() {
    let mut editor = editor();
    let at = editor.pull(Id::Width, 20.0);
    editor.view.set_visible(&editor.context, false);
    assert_eq!(editor.gestures(), [(Id::Width, 0.573)]);
    editor.view.set_visible(&editor.context, true);
    editor.event(Event::PointerMoved(at - vec2(0.0, 30.0)));
    assert_eq!(*editor.host.edits.lock().unwrap(), []);
}
