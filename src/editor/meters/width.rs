//! The width at each frequency, as a curve over the correlation's bars. What Mono Guard takes back is shaded.

use egui::{Align2, Pos2, Rect, pos2, vec2};

use super::{axis, band_handles, bands, signed};
use crate::dsp::Gains;
use crate::dsp::safety::band_guard::gain_at as guard_gain_at;
use crate::editor::controls::Panel;
use crate::editor::theme::{ACCENT, BODY, FAINT, MUTED, SCALE, TEXT, WARNING};
use crate::meter::spectrum::{BANDS, Spectrum};
use crate::meter::verdict::roughly;
use crate::meter::width::{POINTS, WidthCurve};

/// Mono is at the bottom and 100 % in the middle, and no width goes past the top.
fn y_of(plot: Rect, width: f32) -> f32 {
    plot.bottom() - 3.0 - (plot.height() - 6.0) * width * width / (1.0 + width * width)
}

pub fn show(
    panel: &mut Panel,
    card: Rect,
    plot: Rect,
    spectrum: &Spectrum,
    curve: &mut WidthCurve,
    gains: &Gains,
) {
    let canvas = panel.canvas.clone();
    axis::show(&canvas, plot);
    bands::show(&canvas, plot, spectrum);
    for (label, share) in [("+1", 0.05), ("0", 0.5), ("−1", 0.95)] {
        let at = plot.lerp_inside(vec2(0.0, share)) - vec2(6.0, 0.0);
        canvas.text(at, Align2::RIGHT_CENTER, label, SCALE, ACCENT.gamma_multiply(0.7));
    }
    for percent in [0u16, 50, 100, 200, 400] {
        let at = pos2(plot.right() + 5.0, y_of(plot, f32::from(percent) / 100.0));
        canvas.text(at, Align2::LEFT_CENTER, &format!("{percent} %"), SCALE, MUTED);
    }

    let (set, is_guarded) = (curve.at(&panel.settings), panel.settings.guard && !panel.settings.bypass);
    let x = |point: usize| plot.left() + plot.width() * point as f32 / (POINTS - 1) as f32;
    let guard = |point| guard_gain_at(&gains.guard_by_band, axis::hz_at(plot, x(point)).into());
    let applied: [f32; POINTS] =
        std::array::from_fn(|point| set[point] * if is_guarded { guard(point) } else { 1.0 });
    let [outer, inner]: [Vec<Pos2>; 2] = [set, &applied]
        .map(|widths| (0..POINTS).map(|point| pos2(x(point), y_of(plot, widths[point]))).collect());
    if applied != *set {
        canvas.ribbon(outer.iter().zip(&inner).map(|(&a, &b)| [a, b]), WARNING.gamma_multiply(0.3));
        canvas.path(inner, 1.0, WARNING);
        panel.mark("guard's shade", plot.center());
    }
    canvas.path(outer.iter().copied(), 2.0, TEXT);

    let point_at =
        |x: f32| (((POINTS - 1) as f32 * (x - plot.left()) / plot.width()).round() as usize).min(POINTS - 1);
    let tip = "Bars show the correlation, and those that point down cancel in mono. The line is the width.";
    let background = panel.sense("plot", plot, egui::Sense::hover(), tip);
    band_handles::show(panel, plot, |x| outer[point_at(x)].y);

    let pointer = panel.ui.input(|input| input.pointer.hover_pos()).filter(|_| background.contains_pointer());
    let Some(Pos2 { x, .. }) = pointer.filter(|_| !panel.is_covered).map(|pointer| canvas.place_of(pointer))
    else {
        return canvas.heading(card, "WIDTH AND CORRELATION");
    };
    let band = spectrum.bands().nth((BANDS as f32 * (x - plot.left()) / plot.width()) as usize);
    let correlation = band
        .filter(|band| band.level_db > bands::QUIETEST_DB)
        .map_or("–".to_owned(), |band| signed(band.correlation, 2));
    let readings = [
        (14.0, roughly(axis::hz_at(plot, x).into())),
        (78.0, format!("Correlation {correlation}")),
        (200.0, format!("Width {:.0} %", 100.0 * applied[point_at(x)])),
    ];
    for (left, reading) in readings {
        canvas.text(card.min + vec2(left, 16.0), Align2::LEFT_CENTER, &reading, BODY, TEXT);
    }
    canvas.line(pos2(x, plot.top()), pos2(x, plot.bottom()), 1.0, FAINT.gamma_multiply(0.5));
    panel.mark("readout", card.min);
}
