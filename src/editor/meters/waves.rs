//! The two waveforms, left above right.

use egui::{Align2, Rect, pos2};

use crate::editor::canvas::Canvas;
use crate::editor::theme::{ACCENT, FAINT, SCALE, WARNING};
use crate::meter::waves::{COLUMNS, Waves};

pub fn show(canvas: &Canvas, plot: Rect, waves: &Waves) {
    let (width, reach) = (plot.width() / COLUMNS as f32, plot.height() / 4.0);
    for (channel, middle) in [plot.top() + reach, plot.bottom() - reach].into_iter().enumerate() {
        canvas.specks(waves.columns().enumerate().map(|(i, column)| {
            let ([lowest, highest], left) = (column[channel], plot.left() + i as f32 * width);
            let y = |sample: f32| middle - sample.clamp(-1.0, 1.0) * (reach - 1.5);
            let colour = if highest.max(-lowest) > 1.0 { WARNING } else { ACCENT.gamma_multiply(0.8) };
            (Rect::from_min_max(pos2(left, y(highest) - 0.6), pos2(left + width, y(lowest) + 0.6)), colour)
        }));
    }
    for (x, align, label) in
        [(plot.left(), Align2::LEFT_CENTER, "2 s ago"), (plot.right(), Align2::RIGHT_CENTER, "now")]
    {
        canvas.text(pos2(x, plot.bottom() + 10.0), align, label, SCALE, FAINT);
    }
}
