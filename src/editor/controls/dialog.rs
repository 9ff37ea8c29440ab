//! A question over the whole editor, with or without a line to type in.

use egui::{Align2, Key, Rect, vec2};

use super::{Panel, button_width, text_button, value};
use crate::editor::layout::{self, GAP};
use crate::editor::theme::{BODY, STRONG, TEXT, WARNING};

pub struct Dialog {
    question: String,
    /// The word on the button that says yes.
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

    /// Draws the dialog, and returns the answer once there is one.
    pub fn show(&mut self, panel: &mut Panel) -> Option<bool> {
        let (answer, _) =
            panel.modal(&self.question.clone(), vec2(440.0, 160.0), |panel, rect| self.ask(panel, rect));
        let answer = answer.or(panel.access.is_escaping().then_some(false));
        if answer.is_some() {
            panel.ui.memory_mut(|memory| memory.stop_text_input());
            panel.ui.request_repaint();
        }
        answer
    }

    fn ask(&mut self, panel: &mut Panel, rect: Rect) -> Option<bool> {
        let [question, field, objection, buttons] = layout::stack(rect, [16.0, 26.0, 0.0, 26.0], GAP, 2);
        panel.canvas.paragraph(&self.question, rect.width(), STRONG, TEXT, |_| question.min);
        let mut answer = None;
        if let Some(typed) = &mut self.typed {
            let id = egui::Id::unique("dialog field");
            if !panel.ui.is_sizing_pass() && std::mem::take(&mut self.is_new) {
                value::select_all(panel, id, typed);
            }
            let response = value::text_field(panel, id, typed, field, BODY, Align2::LEFT_CENTER);
            response.request_focus();
            panel.access.describe_field(&response, "Name", typed);
            panel.outcome.wants_keys = true;
            let is_pressed = |key| panel.ui.input(|input| input.key_pressed(key));
            answer = is_pressed(Key::Enter).then_some(true).or(is_pressed(Key::Escape).then_some(false));
        }
        panel.canvas.paragraph(&self.objection, rect.width(), BODY, WARNING, |_| objection.min);
        panel.words(&self.objection, objection);
        panel.access.announce(&self.objection);
        let widths = [0.0, button_width(panel, "Cancel"), button_width(panel, self.verb)];
        let [_, no, yes] = layout::split(buttons, widths, GAP, Some(0));
        for (label, says, rect) in [("Cancel", false, no), (self.verb, true, yes)] {
            answer = answer.or(text_button(panel, label, rect, true, "").then_some(says));
        }
        answer
    }
}
