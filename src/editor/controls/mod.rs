//! The widgets, and the panel that each of them draws on and answers to.

mod choice;
mod compare;
mod knob;
mod presets;
mod resize;
mod switch;
mod tooltip;
mod value;

use std::fmt::Debug;
use std::hash::Hash;

use egui::{Align2, Rect, Response, Sense, Ui, Vec2, vec2};

use super::canvas::Canvas;
use super::edits::Edits;
use super::{help, theme};
use crate::Settings;
use crate::dsp::control::Kind;
use crate::dsp::settings::Id;
pub use choice::{choice, tabs};
pub use compare::{Comparison, compare};
pub use presets::PresetMenu;
pub use resize::resize_handle;
pub use switch::warning_button;
pub use tooltip::tooltip;
pub use value::Typing;

/// The space of one knob or switch, with its name and value.
pub const CELL: Vec2 = vec2(80.0, 86.0);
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
    /// What the pointer rests on, and what to say about it.
    pub tip: Option<(Rect, &'static str)>,
}

impl Panel<'_> {
    /// No widget can take the keyboard's focus, which stays with the host.
    fn sense(&mut self, name: impl Hash + Debug, rect: Rect, sense: Sense, tip: &'static str) -> Response {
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

    fn canvas_for(&self, id: Id) -> Canvas {
        self.canvas.faded(if help::has_effect(id, &self.settings) { 1.0 } else { DIMMED })
    }
}

/// A knob or a switch, under its name.
pub fn cell(panel: &mut Panel, id: Id, rect: Rect) {
    let name_at = rect.center_top() + vec2(0.0, 8.0);
    panel.canvas_for(id).text(name_at, Align2::CENTER_CENTER, help::label(id), theme::BODY, theme::MUTED);
    let body = Rect::from_center_size(rect.center_top() + vec2(0.0, 43.0), vec2(56.0, 50.0));
    let value = Rect::from_center_size(rect.center_top() + vec2(0.0, 77.0), vec2(72.0, 18.0));
    if id.control().kind == Kind::Switch {
        switch::switch(panel, id, body, value);
    } else {
        knob::knob(panel, id, body);
        value::value(panel, id, value);
    }
}
