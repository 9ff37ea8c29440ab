//! The four cards of controls, Input, the effect, Mono safety and Output: which control stands where in them, and the
//! notices in their headings.

use egui::{Align2, Rect};

use super::canvas::CARD_MARGIN;
use super::controls::Item::{self, Choice, Control, Divider, Main, Note, Profile};
use super::controls::{self, Panel, Tone};
use super::eq::EqDialog;
use super::help;
use super::layout::{self, GAP};
use super::theme::{SCALE, WARNING};
use crate::dsp::settings::Id::*;
use crate::dsp::settings::control::Value;
use crate::parameters::session::EFFECTS;
use crate::{HeadphoneModel, Mode};

const INPUT: &[Item] =
    &[Choice(Polarity, &[1, 1, 1, 1]), Control(Align), Control(AlignFollow), Control(MonoRepair)];
const SAFETY: &[Item] = &[
    Control(BassMono),
    Control(BassMonoCutoff),
    Control(Guard),
    Control(GuardFloor),
    Choice(Phase, &[1, 1]),
];
const OUTPUT: &[Item] = &[
    Control(Mix),
    Control(AutoGain),
    Control(Output),
    Control(Balance),
    Divider,
    Choice(Monitor, &[3, 2]),
    Control(Clip),
    Control(ListenOnly),
];

fn effect_items(effect: Mode, model: HeadphoneModel) -> Vec<Item> {
    match effect {
        Mode::Widen => vec![
            Main(WidenDelay),
            Control(WidenFeedback),
            Control(WidenCrossfeed),
            Control(WidenDry),
            Divider,
            Note("The delay comb-filters the mono sum. Set Monitor to Mono to hear how much."),
        ],
        Mode::Headphones => {
            let model: &[Item] = match model {
                HeadphoneModel::Lankila => {
                    &[Main(LankilaDepth), Control(LankilaCutoff), Control(Center), Control(AdaptiveCenter)]
                }
                HeadphoneModel::Bauer => &[Main(BauerFeed), Control(BauerCutoff)],
                HeadphoneModel::Shelf => &[Main(ShelfDepth), Control(ShelfCutoff)],
                HeadphoneModel::Speakers => &[Main(SpeakerAngle)],
            };
            let rest = [Divider, Control(Room), Control(RoomSize), Divider, Control(HeadphoneEq), Profile];
            [&[Choice(Model, &[1, 1, 1, 1])], model, &rest].concat()
        }
        _ => vec![
            Main(Width),
            Control(Swap),
            Control(Spread),
            Control(MidGain),
            Control(Rotate),
            Divider,
            Control(AttackWidth),
            Control(SustainWidth),
        ],
    }
}

fn card_width(panel: &Panel, items: &[Item]) -> f32 {
    controls::row_width(panel, items) + 2.0 * CARD_MARGIN
}

/// Draws an empty card, and returns the rest of its heading's row and the room for its controls.
fn empty_card(panel: &mut Panel, rect: Rect, heading: &str) -> (Rect, Rect) {
    panel.access.section(heading);
    let (top, body) = panel.canvas.card(rect);
    (panel.canvas.heading(top, heading), body)
}

/// Draws a card with its controls, and returns the rest of its heading's row.
fn card(panel: &mut Panel, rect: Rect, heading: &str, items: &[Item], eq: &mut EqDialog) -> Rect {
    let (top, body) = empty_card(panel, rect, heading);
    controls::row(panel, body, items, eq);
    top
}

/// Draws the cards for Input and the effect.
pub fn show_upper(panel: &mut Panel, rect: Rect, eq: &mut EqDialog) {
    let [input, rest] = layout::split(rect, [card_width(panel, INPUT), 0.0], GAP, Some(1));
    let top = card(panel, input, "Input", INPUT, eq);
    if panel.settings.mono_repair_percent > 0.0 {
        linear_notice(panel, top, "repair notice", "Repair needs Linear.", Tone::Warning);
    } else if panel.settings.phase == crate::Phase::Minimum {
        controls::remark(panel, top, &format!("Mono Repair adds {}", latency(panel)));
    }

    let (mode, step) = (panel.settings.mode, panel.edits.parameters().session().chain_step);
    let effect = if mode == Mode::Chain { EFFECTS[step] } else { mode };
    let (mut top, body) = empty_card(panel, rest, &format!("{effect:?}"));
    if mode == Mode::Chain {
        top = chain_tabs(panel, top, step);
    }
    controls::row(panel, body, &effect_items(effect, panel.settings.model), eq);
    if panel.is_mono_track {
        let cure = if mode == Mode::Chain { "" } else { " Make it stereo to hear any width." };
        let text = &format!("The track's output is mono.{cure}");
        panel.canvas.text(top.right_center(), Align2::RIGHT_CENTER, text, SCALE, WARNING);
        panel.words(text, top);
        panel.access.announce(text);
    }
}

/// Draws a tab for each effect of Chain, with its switch, at the right of `row`. Returns the rest of the row.
fn chain_tabs(panel: &mut Panel, row: Rect, step: usize) -> Rect {
    let labels = EFFECTS.map(|effect| format!("{effect:?}"));
    let widths = labels.each_ref().map(|label| controls::switched_tab_width(panel, label));
    let tabs = row.with_min_x(row.right() - layout::width_of(&widths, 4.0));
    for (i, rect) in layout::split(tabs, widths, 4.0, None).into_iter().enumerate() {
        let tip = "Chain runs these effects from left to right. Click a name to see its controls.";
        if controls::switched_tab(panel, &labels[i], EFFECTS[i].switch_in_chain(), rect, i == step, tip) {
            panel.edits.parameters().session().chain_step = i;
        }
    }
    row.with_max_x(tabs.left() - GAP)
}

/// Linear's latency, with its unit.
fn latency(panel: &Panel) -> String {
    let frames = crate::Phase::Linear.latency_frames(panel.sample_rate_hz);
    format!("{:.0} ms", 1000.0 * frames as f64 / panel.sample_rate_hz)
}

/// Draws the cards for Mono safety and Output. Returns what is left of the row with Output's heading.
pub fn show_lower(panel: &mut Panel, rect: Rect, eq: &mut EqDialog) -> Rect {
    let [safety, output] =
        layout::split(rect, [SAFETY, OUTPUT].map(|items| card_width(panel, items)), GAP, None);
    let top = card(panel, safety, "Mono safety", SAFETY, eq);
    if panel.settings.phase == crate::Phase::Linear {
        controls::remark(panel, top, &format!("Latency {}", latency(panel)));
    } else if panel.settings.guard {
        linear_notice(panel, top, "linear hint", "Linear would guard better.", Tone::Quiet);
    }
    let top = card(panel, output, "Output", OUTPUT, eq);
    export_notice(panel, top)
}

fn linear_notice(panel: &mut Panel, row: Rect, name: &str, text: &str, tone: Tone) {
    if panel.settings.phase == crate::Phase::Minimum
        && controls::notice(panel, name, row, [text, "Switch"], tone, help::tip(Phase)).clicked()
    {
        panel.edits.set_number(Phase, crate::Phase::Linear.to_number());
    }
}

/// Says if a crossfeed will be in the export, or if nothing will. A click changes that. Returns the rest of the row.
fn export_notice(panel: &mut Panel, row: Rect) -> Rect {
    let is_on = panel.settings.listen_only;
    let (name, texts, tone) = match is_on {
        true => {
            ("listen only notice", ["An export will lack what you hear.", "End Listen Only"], Tone::Warning)
        }
        false if panel.settings.runs(Mode::Headphones) => {
            ("export notice", ["The crossfeed will be in the export.", "Keep it out"], Tone::Quiet)
        }
        false => return row,
    };
    let response = controls::notice(panel, name, row, texts, tone, help::tip(ListenOnly));
    panel.touch(ListenOnly, &response);
    if response.clicked() {
        panel.edits.set(ListenOnly, (!is_on).into());
    }
    row.with_max_x(panel.canvas.place_of(response.rect.min).x - 4.0)
}
