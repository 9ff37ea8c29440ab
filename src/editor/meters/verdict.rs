//! The verdict's card: its sentence, and under a warning a button for each cure, with the forecast and the price.

use egui::accesskit::Role;
use egui::{Align2, Rect, vec2};

use crate::Mode;
use crate::analysis::bands::roughly;
use crate::analysis::{Cure, LIMIT_DB, LiveVerdict, Statement, Stretch, Verdict, culprit_name};
use crate::dsp::settings::Id;
use crate::dsp::settings::control::Value;
use crate::editor::access::nodes;
use crate::editor::canvas::CARD_MARGIN;
use crate::editor::controls::{Panel, Tone, notice, notice_width};
use crate::editor::layout::{self, GAP};
use crate::editor::theme::{
    ACCENT, BACKGROUND, BODY, LINE, MUTED, RAISED, SCALE, STRONG, TEXT, TITLE, WARNING,
};
use crate::parameters::session::Plot;
use crate::parameters::text;

const ROW_HEIGHT: f32 = 22.0;
const MARGIN: f32 = 5.0;
/// The room within a cure's button: at either end, and between its label and its terms.
const PADDING: f32 = 7.0;
/// What makes a mono source wide.
const SPREAD: [(Id, f32); 2] = [(Id::Spread, 40.0), (Id::SpreadDetune, 12.0)];

#[derive(Default)]
pub struct VerdictCard {
    has_second_row: bool,
}

impl VerdictCard {
    /// A good verdict takes one row. The card keeps its height during a drag, so that no handle moves under the pointer.
    pub fn height(&mut self, panel: &Panel, statement: &Statement) -> f32 {
        if !panel.ui.input(|input| input.pointer.any_down()) {
            let Statement { verdict, cures, stretch, .. } = statement;
            self.has_second_row = verdict.is_warning() || !cures.is_empty() || stretch.is_some();
        }
        ROW_HEIGHT + 2.0 * MARGIN + if self.has_second_row { ROW_HEIGHT + 2.0 } else { 0.0 }
    }

    pub fn first_row(card: Rect) -> Rect {
        card.shrink2(vec2(CARD_MARGIN, MARGIN)).with_max_y(card.top() + MARGIN + ROW_HEIGHT)
    }

    /// `upper` is what is free of the card's first row.
    pub fn show(&self, panel: &mut Panel, card: Rect, mut upper: Rect, live: &mut LiveVerdict) {
        let statement @ Statement { verdict, cures, earlier, stretch } = live.statement();
        // A mono track has no side for a cure to work on.
        let cures = if panel.is_mono_track { &[] } else { &cures[..] };
        let ink = match verdict {
            _ if verdict.is_warning() => WARNING,
            Verdict::Silent | Verdict::Listening => MUTED,
            Verdict::Coloured | Verdict::OneSided { .. } => TEXT,
            _ => ACCENT,
        };
        let (font, words) = (if self.has_second_row { TITLE } else { STRONG }, sentence(*verdict, cures));
        let width = panel.canvas.short_text(
            upper.left_center(),
            Align2::LEFT_CENTER,
            &words,
            upper.width(),
            font,
            ink,
        );
        let tip = format!(
            "It warns if an octave loses over {LIMIT_DB} dB in mono for three seconds, or if the last minute shows a cause. \
             Click to listen afresh."
        );
        let response = panel.button("verdict", upper.with_max_x(upper.left() + width), &tip);
        let (mut forgets, remark) = (response.clicked(), remark(panel, statement));
        panel.access.describe(&response, || {
            let remark = if cures.is_empty() { &remark } else { "" };
            nodes::clickable(Role::Label, format!("Verdict: {words}. {remark}").replace("….", ".").trim_end())
        });
        if panel.is_mono_track {
            panel.access.announce(&remark);
        }
        if panel.access.has_screen_reader {
            panel.access.announcer.update(statement, panel.now_s);
        }
        let mut lower = Self::first_row(card).translate(vec2(0.0, ROW_HEIGHT + 2.0));
        if self.has_second_row {
            buttons(panel, lower, cures);
        }

        let mut offer = |panel: &mut Panel, name: &str, words: [&str; 2], tip: &str| {
            let is_clicked = notice(panel, name, upper, words, Tone::Quiet, tip).clicked();
            upper.max.x -= notice_width(panel, words);
            is_clicked
        };
        if live.is_held() {
            let tip = "The sound has stopped. The verdict and its cures are of what was heard. Click to clear them.";
            forgets |= offer(panel, "held", ["Held", "Listen afresh"], tip);
        }
        let has_places = verdict.is_warning() || earlier.is_some() || stretch.is_some();
        if has_places
            && panel.edits.parameters().session().plot != Plot::Map
            && offer(panel, "show the map", ["Where?", "Map"], "Shows where in the song mono loses.")
        {
            panel.edits.parameters().session().plot = Plot::Map;
        }
        if live.has_mono_input()
            && !self.has_second_row
            && let Some(changes) = spreading(panel)
        {
            let tip = format!("Sets {}. The mono sum stays as it is.", text::show_changes(&changes));
            if offer(panel, "spread offer", ["The input has no side to widen.", "Spread it"], &tip) {
                panel.edits.set_numbers(&changes);
            }
        }
        if !self.has_second_row {
            lower = upper.with_min_x(upper.left() + width + 2.0 * GAP);
        }
        if cures.is_empty() && lower.width() > 80.0 {
            let ink = if panel.is_mono_track {
                WARNING
            } else if stretch.is_some() {
                TEXT
            } else {
                MUTED
            };
            panel.canvas.short_text(
                lower.left_center(),
                Align2::LEFT_CENTER,
                &remark,
                lower.width(),
                BODY,
                ink,
            );
        }
        if forgets {
            live.forget();
        }
    }
}

/// The verdict's sentence. A cure's button has the figure of the loss, so the sentence over it has none.
fn sentence(verdict: Verdict, cures: &[Cure]) -> String {
    match verdict {
        Verdict::Loses { loss, by } if !cures.is_empty() => {
            let start = by.map_or("Loses".to_owned(), |id| format!("{} loses", culprit_name(id)));
            format!("{start} sound at {}", roughly(loss.frequency_hz()))
        }
        _ => verdict.to_string(),
    }
}

fn remark(panel: &Panel, Statement { verdict, earlier, stretch, .. }: &Statement) -> String {
    match earlier {
        _ if panel.is_mono_track => {
            "The track's output is mono. Make it stereo to hear any width.".to_owned()
        }
        _ if let Some(stretch) = stretch => advice(stretch, stretch.verdict == *verdict),
        Some(loss) => format!("Earlier it lost {loss}."),
        None if verdict.is_warning() && panel.settings.bypass => "No cure is tried in Bypass.".to_owned(),
        None if *verdict == Verdict::Silent => {
            "Play something, and StereoFX says what it loses in mono.".to_owned()
        }
        None => String::new(),
    }
}

/// The changes that would make a mono input wide, if the settings are meant to widen and make no side of it.
fn spreading(panel: &Panel) -> Option<Vec<(Id, f32)>> {
    let settings = &panel.settings;
    let to_width = match settings.mode {
        _ if panel.is_mono_track || settings.bypass => return None,
        Mode::Widen => Some((Id::Mode, Mode::Width.to_number())),
        _ if settings.is_audible(Id::Spread) && settings.spread_percent == 0.0 => None,
        _ => return None,
    };
    Some(SPREAD.into_iter().chain(to_width).collect())
}

/// What to set for a stretch, and over which times. The stretch `is_named` if the verdict says what is wrong in it.
fn advice(stretch: &Stretch, is_named: bool) -> String {
    let changes = stretch.cures.first().map(|cure| text::show_changes(&cure.changes)).unwrap_or_default();
    if is_named {
        format!("Set {changes}, but only from {}.", stretch.span())
    } else {
        format!("{stretch}. There, set {changes}.")
    }
}

fn buttons(panel: &mut Panel, row: Rect, cures: &[Cure]) {
    let canvas = panel.canvas.clone();
    let width = |cure: &Cure| {
        canvas.width_of(&cure.label, STRONG) + canvas.width_of(&cure.brief_terms(), SCALE) + 3.0 * PADDING
    };
    let wanted: Vec<f32> = cures.iter().map(width).collect();
    let whole = layout::width_of(&wanted, GAP).min(row.width());
    let places =
        layout::row(row.with_max_x(row.left() + whole), &wanted, GAP, Some(cures.len().saturating_sub(1)));
    for ((cure, button), name) in cures.iter().zip(places).zip(["cure", "second cure"]) {
        let tip =
            format!("Sets {}. Tried on what was heard: {}.", text::show_changes(&cure.changes), cure.terms());
        let response = panel.button(name, button, &tip);
        panel
            .access
            .describe(&response, || nodes::button(&format!("Cure: {}, {}", cure.label, cure.terms()), true));
        let (fill, ink) = match (name == "cure", response.hovered()) {
            (true, is_hovered) => (if is_hovered { TEXT } else { WARNING }, BACKGROUND),
            (false, is_hovered) => (if is_hovered { RAISED } else { LINE }, TEXT),
        };
        canvas.fill(button, 5.0, fill);
        let mut at = button.left_center() + vec2(PADDING, 0.0);
        at.x += canvas.text(at, Align2::LEFT_CENTER, &cure.label, STRONG, ink) + PADDING;
        canvas.short_text(at, Align2::LEFT_CENTER, &cure.brief_terms(), button.right() - at.x, SCALE, ink);
        if response.clicked() {
            panel.edits.set_numbers(&cure.changes);
            panel.access.announcer.await_outcome();
        }
    }
}
