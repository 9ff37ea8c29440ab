//! What can stand in a card's row, and how wide it is.

use egui::{Align2, Color32, Rect, vec2};

use super::{
    LINE_HEIGHT, Panel, button_width, captioned_choice, captioned_width, choice, choice_width, knob, switch,
    text_button, value, value_width,
};
use crate::dsp::settings::Id;
use crate::dsp::settings::control::Kind;
use crate::editor::eq::EqDialog;
use crate::editor::theme::{ACCENT, BODY, LINE, MUTED, READOUT, SCALE, WARNING};
use crate::editor::{axis, help, layout};

const GAP: f32 = 8.0;
/// An item gets at most this much spare room, so a row with few items leaves the rest of its card empty.
const MOST_SPARE: f32 = 34.0;
const KNOB: f32 = 44.0;
const MAIN_KNOB: f32 = 72.0;
const CHOICE_HEIGHT: f32 = 21.0;
/// The room for the name of a loaded file.
const FILE_WIDTH: f32 = 92.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Item {
    /// A knob or a switch.
    Control(Id),
    /// The knob that matters most in its card.
    Main(Id),
    /// A control's choices as buttons, with how many of them stand in each row.
    Choice(Id, &'static [usize]),
    /// A control's choices, each with a few words on what it is for.
    Captioned(Id),
    Divider,
    /// The button that opens the dialog for the headphone EQ's profile.
    Profile,
    /// The button that opens the dialog for Measured Room's response.
    Response,
}

impl Item {
    pub fn id(self) -> Option<Id> {
        match self {
            Self::Control(id) | Self::Main(id) | Self::Choice(id, _) | Self::Captioned(id) => Some(id),
            Self::Divider | Self::Profile | Self::Response => None,
        }
    }

    fn width(self, panel: &Panel) -> f32 {
        let labelled = |id, width: f32| panel.canvas.width_of(help::label(id), BODY).max(width);
        match self {
            Self::Control(Id::AlignFollow) => panel.canvas.width_of("+30.00 ms", SCALE),
            Self::Control(id) if id.control().kind == Kind::Switch => labelled(id, KNOB),
            Self::Control(id) => labelled(id, value_width(panel, id, BODY).max(KNOB)),
            Self::Main(id) => labelled(id, value_width(panel, id, READOUT).max(MAIN_KNOB)),
            Self::Choice(id, rows) => labelled(id, choice_width(panel, id, rows)),
            Self::Divider => 1.0,
            Self::Captioned(id) => captioned_width(panel, id),
            Self::Profile | Self::Response => FILE_WIDTH,
        }
    }

    fn show(self, panel: &mut Panel, room: Rect, eq: &mut EqDialog) {
        let centred = |height: f32| Rect::from_center_size(room.center(), vec2(room.width(), height));
        match self {
            Self::Control(id) => {
                let (body, text) = labelled(panel, id, centred(KNOB + 2.0 * LINE_HEIGHT), LINE_HEIGHT);
                if id.control().kind == Kind::Switch {
                    if id == Id::AlignFollow && panel.settings.align_follow && !panel.settings.bypass {
                        let delay = axis::signed(panel.followed_ms, 2) + " ms";
                        panel.canvas.text(text.center(), Align2::CENTER_CENTER, &delay, SCALE, ACCENT);
                        panel.words(&format!("Following {delay}"), text);
                    }
                    return switch::switch(panel, id, body);
                }
                knob::knob(panel, id, body);
                value(panel, id, text, BODY);
            }
            Self::Main(id) => {
                let (body, text) = labelled(panel, id, room, 24.0);
                knob::knob(panel, id, body);
                value(panel, id, text, READOUT);
            }
            Self::Choice(id, rows) => {
                let height = (CHOICE_HEIGHT * rows.len() as f32 + 4.0).max(KNOB + LINE_HEIGHT);
                let (body, _) = labelled(panel, id, centred(LINE_HEIGHT + height), 0.0);
                let size = vec2(choice_width(panel, id, rows), body.height() - 4.0);
                choice(panel, id, Align2::CENTER_BOTTOM.anchor_size(body.center_bottom(), size), rows);
            }
            Self::Divider => {
                let rect = centred(room.height() - 12.0);
                panel.canvas.line(rect.center_top(), rect.center_bottom(), 1.0, LINE);
            }
            Self::Captioned(id) => captioned_choice(panel, id, room),
            Self::Profile => {
                let correction = panel.edits.parameters().session().correction.clone();
                let name = correction.as_ref().map_or("none", |eq| &eq.name);
                let tip = format!("Load the correction for your headphones. Loaded: {name}");
                let state = match correction.as_ref().map(|eq| eq.profile.as_ref().map(|it| it.closeness)) {
                    Some(Ok(Some(fit))) if fit.is_rough() => ("Inexact", WARNING),
                    Some(Ok(_)) => (name, MUTED),
                    Some(Err(_)) => ("Refused", WARNING),
                    None => ("None", MUTED),
                };
                eq.is_open |= file_button(panel, "Profile…", room, &tip, state);
            }
            Self::Response => {
                let loaded = panel.edits.parameters().session().room.clone();
                let is_missed = loaded.is_none() && panel.edits.position(Id::MeasuredRoom) > 0.5;
                let name = loaded.as_ref().map_or("None", |room| &room.name);
                let tip = format!("Load the responses of a measured room or head. Loaded: {name}");
                let state = (name, if is_missed { WARNING } else { MUTED });
                panel.outcome.opens_room |= file_button(panel, "Response…", room, &tip, state);
            }
        }
    }
}

/// Draws a button with a word under it on what is loaded. Returns whether the button was clicked.
fn file_button(panel: &mut Panel, label: &str, room: Rect, tip: &str, (state, ink): (&str, Color32)) -> bool {
    let button = Rect::from_center_size(room.center(), vec2(button_width(panel, label), 26.0));
    let is_clicked = text_button(panel, label, button, true, tip);
    panel.canvas.short_text(
        room.center() + vec2(0.0, 30.0),
        Align2::CENTER_CENTER,
        state,
        room.width(),
        SCALE,
        ink,
    );
    panel.words(state, button);
    is_clicked
}

/// Writes the name at the top, and returns the room for the control and that for its value.
fn labelled(panel: &Panel, id: Id, rect: Rect, value_height: f32) -> (Rect, Rect) {
    let [name, body, value] = layout::stack(rect, [LINE_HEIGHT, 0.0, value_height], 0.0, 1);
    panel.canvas.text(name.center(), Align2::CENTER_CENTER, help::label(id), BODY, panel.ink_for(id, MUTED));
    (body, value)
}

fn widths(panel: &Panel, items: &[Item]) -> Vec<f32> {
    items.iter().map(|item| item.width(panel)).collect()
}

pub fn row(panel: &mut Panel, rect: Rect, items: &[Item], eq: &mut EqDialog) {
    let widths = widths(panel, items);
    let widest = layout::width_of(&widths, GAP) + MOST_SPARE * items.len() as f32;
    let rect = rect.with_max_x(rect.left() + rect.width().min(widest));
    for (item, room) in items.iter().zip(layout::row(rect, &widths, GAP, None)) {
        item.show(panel, room, eq);
    }
}
