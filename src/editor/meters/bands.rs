//! Correlation in each third of an octave.

use egui::{Rect, pos2, remap_clamp, vec2};

use crate::editor::canvas::Canvas;
use crate::editor::theme;
use crate::meter::spectrum::{BANDS, Spectrum};

/// A band under this is not shown.
pub const QUIETEST_DB: f32 = -90.0;

pub fn show(canvas: &Canvas, plot: Rect, spectrum: &Spectrum) {
    let (width, middle) = (plot.width() / BANDS as f32, plot.center().y);
    let loudest_db = spectrum.bands().map(|band| band.level_db).fold(f32::MIN, f32::max);
    for (i, band) in spectrum.bands().enumerate() {
        // A band far under the rest of the music, or near silence, does not matter in mono.
        let opacity = remap_clamp(band.level_db - loudest_db, -55.0..=-25.0, 0.0..=1.0)
            * remap_clamp(band.level_db, QUIETEST_DB..=-70.0, 0.0..=1.0);
        let (left, tip) =
            (plot.left() + i as f32 * width, middle - band.correlation * (plot.height() / 2.0 - 4.0));
        let bar = Rect::from_two_pos(pos2(left + 2.0, middle), pos2(left + width - 2.0, tip));
        let colour = theme::of_correlation(band.correlation).gamma_multiply(opacity);
        canvas.fill(bar, 0.0, colour.gamma_multiply(0.28));
        canvas.fill(Rect::from_center_size(pos2(bar.center().x, tip), vec2(bar.width(), 2.0)), 0.0, colour);
    }
}
