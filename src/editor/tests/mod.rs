//! Drives the widgets with a pointer and a keyboard, and checks what the host receives.

mod controls;
mod cures;
mod display;
mod eq;
mod first_screen;
mod history;
mod keyboard;
mod legibility;
mod map;
mod menus;
mod presets;
mod queue;
mod reader;
mod recipes;
mod room;
mod unread;
mod view;

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, TouchPhase, Vec2, vec2};

use super::offscreen::Offscreen;
use super::window::outbox::Edit::{self, Begin, End, Set};
use crate::Settings;
use crate::dsp::settings::Id;

fn editor() -> Offscreen {
    editor_with(None)
}

/// An editor in which this has been clicked, such as a fold's button or a view's tab.
fn editor_after(name: &str) -> Offscreen {
    let mut editor = editor();
    editor.click(name);
    editor
}

/// An editor that has the user's data in this folder, and is done reading it.
fn editor_with(data_folder: Option<&std::path::Path>) -> Offscreen {
    Offscreen::with_data_folder(data_folder.map(Into::into))
}

/// A knob or a switch is named as its parameter is.
trait Name {
    fn name(&self) -> &str;
}

impl Name for Id {
    fn name(&self) -> &str {
        self.control().name
    }
}

impl Name for &str {
    fn name(&self) -> &str {
        self
    }
}

impl Name for String {
    fn name(&self) -> &str {
        self
    }
}

impl Offscreen {
    fn event(&mut self, event: Event) {
        self.picture_after(vec![event]);
    }

    fn find(&self, name: impl Name) -> Option<Pos2> {
        self.place(name.name()).map(|[min, max]| Pos2::from(min).lerp(max.into(), 0.5))
    }

    fn press(&mut self, pos: Pos2, pressed: bool) {
        self.button(pos, PointerButton::Primary, pressed);
    }

    fn click(&mut self, name: impl Name) {
        self.click_on(name.name(), false);
    }

    /// Plays a sound at 48 kHz, with a picture after each tenth of a second.
    fn listen_to(&mut self, sound: &rig::signal::Stereo) {
        let mut sound = sound.clone();
        for (left, right) in sound.left.chunks_mut(4800).zip(sound.right.chunks_mut(4800)) {
            self.play(left, right);
            self.picture();
            self.finish_examining();
        }
        self.picture();
    }

    /// Drags a widget and leaves the button down. Returns where the pointer is.
    fn pull_by(&mut self, name: impl Name, by: Vec2) -> Pos2 {
        let at = self.find(name).unwrap();
        self.press(at, true);
        for step in 1..=10 {
            self.event(Event::PointerMoved(at + by * step as f32 / 10.0));
        }
        at + by
    }

    fn pull(&mut self, id: Id, up: f32) -> Pos2 {
        self.pull_by(id, vec2(0.0, -up))
    }

    fn drag_by(&mut self, name: impl Name, by: Vec2) {
        let at = self.pull_by(name, by);
        self.press(at, false);
    }

    fn drag(&mut self, id: Id, up: f32) {
        self.drag_by(id, vec2(0.0, -up));
    }

    fn wheel(&mut self, notches: f32) {
        self.event(Event::MouseWheel {
            unit: MouseWheelUnit::Line,
            delta: vec2(0.0, notches),
            modifiers: Modifiers::NONE,
            phase: TouchPhase::Move,
            source: egui::MouseWheelSource::Unknown,
        });
    }

    /// Sets a control as the host's automation does.
    fn automate(&mut self, id: Id, number: f32) {
        let parameter = self.outbox.parameters.get(id);
        // SAFETY: the editor keeps its parameters alive.
        unsafe { parameter.as_ptr()._internal_set_normalized_value(parameter.position_of(number)) };
        self.wait(0.05);
    }

    fn key(&mut self, key: Key) {
        self.key_with(Modifiers::NONE, key);
    }

    fn key_with(&mut self, modifiers: Modifiers, key: Key) {
        self.event(Event::Key { key, physical_key: None, pressed: true, repeat: false, modifiers });
    }

    fn type_into(&mut self, id: Id, text: &str, last: Key) {
        self.click(format!("{} value", id.name()));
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
