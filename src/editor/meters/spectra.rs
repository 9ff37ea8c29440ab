//! Draws the left channel's spectrum upward, and the right one's downward.

use egui::{Rect, pos2, remap_clamp};

use crate::analysis::bands::BANDS;
use crate::editor::canvas::Canvas;
use crate::editor::theme::ACCENT;
use crate::meter::spectrum::{SLICES_PER_BAND, Spectrum};

pub fn show(canvas: &Canvas, plot: Rect, spectrum: &Spectrum) {
    let (width, middle) = (plot.width() / (BANDS * SLICES_PER_BAND) as f32, plot.center().y);
    for (channel, direction) in [-1.0, 1.0].into_iter().enumerate() {
        let point = |(i, levels_db): (usize, [f32; 2])| {
            let height = remap_clamp(levels_db[channel], -78.0..=-6.0, 0.0..=plot.height() / 2.0 - 1.0);
            pos2(plot.left() + (i as f32 + 0.5) * width, middle + direction * height)
        };
        let curve: Vec<_> = spectrum.levels_db().enumerate().map(point).collect();
        if curve.iter().any(|point| point.y != middle) {
            canvas.under_curve(curve.iter().copied(), middle, ACCENT.gamma_multiply(0.25));
            canvas.path(curve, 1.2, ACCENT);
        }
    }
}
