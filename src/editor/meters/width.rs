//! The width at each frequency, with its handles and its values. What Mono Guard takes back is shaded, and a thin line
//! shows the width of attacks if that is another.

use egui::{Align2, Pos2, Rect, pos2, vec2};

use super::{band_handles, band_widths};
use crate::analysis::bands::{THIRDS, roughly};
use crate::analysis::loss::Thirds;
use crate::dsp::Gains;
use crate::dsp::safety::band_guard::gain_at as guard_gain_at;
use crate::dsp::settings::Id;
use crate::editor::controls::{self, Panel};
use crate::editor::theme::{ACCENT, BODY, MUTED, SCALE, TEXT, WARNING};
use crate::editor::{axis, layout};
use crate::meter::width::{POINTS, WidthCurve};
use crate::{BandSolo, Mode, Settings};

/// The controls whose values stand over the plot, from left to right, each with its label.
const VALUES: [(&str, Id); 5] = [
    ("Low", Id::WidthLow),
    ("", Id::SplitLow),
    ("Mid", Id::WidthMid),
    ("", Id::SplitHigh),
    ("High", Id::WidthHigh),
];

/// The height of a width in the plot. Mono is at the bottom and 100 % in the middle, and no width goes past the top.
pub fn y_of(plot: Rect, width: f32) -> f32 {
    plot.bottom() - 3.0 - (plot.height() - 6.0) * width * width / (1.0 + width * width)
}

/// Draws the width curve and its handles in `plot`, and their values in `row`.
pub fn show(
    panel: &mut Panel,
    row: Rect,
    plot: Rect,
    [curve, attack_curve]: &mut [WidthCurve; 2],
    gains: &Gains,
    sounds: &[Thirds; 2],
) {
    let canvas = panel.canvas.clone();
    axis::lines(&canvas, plot);
    for percent in [0u16, 50, 100, 200] {
        axis::level(&canvas, plot, y_of(plot, f32::from(percent) / 100.0), &format!("{percent} %"));
    }
    band_widths::show(&canvas, plot, sounds);
    if panel.settings.runs(Mode::Width) || panel.settings.band_solo != BandSolo::Off {
        values(panel, row);
    } else {
        controls::remark(panel, row, "Width by frequency");
    }

    let Settings { attack_width_percent, sustain_width_percent, .. } = panel.settings;
    let (set, is_guarded) =
        (curve.at(&panel.settings, sustain_width_percent), panel.settings.guard && !panel.settings.bypass);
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
    if attack_width_percent != sustain_width_percent && panel.settings.is_audible(Id::AttackWidth) {
        let widths = attack_curve.at(&panel.settings, attack_width_percent);
        canvas.path((0..POINTS).map(|point| pos2(x(point), y_of(plot, widths[point]))), 1.2, ACCENT);
        // The label is on the side of its line that is away from the other, and where Bass Mono does not join the two.
        let (point, way) =
            (2 * POINTS / 3, if attack_width_percent > sustain_width_percent { -1.0 } else { 1.0 });
        let y = (y_of(plot, widths[point]) + 8.0 * way).clamp(plot.top() + 7.0, plot.bottom() - 11.0);
        let at = pos2(x(point), y);
        canvas.text(at, Align2::LEFT_CENTER, "Attack", SCALE, ACCENT);
        panel.mark("attack's line", at);
    }
    canvas.path(outer.iter().copied(), 2.0, TEXT);

    let point_at =
        |x: f32| (((POINTS - 1) as f32 * (x - plot.left()) / plot.width()).round() as usize).min(POINTS - 1);
    let background = panel.explain("plot", plot, "");
    band_handles::show(panel, plot, |x| outer[point_at(x)].y);

    let pointer = panel.ui.input(|input| input.pointer.hover_pos()).filter(|_| background.contains_pointer());
    if let Some(Pos2 { x, .. }) = pointer.map(|pointer| canvas.place_of(pointer)) {
        let (frequency, percent) = (roughly(axis::hz_at(plot, x).into()), 100.0 * applied[point_at(x)]);
        let band = (THIRDS * point_at(x) / POINTS).min(THIRDS - 1);
        let heard = match sounds.each_ref().map(|thirds| band_widths::width(thirds, band)) {
            [Some(before), Some(after)] => format!(", side {:.0} → {:.0} %", 100.0 * before, 100.0 * after),
            _ => String::new(),
        };
        panel.outcome.tip.insert_str(0, &format!("{percent:.0} % at {frequency}{heard}.   "));
        panel.mark("readout", plot.min);
    }
}

fn values(panel: &mut Panel, row: Rect) {
    let widths = VALUES.map(|(label, id)| {
        panel.canvas.width_of(label, SCALE) + controls::value_width(panel, id, BODY) + 3.0
    });
    let row = row.with_min_x(row.right() - layout::width_of(&widths, 4.0)).shrink2(vec2(0.0, 2.0));
    for ((label, id), rect) in VALUES.into_iter().zip(layout::split(row, widths, 4.0, None)) {
        panel.canvas.text(rect.left_center(), Align2::LEFT_CENTER, label, SCALE, panel.ink_for(id, MUTED));
        let left = rect.left() + panel.canvas.width_of(label, SCALE) + 3.0;
        controls::value(panel, id, rect.with_min_x(left), BODY);
    }
}
