//! Keys that a VST3 host takes first and then offers, as Reaper does with the space bar on macOS. They are taken
//! only while text is being typed, or if keyboard control needs them.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use egui::{Context, Event, Key, Modifiers, Plugin, RawInput};
use nice_plug::editor::{Modifiers as Held, VirtualKeyCode as Code};

use crate::editor::access::Keys;

#[derive(Default)]
struct State {
    is_typing: bool,
    keys: Keys,
    /// The events that wait for the next picture.
    events: Vec<Event>,
}

#[derive(Clone, Default)]
pub struct HostKeys(Arc<Mutex<State>>);

impl HostKeys {
    /// Says which keys the editor takes from now on.
    pub fn take(&self, is_typing: bool, keys: Keys) {
        let mut state = self.state();
        (state.is_typing, state.keys) = (is_typing, keys);
    }

    /// Returns whether the editor takes the key.
    pub fn offer(&self, code: Code, is_down: bool, held: Held) -> bool {
        let mut state = self.state();
        let is_wanted = |event: &Event| {
            state.is_typing
                || matches!(event, Event::Key { key, modifiers, .. } if state.keys.has(*key, *modifiers))
        };
        let Some(event) = event_for(code, is_down, held).filter(is_wanted) else { return false };
        if is_down || matches!(event, Event::Key { .. }) {
            state.events.push(event);
        }
        true
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Plugin for HostKeys {
    fn debug_name(&self) -> &'static str {
        "the host's keys"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        input.events.append(&mut self.state().events);
    }
}

fn event_for(code: Code, pressed: bool, held: Held) -> Option<Event> {
    const TEXTS: [(Code, char); 18] = [
        (Code::Space, ' '),
        (Code::Equals, '='),
        (Code::NumpadAdd, '+'),
        (Code::NumpadSubtract, '-'),
        (Code::NumpadMultiply, '*'),
        (Code::NumpadDivide, '/'),
        (Code::NumpadDecimal, '.'),
        (Code::NumpadSeparator, ','),
        (Code::Numpad0, '0'),
        (Code::Numpad1, '1'),
        (Code::Numpad2, '2'),
        (Code::Numpad3, '3'),
        (Code::Numpad4, '4'),
        (Code::Numpad5, '5'),
        (Code::Numpad6, '6'),
        (Code::Numpad7, '7'),
        (Code::Numpad8, '8'),
        (Code::Numpad9, '9'),
    ];
    let key = match code {
        Code::Backspace => Key::Backspace,
        Code::Delete => Key::Delete,
        Code::Return | Code::NumpadEnter => Key::Enter,
        Code::Escape => Key::Escape,
        Code::Home => Key::Home,
        Code::End => Key::End,
        Code::Tab => Key::Tab,
        Code::ArrowUp => Key::ArrowUp,
        Code::ArrowDown => Key::ArrowDown,
        Code::ArrowLeft => Key::ArrowLeft,
        Code::ArrowRight => Key::ArrowRight,
        _ => return TEXTS.iter().find(|text| text.0 == code).map(|text| Event::Text(text.1.into())),
    };
    let (command, is_mac) = (held.contains(Held::COMMAND), cfg!(target_os = "macos"));
    let modifiers = Modifiers {
        shift: held.contains(Held::SHIFT),
        alt: held.contains(Held::ALT),
        ctrl: if is_mac { held.contains(Held::CONTROL) } else { command },
        mac_cmd: is_mac && command,
        command,
    };
    Some(Event::Key { key, physical_key: None, pressed, repeat: false, modifiers })
}
