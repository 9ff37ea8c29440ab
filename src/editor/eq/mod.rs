//! The dialog for the headphone profile: its name and curve, the ways to load one, and the recent ones.

mod loader;

use std::sync::Arc;

use egui::{Align2, Color32, Rect, pos2, vec2};

use super::axis;
use super::controls::{self, Entry, Panel, button_width, text_button};
use super::layout::{self, GAP};
use super::theme::{ACCENT, BODY, MUTED, STRONG, TEXT, WARNING, WELL};
use crate::dsp::settings::Id;
use crate::parameters::correction::Correction;
use crate::parameters::library::Library;
use loader::Loader;

const POINTS: usize = 400;

fn current(panel: &Panel) -> Option<Arc<Correction>> {
    panel.edits.parameters().session().correction.clone()
}

pub struct EqDialog {
    pub is_open: bool,
    pub loader: Loader,
    refusal: String,
    /// The plotted gains of left and right in dB, with the profile and the sample rate that they are of.
    curves: Option<(Arc<Correction>, f64, Vec<[f64; 2]>)>,
}

impl EqDialog {
    pub fn new(library: Library) -> Self {
        Self { is_open: false, loader: Loader::new(library), refusal: String::new(), curves: None }
    }

    pub fn set_window(&mut self, window: baseview::PlatformHandle) {
        self.loader.chooser.window = Some(window);
    }

    #[cfg(any(test, feature = "bench"))]
    pub fn is_busy(&self) -> bool {
        self.loader.is_busy()
    }

    fn take_what_has_loaded(&mut self, panel: &mut Panel) {
        match self.loader.poll(panel, current(panel)) {
            Some(Ok(correction)) => {
                self.refusal.clear();
                panel.edits.set_correction(Some(Arc::new(correction)));
                panel.edits.set(Id::HeadphoneEq, 1.0);
            }
            Some(Err(refusal)) => (self.refusal, self.is_open) = (refusal, true),
            None => {}
        }
        if self.loader.is_busy() {
            panel.ui.request_repaint_after_secs(0.05);
        }
    }

    /// Is called in every picture, whether the dialog is open or not, so that a profile can arrive after it has
    /// closed.
    pub fn show(&mut self, panel: &mut Panel) {
        let is_picking = self.loader.chooser.picker.is_some();
        self.take_what_has_loaded(panel);
        if self.is_open && !is_picking {
            let (is_closed, is_dismissed) =
                panel.modal("Headphone EQ", vec2(760.0, 340.0), |panel, rect| self.fill(panel, rect));
            self.is_open = !is_closed && !is_dismissed;
        }
    }

    /// Draws the dialog's contents, and returns whether Close was clicked.
    fn fill(&mut self, panel: &mut Panel, rect: Rect) -> bool {
        let correction = current(panel);
        let [title, body, words, buttons] = layout::stack(rect, [18.0, 0.0, 34.0, 26.0], GAP, 1);
        let [_, plot, recent] = layout::split(body, [38.0, 0.0, 210.0], GAP, Some(1));
        let plot = plot.with_max_y(plot.bottom() - 18.0);
        panel.canvas.fill(plot, 4.0, WELL);
        axis::lines(&panel.canvas, plot);
        axis::labels(&panel.canvas, plot);
        let title = panel.canvas.heading(title, "Headphone EQ");
        if let Some(correction) = &correction {
            panel.canvas.short_text(
                title.left_center(),
                Align2::LEFT_CENTER,
                &correction.name,
                title.width(),
                STRONG,
                TEXT,
            );
            self.show_curves(panel, plot, correction);
        }
        let (text, ink) = self.remark(correction.as_deref(), panel.settings.headphone_eq);
        panel.canvas.paragraph(&text, words.width(), BODY, ink, |_| words.min);
        let name = correction.as_ref().map(|correction| format!("Loaded: {}. ", correction.name));
        let spoken = name.unwrap_or_default() + &text;
        panel.words(&spoken, words);
        panel.access.announce(&spoken);
        if ink == WARNING {
            panel.mark("refusal", words.min);
        }
        self.show_recent(panel, recent, correction.as_deref());
        self.show_buttons(panel, buttons, correction.is_some())
    }

    fn remark(&self, correction: Option<&Correction>, is_on: bool) -> (String, Color32) {
        match correction.map(|correction| correction.profile.as_ref().map(|profile| profile.closeness)) {
            _ if !self.refusal.is_empty() => (self.refusal.clone(), WARNING),
            None => {
                ("Load or paste the ParametricEQ.txt that AutoEq has for your headphones.".to_owned(), MUTED)
            }
            Some(Err(error)) => {
                (format!("The project keeps this text, but it corrects nothing: {error}."), WARNING)
            }
            Some(Ok(_)) if !is_on => ("EQ is switched off.".to_owned(), MUTED),
            Some(Ok(Some(fit))) => (
                format!(
                    "{}The filters follow the GraphicEQ within {:.2} dB RMS, from 20 Hz to 10 kHz.",
                    if fit.is_eased {
                        "A cut is too steep or too deep, and was made gentler, as the plot shows. "
                    } else {
                        ""
                    },
                    fit.error_db
                ),
                if fit.is_rough() { WARNING } else { MUTED },
            ),
            Some(Ok(None)) => (String::new(), MUTED),
        }
    }

    fn show_curves(&mut self, panel: &Panel, plot: Rect, correction: &Arc<Correction>) {
        let Ok(profile) = &correction.profile else { return };
        let (rate_hz, x) = (panel.sample_rate_hz, |point: usize| {
            plot.left() + plot.width() * point as f32 / (POINTS - 1) as f32
        });
        self.curves.take_if(|known| known.0 != *correction || known.1 != rate_hz);
        let (.., curves) = self.curves.get_or_insert_with(|| {
            let at = |point| profile.response_db(axis::hz_at(plot, x(point)).into(), rate_hz);
            (correction.clone(), rate_hz, (0..POINTS).map(at).collect())
        });
        let furthest_db = curves.as_flattened().iter().fold(0.0, |furthest, db| db.abs().max(furthest));
        let range_db = if furthest_db > 15.0 { 30.0 } else { 15.0 };
        let y =
            |db: f64| plot.center().y - (db / range_db).clamp(-1.0, 1.0) as f32 * (plot.height() / 2.0 - 2.0);
        for db in [-0.8 * range_db, 0.0, 0.8 * range_db] {
            axis::level(&panel.canvas, plot, y(db), &(axis::signed(db as f32, 0) + " dB"));
        }
        let (canvas, differ) =
            (panel.canvas_for(Id::HeadphoneEq), curves.iter().any(|[left, right]| left != right));
        for (channel, name, ink) in [(1, "R", TEXT), (0, "L", ACCENT)].into_iter().skip(usize::from(!differ))
        {
            canvas.path(
                curves.iter().enumerate().map(|(point, db)| pos2(x(point), y(db[channel]))),
                1.8,
                ink,
            );
            if differ {
                let at = plot.right_bottom() + vec2(-24.0 + 14.0 * channel as f32, -10.0);
                panel.canvas.text(at, Align2::CENTER_CENTER, name, STRONG, ink);
            }
        }
    }

    fn show_recent(&mut self, panel: &mut Panel, rect: Rect, loaded: Option<&Correction>) {
        let recent = self
            .loader
            .recent
            .iter()
            .map(|(name, _)| Entry::new(name, loaded.is_some_and(|eq| eq.name == *name)));
        let entries: Vec<Entry> = [Entry::heading("Recent")].into_iter().chain(recent).collect();
        let clicked = controls::list_in(panel, rect, egui::IdSalt::new("recent"), &entries);
        if let Some(row) = clicked.filter(|_| !self.loader.is_busy()) {
            let (name, file) = self.loader.recent[row - 1].clone();
            self.loader.load(name, file, current(panel));
        }
    }

    /// Draws the dialog's row of buttons, and returns whether Close was clicked.
    fn show_buttons(&mut self, panel: &mut Panel, row: Rect, has_profile: bool) -> bool {
        let widths = ["Load…", "Paste", "Remove", "", "Close"].map(|label| button_width(panel, label));
        let ([load, paste, remove, _, close], is_free) =
            (layout::split(row, widths, GAP, Some(3)), !self.loader.is_busy());
        if text_button(panel, "Load…", load, is_free, "A profile in Equalizer APO's text form.") {
            self.loader.ask_for_file();
        }
        if text_button(panel, "Paste", paste, is_free, "A profile's text, from the clipboard.") {
            self.loader.paste(current(panel));
        }
        if text_button(
            panel,
            "Remove",
            remove,
            has_profile && is_free,
            "It stays among the recent ones, and Undo brings it back.",
        ) {
            self.loader.keep(current(panel));
            panel.edits.set_correction(None);
            self.refusal.clear();
        }
        if self.loader.is_busy() {
            panel.ui.request_repaint_after_secs(0.05);
        }
        text_button(panel, "Close", close, true, "")
    }
}
