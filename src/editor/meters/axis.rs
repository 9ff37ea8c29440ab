//! The frequency axis.

use egui::{Align2, Rect, pos2};

use crate::editor::canvas::Canvas;
use crate::editor::theme::{FAINT, LINE, SCALE};
use crate::meter::spectrum::{BANDS, frequency_hz, position_of};

pub fn x_of(plot: Rect, hz: f32) -> f32 {
    plot.left() + plot.width() * position_of(hz.into()) as f32 / BANDS as f32
}

pub fn hz_at(plot: Rect, x: f32) -> f32 {
    frequency_hz(f64::from(BANDS as f32 * (x - plot.left()) / plot.width())) as f32
}

pub fn show(canvas: &Canvas, plot: Rect) {
    for hz in [50, 100, 200, 500, 1000, 2000, 5000, 10_000] {
        let (x, label) =
            (x_of(plot, hz as f32), if hz < 1000 { hz.to_string() } else { format!("{}k", hz / 1000) });
        canvas.line(pos2(x, plot.top()), pos2(x, plot.bottom()), 1.0, LINE.gamma_multiply(0.5));
        canvas.text(pos2(x, plot.bottom() + 10.0), Align2::CENTER_CENTER, &label, SCALE, FAINT);
    }
    canvas.line(plot.left_center(), plot.right_center(), 1.0, LINE);
}
