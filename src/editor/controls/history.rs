//! Undo, Redo and A/B.

use egui::{Rect, Vec2, vec2};

use super::{Panel, tabs, text_button};
use crate::editor::history::Direction;
use crate::editor::theme::{CARD, LINE, RAISED, TEXT};
use crate::parameters::session::Slots;

pub fn undo_or_redo(panel: &mut Panel, rect: Rect, direction: Direction) {
    let (name, tip, way) = match direction {
        Direction::Undo => ("undo", "Undo your last change here. Your DAW's automation is left alone.", 1.0),
        Direction::Redo => ("redo", "Redo what you have undone.", -1.0),
    };
    let (response, can) = (panel.button(name, rect, tip), panel.edits.can(direction));
    panel.canvas.fill(rect, 6.0, if can && response.hovered() { LINE } else { CARD });
    let (at, ink) = (|by: Vec2| rect.center() + vec2(way * by.x, by.y), if can { TEXT } else { RAISED });
    let bend = (-4..=4).map(|i| vec2(2.0, 1.0) + 4.0 * Vec2::angled(i as f32 * std::f32::consts::FRAC_PI_8));
    panel.canvas.path([vec2(-6.0, -3.0)].into_iter().chain(bend).chain([vec2(-2.0, 5.0)]).map(at), 1.5, ink);
    panel.canvas.path([vec2(-2.5, -6.5), vec2(-6.0, -3.0), vec2(-2.5, 0.5)].map(at), 1.5, ink);
    if response.clicked() {
        panel.edits.walk(direction);
        panel.ui.request_repaint();
    }
}

pub fn compare(panel: &mut Panel, rect: Rect) {
    let slots = panel.edits.parameters().session().slots.clone();
    let tip = "Switch between two sets of settings. B starts as a copy of A. The project saves both.";
    let is_b = tabs(panel, "Compare", rect, &["A", "B"], slots.is_b.into(), tip) == 1;
    if is_b != slots.is_b {
        let live = panel.edits.settings();
        let preset = if slots.parked.is_some() { slots.parked_preset } else { slots.preset.clone() };
        let switched = Slots { is_b, preset, parked: Some(live), parked_preset: slots.preset };
        panel.edits.recall(&slots.parked.unwrap_or(live), switched);
    }
}

pub fn copy_to_other(panel: &mut Panel, rect: Rect) {
    let slots = panel.edits.parameters().session().slots.clone();
    let label = if slots.is_b { "Copy to A" } else { "Copy to B" };
    if text_button(panel, label, rect, true, "The other side gets the settings that you hear.") {
        let live = panel.edits.settings();
        panel.edits.recall(&live, Slots { parked: Some(live), parked_preset: slots.preset.clone(), ..slots });
    }
}
