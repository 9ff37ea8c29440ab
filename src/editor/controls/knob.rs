//! A knob: drag it or turn the wheel, finely with Shift; double-click or Ctrl-click for the default.

use std::f32::consts::PI;

use egui::{Event, MouseWheelUnit, Pos2, Rect, Response, Sense, Vec2};

use super::Panel;
use crate::dsp::settings::Id;
use crate::editor::help;
use crate::editor::theme::{ACCENT, LINE, RAISED, TEXT};

/// A drag of this many design units covers the whole range.
const TRAVEL: f32 = 200.0;
const FINE: f32 = 0.1;
const PER_NOTCH: f32 = 0.02;
/// What a touchpad scrolls for one notch of a wheel.
const POINTS_PER_NOTCH: f32 = 20.0;
/// Notches closer together than this are one gesture, and so one undo step.
const WHEEL_GESTURE_S: f64 = 0.3;
const RADIUS: f32 = 20.0;

pub fn knob(panel: &mut Panel, id: Id, rect: Rect) {
    let response = panel.sense(id, rect, Sense::CLICK | Sense::DRAG, help::tip(id));
    panel.touch(id, &response);
    operate(panel, id, &response);

    let (canvas, parameter, position) =
        (panel.canvas_for(id), panel.edits.parameter(id), panel.edits.position(id));
    let at = |position: f32, radius: f32| -> Pos2 {
        rect.center() + radius * Vec2::angled(PI * (0.75 + 1.5 * position))
    };
    let arc = |from: f32, to: f32, radius: f32| {
        let steps = ((to - from).abs() * 48.0).ceil().max(1.0);
        (0..=steps as usize).map(move |step| at(from + (to - from) * step as f32 / steps, radius))
    };

    // A control that does nothing at its default shows how far it is from there.
    let is_centred =
        matches!(id, Id::Width | Id::WidthLow | Id::WidthMid | Id::WidthHigh | Id::Rotate | Id::Output);
    let origin = if is_centred { 0.5 } else { 0.0 };
    canvas.path(arc(0.0, 1.0, RADIUS), 3.0, LINE);
    if (position - origin).abs() > 1e-3 {
        canvas.path(arc(origin, position, RADIUS), 3.0, ACCENT);
    }
    canvas.disc(at(origin, RADIUS), 1.5, ACCENT);
    canvas.disc(at(position, RADIUS), 1.5, ACCENT);
    let is_lit = response.hovered() || response.dragged();
    canvas.disc(rect.center(), RADIUS - 6.0, RAISED.lerp_to_gamma(TEXT, if is_lit { 0.1 } else { 0.0 }));
    canvas.path([at(position, 5.0), at(position, RADIUS - 7.5)], 2.0, TEXT);

    let (unmodulated, modulated) = (parameter.position(), parameter.modulated_position());
    if (modulated - unmodulated).abs() > 1e-3 {
        canvas.path(arc(unmodulated, modulated, RADIUS + 4.0), 1.5, TEXT);
        canvas.disc(at(modulated, RADIUS + 4.0), 2.5, TEXT);
    }
}

fn operate(panel: &mut Panel, id: Id, response: &Response) {
    let (modifiers, pressed_at) = panel.ui.input(|input| (input.modifiers, input.pointer.press_origin()));
    let (position, speed) = (panel.edits.position(id), if modifiers.shift { FINE } else { 1.0 });

    if response.double_clicked() || (response.clicked() && (modifiers.ctrl || modifiers.command)) {
        panel.edits.set_number(id, id.control().default);
    } else if response.dragged() || response.drag_stopped() {
        // egui's own delta skips the movement that made it a drag, and the step out of the window.
        let moved = response.interact_pointer_pos().map_or(Vec2::ZERO, |pointer| {
            let before = panel
                .ui
                .data_mut(|data| std::mem::replace(data.get_temp_mut_or(response.id, pointer), pointer));
            pointer - if response.drag_started() { pressed_at.unwrap_or(pointer) } else { before }
        });
        let change = speed * (moved.x - moved.y) / (TRAVEL * panel.canvas.zoom);
        panel.edits.hold(id, position + change, if response.dragged() { panel.now_s } else { 0.0 });
    } else if response.hovered() {
        let notches: f32 = panel.ui.input(|input| input.events.iter().map(notches).sum());
        if notches != 0.0 {
            panel.edits.hold(id, position + speed * PER_NOTCH * notches, panel.now_s + WHEEL_GESTURE_S);
        }
    }
}

/// Some systems turn the wheel sideways while Shift is down, so both ways count.
fn notches(event: &Event) -> f32 {
    match event {
        Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => {
            (delta.x + delta.y) / POINTS_PER_NOTCH
        }
        Event::MouseWheel { delta, .. } => delta.x + delta.y,
        _ => 0.0,
    }
}
