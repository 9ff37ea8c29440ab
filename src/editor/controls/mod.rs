//! The widgets, and the panel that each of them draws on and answers to.

mod choice;
mod dialog;
mod gesture;
mod history;
mod knob;
mod list;
mod preset_dialog;
mod preset_menu;
mod resize;
mod switch;
mod tooltip;
mod value;

use std::fmt::Debug;
use std::hash::Hash;

use egui::{Align2, Pos2, Rect, Response, Sense, Ui, Vec2, vec2};

use super::canvas::Canvas;
use super::edits::Edits;
use super::{help, theme};
use crate::Settings;
use crate::dsp::control::Kind;
use crate::dsp::settings::Id;
pub use choice::{choice, saved_tabs, tabs};
pub use gesture::operate;
pub use history::{compare, undo_or_redo};
pub use list::{List, ROW_HEIGHT};
pub use preset_menu::PresetMenu;
pub use resize::resize_handle;
pub use switch::{text_button, warning_button};
pub use tooltip::tooltip;
pub use value::Typing;

/// The height of one knob or switch, with its name and value.
pub const CELL_HEIGHT: f32 = 80.0;
const DIMMED: f32 = 0.42;

/// Lives for one picture.
pub struct Panel<'a> {
    pub ui: &'a mut Ui,
    pub canvas: Canvas,
    pub now_s: f64,
    pub sample_rate_hz: f64,
    /// What is sounding, modulation included.
    pub settings: Settings,
    pub edits: &'a mut Edits,
    /// A field passes this on to `typing` to stay open, so one that is no longer shown closes.
    pub typed_before: Option<Typing>,
    pub typing: Option<Typing>,
    /// A menu or a dialog lies over the cards.
    pub is_covered: bool,
    /// Some other text is being typed.
    pub wants_keys: bool,
    /// What the pointer rests on, and what to say about it.
    pub tip: Option<(Rect, &'static str)>,
}

impl Panel<'_> {
    /// No widget can take the keyboard's focus, which stays with the host.
    pub fn sense(
        &mut self,
        name: impl Hash + Debug,
        rect: Rect,
        sense: Sense,
        tip: &'static str,
    ) -> Response {
        let response = self.ui.interact(self.canvas.rect(rect), egui::Id::unique(name), sense);
        if response.hovered() {
            self.tip = (!tip.is_empty()).then_some((rect, tip));
        }
        response
    }

    pub fn button(&mut self, name: impl Hash + Debug, rect: Rect, tip: &'static str) -> Response {
        self.sense(name, rect, Sense::CLICK, tip)
    }

    /// Holds a gesture open while the control is pressed, so that Touch automation lets go of it at once.
    pub fn touch(&mut self, id: Id, response: &Response) {
        if response.is_pointer_button_down_on() && self.ui.input(|input| input.pointer.primary_down()) {
            self.edits.hold(id, self.edits.position(id), self.now_s);
        }
    }

    pub fn explain(&mut self, rect: Rect, tip: &'static str) {
        self.sense(tip, rect, Sense::hover(), tip);
    }

    /// Names a sign that is only drawn, so that a test can find it.
    pub fn mark(&mut self, name: &str, at: Pos2) {
        self.sense(name, Rect::from_center_size(at, Vec2::ZERO), Sense::hover(), "");
    }

    pub fn canvas_for(&self, id: Id) -> Canvas {
        self.canvas.faded(if self.settings.is_audible(id) { 1.0 } else { DIMMED })
    }
}

/// A knob or a switch, under its name.
pub fn cell(panel: &mut Panel, id: Id, rect: Rect) {
    let name_at = rect.center_top() + vec2(0.0, 8.0);
    panel.canvas_for(id).text(name_at, Align2::CENTER_CENTER, help::label(id), theme::BODY, theme::MUTED);
    let body = Rect::from_center_size(rect.center_top() + vec2(0.0, 41.0), vec2(52.0, 46.0));
    let value = Rect::from_center_size(rect.center_top() + vec2(0.0, 72.0), vec2(rect.width() - 2.0, 16.0));
    if id.control().kind == Kind::Switch {
        switch::switch(panel, id, body, value);
    } else {
        knob::knob(panel, id, body);
        value::value(panel, id, value, theme::BODY);
    }
}

/// The one control that matters most, to be read from across the room.
pub fn main_knob(panel: &mut Panel, id: Id, centre: Pos2) {
    knob::knob(panel, id, Rect::from_center_size(centre, Vec2::splat(120.0)));
    let name_at = centre + vec2(0.0, 57.0);
    panel.canvas_for(id).text(name_at, Align2::CENTER_CENTER, id.control().name, theme::BODY, theme::MUTED);
    value::value(
        panel,
        id,
        Rect::from_center_size(centre + vec2(0.0, 84.0), vec2(176.0, 36.0)),
        theme::READOUT,
    );
}
