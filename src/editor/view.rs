//! One picture of the whole editor.

use std::sync::Arc;

use egui::Ui;

use super::canvas::Canvas;
use super::controls::{self, Panel, PresetMenu, Typing};
use super::edits::Edits;
use super::eq::EqView;
use super::meters::MeterCards;
use super::window::outbox::Outbox;
use super::{Shared, cards, header, theme};

/// The pace of pictures that neither sound nor the pointer asks for.
const PICTURE_S: f32 = 1.0 / 30.0;

pub struct View {
    shared: Shared,
    edits: Edits,
    typing: Option<Typing>,
    wants_keys: bool,
    pub presets: PresetMenu,
    pub eq: EqView,
    pub meters: MeterCards,
}

impl View {
    pub(super) fn new(shared: &Shared, outbox: Arc<Outbox>) -> Self {
        Self {
            shared: shared.clone(),
            edits: Edits::new(outbox, shared.history.clone()),
            typing: None,
            wants_keys: false,
            presets: PresetMenu::new(shared.library.clone()),
            eq: EqView::new(shared.library.clone()),
            meters: MeterCards::new(shared.feed.listen()),
        }
    }

    pub fn is_typing(&self) -> bool {
        self.typing.is_some() || self.wants_keys
    }

    /// Hidden, the view gets no picture, and no word of a button's release.
    #[cfg(any(patched, test))]
    pub fn set_visible(&mut self, context: &egui::Context, is_visible: bool) {
        self.meters.set_listening(is_visible);
        if !is_visible {
            self.edits.let_go();
            context.stop_dragging();
            context.input_mut(|input| input.pointer = Default::default());
        }
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let (window, now_s) = (ui.max_rect(), ui.input(|input| input.time));
        let is_falling = self.meters.listen(&self.shared.parameters.sounding(), now_s);
        ui.painter().rect_filled(window, 0.0, theme::BACKGROUND);

        let mut panel = Panel {
            canvas: Canvas::new(ui.painter().clone(), window),
            ui,
            now_s,
            sample_rate_hz: self.meters.sample_rate_hz(),
            settings: self.shared.parameters.sounding(),
            edits: &mut self.edits,
            typed_before: self.typing.take(),
            typing: None,
            is_covered: self.presets.is_open(),
            wants_keys: false,
            tip: None,
        };
        self.eq.take_what_has_loaded(&mut panel);
        self.meters.show(&mut panel, &mut self.eq);
        cards::show(&mut panel);
        controls::resize_handle(&mut panel, &self.shared.parameters);
        header::show(&mut panel, &mut self.presets);
        controls::tooltip(&panel);
        (self.typing, self.wants_keys) = (panel.typing, panel.wants_keys);

        if self.edits.finish_picture(now_s) || is_falling {
            ui.request_repaint_after_secs(PICTURE_S);
        }
    }
}
