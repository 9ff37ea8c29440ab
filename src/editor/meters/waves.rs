//! The two waveforms, left above right.

use egui::{Rect, pos2};

use crate::editor::canvas::Canvas;
use crate::editor::theme::{ACCENT, WARNING};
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
}
