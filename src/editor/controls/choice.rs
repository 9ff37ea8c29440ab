//! Buttons of which one is lit: a parameter's choices, or tabs that only change the view.

use egui::accesskit::Role;
use egui::{Align2, Color32, Rect, vec2};

use super::Panel;
use crate::dsp::settings::Id;
use crate::dsp::settings::control::Kind;
use crate::editor::access::nodes;
use crate::editor::canvas::area;
use crate::editor::theme::{
    ACCENT, BACKGROUND, BODY, FAINT, LINE, MUTED, RAISED, SCALE, STRONG, TEXT, WARNING, WELL,
};
use crate::editor::{help, layout};

/// The room for a radio button's dot.
const DOT_WIDTH: f32 = 20.0;
const RIM: f32 = 2.0;
/// The room beside a button's label, on both sides together.
const PADDING: f32 = 14.0;

struct Buttons<'a> {
    name: &'a str,
    /// The control that the buttons set. Tabs have none.
    parameter: Option<Id>,
    /// How many buttons stand in each row.
    rows: &'a [usize],
    labels: &'a [&'a str],
    lit: usize,
    /// The lit button's fill and text.
    colours: [Color32; 2],
    tip: &'a str,
}

/// The widths of the buttons in each row.
fn widths(panel: &Panel, labels: &[&str], rows: &[usize]) -> Vec<Vec<f32>> {
    let mut widths = labels.iter().map(|label| panel.canvas.width_of(label, STRONG) + PADDING);
    rows.iter().map(|&count| widths.by_ref().take(count).collect()).collect()
}

fn widest_row(panel: &Panel, labels: &[&str], rows: &[usize]) -> f32 {
    widths(panel, labels, rows).iter().map(|row| row.iter().sum()).fold(0.0, f32::max) + 2.0 * RIM
}

impl Buttons<'_> {
    /// Draws the buttons, and returns the one that was clicked.
    fn show(&self, panel: &mut Panel, rect: Rect) -> Option<usize> {
        panel.canvas.fill(rect, 6.0, WELL);
        panel.canvas.outline(rect, 6.0, 1.0, LINE.gamma_multiply(0.6));
        let (inner, mut clicked) = (rect.shrink(RIM), None);
        let height = inner.height() / self.rows.len() as f32;
        let row = |row: usize| area(inner.left(), inner.top() + row as f32 * height, inner.width(), height);
        let rows = widths(panel, self.labels, self.rows).into_iter().enumerate();
        let cells = rows.flat_map(|(i, widths)| layout::row(row(i), &widths, 0.0, None));
        let [group, role] = match self.parameter {
            Some(_) => [Role::RadioGroup, Role::RadioButton],
            None => [Role::TabList, Role::Tab],
        };
        panel.access.open(group, self.name);
        for (i, (cell, label)) in cells.zip(self.labels).enumerate() {
            let response = panel.button(&format!("{}: {label}", self.name), cell, self.tip);
            if let Some(id) = self.parameter {
                panel.touch(id, &response);
            }
            panel.access.describe(&response, || nodes::lit(role, label, i == self.lit));
            let is_heard = self.parameter.is_none_or(|id| panel.settings.is_audible(id));
            let ([fill, ink], font) = match (i == self.lit, response.hovered()) {
                (true, _) => (if is_heard { self.colours } else { [RAISED, MUTED] }, STRONG),
                (false, true) => ([LINE.gamma_multiply(0.6), TEXT], BODY),
                (false, false) => ([Color32::TRANSPARENT, if is_heard { MUTED } else { FAINT }], BODY),
            };
            panel.canvas.fill(cell, 4.0, fill);
            panel.canvas.text(cell.center(), Align2::CENTER_CENTER, label, font, ink);
            clicked = clicked.or(response.clicked().then_some(i));
        }
        panel.access.close();
        clicked
    }
}

fn labels(id: Id) -> &'static [&'static str] {
    if let Kind::Choice(labels) = id.control().kind { labels } else { &[] }
}

pub fn choice_width(panel: &Panel, id: Id, rows: &[usize]) -> f32 {
    widest_row(panel, labels(id), rows)
}

pub fn choice(panel: &mut Panel, id: Id, rect: Rect, rows: &[usize]) {
    let (name, lit) = (id.control().name, panel.settings.number(id) as usize);
    let colours = [if id == Id::Monitor && lit != 0 { WARNING } else { ACCENT }, BACKGROUND];
    let buttons = Buttons { name, parameter: Some(id), rows, labels: labels(id), lit, colours, tip: "" };
    if let Some(clicked) = buttons.show(panel, rect) {
        panel.edits.set_number(id, clicked as f32);
    }
}

/// The widths of a captioned choice's widest label and of its widest caption.
fn columns(panel: &Panel, id: Id) -> [f32; 2] {
    let widest =
        |texts: &[&str], font| texts.iter().map(|it| panel.canvas.width_of(it, font)).fold(0.0, f32::max);
    [widest(labels(id), STRONG), widest(help::captions(id), SCALE)]
}

pub fn captioned_width(panel: &Panel, id: Id) -> f32 {
    columns(panel, id).iter().sum::<f32>() + DOT_WIDTH + PADDING
}

/// Draws a control's choices under each other as radio buttons, each with a few words on what it is for.
pub fn captioned_choice(panel: &mut Panel, id: Id, rect: Rect) {
    let (name, lit, [label_width, _]) =
        (id.control().name, panel.settings.number(id) as usize, columns(panel, id));
    let height = rect.height() / labels(id).len() as f32;
    panel.access.open(Role::RadioGroup, name);
    for (i, (label, caption)) in labels(id).iter().zip(help::captions(id)).enumerate() {
        let row = area(rect.left(), rect.top() + i as f32 * height, rect.width(), height);
        let response = panel.button(&format!("{name}: {label}"), row, "");
        panel.touch(id, &response);
        panel.access.describe(&response, || nodes::lit(Role::RadioButton, label, i == lit));
        if response.hovered() {
            panel.canvas.fill(row, 4.0, WELL.gamma_multiply(0.6));
        }
        let (canvas, at) = (panel.canvas_for(id), |x: f32| row.left_center() + vec2(x, 0.0));
        canvas.disc(at(DOT_WIDTH / 2.0 + 1.0), 5.5, if i == lit { ACCENT } else { RAISED });
        let (font, inks) = if i == lit { (STRONG, [TEXT, MUTED]) } else { (BODY, [MUTED, FAINT]) };
        panel.canvas.text(at(DOT_WIDTH + 2.0), Align2::LEFT_CENTER, label, font, panel.ink_for(id, inks[0]));
        panel.canvas.text(at(DOT_WIDTH + label_width + 10.0), Align2::LEFT_CENTER, caption, SCALE, inks[1]);
        if response.clicked() {
            panel.edits.set_number(id, i as f32);
        }
    }
    panel.access.close();
}

pub fn tabs_width(panel: &Panel, labels: &[&str]) -> f32 {
    widest_row(panel, labels, &[labels.len()])
}

/// Draws tabs, and returns the one that is lit from now on.
pub fn tabs(panel: &mut Panel, name: &str, rect: Rect, labels: &[&str], lit: usize, tip: &str) -> usize {
    let buttons =
        Buttons { name, parameter: None, rows: &[labels.len()], labels, lit, colours: [RAISED, TEXT], tip };
    buttons.show(panel, rect).inspect(|_| panel.ui.request_repaint()).unwrap_or(lit)
}
