//! The output's level by frequency.

use egui::{Color32, Pos2, Rect, pos2, remap_clamp};

use crate::analysis::bands::THIRDS;
use crate::editor::axis;
use crate::editor::controls::{self, Panel};
use crate::editor::theme::{ACCENT, TEXT, WELL};
use crate::meter::spectrum::{SLICES_PER_BAND, Spectrum};

const RANGE_DB: [f32; 2] = [-84.0, -6.0];
const NAMES: [&str; 4] = ["Left", "Right", "Mid", "Side"];
/// The colours of the first and the second of a pair.
const INKS: [Color32; 2] = [ACCENT, TEXT];

fn y_of(plot: Rect, level_db: f32) -> f32 {
    remap_clamp(level_db, RANGE_DB[0]..=RANGE_DB[1], plot.bottom()..=plot.top())
}

/// The curve of one of [`NAMES`]. It has no points while all of it is under the plot.
fn curve(plot: Rect, spectrum: &Spectrum, which: usize) -> Vec<Pos2> {
    let width = plot.width() / (THIRDS * SLICES_PER_BAND) as f32;
    let point = |(i, levels_db): (usize, [f32; 4])| {
        pos2(plot.left() + (i as f32 + 0.5) * width, y_of(plot, levels_db[which]))
    };
    let points: Vec<Pos2> = spectrum.levels_db().enumerate().map(point).collect();
    if points.iter().any(|point| point.y < plot.bottom()) { points } else { Vec::new() }
}

/// Draws left and right, or the mid and the side, in `plot`. The tabs that choose them are at the right of `row`.
pub fn show(panel: &mut Panel, row: Rect, plot: Rect, spectrum: &Spectrum, shows_mid_and_side: &mut bool) {
    let labels = ["Left and right", "Mid and side"];
    let tabs = row.with_min_x(row.right() - controls::tabs_width(panel, &labels));
    let pair = controls::tabs(
        panel,
        "Spectra",
        tabs,
        &labels,
        (*shows_mid_and_side).into(),
        "Which two spectra are drawn.",
    );
    *shows_mid_and_side = pair == 1;
    let canvas = &panel.canvas;
    canvas.fill(plot, 0.0, WELL);
    axis::lines(canvas, plot);
    axis::labels(canvas, plot);
    for level_db in [-12.0, -24.0, -36.0, -48.0, -60.0, -72.0] {
        axis::level(canvas, plot, y_of(plot, level_db), &(axis::signed(level_db, 0) + " dB"));
    }
    canvas.under_curve(curve(plot, spectrum, 2 * pair), plot.bottom(), ACCENT.gamma_multiply(0.2));
    for (which, ink) in (2 * pair..).zip(INKS) {
        canvas.path(curve(plot, spectrum, which), 1.2, ink);
    }
    let row = plot.with_max_y(plot.top() + 24.0).with_max_x(plot.right() - 6.0);
    canvas.key(row, "", &[0, 1].map(|i| (NAMES[2 * pair + i], 2.0, INKS[i])));
    panel.explain(
        "channels",
        plot,
        "The level in each twelfth of an octave, in dBFS. Pink noise reads flat.",
    );
}
