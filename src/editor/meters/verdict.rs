//! The verdict, and the button that cures what it warns of.

use egui::{Align2, Rect, vec2};

use crate::dsp::settings::Id;
use crate::editor::controls::{Panel, button_width};
use crate::editor::theme::{ACCENT, BACKGROUND, MUTED, STRONG, TEXT, TITLE, WARNING};
use crate::meter::verdict::Verdict;
use crate::parameters::text;

pub fn show(panel: &mut Panel, row: Rect, verdict: Verdict) {
    let ink = match verdict {
        _ if verdict.is_warning() => WARNING,
        Verdict::NoSignal | Verdict::Listening => MUTED,
        Verdict::Coloured => TEXT,
        _ => ACCENT,
    };
    let width = panel.canvas.text(row.left_center(), Align2::LEFT_CENTER, &verdict.to_string(), TITLE, ink);
    let tip = "It warns if an octave has lost over 5 dB in mono over three seconds, or a channel is late or inverted.";
    panel.explain("verdict", row.with_max_x(row.left() + width), tip);

    let Some(cure) = verdict.cure(&panel.edits.settings()) else { return };
    // In steps, so that it holds still while the figure changes.
    let left = row.left() + ((width + 12.0) / 40.0).ceil() * 40.0;
    let button =
        Rect::from_min_size(egui::pos2(left, row.top()), vec2(button_width(panel, cure.label), row.height()));
    let change = |&(id, number): &(Id, f32)| {
        format!("{} to {}", id.control().name, text::show_with_unit(id.control(), number))
    };
    let tip = format!(
        "Sets {}. Undo takes it back.",
        cure.changes.iter().map(change).collect::<Vec<_>>().join(", and ")
    );
    let response = panel.button("cure", button, &tip);
    panel.canvas.fill(button, 5.0, if response.hovered() { TEXT } else { WARNING });
    panel.canvas.text(button.center(), Align2::CENTER_CENTER, cure.label, STRONG, BACKGROUND);
    if response.clicked() {
        panel.edits.set_numbers(&cure.changes);
    }
}
