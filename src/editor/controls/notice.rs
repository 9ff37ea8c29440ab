//! A sentence at the right of a card's heading.

use egui::{Align2, Color32, Rect, Response, vec2};

use super::Panel;
use crate::editor::access::nodes;
use crate::editor::theme::{ACCENT, BACKGROUND, HEADING, LINE, MUTED, SCALE, WARNING};

const PADDING: f32 = 6.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Tone {
    Quiet,
    Warning,
}

pub fn remark(panel: &mut Panel, row: Rect, text: &str) {
    panel.words(text, row);
    panel.canvas.text(row.right_center(), Align2::RIGHT_CENTER, text, SCALE, MUTED);
}

pub fn notice_width(panel: &Panel, [text, verb]: [&str; 2]) -> f32 {
    panel.canvas.width_of(text, SCALE) + panel.canvas.width_of(verb, HEADING) + 3.5 * PADDING
}

/// Draws a notice that can be clicked, with a few words for what the click does about it.
pub fn notice(
    panel: &mut Panel,
    name: &str,
    row: Rect,
    [text, verb]: [&str; 2],
    tone: Tone,
    tip: &str,
) -> Response {
    let rect = row.with_min_x(row.right() - notice_width(panel, [text, verb])).shrink2(vec2(0.0, 1.5));
    let response = panel.button(name, rect, tip);
    panel.access.describe(&response, || nodes::button(&format!("{text} {verb}"), true));
    if tone == Tone::Warning {
        panel.access.announce(text);
    }
    let (fill, inks) = match tone {
        Tone::Warning => (WARNING, [BACKGROUND; 2]),
        Tone::Quiet => (if response.hovered() { LINE } else { Color32::TRANSPARENT }, [MUTED, ACCENT]),
    };
    panel.canvas.fill(rect, 4.0, fill);
    let inner = rect.shrink(PADDING);
    panel.canvas.text(inner.left_center(), Align2::LEFT_CENTER, text, SCALE, inks[0]);
    panel.canvas.text(inner.right_center(), Align2::RIGHT_CENTER, verb, HEADING, inks[1]);
    response
}
