//! Drives the widgets with a pointer and a keyboard, and checks what the host receives.

mod controls;
mod display;
mod eq;
mod history;
mod presets;
mod view;

use std::fmt::Debug;
use std::hash::Hash;

use egui::{Event, Key, Modifiers, MouseWheelUnit, PointerButton, Pos2, TouchPhase, Vec2, vec2};

use super::offscreen::Offscreen;
use super::window::outbox::Edit::{self, Begin, End, Set};
use crate::Settings;
use crate::dsp::settings::Id;

fn editor() -> Offscreen {
    editor_with(None)
}

/// With the user's data in this folder, and done reading it.
fn editor_with(data_folder: Option<&std::path::Path>) -> Offscreen {
    let mut editor = Offscreen::with_data_folder(data_folder.map(Into::into));
    editor.finish_reading();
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

    fn finish_reading(&mut self) {
        while self.view.presets.is_listing() || self.view.eq.is_busy() {
            self.picture();
        }
        self.wait(0.2);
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
    fn pull_by(&mut self, name: impl Hash + Debug, by: Vec2) -> Pos2 {
        let at = self.find(name).unwrap();
        self.button(at, true);
        for step in 1..=10 {
            self.event(Event::PointerMoved(at + by * step as f32 / 10.0));
        }
        at + by
    }

    fn pull(&mut self, id: Id, up: f32) -> Pos2 {
        self.pull_by(id, vec2(0.0, -up))
    }

    fn drag_by(&mut self, name: impl Hash + Debug, by: Vec2) {
        let at = self.pull_by(name, by);
        self.button(at, false);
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

    /// As the host's automation does.
    fn automate(&mut self, id: Id, number: f32) {
        let parameter = self.outbox.parameters.get(id);
        // SAFETY: the editor keeps its parameters alive.
        unsafe { parameter.as_ptr()._internal_set_normalized_value(parameter.position_of(number)) };
        self.wait(0.05);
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
