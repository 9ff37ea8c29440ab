//! Controls that are on or off.

use egui::{Align2, Rect, vec2};

use super::Panel;
use crate::dsp::settings::Id;
use crate::editor::help;
use crate::editor::theme::{
    ACCENT, BACKGROUND, BODY, CARD, FAINT, LINE, MUTED, RAISED, STRONG, TEXT, WARNING,
};

/// Switches a control when it is clicked. Returns whether the control is on, and whether the pointer is over it.
fn toggle(panel: &mut Panel, id: Id, rect: Rect) -> (bool, bool) {
    let response = panel.button(id.control().name, rect, "");
    panel.touch(id, &response);
    if response.clicked() {
        let is_reset = panel.ui.input(|input| input.modifiers.ctrl || input.modifiers.command);
        panel
            .edits
            .set(id, if is_reset { id.control().default } else { 1.0 - panel.edits.position(id).round() });
    }
    (panel.settings.number(id) != 0.0, response.hovered())
}

pub fn switch(panel: &mut Panel, id: Id, body: Rect, value: Rect) {
    let (is_on, is_hovered) = toggle(panel, id, body.union(value));
    let (canvas, centre) = (panel.canvas_for(id), body.center());
    canvas.fill(Rect::from_center_size(centre, vec2(40.0, 22.0)), 11.0, if is_on { ACCENT } else { LINE });
    let thumb = match (is_on, is_hovered) {
        (true, _) => BACKGROUND,
        (false, true) => TEXT,
        (false, false) => MUTED,
    };
    canvas.disc(centre + vec2(if is_on { 9.0 } else { -9.0 }, 0.0), 7.5, thumb);
    panel.canvas.text(
        value.center(),
        Align2::CENTER_CENTER,
        if is_on { "On" } else { "Off" },
        BODY,
        panel.ink_for(id, TEXT),
    );
}

/// Draws a switch as a button that lights up in the warning colour.
pub fn warning_button(panel: &mut Panel, id: Id, rect: Rect) {
    let (fill, font, ink) = match toggle(panel, id, rect) {
        (true, _) => (WARNING, STRONG, BACKGROUND),
        (false, true) => (LINE, BODY, TEXT),
        (false, false) => (CARD, BODY, MUTED),
    };
    panel.canvas.fill(rect, 6.0, fill);
    panel.canvas.text(rect.center(), Align2::CENTER_CENTER, help::label(id), font, ink);
}

pub fn button_width(panel: &Panel, label: &str) -> f32 {
    panel.canvas.width_of(label, STRONG) + 18.0
}

/// Draws a button, and returns whether it was clicked. Its label is also the name by which tests find it.
pub fn text_button(panel: &mut Panel, label: &str, rect: Rect, is_enabled: bool, tip: &str) -> bool {
    let response = panel.button(label, rect, tip);
    panel.canvas.fill(
        rect,
        5.0,
        if !is_enabled {
            BACKGROUND
        } else if response.hovered() {
            RAISED
        } else {
            LINE
        },
    );
    let ink = if is_enabled { TEXT } else { FAINT };
    panel.canvas.text(rect.center(), Align2::CENTER_CENTER, label, BODY, ink);
    is_enabled && response.clicked()
}
