//! The buttons for Undo, Redo and A/B.

use egui::{Rect, Vec2, vec2};

use super::{Panel, tabs, text_button};
use crate::editor::access::nodes;
use crate::editor::history::Direction;
use crate::editor::theme::{CARD, LINE, RAISED, TEXT};
use crate::parameters::preset_file::{self, Reading};
use crate::parameters::session::AbSides;

pub fn undo_or_redo(panel: &mut Panel, rect: Rect, direction: Direction) {
    let (name, tip, way) = match direction {
        Direction::Undo => ("undo", "Undo your last change here. Your DAW's automation is left alone.", 1.0),
        Direction::Redo => ("redo", "Redo what you have undone.", -1.0),
    };
    let (response, can) = (panel.button(name, rect, tip), panel.edits.can(direction));
    panel.access.describe(&response, || nodes::button(if way > 0.0 { "Undo" } else { "Redo" }, can));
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
    let sides = panel.edits.ab_sides();
    let (other, reading) = (if sides.is_b { "A" } else { "B" }, read_side(&sides.parked));
    match (&reading, read_side(&sides.unread_text)) {
        (Some(Err(cause)), _) => panel.warn(format!(
            "{other} cannot be read: {cause}. It is saved as it was, until Copy to {other} replaces it."
        )),
        (Some(Ok(Reading { caveat, .. })), _) if !caveat.is_empty() => {
            panel.warn(format!(
                "{other} may sound different: {caveat}. What was not read is saved as it was."
            ));
        }
        (_, Some(Ok(Reading { caveat, .. }))) => {
            panel.warn(format!("These settings may sound different: {caveat}."))
        }
        _ => {}
    }
    let tip = "Switch between two sets of settings. B starts as a copy of A. The project saves both.";
    let tip = if matches!(reading, Some(Err(_))) { "" } else { tip };
    let is_b = tabs(panel, "Compare", rect, &["A", "B"], sides.is_b.into(), tip) == 1;
    if is_b == sides.is_b {
        return;
    }
    let (settings, preset, unread_text) = match reading {
        None => (panel.edits.settings(), sides.preset.clone(), String::new()),
        Some(Ok(Reading { settings, caveat })) => (
            settings,
            sides.parked_preset.clone(),
            if caveat.is_empty() { String::new() } else { sides.parked.clone() },
        ),
        Some(Err(_)) => return,
    };
    let parked = live_text(panel, &sides);
    panel.edits.recall(&settings, AbSides { is_b, preset, unread_text, parked, parked_preset: sides.preset });
}

pub fn copy_to_other(panel: &mut Panel, rect: Rect) {
    let sides = panel.edits.ab_sides();
    let label = if sides.is_b { "Copy to A" } else { "Copy to B" };
    if text_button(panel, label, rect, true, "The other side gets the settings that you hear.") {
        let copied =
            AbSides { parked: live_text(panel, &sides), parked_preset: sides.preset.clone(), ..sides };
        panel.edits.recall(&panel.edits.settings(), copied);
    }
}

/// Reads the text of A or B. Returns none for a side that has no text.
fn read_side(text: &str) -> Option<Result<Reading, String>> {
    (!text.is_empty()).then(|| preset_file::read(text))
}

/// The live side as a preset's text, with the lines that this version could not read when that side was loaded.
fn live_text(panel: &Panel, sides: &AbSides) -> String {
    let live = panel.edits.settings();
    match preset_file::read(&sides.unread_text) {
        Ok(loaded) => {
            preset_file::rewrite(&sides.unread_text, &panel.edits.differences(&loaded.settings), &live)
        }
        Err(_) => preset_file::write(&live),
    }
}
