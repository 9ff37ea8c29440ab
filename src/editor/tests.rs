//! Drives the widgets with a pointer and a keyboard, and checks what the host receives.

use std::fmt::Debug;
use std::hash::Hash;

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, TouchPhase, pos2, vec2};

use super::help;
use super::offscreen::Offscreen;
use super::window::outbox::Edit::{self, Begin, End, Set};
use crate::dsp::settings::Id;
use crate::parameters::presets::PRESETS;
use crate::{HeadphoneModel, Mode, Monitor, Settings};

fn editor() -> Offscreen {
    let mut editor = Offscreen::default();
    editor.wait(0.05);
    editor
}

impl Offscreen {
    fn event(&mut self, event: Event) {
        self.picture_after(vec![event]);
    }

    fn wait(&mut self, seconds: f32) {
        for _ in 0..(seconds * 60.0) as usize {
            self.picture();
        }
    }

    fn find(&self, name: impl Hash + Debug) -> Option<Pos2> {
        self.context.read_response(egui::Id::unique(name)).map(|response| response.rect.center())
    }

    fn button(&mut self, pos: Pos2, pressed: bool) {
        let modifiers = self.context.input(|input| input.modifiers);
        self.event(Event::PointerMoved(pos));
        self.event(Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers });
    }

    fn click(&mut self, name: impl Hash + Debug) {
        let at = self.find(name).expect("the widget is shown");
        self.button(at, true);
        self.button(at, false);
        self.wait(0.05);
    }

    /// Leaves the button down, and returns where.
    fn pull(&mut self, id: Id, up: f32) -> Pos2 {
        let at = self.find(id).unwrap();
        self.button(at, true);
        for step in 1..=10 {
            self.event(Event::PointerMoved(at - vec2(0.0, up * step as f32 / 10.0)));
        }
        at - vec2(0.0, up)
    }

    fn drag(&mut self, id: Id, up: f32) {
        let at = self.pull(id, up);
        self.button(at, false);
    }

    fn key(&mut self, key: Key) {
        self.event(Event::Key {
            key,
            physical_key: None,
            pressed: true,
            repeat: false,
            modifiers: Modifiers::NONE,
        });
    }

    fn type_into(&mut self, id: Id, text: &str, last: Key) {
        self.click((id, "value"));
        self.event(Event::Text(text.to_owned()));
        self.key(last);
        self.wait(0.05);
    }

    fn settings(&self) -> Settings {
        self.outbox.parameters.sounding()
    }

    /// Each gesture since the last call that changed something, with its last position. Fails unless each is
    /// one begin, changes to that parameter, and one end.
    fn gestures(&mut self) -> Vec<(Id, f32)> {
        let edits = std::mem::take(&mut *self.host.edits.lock().unwrap());
        let check = |gesture: &[(Id, Edit)]| match gesture {
            [(id, Begin), between @ .., (_, Set(last)), (_, End)] => {
                assert!(gesture.iter().all(|edit| edit.0 == *id), "{gesture:?}");
                assert!(between.iter().all(|edit| matches!(edit.1, Set(_))), "{gesture:?}");
                Some((*id, (last * 1000.0).round() / 1000.0))
            }
            [(id, Begin), (ended, End)] if id == ended => None,
            _ => panic!("not a gesture: {gesture:?}"),
        };
        edits.split_inclusive(|edit| edit.1 == End).filter_map(check).collect()
    }
}

#[test]
fn a_drag_is_one_gesture_and_shift_makes_it_fine() {
    let mut editor = editor();
    editor.drag(Id::Width, 50.0);
    assert_eq!(editor.gestures(), [(Id::Width, 0.75)]);
    editor.event(Event::ModifiersChanged(Modifiers::SHIFT));
    editor.drag(Id::Width, -50.0);
    assert_eq!(editor.gestures(), [(Id::Width, 0.725)]);
}

#[test]
fn every_kind_of_control_begins_its_gesture_when_pressed_and_ends_it_when_released() {
    let mut editor = editor();
    let places = [editor.find(Id::Width), editor.find(Id::Swap), editor.find(("monitor", 4usize))];
    for ((id, moves), at) in
        [(Id::Width, false), (Id::Swap, true), (Id::Monitor, true)].into_iter().zip(places)
    {
        editor.button(at.unwrap(), true);
        assert_eq!(*editor.host.edits.lock().unwrap(), [(id, Begin)]);
        editor.wait(3.0);
        assert_eq!(*editor.host.edits.lock().unwrap(), [(id, Begin)]);
        editor.button(at.unwrap(), false);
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
    editor.button(pos2(380.0, -300.0), false);
    editor.wait(0.05);
    assert_eq!(editor.gestures(), [(Id::Spread, 1.0)]);
}

#[test]
fn a_drag_ends_when_the_editor_closes() {
    let mut editor = editor();
    let at = editor.pull(Id::Width, 20.0);
    editor.outbox.close();
    editor.button(at - vec2(0.0, 9.0), false);
    assert_eq!(editor.gestures(), [(Id::Width, 0.6)]);
}

#[test]
fn a_drag_ends_when_automation_hides_its_knob() {
    let mut editor = editor();
    editor.pull(Id::Width, 20.0);
    // SAFETY: the editor keeps its parameters alive.
    unsafe { editor.outbox.parameters.get(Id::Mode).as_ptr()._internal_set_normalized_value(0.33) };
    editor.wait(0.05);
    assert_eq!(editor.gestures(), [(Id::Width, 0.6)]);
}

#[test]
fn quick_turns_of_the_wheel_are_one_gesture() {
    let mut editor = editor();
    editor.event(Event::PointerMoved(editor.find(Id::Output).unwrap()));
    for _ in 0..5 {
        editor.event(Event::MouseWheel {
            unit: MouseWheelUnit::Line,
            delta: vec2(0.0, 1.0),
            modifiers: Modifiers::NONE,
            phase: TouchPhase::Move,
            source: egui::MouseWheelSource::Unknown,
        });
        editor.wait(0.1);
    }
    editor.wait(0.5);
    assert_eq!(editor.gestures(), [(Id::Output, 0.6)]);
}

#[test]
fn a_double_click_or_a_ctrl_click_gives_the_default() {
    let mut editor = editor();
    editor.drag(Id::Width, 50.0);
    editor.click(Id::Width);
    editor.click(Id::Width);
    assert_eq!(editor.gestures(), [(Id::Width, 0.75), (Id::Width, 0.5)]);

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
    editor.click((Id::Width, "value"));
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
    editor.click(Id::Swap);
    editor.key(Key::Tab);
    assert_eq!(takes_keys(&editor), [false; 2]);
    editor.click((Id::Width, "value"));
    assert_eq!(takes_keys(&editor), [true; 2]);
    editor.key(Key::Enter);
    assert_eq!(takes_keys(&editor), [false; 2]);
}

#[test]
fn presets_reach_the_host_and_leave_bypass_and_monitor_alone() {
    let mut editor = editor();
    editor.click(Id::Bypass);
    editor.click(("monitor", 2usize));
    editor.drag(Id::Width, 50.0);
    editor.gestures();
    editor.click("presets");
    editor.click("bs2b Jan Meier");

    let changed: Vec<Id> = editor.gestures().iter().map(|gesture| gesture.0).collect();
    assert_eq!(changed, [Id::Mode, Id::Width, Id::Model, Id::BauerCutoff, Id::BauerFeed, Id::Room]);
    let heard = editor.settings();
    assert_eq!((heard.mode, heard.model), (Mode::Headphones, HeadphoneModel::Bauer));
    assert_eq!((heard.bauer_cutoff_hz.round(), heard.bauer_feed_db, heard.room_percent), (650.0, 9.5, 0.0));
    assert_eq!((heard.width_percent, heard.bypass, heard.monitor), (100.0, true, Monitor::Side));

    for preset in &PRESETS {
        editor.click("presets");
        editor.click(preset.name);
        assert!(!editor.gestures().is_empty(), "{} is the same as its neighbour", preset.name);
    }
}

#[test]
fn a_and_b_each_keep_their_settings() {
    let mut editor = editor();
    editor.drag(Id::Width, 50.0);
    editor.click(("compare", 1usize));
    assert_eq!(editor.gestures(), [(Id::Width, 0.75)]);
    editor.drag(Id::Width, -100.0);
    editor.click(Id::Guard);
    editor.click(Id::Bypass);
    editor.gestures();

    editor.click(("compare", 0usize));
    assert_eq!(editor.gestures(), [(Id::Width, 0.75), (Id::Guard, 0.0)]);
    editor.click(("compare", 1usize));
    assert_eq!(editor.gestures(), [(Id::Width, 0.25), (Id::Guard, 1.0)]);
}

#[test]
fn every_control_is_shown_somewhere_and_each_model_shows_only_its_own() {
    let mut editor = editor();
    let shown = |editor: &Offscreen| {
        let is_shown = |id: &Id| editor.find(*id).or(editor.find((id.control().id, 0usize))).is_some();
        Id::ALL.into_iter().filter(is_shown).collect::<Vec<_>>()
    };
    let mut seen = shown(&editor);
    editor.click(("mode", 3usize));
    for tab in [("effect", 1usize), ("effect", 2), ("model", 1), ("model", 2), ("model", 3)] {
        editor.click(tab);
        seen.extend(shown(&editor));
    }
    assert!(Id::ALL.iter().all(|id| seen.contains(id)));
    let others = [Id::LankilaCutoff, Id::BauerFeed, Id::ShelfDepth, Id::Width];
    assert!(!shown(&editor).iter().any(|id| others.contains(id)));
}

#[test]
fn a_dimmed_control_does_not_change_the_sound() {
    let play = |settings: &Settings| {
        let (mut engine, mut sound) =
            (crate::Engine::new(48_000.0).unwrap(), rig::signal::white(48_000.0, 0.2, 1));
        engine.set(settings);
        engine.process(&mut sound.left, &mut sound.right);
        sound
    };
    let chain = Settings { mode: Mode::Chain, ..Settings::default() };
    let at_zero = Settings { width_percent: 0.0, widen_feedback_percent: 0.0, room_percent: 0.0, ..chain };
    for settings in
        [chain, at_zero, Settings { mix_percent: 0.0, ..chain }, Settings { bypass: true, ..chain }]
    {
        for dimmed in Id::ALL.into_iter().filter(|&id| !help::has_effect(id, &settings)) {
            let moved =
                Settings::from_numbers(
                    |id| if id == dimmed { id.control().max } else { settings.number(id) },
                );
            assert!(rig::measure::null_db(&play(&settings), &play(&moved)) < -110.0, "{dimmed:?}");
        }
    }
}

#[test]
fn the_editor_stops_repainting_once_the_meters_have_fallen() {
    let mut editor = editor();
    assert!(!editor.picture());
    let mut sound = rig::signal::white(48_000.0, 0.1, 1);
    editor.play(&mut sound.left, &mut sound.right);
    assert!(editor.picture());
    editor.wait(4.0);
    assert!(!editor.picture());
}
