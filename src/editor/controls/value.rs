//! The value under a knob. A click opens it for typing: Enter or a click elsewhere takes it, Escape does not.

use egui::text::{CCursor, CCursorRange};
use egui::text_edit::TextEditState;
use egui::{Align2, CursorIcon, Frame, Key, Rect, TextEdit};

use super::Panel;
use crate::dsp::settings::Id;
use crate::editor::theme::{ACCENT, BODY, LINE, TEXT, WELL};
use crate::parameters::text;

pub struct Typing {
    id: Id,
    text: String,
    /// The value shown is rounded, so taking it unedited would change the sound.
    is_edited: bool,
}

pub fn value(panel: &mut Panel, id: Id, rect: Rect) {
    if let Some(typing) = panel.typed_before.take_if(|typing| typing.id == id) {
        return field(panel, typing, rect);
    }
    let text = panel.edits.parameter(id).text_at(panel.edits.position(id));
    let response =
        panel.button((id, "value"), rect, "Click to type a value.").on_hover_cursor(CursorIcon::Text);
    if response.hovered() {
        panel.canvas.fill(rect, 4.0, LINE);
    }
    panel.canvas_for(id).text(rect.center(), Align2::CENTER_CENTER, &text.replace('-', "−"), BODY, TEXT);
    if response.clicked() {
        let mut state = TextEditState::default();
        state
            .cursor
            .set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
        state.store(panel.ui, field_id(id));
        panel.ui.memory_mut(|memory| memory.request_focus(field_id(id)));
        panel.ui.request_repaint();
        panel.typing = Some(Typing { id, text, is_edited: false });
    }
}

fn field_id(id: Id) -> egui::Id {
    egui::Id::unique((id, "field"))
}

fn field(panel: &mut Panel, mut typing: Typing, rect: Rect) {
    panel.canvas.fill(rect, 4.0, WELL);
    panel.canvas.outline(rect, 4.0, 1.0, ACCENT);
    let edit = TextEdit::singleline(&mut typing.text)
        .id(field_id(typing.id))
        .font(BODY.zoomed(panel.canvas.zoom))
        .text_color(TEXT)
        .frame(Frame::NONE)
        .margin(0)
        .align(Align2::CENTER_CENTER);
    let response = panel.ui.place(panel.canvas.rect(rect), edit);
    typing.is_edited |= response.changed();

    let (is_cancelled, is_pressed) =
        panel.ui.input(|input| (input.key_pressed(Key::Escape), input.pointer.any_pressed()));
    if response.has_focus() && (!is_pressed || response.contains_pointer()) {
        panel.typing = Some(typing);
        return;
    }
    response.surrender_focus();
    panel.ui.request_repaint();
    if let Some(number) =
        text::parse(typing.id.control(), &typing.text).filter(|_| typing.is_edited && !is_cancelled)
    {
        panel.edits.set_number(typing.id, number);
    }
}
