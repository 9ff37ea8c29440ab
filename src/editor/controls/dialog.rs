//! A question over the whole editor, with or without a line to type in.

use egui::{Align2, Key, Rect, pos2, vec2};

use super::{Panel, text_button, value};
use crate::editor::canvas::{WHOLE, area};
use crate::editor::theme::{BACKGROUND, BODY, CARD, RAISED, STRONG, TEXT, WARNING};

const BOX: Rect = area(260.0, 190.0, 380.0, 156.0);

pub struct Dialog {
    question: String,
    /// On the button that says yes.
    verb: &'static str,
    pub typed: Option<String>,
    /// Why the last answer was not taken.
    pub objection: String,
    is_new: bool,
}

impl Dialog {
    pub fn new(question: String, verb: &'static str, typed: Option<String>) -> Self {
        Self { question, verb, typed, objection: String::new(), is_new: true }
    }

    /// Returns the answer, once there is one.
    pub fn show(&mut self, panel: &mut Panel) -> Option<bool> {
        panel.button("outside the dialog", WHOLE, "");
        panel.canvas.fill(WHOLE, 0.0, BACKGROUND.gamma_multiply(0.75));
        panel.canvas.fill(BOX, 8.0, CARD);
        panel.canvas.outline(BOX, 8.0, 1.0, RAISED);
        let (inner, mut answer) = (BOX.shrink(18.0), None);
        panel.canvas.paragraph(&self.question, inner.width(), STRONG, TEXT, |_| inner.min);
        if let Some(typed) = &mut self.typed {
            let id = egui::Id::unique("dialog field");
            if std::mem::take(&mut self.is_new) {
                value::select_all(panel, id, typed);
            }
            let rect = area(inner.left(), inner.top() + 26.0, inner.width(), 26.0);
            value::text_field(panel, id, typed, rect, BODY, Align2::LEFT_CENTER).request_focus();
            panel.wants_keys = true;
            let is_pressed = |key| panel.ui.input(|input| input.key_pressed(key));
            answer = is_pressed(Key::Enter).then_some(true).or(is_pressed(Key::Escape).then_some(false));
        }
        panel
            .canvas
            .paragraph(&self.objection, inner.width(), BODY, WARNING, |_| inner.min + vec2(0.0, 58.0));
        for (label, says, right) in
            [("Cancel", false, inner.right() - 98.0), (self.verb, true, inner.right())]
        {
            let rect =
                Rect::from_two_pos(pos2(right, inner.bottom()), pos2(right - 90.0, inner.bottom() - 26.0));
            answer = answer.or(text_button(panel, label, rect, true, "").then_some(says));
        }
        if answer.is_some() {
            panel.ui.memory_mut(|memory| memory.stop_text_input());
            panel.ui.request_repaint();
        }
        answer
    }
}
