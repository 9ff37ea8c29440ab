//! The value under a knob. A click opens it for typing: Enter or a click elsewhere takes it, Escape does not.

use egui::text::{CCursor, CCursorRange};
use egui::text_edit::TextEditState;
use egui::{Align2, CursorIcon, Frame, Key, Rect, Response, TextEdit};

use super::{LINE_HEIGHT, Panel};
use crate::dsp::settings::Id;
use crate::editor::access::{Order, nodes};
use crate::editor::theme::{ACCENT, Font, LINE, TEXT, WELL};
use crate::parameters::text;

/// A field is at least so high, in sizes of its font, so that the selection stays within its outline.
const FIELD_HEIGHT_EMS: f32 = 1.35;

pub struct Typing {
    id: Id,
    text: String,
    /// Whether the user has changed the text. The value shown is rounded, so taking it unedited would change the
    /// sound.
    is_edited: bool,
}

pub fn value(panel: &mut Panel, id: Id, rect: Rect, font: Font) {
    if let Some(typing) = panel.typed_before.take_if(|typing| typing.id == id) {
        // The slider stays described while it is typed in, so that the focus can return to it.
        let response = panel.explain(&format!("{} value", id.control().name), rect, "");
        serve_keys(panel, id, response);
        return field(panel, typing, rect, font);
    }
    let response =
        panel.button(&format!("{} value", id.control().name), rect, "").on_hover_cursor(CursorIcon::Text);
    panel.explain_and_offer(id, &response);
    let ink = if response.hovered() { TEXT } else { panel.ink_for(id, TEXT) };
    if response.hovered() {
        panel.canvas.fill(rect, 4.0, LINE);
    }
    let text = shown(panel, id, panel.edits.position(id));
    panel.canvas.text(rect.center(), Align2::CENTER_CENTER, &text, font, ink);
    if response.clicked() {
        start_typing(panel, id);
    }
    serve_keys(panel, id, response);
}

/// Makes a value, with the knob and the label that it may have, one slider for the keyboard and for screen readers.
fn serve_keys(panel: &mut Panel, id: Id, mut response: Response) {
    if !panel.access.is_on() {
        return;
    }
    let number = |panel: &Panel| panel.edits.parameter(id).number_at(panel.edits.position(id));
    let fine = text::fine_step(id.control(), number(panel));
    match panel.access.order_for(&response) {
        Some(Order::Step(steps)) => {
            panel.edits.set_number(id, ((number(panel) / fine).round() + steps) * fine)
        }
        Some(Order::Set(number)) => panel.edits.set_number(id, number),
        _ => {}
    }
    if let Some(knob) = panel.ui.read_response(egui::Id::unique(id.control().name)) {
        let label_top = knob.rect.top() - LINE_HEIGHT * panel.canvas.zoom;
        response.rect = response.rect.union(knob.rect).with_min_y(label_top);
        response.interact_rect = response.rect;
    }
    let node =
        nodes::slider(id.control(), number(panel), &shown(panel, id, panel.edits.position(id)), 10.0 * fine);
    panel.access.describe(&response, || node);
}

fn shown(panel: &Panel, id: Id, position: f32) -> String {
    text::show_briefly(id.control(), panel.edits.parameter(id).number_at(position))
}

/// A width that is enough for any value of this control. The longest value is at an end of its range, and no digit is
/// wider than 4.
pub fn value_width(panel: &Panel, id: Id, font: Font) -> f32 {
    let longest = |end| {
        panel.edits.parameter(id).text_at(end).replace(|c: char| c.is_ascii_digit(), "4").replace('-', "−")
    };
    [0.0, 1.0].map(|end| panel.canvas.width_of(&longest(end), font)).into_iter().fold(0.0, f32::max)
}

pub fn start_typing(panel: &mut Panel, id: Id) {
    let text = shown(panel, id, panel.edits.position(id));
    select_all(panel, field_id(id), &text);
    panel.outcome.typing = Some(Typing { id, text, is_edited: false });
}

fn field_id(id: Id) -> egui::Id {
    egui::Id::unique((id, "field"))
}

/// Selects the whole text of a field, and gives that field the keyboard.
pub fn select_all(panel: &Panel, field: egui::Id, text: &str) {
    let mut state = TextEditState::default();
    state.cursor.set_char_range(Some(CCursorRange::two(CCursor::new(0), CCursor::new(text.chars().count()))));
    state.store(panel.ui, field);
    panel.ui.memory_mut(|memory| memory.request_focus(field));
    panel.ui.request_repaint();
}

pub fn text_field(
    panel: &mut Panel,
    id: egui::Id,
    text: &mut String,
    rect: Rect,
    font: Font,
    align: Align2,
) -> Response {
    panel.canvas.fill(rect, 4.0, WELL);
    panel.canvas.outline(rect, 4.0, 1.0, ACCENT);
    let edit = TextEdit::singleline(text)
        .id(id)
        .font(font.zoomed(panel.canvas.zoom))
        .text_color(TEXT)
        .frame(Frame::NONE)
        .margin(0)
        .desired_width(f32::INFINITY)
        .align(align);
    panel.ui.place(panel.canvas.rect(rect.shrink2(egui::vec2(4.0, 0.0))), edit)
}

fn field(panel: &mut Panel, mut typing: Typing, rect: Rect, font: Font) {
    let size =
        egui::vec2(rect.width() + 8.0, rect.height().max((FIELD_HEIGHT_EMS * font.zoomed(1.0).size).ceil()));
    let response = text_field(
        panel,
        field_id(typing.id),
        &mut typing.text,
        Rect::from_center_size(rect.center(), size),
        font,
        Align2::CENTER_CENTER,
    );
    typing.is_edited |= response.changed();
    panel.access.describe_field(&response, typing.id.control().name, &typing.text);

    let (is_cancelled, is_pressed) =
        panel.ui.input(|input| (input.key_pressed(Key::Escape), input.pointer.any_pressed()));
    if response.has_focus() && (!is_pressed || response.contains_pointer()) {
        panel.outcome.typing = Some(typing);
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
