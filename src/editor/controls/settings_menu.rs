//! The menu in the corner: the size, the timing of automation, keyboard control, the manual and the version.

use egui::{Popup, Rect, vec2};

use super::Panel;
use super::menu::{self, Entry};
use crate::dsp::Timing;
use crate::editor::access::nodes;
use crate::editor::theme::{CARD, LINE, MUTED};
use crate::parameters::timing::CHOICES;

const SIZES: [(&str, f32); 5] =
    [("75 %", 0.75), ("100 %", 1.0), ("125 %", 1.25), ("150 %", 1.5), ("200 %", 2.0)];
const TIMING_TIP: &str = "Who moves automation by Linear's latency. Choose Host if a change comes late, and Plugin if it comes early.";
const KEYBOARD_TIP: &str = "Tab, the arrows, Enter, Delete and Escape work the editor, in all instances. A screen reader turns this on by itself.";

#[derive(Clone, Copy)]
enum Action {
    Size(f32),
    Timing(Option<Timing>),
    Keyboard,
    Manual,
}

/// Draws the menu and its button, and returns whether the user has asked for the manual.
pub fn settings_menu(panel: &mut Panel, rect: Rect) -> bool {
    let response = panel.button(
        "settings",
        rect,
        "The editor's size, the timing of automation, keyboard control, and the manual.",
    );
    panel.access.describe(&response, || nodes::menu_button("Menu"));
    panel.canvas.fill(rect, 6.0, if response.hovered() { LINE } else { CARD });
    for y in [-5.0, 0.0, 5.0] {
        panel.canvas.line(rect.center() + vec2(-6.0, y), rect.center() + vec2(6.0, y), 1.5, MUTED);
    }
    let parameters = panel.edits.shared_parameters();
    let chosen = menu::popup(panel, "Menu", Popup::menu(&response), |panel, ui| {
        let size = |(label, zoom): (_, f32)| {
            (Entry::new(label, (parameters.zoom() - zoom).abs() < 0.005), Some(Action::Size(zoom)))
        };
        let name = |timing| if timing == Timing::Host { "Host" } else { "Plugin" };
        let timing = |choice: Option<Timing>| {
            let is_lit = choice == parameters.timing.chosen();
            let note = if is_lit && choice.is_none() { name(parameters.timing_in_effect()) } else { "" };
            let entry = Entry { note, tip: TIMING_TIP, ..Entry::new(choice.map_or("Auto", name), is_lit) };
            (entry, Some(Action::Timing(choice)))
        };
        let keyboard = Entry {
            tip: KEYBOARD_TIP,
            ..Entry::new("Keyboard control", panel.access.preference.is_chosen())
        };
        let rows = [
            &[(Entry::heading("Size"), None)][..],
            &SIZES.map(size),
            &[(Entry::heading("Automation timing"), None)],
            &CHOICES.map(timing),
            &[(Entry::heading(concat!("StereoFX ", env!("CARGO_PKG_VERSION"))), None)],
            &[(keyboard, Some(Action::Keyboard))],
            &[(Entry::new("Manual", false), Some(Action::Manual))],
        ];
        let (entries, actions): (Vec<_>, Vec<_>) = rows.concat().into_iter().unzip();
        actions[menu::list(panel, ui, 160.0, entries.len(), &entries)?].inspect(|_| ui.close())
    });
    match chosen.flatten() {
        Some(Action::Size(zoom)) => parameters.set_zoom(zoom),
        Some(Action::Timing(timing)) => parameters.choose_timing(timing),
        Some(Action::Keyboard) => panel.access.preference.choose(!panel.access.preference.is_chosen()),
        Some(Action::Manual) => return true,
        None => {}
    }
    false
}
