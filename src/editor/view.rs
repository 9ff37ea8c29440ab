//! One picture of the whole editor.

use std::sync::Arc;

use egui::Ui;

use super::canvas::Canvas;
use super::controls::{self, Panel, Typing};
use super::edits::Edits;
use super::header::Header;
use super::meters::MeterCards;
use super::window::outbox::Outbox;
use super::{Shared, cards, theme};
use crate::Mode;

/// The pace of pictures that neither sound nor the pointer asks for.
const PICTURE_S: f32 = 1.0 / 30.0;

pub struct View {
    shared: Shared,
    edits: Edits,
    typing: Option<Typing>,
    header: Header,
    meters: MeterCards,
    /// Whose controls Chain shows.
    chain_tab: Mode,
}

impl View {
    pub(super) fn new(shared: &Shared, outbox: Arc<Outbox>) -> Self {
        Self {
            shared: shared.clone(),
            edits: Edits::new(outbox),
            typing: None,
            header: Header::default(),
            meters: MeterCards::new(shared.feed.listen()),
            chain_tab: Mode::Width,
        }
    }

    pub fn is_typing(&self) -> bool {
        self.typing.is_some()
    }

    pub fn show(&mut self, ui: &mut Ui) {
        let (window, now_s) = (ui.max_rect(), ui.input(|input| input.time));
        let is_falling = self.meters.listen(now_s);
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
            tip: None,
        };
        self.meters.show(&mut panel);
        cards::show(&mut panel, &mut self.chain_tab);
        controls::resize_handle(&mut panel, &self.shared.parameters);
        self.header.show(&mut panel, &self.shared.comparison);
        controls::tooltip(&panel);
        self.typing = panel.typing;

        if self.edits.finish_picture(now_s) || is_falling {
            ui.request_repaint_after_secs(PICTURE_S);
        }
    }
}
