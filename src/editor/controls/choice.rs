//! Buttons of which one is lit: a parameter's choices, or tabs that only change the view.

use egui::{Align2, Color32, Rect};

use super::Panel;
use crate::dsp::control::Kind;
use crate::dsp::settings::Id;
use crate::editor::canvas::{Canvas, area};
use crate::editor::help;
use crate::editor::theme::{
    ACCENT, BACKGROUND, BODY, CARD, LINE, MUTED, RAISED, STRONG, TEXT, WARNING, WELL,
};
use crate::parameters::session::Session;

struct Buttons<'a> {
    name: &'a str,
    /// None for tabs.
    parameter: Option<Id>,
    rect: Rect,
    /// How many buttons stand in each row.
    rows: &'a [usize],
    labels: &'a [&'a str],
    lit: usize,
    /// The lit button's fill and text.
    colours: [Color32; 2],
    tip: &'static str,
}

impl Buttons<'_> {
    /// Returns the one that was clicked.
    fn show(&self, panel: &mut Panel, canvas: &Canvas) -> Option<usize> {
        let is_in_header = self.rect.top() < 48.0;
        canvas.fill(self.rect, 6.0, if is_in_header { CARD } else { WELL });
        let inner = self.rect.shrink(2.0);
        let (mut cells, height) = (Vec::new(), inner.height() / self.rows.len() as f32);
        for (row, &count) in self.rows.iter().enumerate() {
            // A longer label gets more room.
            let (labels, weight) =
                (&self.labels[cells.len()..][..count], |label: &&str| label.len() as f32 + 5.0);
            let (mut left, unit) = (inner.left(), inner.width() / labels.iter().map(weight).sum::<f32>());
            for width in labels.iter().map(|label| unit * weight(label)) {
                cells.push(area(left, inner.top() + row as f32 * height, width, height));
                left += width;
            }
        }

        let mut clicked = None;
        for (i, (cell, label)) in cells.into_iter().zip(self.labels).enumerate() {
            let response = panel.button((self.name, i), cell, self.tip);
            if let Some(id) = self.parameter {
                panel.touch(id, &response);
            }
            let ([fill, ink], font) = match (i == self.lit, response.hovered()) {
                (true, _) => (self.colours, STRONG),
                (false, true) => ([LINE.gamma_multiply(0.6), TEXT], BODY),
                (false, false) => ([Color32::TRANSPARENT, MUTED], BODY),
            };
            canvas.fill(cell, 4.0, fill);
            // Dark text on a dimmed fill has no contrast to spare.
            let canvas = if i == self.lit { &panel.canvas } else { canvas };
            canvas.text(cell.center(), Align2::CENTER_CENTER, label, font, ink);
            clicked = clicked.or(response.clicked().then_some(i));
        }
        clicked
    }
}

pub fn choice(panel: &mut Panel, id: Id, rect: Rect, rows: &[usize]) {
    let Kind::Choice(labels) = id.control().kind else { return };
    let (lit, canvas) = (panel.settings.number(id) as usize, panel.canvas_for(id));
    let colours = [if id == Id::Monitor && lit != 0 { WARNING } else { ACCENT }, BACKGROUND];
    let buttons = Buttons {
        name: id.control().id,
        parameter: Some(id),
        rect,
        rows,
        labels,
        lit,
        colours,
        tip: help::tip(id),
    };
    if let Some(clicked) = buttons.show(panel, &canvas) {
        panel.edits.set_number(id, clicked as f32);
    }
}

/// Returns the tab that is lit from now on.
pub fn tabs(
    panel: &mut Panel,
    name: &str,
    rect: Rect,
    rows: &[usize],
    labels: &[&str],
    lit: usize,
    tip: &'static str,
) -> usize {
    let buttons = Buttons { name, parameter: None, rect, rows, labels, lit, colours: [RAISED, TEXT], tip };
    let clicked = buttons.show(panel, &panel.canvas.clone());
    clicked.inspect(|_| panel.ui.request_repaint()).unwrap_or(lit)
}

/// Tabs whose choice the project saves, by its label.
pub fn saved_tabs(
    panel: &mut Panel,
    name: &str,
    rect: Rect,
    labels: &[&str],
    saved: fn(&mut Session) -> &mut String,
    tip: &'static str,
) -> usize {
    let label = saved(&mut panel.edits.parameters().session()).clone();
    let before = labels.iter().position(|known| *known == label).unwrap_or(0);
    let chosen = tabs(panel, name, rect, &[labels.len()], labels, before, tip);
    if chosen != before {
        *saved(&mut panel.edits.parameters().session()) = labels[chosen].to_owned();
    }
    chosen
}
