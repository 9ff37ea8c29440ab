//! How wide the sound is in each third of an octave: the input's bar beside the output's, behind the width curve.

use egui::{Color32, Rect};

use super::loss::weight;
use super::width::y_of;
use crate::analysis::bands::THIRDS;
use crate::analysis::loss::Thirds;
use crate::dsp::settings::Id;
use crate::editor::axis;
use crate::editor::canvas::Canvas;
use crate::editor::theme::{ACCENT, FAINT};

const BARS: [(&str, Color32); 2] = [("Input", FAINT), ("Output", ACCENT)];

/// The side's level over the mid's, where 1 is 100 %. It is none for a third that is too faint to be heard.
pub fn width(thirds: &Thirds, band: usize) -> Option<f32> {
    (weight(thirds, band) > 0.0).then(|| 10f64.powf(thirds.bands[band].width_db() / 20.0).min(100.0) as f32)
}

pub fn show(canvas: &Canvas, plot: Rect, sounds: &[Thirds; 2]) {
    let step = plot.width() / THIRDS as f32;
    let bar_width = (step - 4.0) / 2.0;
    for ((thirds, (_, ink)), offset) in sounds.iter().zip(BARS).zip([2.0, 2.0 + bar_width]) {
        for (band, width) in (0..THIRDS).filter_map(|band| Some((band, width(thirds, band)?))) {
            let left = plot.left() + band as f32 * step + offset;
            let bar = Rect::from_x_y_ranges(left..=left + bar_width, y_of(plot, width)..=plot.bottom());
            // The shades are few, so that a bar which has not moved is not drawn again.
            canvas.fill(bar, 0.0, ink.gamma_multiply(0.15 * (4.0 * weight(thirds, band)).ceil()));
        }
    }
    // The key stands under the row of the solo buttons, and between the splits' lines while those are at their defaults.
    let right = axis::x_of(plot, Id::SplitHigh.control().default) - 12.0;
    let row = Rect::from_x_y_ranges(plot.left()..=right, plot.top() + 22.0..=plot.top() + 42.0);
    canvas.key(row, "Side over mid", &BARS.map(|(name, ink)| (name, 10.0, ink.gamma_multiply(0.7))));
}
