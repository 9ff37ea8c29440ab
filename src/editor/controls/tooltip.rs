//! Explains what the pointer rests on.

use egui::{Rect, pos2, vec2};

use super::Panel;
use crate::editor::canvas::SIZE;
use crate::editor::theme::{BODY, FAINT, RAISED, TEXT};

const DELAY_S: f32 = 0.6;
const GAP: f32 = 8.0;

pub fn tooltip(panel: &Panel) {
    let Some((subject, text)) = panel.tip.filter(|_| panel.typing.is_none()) else { return };
    let (rest_s, is_busy) = panel.ui.input(|input| {
        let (pointer, rest_s) = (&input.pointer, input.pointer.time_since_last_movement());
        // Whoever has just clicked or scrolled here needs no explanation until the pointer moves.
        (
            rest_s,
            pointer.any_down()
                || pointer.time_since_last_click().min(input.time_since_last_scroll()) <= rest_s,
        )
    });
    if is_busy {
        return;
    }
    if rest_s < DELAY_S {
        return panel.ui.request_repaint_after_secs(DELAY_S - rest_s);
    }
    panel.canvas.paragraph(text, 240.0, BODY, TEXT, |text_size| {
        let (padding, is_low) = (vec2(10.0, 8.0), subject.center().y > SIZE.y * 0.6);
        let size = text_size + 2.0 * padding;
        let left = (subject.center().x - size.x / 2.0).clamp(GAP, SIZE.x - GAP - size.x);
        // Clear of the name above a knob.
        let top = if is_low { subject.top() - 3.0 * GAP - size.y } else { subject.bottom() + GAP };
        let rect = Rect::from_min_size(pos2(left, top), size);
        panel.canvas.fill(rect, 6.0, RAISED);
        panel.canvas.outline(rect, 6.0, 1.0, FAINT.gamma_multiply(0.5));
        rect.min + padding
    });
}
