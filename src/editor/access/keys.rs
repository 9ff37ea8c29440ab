//! Which keys keyboard control keeps from the host.

use egui::{Key, Modifiers};

#[derive(Clone, Copy, Default, PartialEq, Debug)]
pub enum Keys {
    #[default]
    None,
    /// Keyboard control is off, but a dialog is open.
    Escape,
    /// Nothing has the focus yet. Tab gives it, and Escape leaves.
    TabAndEscape,
    /// Also the arrows, Enter, and Delete, which a Mac sends as Backspace.
    All,
}

impl Keys {
    pub fn has(self, key: Key, modifiers: Modifiers) -> bool {
        use Key::*;
        let is_ours = match key {
            Escape => self != Self::None,
            Tab => matches!(self, Self::TabAndEscape | Self::All),
            ArrowUp | ArrowDown | ArrowLeft | ArrowRight | Enter | Delete => self == Self::All,
            Backspace => self == Self::All && cfg!(target_os = "macos"),
            _ => false,
        };
        is_ours && (modifiers.is_none() || modifiers.shift_only())
    }
}
