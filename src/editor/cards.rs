//! Which control stands where. Every card keeps its place in every mode.

use egui::{Align2, Rect, pos2, vec2};

use super::canvas::area;
use super::controls::{self, CELL_HEIGHT, Panel};
use super::help;
use super::theme::{ACCENT, BACKGROUND, BODY, FAINT, LINE, MUTED, SCALE, WARNING};
use crate::dsp::settings::Id::{self, *};
use crate::{HeadphoneModel, Mode};

const MAIN: Rect = area(16.0, 52.0, 210.0, 196.0);
const EFFECT: Rect = area(234.0, 360.0, 650.0, 94.0);
const SAFETY: Rect = area(16.0, 462.0, 374.0, 108.0);
const OUTPUT: Rect = area(398.0, 462.0, 486.0, 108.0);
const EFFECTS: [Mode; 3] = [Mode::Width, Mode::Widen, Mode::Headphones];

pub fn show(panel: &mut Panel) {
    for card in [MAIN, EFFECT, SAFETY, OUTPUT] {
        panel.canvas.card(card);
    }
    let effect = shown_effect(panel);
    let main = effect_controls(panel, effect);
    controls::main_knob(panel, main, pos2(MAIN.center().x, MAIN.top() + 88.0));

    panel.canvas.heading(SAFETY, "MONO SAFETY");
    row(
        panel,
        SAFETY.left() + 12.0,
        SAFETY.top() + 24.0,
        66.0,
        &[BassMono, BassMonoCutoff, Guard, GuardFloor],
    );
    phase(panel, area(SAFETY.right() - 96.0, SAFETY.top() + 28.0, 86.0, 50.0));

    panel.canvas.heading(OUTPUT, "OUTPUT");
    export_notice(panel, area(OUTPUT.left() + 64.0, OUTPUT.top() + 5.0, 236.0, 18.0));
    row(panel, OUTPUT.left() + 4.0, OUTPUT.top() + 24.0, 60.0, &[Mix, AutoGain, Output, Balance, Clip]);
    for (id, heading, left, rows) in
        [(Polarity, "POLARITY", 306.0, [1, 2, 1]), (Monitor, "MONITOR", 394.0, [1, 2, 2])]
    {
        let rect = area(OUTPUT.left() + left, OUTPUT.top() + 28.0, 84.0, 72.0);
        panel.canvas.heading(rect.translate(vec2(-12.0, -28.0)), heading);
        controls::choice(panel, id, rect, &rows);
    }
}

/// Chain has a tab for each.
fn shown_effect(panel: &mut Panel) -> Mode {
    let mode = panel.settings.mode;
    if mode != Mode::Chain {
        panel.canvas.heading(MAIN, &format!("{mode:?}").to_uppercase());
        return mode;
    }
    let (tabs, labels) =
        (area(MAIN.left() + 4.0, MAIN.top() + 4.0, 202.0, 22.0), ["Width", "Widen", "Headphones"]);
    let help = "Chain runs all three effects in this order. Choose whose controls to show.";
    EFFECTS[controls::saved_tabs(panel, "effect", tabs, &labels, |session| &mut session.chain_view, help)]
}

/// Shows all but the main one, and returns that.
fn effect_controls(panel: &mut Panel, effect: Mode) -> Id {
    const CELL: f32 = 72.0;
    let (x, top) = (|cell: f32| EFFECT.left() + 1.0 + cell * CELL, EFFECT.top() + 7.0);
    match effect {
        Mode::Widen => {
            row(panel, x(0.1), top, CELL, &[WidenFeedback, WidenCrossfeed, WidenDry]);
            divider(panel, x(3.3), top);
            let note = "The delay comb-filters the mono sum. Set Monitor to Mono to hear how much.";
            let place = |size: egui::Vec2| pos2(x(3.6), EFFECT.center().y - size.y / 2.0);
            panel.canvas.paragraph(note, 260.0, BODY, FAINT, place);
            WidenDelay
        }
        Mode::Headphones => {
            panel.canvas.text(pos2(x(1.0), top + 8.0), Align2::CENTER_CENTER, "Model", BODY, MUTED);
            controls::choice(panel, Model, area(x(0.0) + 8.0, top + 22.0, 130.0, 54.0), &[2, 2]);
            let (main, others): (_, &[Id]) = match panel.settings.model {
                HeadphoneModel::Lankila => (LankilaDepth, &[LankilaCutoff, Center, AdaptiveCenter]),
                HeadphoneModel::Bauer => (BauerFeed, &[BauerCutoff]),
                HeadphoneModel::Shelf => (ShelfDepth, &[ShelfCutoff]),
                HeadphoneModel::Speakers => (SpeakerAngle, &[]),
            };
            row(panel, x(2.0), top, CELL - 4.0, others);
            divider(panel, x(4.9), top);
            row(panel, x(4.9), top, CELL - 2.0, &[Room, RoomSize]);
            divider(panel, x(6.95), top);
            row(panel, x(7.02), top, CELL - 2.0, &[ListenOnly, HeadphoneEq]);
            main
        }
        _ => {
            row(panel, x(0.0), top, CELL - 2.0, &[Swap, Spread, MidGain, Rotate]);
            divider(panel, x(3.88), top);
            row(panel, x(3.94), top, CELL, &[WidthLow, SplitLow, WidthMid, SplitHigh, WidthHigh]);
            Width
        }
    }
}

fn phase(panel: &mut Panel, rect: Rect) {
    panel.canvas.heading(rect.translate(vec2(-12.0, -28.0)), "PHASE");
    controls::choice(panel, Phase, rect, &[1, 1]);
    let is_linear = panel.settings.phase == crate::Phase::Linear;
    let frames = panel.settings.phase.latency_frames(panel.sample_rate_hz);
    let latency = format!("Latency {:.0} ms", 1000.0 * frames as f64 / panel.sample_rate_hz);
    panel.canvas.text(rect.center_bottom() + vec2(0.0, 17.0), Align2::CENTER_CENTER, &latency, SCALE, MUTED);
    if is_linear {
        timing(panel, area(rect.left() - 168.0, rect.top() - 23.0, 160.0, 18.0));
    } else if panel.settings.guard {
        let at = rect.left_top() + vec2(-14.0, -12.0);
        panel.canvas.text(at, Align2::RIGHT_CENTER, "Linear would guard better", SCALE, ACCENT);
        panel.mark("linear hint", at);
    }
}

fn timing(panel: &mut Panel, rect: Rect) {
    let tip = "Who moves automation by the latency. Click for Host if a change comes late, and for Plugin if it comes early. Auto goes by your DAW's name.";
    let response = panel.button("timing", rect, tip);
    if response.clicked() {
        panel.edits.parameters().choose_next_timing();
    }
    let timing = &panel.edits.parameters().timing;
    let choice =
        timing.chosen().map_or(format!("Auto ({:?})", timing.in_effect()), |timing| format!("{timing:?}"));
    panel.canvas.fill(rect, 4.0, if response.hovered() { LINE } else { egui::Color32::TRANSPARENT });
    let at = rect.right_center() - vec2(6.0, 0.0);
    let width = panel.canvas.text(at, Align2::RIGHT_CENTER, &choice, SCALE, ACCENT);
    panel.canvas.text(at - vec2(width + 6.0, 0.0), Align2::RIGHT_CENTER, "Timing", SCALE, MUTED);
}

/// Says if a crossfeed will be in the export, or if nothing will. A click changes that.
fn export_notice(panel: &mut Panel, rect: Rect) {
    let is_on = panel.settings.listen_only;
    if !is_on && !panel.settings.mode.runs(Mode::Headphones) {
        return;
    }
    let response =
        panel.button(if is_on { "listen only notice" } else { "export notice" }, rect, help::tip(ListenOnly));
    panel.touch(ListenOnly, &response);
    if response.clicked() {
        panel.edits.set(ListenOnly, (!is_on).into());
    }
    let (texts, inks) = if is_on {
        panel.canvas.fill(rect, 4.0, WARNING);
        (["Listen Only: not in the export.", "Turn off"], [BACKGROUND; 2])
    } else {
        panel.canvas.fill(rect, 4.0, if response.hovered() { LINE } else { egui::Color32::TRANSPARENT });
        (["This will be in the export.", "Keep it out"], [MUTED, ACCENT])
    };
    let [start, end] = [rect.left_center() + vec2(6.0, 0.0), rect.right_center() - vec2(6.0, 0.0)];
    panel.canvas.text(start, Align2::LEFT_CENTER, texts[0], SCALE, inks[0]);
    panel.canvas.text(end, Align2::RIGHT_CENTER, texts[1], SCALE, inks[1]);
}

fn row(panel: &mut Panel, left: f32, top: f32, cell_width: f32, ids: &[Id]) {
    for (i, &id) in ids.iter().enumerate() {
        controls::cell(panel, id, area(left + i as f32 * cell_width, top, cell_width, CELL_HEIGHT));
    }
}

fn divider(panel: &Panel, x: f32, top: f32) {
    panel.canvas.line(pos2(x, top + 5.0), pos2(x, top + 75.0), 1.0, LINE);
}
