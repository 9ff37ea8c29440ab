//! The manners of every continuous control: drag it or turn the wheel, finely with Shift; double-click or
//! Ctrl-click for the default.

use egui::PointerButton::Primary;
use egui::{Event, MouseWheelUnit, Response, Vec2};

use super::Panel;
use crate::dsp::settings::Id;
use crate::parameters::Parameters;

const FINE: f32 = 0.1;
const PER_NOTCH: f32 = 0.02;
/// What a touchpad scrolls for one notch of a wheel.
const POINTS_PER_NOTCH: f32 = 20.0;
/// Notches closer together than this are one gesture, and so one undo step.
const WHEEL_GESTURE_S: f64 = 0.3;
/// Width's curve is flat at 100 % and steep above it, so no hand can follow it. Instead, so many turns multiply the
/// width plus 100 % by e. Between 50 and 200 % that is about a percent for each pixel of a drag.
const WIDTH_TURNS: f32 = 1.1;

/// Where a control stands after so many turns. A whole one covers the range of any but Width.
pub fn turned(parameters: &Parameters, id: Id, position: f32, turns: f32) -> f32 {
    if id != Id::Width {
        return position + turns;
    }
    let width = parameters.get(id);
    width.position_of((width.number_at(position) + 100.0) * (turns / WIDTH_TURNS).exp() - 100.0)
}

/// Lets the pointer and the wheel work a control. `drag` takes a position and a movement in design units, and gives
/// the new position.
pub fn operate(panel: &mut Panel, id: Id, response: &Response, drag: impl FnOnce(f32, Vec2) -> f32) {
    panel.touch(id, response);
    let (modifiers, pressed_at) = panel.ui.input(|input| (input.modifiers, input.pointer.press_origin()));
    let (position, speed) = (panel.edits.position(id), if modifiers.shift { FINE } else { 1.0 });

    if response.double_clicked() || (response.clicked() && (modifiers.ctrl || modifiers.command)) {
        panel.edits.set_number(id, id.control().default);
    } else if response.dragged_by(Primary) || response.drag_stopped_by(Primary) {
        // egui's own delta skips the movement that made it a drag, and the step out of the window.
        let moved = response.interact_pointer_pos().map_or(Vec2::ZERO, |pointer| {
            let before = panel
                .ui
                .data_mut(|data| std::mem::replace(data.get_temp_mut_or(response.id, pointer), pointer));
            pointer - if response.drag_started() { pressed_at.unwrap_or(pointer) } else { before }
        });
        let position =
            if moved == Vec2::ZERO { position } else { drag(position, moved * speed / panel.canvas.zoom) };
        panel.edits.hold(id, position, if response.dragged() { panel.now_s } else { 0.0 });
    } else if response.hovered() {
        let notches: f32 = panel.ui.input(|input| input.events.iter().map(notches).sum());
        if notches != 0.0 && !panel.is_covered {
            let position = turned(panel.edits.parameters(), id, position, speed * PER_NOTCH * notches);
            panel.edits.hold(id, position, panel.now_s + WHEEL_GESTURE_S);
        }
    }
}

/// By how many notches an event turns the wheel. Some systems turn it sideways while Shift is down, so both ways
/// count.
pub fn notches(event: &Event) -> f32 {
    match event {
        Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => {
            (delta.x + delta.y) / POINTS_PER_NOTCH
        }
        Event::MouseWheel { delta, .. } => delta.x + delta.y,
        _ => 0.0,
    }
}
