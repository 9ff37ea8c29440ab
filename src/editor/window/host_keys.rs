//! Keys that a VST3 host takes first and then offers, as Reaper does with the space bar on macOS. They are taken
//! only while text is being typed.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use egui::{Context, Event, Key, Modifiers, Plugin, RawInput};
use nice_plug::editor::{Modifiers as Held, VirtualKeyCode as Code};

/// The events that wait for the next picture, or none while nothing is being typed.
#[derive(Clone, Default)]
pub struct HostKeys(Arc<Mutex<Option<Vec<Event>>>>);

impl HostKeys {
    pub fn set_typing(&self, is_typing: bool) {
        let mut events = self.events();
        *events = is_typing.then(|| events.take().unwrap_or_default());
    }

    /// Returns whether the editor takes the key.
    pub fn offer(&self, code: Code, is_down: bool, held: Held) -> bool {
        let mut events = self.events();
        let Some((events, event)) = events.as_mut().zip(event_for(code, is_down, held)) else { return false };
        if is_down || matches!(event, Event::Key { .. }) {
            events.push(event);
        }
        true
    }

    fn events(&self) -> MutexGuard<'_, Option<Vec<Event>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Plugin for HostKeys {
    fn debug_name(&self) -> &'static str {
        "the host's keys"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        input.events.extend(self.events().iter_mut().flat_map(std::mem::take));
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
