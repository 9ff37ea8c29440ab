//! The handle in the corner that resizes the editor. It only sets the saved zoom, and the window follows that.

use egui::{CursorIcon, Sense, vec2};

use super::Panel;
use crate::editor::canvas::{SIZE, WHOLE, area};
use crate::editor::theme::{FAINT, TEXT};
use crate::parameters::Parameters;

pub fn resize_handle(panel: &mut Panel, parameters: &Parameters) {
    let rect = area(SIZE.x - 18.0, SIZE.y - 18.0, 18.0, 18.0);
    let response =
        panel.sense("resize", rect, Sense::CLICK | Sense::DRAG, "Drag to resize. Double-click for 100 %.");
    let response = response.on_hover_cursor(CursorIcon::ResizeNwSe);
    if response.double_clicked() {
        parameters.set_zoom(1.0);
    } else if let Some(pointer) = response.interact_pointer_pos().filter(|_| response.dragged()) {
        // The new zoom is the one that brings the middle of the handle nearest to the pointer.
        let diagonal = rect.center().to_vec2();
        parameters.set_zoom(pointer.to_vec2().dot(diagonal) / diagonal.length_sq());
    }
    let (corner, ink) = (WHOLE.max - vec2(4.0, 4.0), if response.hovered() { TEXT } else { FAINT });
    for length in [4.0, 9.0] {
        panel.canvas.path([corner - vec2(length, 0.0), corner - vec2(0.0, length)], 1.2, ink);
    }
}
