//! Controls that are on or off.

use egui::accesskit::Role;
use egui::{Align2, Rect, Vec2, pos2, vec2};

use super::Panel;
use crate::dsp::settings::Id;
use crate::editor::access::{Order, nodes};
use crate::editor::canvas::Canvas;
use crate::editor::help;
use crate::editor::theme::{
    ACCENT, BACKGROUND, BODY, CARD, FAINT, LINE, MUTED, RAISED, STRONG, TEXT, WARNING, WELL,
};

const SMALL: Vec2 = vec2(26.0, 14.0);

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
    if let Some(Order::Step(way)) = panel.access.order_for(&response) {
        panel.edits.set(id, (way > 0.0).into());
    }
    let is_set = panel.edits.position(id) >= 0.5;
    panel.access.describe(&response, || nodes::lit(Role::CheckBox, id.control().name, is_set));
    // Without a response, Measured Room is on but not among the settings that are heard.
    (panel.settings.number(id) != 0.0 || (id == Id::MeasuredRoom && is_set), response.hovered())
}

pub fn switch(panel: &mut Panel, id: Id, rect: Rect) {
    let (is_on, is_hovered) = toggle(panel, id, rect);
    slider(&panel.canvas_for(id), Rect::from_center_size(rect.center(), vec2(40.0, 22.0)), is_on, is_hovered);
}

/// Draws a small switch with its label beside it, for something that is no parameter and is off at first. Returns whether
/// the user has switched it.
pub fn small_switch(panel: &mut Panel, label: &str, rect: Rect, is_on: bool, tip: &str) -> bool {
    let response = panel.button(label, rect, tip);
    panel.access.describe(&response, || nodes::lit(Role::CheckBox, label, is_on));
    let track = Align2::LEFT_CENTER.anchor_size(rect.left_center() + vec2(6.0, 0.0), SMALL);
    slider(&panel.canvas, track, is_on, response.hovered());
    let ink = if is_on || response.hovered() { TEXT } else { MUTED };
    panel.canvas.text(track.right_center() + vec2(7.0, 0.0), Align2::LEFT_CENTER, label, BODY, ink);
    let is_switched = match panel.access.order_for(&response) {
        Some(order) => is_on != matches!(order, Order::Step(way) if way > 0.0),
        None => response.clicked(),
    };
    if is_switched {
        panel.ui.request_repaint();
    }
    is_switched
}

pub fn switched_tab_width(panel: &Panel, label: &str) -> f32 {
    SMALL.x + 8.0 + button_width(panel, label) - 4.0
}

/// Draws a tab with a control's switch at its left. Returns whether the tab was clicked.
pub fn switched_tab(panel: &mut Panel, label: &str, id: Id, rect: Rect, is_lit: bool, tip: &str) -> bool {
    let (left, right) = rect.split_left_right_at_x(rect.left() + SMALL.x + 8.0);
    let response = panel.button(&format!("Effect: {label}"), right, tip);
    panel.canvas.fill(
        rect,
        5.0,
        if is_lit {
            RAISED
        } else if response.hovered() {
            LINE
        } else {
            WELL
        },
    );
    let (is_on, is_hovered) = toggle(panel, id, left);
    panel.access.describe(&response, || nodes::lit(Role::Button, &format!("Show {label}"), is_lit));
    let track = Align2::RIGHT_CENTER.anchor_size(left.right_center() - vec2(3.0, 0.0), SMALL);
    panel.canvas.fill(track.expand(1.0), 8.0, WELL);
    slider(&panel.canvas_for(id), track, is_on, is_hovered);
    let (font, ink) = if is_lit { (STRONG, TEXT) } else { (BODY, MUTED) };
    panel.canvas.text(right.left_center() + vec2(4.0, 0.0), Align2::LEFT_CENTER, label, font, ink);
    if response.clicked() {
        panel.ui.request_repaint();
    }
    response.clicked()
}

fn slider(canvas: &Canvas, track: Rect, is_on: bool, is_hovered: bool) {
    let radius = track.height() / 2.0;
    canvas.fill(track, radius, if is_on { ACCENT } else { LINE });
    let (x, thumb) = match (is_on, is_hovered) {
        (true, _) => (track.right() - radius, BACKGROUND),
        (false, true) => (track.left() + radius, TEXT),
        (false, false) => (track.left() + radius, MUTED),
    };
    canvas.disc(pos2(x, track.center().y), 0.68 * radius, thumb);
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
    panel.access.describe(&response, || nodes::button(label, is_enabled));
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
