//! The frequency axis, and the figures on any scale.

use egui::{Align2, Rect, pos2};

use super::canvas::Canvas;
use super::theme::{FAINT, LINE, SCALE};
use crate::analysis::bands::{THIRDS, frequency_hz, position_of, roughly};

/// The width of the scale at the left of a plot.
pub const SCALE_WIDTH: f32 = 42.0;

pub fn x_of(plot: Rect, hz: f32) -> f32 {
    plot.left() + plot.width() * position_of(hz.into()) as f32 / THIRDS as f32
}

pub fn hz_at(plot: Rect, x: f32) -> f32 {
    frequency_hz(f64::from(THIRDS as f32 * (x - plot.left()) / plot.width())) as f32
}

const MARKS_HZ: [u16; 8] = [50, 100, 200, 500, 1000, 2000, 5000, 10_000];

pub fn lines(canvas: &Canvas, plot: Rect) {
    for x in MARKS_HZ.map(|hz| x_of(plot, hz.into())) {
        canvas.line(pos2(x, plot.top()), pos2(x, plot.bottom()), 1.0, LINE.gamma_multiply(0.5));
    }
}

/// Writes the frequencies under the plot.
pub fn labels(canvas: &Canvas, plot: Rect) {
    for hz in MARKS_HZ {
        let label = roughly(hz.into());
        canvas.text(
            pos2(x_of(plot, hz.into()), plot.bottom() + 10.0),
            Align2::CENTER_CENTER,
            &label,
            SCALE,
            FAINT,
        );
    }
}

/// Draws a line across the plot, with its label at the left.
pub fn level(canvas: &Canvas, plot: Rect, y: f32, label: &str) {
    canvas.line(pos2(plot.left(), y), pos2(plot.right(), y), 1.0, LINE.gamma_multiply(0.6));
    canvas.text(pos2(plot.left() - 6.0, y), Align2::RIGHT_CENTER, label, SCALE, FAINT);
}

/// Writes a number with its sign, unless it reads as zero.
pub fn signed(number: f32, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", number.abs());
    let sign = match (digits.parse() == Ok(0.0), number < 0.0) {
        (true, _) => "",
        (false, true) => "−",
        (false, false) => "+",
    };
    format!("{sign}{digits}")
}
