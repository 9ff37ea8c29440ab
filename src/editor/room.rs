//! The dialog for Measured Room's response: what is loaded, and the way to load another.

use std::sync::Arc;

use egui::{Align2, Rect, vec2};

use super::background::Background;
use super::controls::{Panel, button_width, text_button};
use super::file_dialog::FileChooser;
use super::layout::{self, GAP};
use super::theme::{BODY, MUTED, STRONG, TEXT, WARNING};
use crate::dsp::settings::Id;
use crate::parameters::response;
use crate::parameters::room::Room;

const TITLE: &str = "Measured Room";
const KINDS: &str =
    "Load the responses of a room or a head: a WAV with 4 channels, one of HeSuVi's, or a SOFA file.";

#[derive(Default)]
pub struct RoomDialog {
    pub chooser: FileChooser,
    is_open: bool,
    reading: Background<Result<Room, String>>,
    refusal: String,
}

impl RoomDialog {
    pub fn is_busy(&self) -> bool {
        self.chooser.is_busy() || self.reading.is_busy()
    }

    /// Is called in every picture, so that a response can arrive after the dialog has closed.
    pub fn show(&mut self, panel: &mut Panel) {
        self.is_open |= panel.outcome.opens_room;
        let is_picking = self.chooser.picker.is_some();
        if let Some(file) = self.chooser.show(panel) {
            let angle_degrees = panel.settings.speaker_angle_degrees;
            self.reading.start(move || {
                let name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
                let response = response::read(&file, angle_degrees);
                Ok(Room::new(
                    name.clone(),
                    response.map_err(|cause| format!("{name} was not loaded: {cause}."))?,
                ))
            });
        }
        match self.reading.take_result() {
            Some(Ok(room)) => {
                self.refusal.clear();
                self.is_open |= room.response.is_shortened();
                panel.edits.set_room(Some(Arc::new(room)));
                panel.edits.set(Id::MeasuredRoom, 1.0);
            }
            Some(Err(refusal)) => (self.refusal, self.is_open) = (refusal, true),
            None => {}
        }
        if self.is_open && !is_picking {
            let (is_closed, is_dismissed) =
                panel.modal(TITLE, vec2(560.0, 190.0), |panel, rect| self.fill(panel, rect));
            self.is_open = !is_closed && !is_dismissed;
        }
        if self.is_busy() {
            panel.ui.request_repaint_after_secs(0.05);
        }
    }

    /// Draws the dialog's contents, and returns whether Close was clicked.
    fn fill(&mut self, panel: &mut Panel, rect: Rect) -> bool {
        let room = panel.edits.parameters().session().room.clone();
        let [title, words, angle, buttons] = layout::stack(rect, [18.0, 0.0, 22.0, 26.0], GAP, 1);
        let (title, name) = (panel.canvas.heading(title, TITLE), room.as_ref().map_or("", |room| &room.name));
        panel.canvas.short_text(title.left_center(), Align2::LEFT_CENTER, name, title.width(), STRONG, TEXT);
        let (text, ink) = match &room {
            _ if !self.refusal.is_empty() => (self.refusal.clone(), WARNING),
            Some(room) if room.response.is_shortened() => (response::SHORTENED.to_owned(), WARNING),
            Some(room) => {
                let milliseconds = 1000.0 * room.response.seconds();
                (
                    format!(
                        "It lasts {milliseconds:.0} ms, and takes the place of Room and the crossfeed. The project keeps it."
                    ),
                    MUTED,
                )
            }
            None => (KINDS.to_owned(), MUTED),
        };
        panel.canvas.paragraph(&text, words.width(), BODY, ink, |_| words.min);
        let spoken = if name.is_empty() { text } else { format!("Loaded: {name}. {text}") };
        panel.words(&spoken, words);
        panel.access.announce(&spoken);

        let degrees = panel.settings.speaker_angle_degrees;
        let remark = format!(
            "A SOFA file is read at ±{degrees:.0}°, which is the Speaker Angle of the model Speakers."
        );
        panel.canvas.text(angle.left_center(), Align2::LEFT_CENTER, &remark, BODY, MUTED);
        panel.words(&remark, angle);

        let widths = ["Load…", "Remove", "", "Close"].map(|label| button_width(panel, label));
        let [load, remove, _, close] = layout::split(buttons, widths, GAP, Some(2));
        if text_button(panel, "Load…", load, !self.is_busy(), KINDS) {
            self.chooser.ask("Load a room's response", "Responses", &["wav", "sofa", "WAV", "SOFA"]);
        }
        if text_button(panel, "Remove", remove, room.is_some() && !self.is_busy(), "Undo brings it back.") {
            panel.edits.set_room(None);
            panel.edits.set(Id::MeasuredRoom, 0.0);
            self.refusal.clear();
        }
        text_button(panel, "Close", close, true, "")
    }
}
