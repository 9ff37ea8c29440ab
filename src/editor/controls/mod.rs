//! The widgets, and the panel that each of them draws on and answers to.

mod choice;
mod context_menu;
mod dialog;
mod gesture;
mod history;
mod item;
mod knob;
mod menu;
mod notice;
mod preset_dialog;
mod preset_menu;
mod resize;
mod settings_menu;
mod switch;
mod value;

use egui::{Color32, Rect, Response, Sense, Ui, Vec2};

use super::access::{Access, Order};
use super::canvas::Canvas;
use super::edits::Edits;
use super::window::host_menu::HostMenu;
use super::{help, theme};
use crate::Settings;
use crate::dsp::settings::Id;
pub use choice::{captioned_choice, captioned_width, choice, choice_width, tabs, tabs_width};
pub use dialog::Dialog;
pub use gesture::{notches, operate};
pub use history::{compare, copy_to_other, undo_or_redo};
pub use item::{Item, row};
pub use menu::{Entry, ROW_HEIGHT, list, list_in, scroll};
pub use notice::{Tone, notice, notice_width, remark};
pub use preset_menu::PresetMenu;
pub use resize::resize_handle;
pub use settings_menu::settings_menu;
pub use switch::{button_width, small_switch, switched_tab, switched_tab_width, text_button, warning_button};
pub use value::{Typing, value, value_width};

/// The height of a control's label, and of its value.
const LINE_HEIGHT: f32 = 16.0;
const DIMMED: f32 = 0.42;

/// What the widgets leave for the view, in one picture.
#[derive(Default)]
pub struct Outcome {
    /// The field that a value is being typed in. A field passes itself on here to stay open, so one that is no longer
    /// shown closes.
    pub typing: Option<Typing>,
    /// Some text other than a control's value is being typed.
    pub wants_keys: bool,
    /// The button for Measured Room's dialog was clicked.
    pub opens_room: bool,
    /// The line of help about what the pointer is on.
    pub tip: String,
    /// A warning about the project, for the line of help while there is no tip.
    pub warning: Option<String>,
}

/// What a widget draws on and answers to. A panel lives for one picture.
pub struct Panel<'a> {
    pub ui: &'a mut Ui,
    pub canvas: Canvas,
    pub now_s: f64,
    pub sample_rate_hz: f64,
    /// The settings that are sounding, modulation included.
    pub settings: Settings,
    /// The track has one output.
    pub is_mono_track: bool,
    /// The delay that Align is undoing, which Follow may have found.
    pub followed_ms: f32,
    pub edits: &'a mut Edits,
    pub access: &'a mut Access,
    pub host_menu: &'a HostMenu,
    pub typed_before: Option<Typing>,
    /// A menu is open, and a click beside it only closes it.
    pub is_covered: bool,
    pub outcome: &'a mut Outcome,
}

impl Panel<'_> {
    /// Lets a rectangle take the pointer, under a name by which tests find it. No widget takes egui's focus,
    /// since that would keep Space from the host.
    pub fn sense(&mut self, name: &str, rect: Rect, sense: Sense, tip: &str) -> Response {
        let sense = if self.is_covered { Sense::hover() } else { sense };
        let response = self.ui.interact(self.canvas.rect(rect), egui::Id::unique(name), sense);
        if response.hovered() && !tip.is_empty() {
            tip.clone_into(&mut self.outcome.tip);
        }
        self.access.explain(&response, || tip.to_owned());
        response
    }

    pub fn button(&mut self, name: &str, rect: Rect, tip: &str) -> Response {
        self.sense(name, rect, Sense::CLICK, tip)
    }

    /// Gives a parameter's widget its help and its menu. It also holds a gesture open while the widget is pressed, so
    /// that Touch automation lets go of it at once.
    pub fn touch(&mut self, id: Id, response: &Response) {
        self.explain_and_offer(id, response);
        if response.is_pointer_button_down_on() && self.ui.input(|input| input.pointer.primary_down()) {
            self.edits.hold(id, self.edits.position(id), self.now_s);
        }
    }

    fn explain_and_offer(&mut self, id: Id, response: &Response) {
        if response.hovered() {
            self.outcome.tip = help::line(id, &self.settings);
        }
        // A screen reader has spoken the name already.
        let name = id.control().name;
        self.access
            .explain(response, || help::line(id, &self.settings).replacen(&format!("{name}: "), "", 1));
        if self.access.order_for(response) == Some(Order::Reset) {
            self.edits.set_number(id, id.control().default);
        }
        context_menu::show(self, id, response);
    }

    /// Offers a warning for the line of help. The first warning of a picture is the one that is shown.
    pub fn warn(&mut self, warning: String) {
        self.outcome.warning.get_or_insert(warning);
    }

    pub fn explain(&mut self, name: &str, rect: Rect, tip: &str) -> Response {
        self.sense(name, rect, Sense::hover(), tip)
    }

    /// Tells a screen reader of words that are drawn here.
    pub fn words(&mut self, words: &str, rect: Rect) {
        self.access.describe_words(words, self.canvas.rect(rect));
    }

    /// Names a sign that is only drawn, so that a test can find it.
    pub fn mark(&mut self, name: &str, at: egui::Pos2) {
        self.explain(name, Rect::from_center_size(at, Vec2::ZERO), "");
    }

    /// The canvas for a control's shapes, which fade while the control cannot be heard.
    pub fn canvas_for(&self, id: Id) -> Canvas {
        self.canvas.faded(if help::is_ready(id, &self.settings) { 1.0 } else { DIMMED })
    }

    /// The colour for a control's text, which must stay readable while the control cannot be heard.
    pub fn ink_for(&self, id: Id, ink: Color32) -> Color32 {
        if help::is_ready(id, &self.settings) { ink } else { theme::FAINT }
    }

    /// Takes room of this size in one of egui's containers, and hands it to `show` with a panel that draws there.
    pub fn inside<R>(&mut self, ui: &mut Ui, size: Vec2, show: impl FnOnce(&mut Panel, Rect) -> R) -> R {
        let room = ui.allocate_space(size * self.canvas.zoom).1;
        let mut panel = Panel {
            canvas: self.canvas.moved(ui.painter().clone(), room.min),
            ui,
            edits: self.edits,
            access: self.access,
            outcome: self.outcome,
            typed_before: None,
            is_covered: false,
            ..*self
        };
        show(&mut panel, Rect::from_min_size(egui::Pos2::ZERO, size))
    }

    /// Shows a dialog over the whole editor. Returns what `show` does, and whether the user has dismissed it, by a
    /// click beside it or by Escape.
    pub fn modal<R>(
        &mut self,
        name: &str,
        size: Vec2,
        show: impl FnOnce(&mut Panel, Rect) -> R,
    ) -> (R, bool) {
        let modal =
            egui::Modal::new(egui::Id::unique((name, "dialog"))).frame(theme::frame(self.canvas.zoom));
        self.access.open_dialog(name);
        let shown =
            modal.backdrop_color(theme::BACKGROUND.gamma_multiply(0.75)).show(&self.ui.ctx().clone(), |ui| {
                self.inside(ui, size, |panel, rect| show(panel, rect.shrink(12.0)))
            });
        self.access.close();
        let is_dismissed = shown.backdrop_response.clicked() || self.access.is_escaping();
        (shown.inner, is_dismissed)
    }
}
