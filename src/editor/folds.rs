//! The bar of folds: a button for each, and a chip for each control that is out of sight and changes the sound.

use egui::accesskit::Role;
use egui::{Align2, Rect, vec2};

use super::access::nodes;
use super::canvas::area;
use super::controls::{self, Panel, Tone};
use super::help;
use super::places::{Page, Place};
use super::theme::{ACCENT, BACKGROUND, BODY, CARD, LINE, MUTED, RAISED, SCALE, TEXT};
use crate::dsp::settings::Id;
use crate::dsp::settings::control::Value;
use crate::parameters::session::{Fold, Plot};
use crate::parameters::text;
use crate::{Phase, Settings};

const ROW_HEIGHT: f32 = 22.0;
const GAP: f32 = 4.0;
const PADDING: f32 = 8.0;
const ARROW: f32 = 12.0;

enum Entry {
    Fold(Fold, String),
    /// An offer of Linear: its name, its words and its tone.
    Linear(&'static str, [&'static str; 2], Tone),
    Chip(Id, Place, String),
}

/// The bar's entries, each with its room, counted from the bar's corner. They wrap as words do.
pub struct Bar(Vec<(Entry, Rect)>);

impl Bar {
    pub fn lay_out(panel: &Panel, page: Page, width: f32) -> Self {
        let folds = Fold::ALL.into_iter().filter(|&fold| !page.behind(fold).is_empty());
        let folds = folds.map(|fold| Entry::Fold(fold, page.name_of(fold)));
        let mut at = vec2(0.0, 0.0);
        let place = |entry: Entry| {
            let size = match &entry {
                Entry::Fold(_, name) => panel.canvas.width_of(name, BODY) + ARROW + 2.0 * PADDING,
                Entry::Linear(_, words, _) => controls::notice_width(panel, *words),
                Entry::Chip(.., words) => panel.canvas.width_of(words, SCALE) + 2.0 * PADDING,
            };
            if at.x + size > width {
                at = vec2(0.0, at.y + ROW_HEIGHT + GAP);
            }
            let room = area(at.x, at.y, size, ROW_HEIGHT);
            at.x += size + GAP;
            (entry, room)
        };
        Self(folds.chain(offer_of_linear(&panel.settings)).chain(chips(panel)).map(place).collect())
    }

    pub fn height(&self) -> f32 {
        self.0.last().map_or(ROW_HEIGHT, |last| last.1.bottom())
    }

    pub fn show(self, panel: &mut Panel, rect: Rect) {
        panel.access.section("More controls");
        panel.canvas.fill(rect.expand(GAP), 0.0, BACKGROUND);
        for (entry, room) in self.0 {
            let room = room.translate(rect.min.to_vec2());
            match entry {
                Entry::Fold(fold, name) => fold_button(panel, fold, &name, room),
                Entry::Linear(name, words, tone) => {
                    panel.canvas.fill(room, 5.0, CARD);
                    if controls::notice(panel, name, room, words, tone, help::tip(Id::Phase)).clicked() {
                        panel.edits.set_number(Id::Phase, Phase::Linear.to_number());
                    }
                }
                Entry::Chip(id, place, words) => chip(panel, id, place, &words, room),
            }
        }
    }
}

fn offer_of_linear(settings: &Settings) -> Option<Entry> {
    match settings.phase {
        Phase::Minimum if settings.mono_repair_percent > 0.0 => {
            Some(Entry::Linear("repair notice", ["Repair needs Linear.", "Switch"], Tone::Warning))
        }
        Phase::Minimum if settings.guard => {
            Some(Entry::Linear("linear hint", ["Linear would guard better.", "Switch"], Tone::Quiet))
        }
        _ => None,
    }
}

fn chips(panel: &Panel) -> Vec<Entry> {
    // The chips stay in Bypass, so that comparing moves nothing on the screen.
    let settings = Settings { bypass: false, ..panel.settings };
    let (shown_step, unfolded, plot) = {
        let session = panel.edits.parameters().session();
        (session.chain_step, session.unfolded, session.plot)
    };
    let chip = |id: Id| {
        let place = Place::of(id, &settings, shown_step);
        let is_in_sight = match place {
            Place::Header => true,
            Place::Bands => plot == Plot::Bands,
            Place::Page { chain_step, fold } => {
                chain_step == shown_step && (fold.is_none() || fold == unfolded)
            }
        };
        let words =
            || format!("{} {}", id.control().name, text::show_briefly(id.control(), settings.number(id)));
        (!is_in_sight).then(|| Entry::Chip(id, place, words()))
    };
    text::audible_changes(&settings).filter_map(chip).collect()
}

fn fold_button(panel: &mut Panel, fold: Fold, name: &str, rect: Rect) {
    let tip = match fold {
        Fold::Effect => "The rest of this effect's controls.",
        Fold::Input => "Cures for sound that cancels already: Polarity, Align and Mono Repair.",
        Fold::Safety => "The settings of Bass Mono and Mono Guard, and Phase.",
        Fold::Output => "The rest of the output's controls, such as Balance, Clip and Listen Only.",
    };
    let response = panel.button(&format!("Fold: {fold:?}"), rect, tip);
    let is_open = panel.edits.parameters().session().unfolded == Some(fold);
    panel.access.describe(&response, || nodes::lit(Role::Button, &format!("Show {name}"), is_open));
    let (fill, ink) = match (is_open, response.hovered()) {
        (true, _) => (RAISED, TEXT),
        (false, true) => (LINE, TEXT),
        (false, false) => (CARD, MUTED),
    };
    panel.canvas.fill(rect, 5.0, fill);
    panel.canvas.text(rect.left_center() + vec2(PADDING, 0.0), Align2::LEFT_CENTER, name, BODY, ink);
    let (middle, way) = (rect.right_center() - vec2(PADDING + 3.0, 0.0), if is_open { 2.0 } else { -2.0 });
    panel.canvas.path([vec2(-3.5, -way), vec2(0.0, way), vec2(3.5, -way)].map(|to| middle + to), 1.3, ink);
    if response.clicked() {
        panel.edits.parameters().session().unfold((!is_open).then_some(fold));
        panel.ui.request_repaint();
    }
}

fn chip(panel: &mut Panel, id: Id, place: Place, words: &str, rect: Rect) {
    let name = id.control().name;
    let response =
        panel.button(&format!("{name} chip"), rect, &format!("{name} is off its default. Click to show it."));
    panel.access.describe(&response, || nodes::button(&format!("{words}, show it"), true));
    panel.canvas.fill(rect, ROW_HEIGHT / 2.0, if response.hovered() { LINE } else { CARD });
    panel.canvas.text(rect.center(), Align2::CENTER_CENTER, words, SCALE, ACCENT);
    if response.clicked() {
        let mut session = panel.edits.parameters().session();
        match place {
            Place::Page { chain_step, fold } => {
                session.chain_step = chain_step;
                fold.into_iter().for_each(|fold| session.unfold(Some(fold)));
            }
            _ => session.plot = Plot::Bands,
        }
        panel.ui.request_repaint();
    }
}
