//! A knob, as large as its place.

use std::f32::consts::PI;

use egui::{Pos2, Rect, Sense, Vec2};

use super::gesture::turned;
use super::{Panel, operate};
use crate::dsp::settings::Id;
use crate::editor::theme::{ACCENT, LINE, RAISED, TEXT};

/// A drag of this many design units covers the whole range.
const TRAVEL: f32 = 200.0;

pub fn knob(panel: &mut Panel, id: Id, rect: Rect) {
    let response = panel.sense(id.control().name, rect, Sense::CLICK | Sense::DRAG, "");
    let parameters = panel.edits.shared_parameters();
    operate(panel, id, &response, |position, moved| {
        turned(&parameters, id, position, (moved.x - moved.y) / TRAVEL)
    });
    // The knob's lines grow more slowly than its radius.
    let radius = rect.height() / 2.0 - 4.0;
    let bold = (radius / 18.0).powf(0.7);

    let (canvas, parameter, position) =
        (panel.canvas_for(id), panel.edits.parameter(id), panel.edits.position(id));
    let at = |position: f32, radius: f32| -> Pos2 {
        rect.center() + radius * Vec2::angled(PI * (0.75 + 1.5 * position))
    };
    let arc = |from: f32, to: f32, radius: f32| {
        let steps = ((to - from).abs() * 24.0 * bold).ceil().max(1.0);
        (0..=steps as usize).map(move |step| at(from + (to - from) * step as f32 / steps, radius))
    };

    // A control that does nothing at its default shows how far it is from there.
    let is_centred = [Id::Width, Id::AttackWidth, Id::SustainWidth].contains(&id) || id.control().min < 0.0;
    let origin = if is_centred { parameter.position_of(id.control().default) } else { 0.0 };
    canvas.path(arc(0.0, 1.0, radius), 3.0 * bold, LINE);
    if (position - origin).abs() > 1e-3 {
        canvas.path(arc(origin, position, radius), 3.0 * bold, ACCENT);
    }
    canvas.disc(at(origin, radius), 1.5 * bold, ACCENT);
    canvas.disc(at(position, radius), 1.5 * bold, ACCENT);
    let is_lit = response.hovered() || response.dragged();
    canvas.disc(
        rect.center(),
        radius - 5.5 * bold,
        RAISED.lerp_to_gamma(TEXT, if is_lit { 0.1 } else { 0.0 }),
    );
    canvas.path([at(position, 0.25 * radius), at(position, radius - 7.0 * bold)], 2.0 * bold, TEXT);

    let (unmodulated, modulated) = (parameter.position(), parameter.modulated_position());
    if (modulated - unmodulated).abs() > 1e-3 {
        canvas.path(arc(unmodulated, modulated, radius + 4.0 * bold), 1.5, TEXT);
        canvas.disc(at(modulated, radius + 4.0 * bold), 2.5, TEXT);
    }
}
