//! The cards of controls: Mode, the effect's main control, the strip, and what a fold has opened. `places` says which control
//! stands where.

use egui::{Align2, Rect, vec2};

use super::axis::signed;
use super::controls::{self, Item, Panel, Tone};
use super::eq::EqDialog;
use super::help;
use super::layout::{self, GAP};
use super::places::Page;
use super::theme::{FAINT, MUTED, SCALE, TEXT, TITLE};
use crate::dsp::settings::Id;
use crate::parameters::session::{EFFECTS, Fold};
use crate::{Mode, Phase};

/// The height of a card with one row of controls.
pub const ROW_HEIGHT: f32 = 108.0;

/// Draws an empty card, and returns the rest of its heading's row and the room for its controls.
fn empty_card(panel: &mut Panel, rect: Rect, heading: &str) -> (Rect, Rect) {
    panel.access.section(heading);
    let (top, body) = panel.canvas.card(rect);
    (panel.canvas.heading(top, heading), body)
}

pub fn show_mode(panel: &mut Panel, rect: Rect) {
    panel.access.section("Sound");
    let (top, body) = panel.canvas.card(rect);
    panel.canvas.heading(top, "Mode");
    controls::captioned_choice(panel, Id::Mode, body.expand2(vec2(4.0, 0.0)));
}

/// Draws the effect's main control, and beside it by how much the output is louder than the input.
pub fn show_main(panel: &mut Panel, rect: Rect, page: Page, louder_lu: Option<f64>, eq: &mut EqDialog) {
    panel.access.section(&format!("{:?}", page.effect));
    let (top, body) = panel.canvas.card(rect);
    let [knob, reading] = layout::split(top.union(body).shrink2(vec2(0.0, 4.0)), [0.0, 72.0], GAP, Some(0));
    controls::row(panel, knob, &[Item::Main(page.main())], eq);
    let (figure, ink) =
        louder_lu.map_or(("–".to_owned(), FAINT), |lu| (signed(lu as f32, 1) + " LU", TEXT));
    panel.canvas.text(reading.center() - vec2(0.0, 12.0), Align2::CENTER_CENTER, "Loudness", SCALE, MUTED);
    panel.canvas.text(reading.center() + vec2(0.0, 6.0), Align2::CENTER_CENTER, &figure, TITLE, ink);
    let tip = "How much louder the output is than the input, over three seconds. Wider sounds louder, and Auto Gain takes that back.";
    panel.explain("loudness", reading, tip);
    panel.words(&format!("Change in loudness {}", figure.replace('–', "none")), reading);
}

pub fn show_strip(panel: &mut Panel, rect: Rect, page: Page, eq: &mut EqDialog) {
    panel.access.section("Controls");
    let (top, body) = panel.canvas.card(rect);
    let top = match panel.settings.mode {
        Mode::Chain => chain_tabs(panel, top),
        effect => panel.canvas.heading(top, &format!("{effect:?}")),
    };
    controls::row(panel, body, &page.strip(), eq);
    if !export_notice(panel, top) && page.effect == Mode::Widen {
        controls::remark(panel, top, "The delay comb-filters the mono sum.");
    }
}

pub fn show_unfolded(panel: &mut Panel, rect: Rect, page: Page, fold: Fold, eq: &mut EqDialog) {
    let (top, body) = empty_card(panel, rect, &page.name_of(fold));
    controls::row(panel, body, &page.behind(fold), eq);
    if fold == Fold::Safety && panel.settings.phase == Phase::Linear {
        let latency_ms =
            1000.0 * Phase::Linear.latency_frames(panel.sample_rate_hz) as f64 / panel.sample_rate_hz;
        controls::remark(panel, top, &format!("Latency {latency_ms:.0} ms"));
    }
}

/// Draws a tab for each effect of Chain, with its switch, at the left of `row`. Returns the rest of the row.
fn chain_tabs(panel: &mut Panel, row: Rect) -> Rect {
    let (labels, step) =
        (EFFECTS.map(|effect| format!("{effect:?}")), panel.edits.parameters().session().chain_step);
    let widths = labels.each_ref().map(|label| controls::switched_tab_width(panel, label));
    let tabs = row.with_max_x(row.left() + layout::width_of(&widths, 4.0));
    for (i, rect) in layout::split(tabs, widths, 4.0, None).into_iter().enumerate() {
        let tip = "Chain runs these effects from left to right. Click a name to see its controls.";
        if controls::switched_tab(panel, &labels[i], EFFECTS[i].switch_in_chain(), rect, i == step, tip) {
            panel.edits.parameters().session().chain_step = i;
        }
    }
    row.with_min_x(tabs.right() + GAP)
}

/// Says if a crossfeed will be in the export, or if nothing will. A click changes that. Returns whether it says either.
fn export_notice(panel: &mut Panel, row: Rect) -> bool {
    let is_on = panel.settings.listen_only;
    let (name, texts, tone) = match is_on {
        true => (
            "listen only notice",
            ["An export will lack all that StereoFX does.", "End Listen Only"],
            Tone::Warning,
        ),
        false if panel.settings.runs(Mode::Headphones) => {
            ("export notice", ["The crossfeed will be exported.", "Keep all of StereoFX out"], Tone::Quiet)
        }
        false => return false,
    };
    let response = controls::notice(panel, name, row, texts, tone, help::tip(Id::ListenOnly));
    panel.touch(Id::ListenOnly, &response);
    if response.clicked() {
        panel.edits.set(Id::ListenOnly, (!is_on).into());
    }
    true
}
