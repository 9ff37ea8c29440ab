//! The EQ view: the headphone profile's name and curve, the ways to load one, and the recent ones.

mod loader;

use std::sync::Arc;

use egui::{Align2, Rect, pos2, vec2};

use super::canvas::area;
use super::controls::{List, Panel, ROW_HEIGHT, text_button};
use super::meters::axis;
use super::theme::{ACCENT, BODY, FAINT, MUTED, SCALE, STRONG, TEXT, WARNING, WELL};
use crate::Mode;
use crate::dsp::settings::Id;
use crate::parameters::correction::Correction;
use crate::parameters::library::Library;
use loader::Loader;

const POINTS: usize = 340;

pub struct EqView {
    loader: Loader,
    refusal: String,
    recent: List,
    /// Left and right in dB, with the profile and the sample rate that they are of.
    curves: Option<(Arc<Correction>, f64, Vec<[f64; 2]>)>,
}

impl EqView {
    pub fn new(library: Library) -> Self {
        Self { loader: Loader::new(library), refusal: String::new(), recent: List::default(), curves: None }
    }

    pub fn set_window(&mut self, window: baseview::PlatformHandle) {
        self.loader.window = Some(window);
    }

    #[cfg(test)]
    pub fn is_busy(&self) -> bool {
        self.loader.is_busy()
    }

    /// In every picture, whichever view is shown.
    pub fn take_what_has_loaded(&mut self, panel: &mut Panel) {
        match self.loader.poll() {
            Some(Ok(correction)) => {
                self.refusal.clear();
                panel.edits.parameters().set_correction(Some(correction));
                panel.edits.set(Id::HeadphoneEq, 1.0);
            }
            Some(Err(refusal)) => self.refusal = refusal,
            None => {}
        }
        if self.loader.is_busy() {
            panel.ui.request_repaint_after_secs(0.05);
        }
    }

    pub fn show(&mut self, panel: &mut Panel, card: Rect, area_of_plot: Rect) {
        let correction = panel.edits.parameters().session().correction.clone();
        let plot = area_of_plot.with_max_x(area_of_plot.left() + POINTS as f32);
        panel.canvas.fill(plot, 4.0, WELL);
        axis::show(&panel.canvas, plot);
        let note = match &correction {
            None => {
                panel.canvas.heading(card, "HEADPHONE EQ");
                "Load or paste the ParametricEQ.txt that AutoEq has for your headphones."
            }
            Some(correction) => {
                let at = card.min + vec2(14.0, 16.0);
                panel.canvas.short_text(at, Align2::LEFT_CENTER, &correction.name, 290.0, STRONG, TEXT);
                self.show_curves(panel, plot, correction);
                match (panel.settings.mode.runs(Mode::Headphones), panel.settings.headphone_eq) {
                    (false, _) => "It sounds only while Mode is Headphones or Chain.",
                    (true, false) => "EQ is switched off.",
                    (true, true) => "",
                }
            }
        };
        let (words, ink) = if self.refusal.is_empty() { (note, MUTED) } else { (&*self.refusal, WARNING) };
        let canvas = &panel.canvas;
        canvas.paragraph(words, plot.width() - 24.0, BODY, ink, |size| {
            let rect = Rect::from_min_size(plot.min + vec2(12.0, 8.0), size);
            canvas.fill(rect.expand(4.0), 4.0, WELL.gamma_multiply(if words.is_empty() { 0.0 } else { 0.9 }));
            rect.min
        });
        if !self.refusal.is_empty() {
            panel.mark("refusal", plot.min);
        }
        self.show_sources(
            panel,
            area(plot.right() + 8.0, plot.top(), card.right() - plot.right() - 16.0, 24.0),
            correction,
        );
    }

    fn show_curves(&mut self, panel: &Panel, plot: Rect, correction: &Arc<Correction>) {
        let (rate_hz, x) = (panel.sample_rate_hz, |point: usize| plot.left() + point as f32 + 0.5);
        self.curves.take_if(|known| known.0 != *correction || known.1 != rate_hz);
        let (.., curves) = self.curves.get_or_insert_with(|| {
            let at = |point| correction.profile.response_db(axis::hz_at(plot, x(point)).into(), rate_hz);
            (correction.clone(), rate_hz, (0..POINTS).map(at).collect())
        });
        let furthest_db = curves.as_flattened().iter().fold(0.0, |furthest, db| db.abs().max(furthest));
        let range_db = if furthest_db > 15.0 { 30.0 } else { 15.0 };
        let y =
            |db: f64| plot.center().y - (db / range_db).clamp(-1.0, 1.0) as f32 * (plot.height() / 2.0 - 2.0);
        for db in [-0.8 * range_db, 0.0, 0.8 * range_db] {
            let label = super::meters::signed(db as f32, 0);
            panel.canvas.text(pos2(plot.left() - 5.0, y(db)), Align2::RIGHT_CENTER, &label, SCALE, FAINT);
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
                canvas.text(at, Align2::CENTER_CENTER, name, STRONG, ink);
            }
        }
    }

    fn show_sources(&mut self, panel: &mut Panel, row: Rect, correction: Option<Arc<Correction>>) {
        let (is_free, button) = (!self.loader.is_busy(), |left: f32, width: f32| {
            area(row.left() + left, row.top(), width, row.height())
        });
        if text_button(panel, "Load…", button(0.0, 54.0), is_free, "A profile in Equalizer APO's text form.")
        {
            self.loader.ask_for_file();
        }
        if text_button(panel, "Paste", button(57.0, 48.0), is_free, "A profile's text, from the clipboard.") {
            self.loader.paste();
        }
        if text_button(
            panel,
            "Remove",
            button(108.0, 58.0),
            correction.is_some(),
            "It stays among the recent ones.",
        ) {
            panel.edits.parameters().set_correction(None);
            self.refusal.clear();
        }
        let names: Vec<&str> = self.loader.recent.iter().map(|recent| &*recent.0).collect();
        let list = area(row.left(), row.bottom() + 20.0, row.width() + 10.0, 5.0 * ROW_HEIGHT);
        if !names.is_empty() {
            panel.canvas.heading(list.translate(vec2(-6.0, -24.0)), "RECENT");
        }
        let lit = correction.and_then(|correction| names.iter().position(|name| *name == correction.name));
        if let Some(row) = self.recent.show(panel, "recent", list, &names, lit).filter(|_| is_free) {
            let (name, file) = self.loader.recent[row].clone();
            self.loader.load(name, file);
        }
        if self.loader.is_busy() {
            panel.ui.request_repaint_after_secs(0.05);
        }
    }
}
