//! The menu of factory presets. It names the one that the controls are at, if there is one.

use egui::{Align2, Rect, vec2};

use super::Panel;
use crate::editor::canvas::{WHOLE, area};
use crate::editor::edits::Edits;
use crate::editor::theme::{ACCENT, BODY, CARD, LINE, MUTED, RAISED, TEXT};
use crate::parameters::presets::{PRESETS, Preset, recalled_ids};

const ROW_HEIGHT: f32 = 24.0;

#[derive(Default)]
pub struct PresetMenu {
    is_open: bool,
}

fn is_at(preset: &Preset, edits: &Edits) -> bool {
    recalled_ids()
        .all(|id| (edits.position(id) - edits.parameter(id).position_of(preset.number(id))).abs() < 1e-5)
}

impl PresetMenu {
    pub fn show(&mut self, panel: &mut Panel, rect: Rect) {
        let current = PRESETS.iter().position(|preset| is_at(preset, panel.edits));
        let response = panel.button(
            "presets",
            rect,
            "Factory presets. They leave Bypass, Monitor and Phase as they are.",
        );
        panel.canvas.fill(rect, 6.0, if response.hovered() || self.is_open { LINE } else { CARD });
        let (name, ink) = current.map_or(("Presets", MUTED), |i| (PRESETS[i].name, TEXT));
        panel.canvas.text(rect.left_center() + vec2(12.0, 0.0), Align2::LEFT_CENTER, name, BODY, ink);
        let tip = rect.right_center() + vec2(-15.0, 2.5);
        panel.canvas.path([tip + vec2(-4.0, -4.0), tip, tip + vec2(4.0, -4.0)], 1.5, MUTED);

        let is_toggled = if self.is_open { list(panel, rect, current) } else { response.clicked() };
        if is_toggled {
            self.is_open = !self.is_open;
            panel.ui.request_repaint();
        }
    }
}

/// Returns whether to close.
fn list(panel: &mut Panel, button: Rect, current: Option<usize>) -> bool {
    let mut is_done = panel.button("outside the menu", WHOLE, "").clicked();
    let menu =
        area(button.left(), button.bottom() + 4.0, button.width(), PRESETS.len() as f32 * ROW_HEIGHT + 8.0);
    panel.canvas.fill(menu, 6.0, CARD);
    panel.canvas.outline(menu, 6.0, 1.0, RAISED);
    for (i, preset) in PRESETS.iter().enumerate() {
        let row =
            area(menu.left() + 4.0, menu.top() + 4.0 + i as f32 * ROW_HEIGHT, menu.width() - 8.0, ROW_HEIGHT);
        let response = panel.button(preset.name, row, "");
        if response.hovered() {
            panel.canvas.fill(row, 4.0, RAISED);
        }
        let ink = if current == Some(i) { ACCENT } else { TEXT };
        panel.canvas.text(row.left_center() + vec2(8.0, 0.0), Align2::LEFT_CENTER, preset.name, BODY, ink);
        if response.clicked() {
            recalled_ids().for_each(|id| panel.edits.set_number(id, preset.number(id)));
            is_done = true;
        }
    }
    is_done
}
