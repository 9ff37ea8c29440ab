//! The verdict's card: its sentence, and under that a button for each cure, with the forecast and the price.

use egui::accesskit::Role;
use egui::{Align2, Rect, vec2};

use crate::analysis::{Cure, LIMIT_DB, LiveVerdict, Statement, Stretch, Verdict};
use crate::editor::access::nodes;
use crate::editor::canvas::CARD_MARGIN;
use crate::editor::controls::{Panel, Tone, notice};
use crate::editor::layout::{self, GAP};
use crate::editor::theme::{
    ACCENT, BACKGROUND, BODY, LINE, MUTED, RAISED, SCALE, STRONG, TEXT, TITLE, WARNING,
};
use crate::parameters::text;

const ROW_HEIGHT: f32 = 22.0;
const MARGIN: f32 = 7.0;
pub const HEIGHT: f32 = 2.0 * (ROW_HEIGHT + MARGIN) + 2.0;
/// The room within a cure's button: at either end, and between its label and its terms.
const PADDING: f32 = 7.0;

pub fn show(panel: &mut Panel, card: Rect, live: &mut LiveVerdict) {
    panel.canvas.card(card);
    let [upper, lower] = layout::stack(card.shrink2(vec2(CARD_MARGIN, MARGIN)), [ROW_HEIGHT; 2], 2.0, 0);
    let Statement { verdict, cures, earlier, stretch } = live.statement();
    // A mono track has no side for a cure to work on.
    let cures = if panel.is_mono_track { &[] } else { &cures[..] };
    let ink = match verdict {
        _ if verdict.is_warning() => WARNING,
        Verdict::Silent | Verdict::Listening => MUTED,
        Verdict::Coloured | Verdict::OneSided { .. } => TEXT,
        _ => ACCENT,
    };
    let width = panel.canvas.text(upper.left_center(), Align2::LEFT_CENTER, &verdict.to_string(), TITLE, ink);
    let tip = format!(
        "It warns if an octave loses over {LIMIT_DB} dB in mono for three seconds, or if the last minute shows a cause. \
         Click to listen afresh."
    );
    let response = panel.button("verdict", upper.with_max_x(upper.left() + width), &tip);
    let mut forgets = response.clicked();

    let remark = match earlier {
        _ if let Some(stretch) = stretch => advice(stretch, stretch.verdict == *verdict),
        Some(loss) => format!("Earlier in the last minute it lost {loss}."),
        None if verdict.is_warning() && panel.settings.bypass => "No cure is tried in Bypass.".to_owned(),
        None if *verdict == Verdict::Silent => {
            "Play something, and StereoFX says what it loses in mono.".to_owned()
        }
        None if *verdict == Verdict::Safe => {
            format!("No audible octave loses over {LIMIT_DB} dB in the last three seconds.")
        }
        None => String::new(),
    };
    panel.access.describe(&response, || {
        let remark = if cures.is_empty() { &remark } else { "" };
        nodes::clickable(Role::Label, format!("Verdict: {verdict}. {remark}").replace("….", ".").trim_end())
    });
    if panel.access.has_screen_reader {
        panel.access.announcer.update(live.statement(), panel.now_s);
    }
    if cures.is_empty() {
        let ink = if stretch.is_some() { TEXT } else { MUTED };
        panel.canvas.short_text(lower.left_center(), Align2::LEFT_CENTER, &remark, lower.width(), BODY, ink);
    }
    buttons(panel, lower, cures);
    if live.is_held() {
        let tip =
            "The sound has stopped. The verdict and its cures are of what was heard. Click to clear them.";
        forgets |= notice(panel, "held", upper, ["Held", "Listen afresh"], Tone::Quiet, tip).clicked();
    }
    if forgets {
        live.forget();
    }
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
        canvas.width_of(&cure.label, STRONG) + canvas.width_of(&cure.terms(), SCALE) + 3.0 * PADDING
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
        canvas.short_text(at, Align2::LEFT_CENTER, &cure.terms(), button.right() - at.x, SCALE, ink);
        if response.clicked() {
            panel.edits.set_numbers(&cure.changes);
            panel.access.announcer.await_outcome();
        }
    }
}
