//! The vectorscope: mono stands upright, and what cancels in mono lies flat.

use std::f32::consts::FRAC_PI_4;

use egui::{Align2, Rect, Vec2, vec2};

use crate::editor::controls::Panel;
use crate::editor::theme::{self, ACCENT, FAINT, LINE, SCALE, WELL};
use crate::meter::Meters;
use crate::meter::scope::POINTS;

pub fn show(panel: &mut Panel, card: Rect, meters: &Meters) {
    let (canvas, centre, radius) =
        (&panel.canvas, card.center() + vec2(6.0, 4.0), card.height() / 2.0 - 11.0);
    canvas.heading(canvas.card(card).0, "Image");
    canvas.disc(centre, radius, WELL);
    canvas.ring(centre, radius, LINE);
    canvas.ring(centre, radius / 2.0, LINE.gamma_multiply(0.5));
    for (eighths, label) in [(-4.0, "S"), (-3.0, "L"), (-2.0, ""), (-1.0, "R"), (0.0, "S")] {
        let direction = Vec2::angled(eighths * FRAC_PI_4);
        canvas.text(centre + direction * (radius + 10.0), Align2::CENTER_CENTER, label, SCALE, FAINT);
        if eighths < 0.0 {
            canvas.line(centre - direction * radius, centre + direction * radius, 1.0, LINE);
        }
    }

    // The dots add up like light, so the trace glows where the signal dwells.
    let colour = meters.correlation.output().map_or(ACCENT, theme::of_correlation);
    let dots =
        meters.scope.points().enumerate().filter(|(_, point)| *point != [0.0; 2]).map(|(i, [side, mid])| {
            let at = centre - vec2(side, mid) * (radius - 2.0);
            (at, colour.gamma_multiply(0.6 * i as f32 / POINTS as f32).additive())
        });
    canvas.dots(1.5 / canvas.zoom.sqrt(), dots);
    panel.explain(
        "image",
        card,
        "Upright is mono, round is wide, and flat cancels in mono. The size adapts to the level.",
    );
}
