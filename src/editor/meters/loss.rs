//! Mono loss by frequency, hanging from the top: bars for the output, and a line for the input.

use egui::{Rect, pos2, remap_clamp, vec2};

use crate::analysis::LIMIT_DB;
use crate::analysis::bands::{THIRDS, frequency_hz, roughly};
use crate::analysis::loss::Thirds;
use crate::editor::axis;
use crate::editor::controls::Panel;
use crate::editor::theme::{ACCENT, MUTED, TEXT, WARNING, WELL};

const DEEPEST_DB: f32 = 16.0;

/// How strongly a third is drawn, from 0 to 1. A third far under the rest of the music is not missed in mono.
pub fn weight(thirds: &Thirds, band: usize) -> f32 {
    let share = thirds.bands[band].whole() / thirds.energy().max(1e-30);
    remap_clamp(10.0 * share.max(1e-30).log10() as f32, -50.0..=-24.0, 0.0..=1.0)
}

pub fn show(panel: &mut Panel, plot: Rect, [input, output]: &[Thirds; 2]) {
    let (canvas, width) = (panel.canvas.clone(), plot.width() / THIRDS as f32);
    let y =
        |loss_db: f64| remap_clamp(loss_db as f32, 0.0..=DEEPEST_DB, plot.top() + 3.0..=plot.bottom() - 2.0);
    canvas.fill(plot, 0.0, WELL);
    axis::lines(&canvas, plot);
    for loss_db in [0.0, 6.0, 12.0] {
        axis::level(&canvas, plot, y(loss_db), &(axis::signed(-loss_db as f32, 0) + " dB"));
    }
    for band in 0..THIRDS {
        let [before_db, after_db] = [input, output].map(|thirds| thirds.bands[band].loss_db());
        let left = plot.left() + band as f32 * width;
        let span =
            |top: f32, bottom: f32| Rect::from_x_y_ranges(left + 2.0..=left + width - 2.0, top..=bottom);
        let colour = if after_db > LIMIT_DB { WARNING } else { ACCENT };
        canvas.fill(
            span(y(0.0) - 1.0, y(after_db) + 1.0),
            0.0,
            colour.gamma_multiply(0.7 * weight(output, band)),
        );
        canvas.fill(
            span(y(before_db) - 1.0, y(before_db) + 1.0),
            0.0,
            TEXT.gamma_multiply(weight(input, band)),
        );
    }

    let row = plot.with_min_y(plot.bottom() - 18.0).shrink2(vec2(6.0, 0.0));
    canvas.key(row, "Mono loss", &[("Input", 2.0, TEXT), ("Output", 10.0, ACCENT)]);

    if let Some(pointer) = panel.explain("loss", plot, "").hover_pos() {
        let band = (((canvas.place_of(pointer).x - plot.left()) / width) as usize).min(THIRDS - 1);
        let pitch = roughly(frequency_hz(band as f64 + 0.5));
        let losses = [(input, "input"), (output, "output")].into_iter().filter(|it| weight(it.0, band) > 0.0);
        let losses: Vec<_> =
            losses.map(|(it, name)| format!("{:.1} dB of the {name}", it.bands[band].loss_db())).collect();
        panel.outcome.tip = if losses.is_empty() {
            format!("Nothing was heard at {pitch}. The bars show what mono loses there.")
        } else {
            format!(
                "At {pitch}, mono loses {}. A centred sound loses 0 dB, and a hard-panned one 3.",
                losses.join(" and ")
            )
        };
        let x = plot.left() + (band as f32 + 0.5) * width;
        canvas.line(pos2(x, plot.top()), pos2(x, plot.bottom()), 1.0, MUTED.gamma_multiply(0.4));
    }
}
