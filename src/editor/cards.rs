//! Which control stands where. Every card keeps its place in every mode.

use egui::{Align2, Rect, pos2, vec2};

use super::canvas::area;
use super::controls::{self, CELL, Panel};
use super::theme::{ACCENT, BODY, FAINT, LINE, MUTED, SCALE, TEXT, TITLE};
use crate::dsp::linear;
use crate::dsp::settings::Id::{self, *};
use crate::{HeadphoneModel, Mode};

const EFFECT: Rect = area(16.0, 334.0, 868.0, 108.0);
const SAFETY: Rect = area(16.0, 450.0, 362.0, 118.0);
const OUTPUT: Rect = area(386.0, 450.0, 498.0, 118.0);
const EFFECTS: [Mode; 3] = [Mode::Width, Mode::Widen, Mode::Headphones];

pub fn show(panel: &mut Panel, chain_tab: &mut Mode) {
    for card in [EFFECT, SAFETY, OUTPUT] {
        panel.canvas.card(card);
    }
    let effect = effect_title(panel, chain_tab);
    effect_controls(panel, effect);

    panel.canvas.heading(SAFETY, "MONO SAFETY");
    phase(panel);
    row(panel, SAFETY.left() + 12.0, SAFETY.top() + 27.0, &[BassMono, BassMonoCutoff]);
    divider(panel, SAFETY.center().x, SAFETY.top() + 32.0);
    row(panel, SAFETY.center().x + 9.0, SAFETY.top() + 27.0, &[Guard, GuardFloor]);

    panel.canvas.heading(OUTPUT, "OUTPUT");
    row(panel, OUTPUT.left() + 12.0, OUTPUT.top() + 27.0, &[Mix, AutoGain, Output, Clip]);
    divider(panel, OUTPUT.left() + 340.0, OUTPUT.top() + 32.0);
    let monitor = area(OUTPUT.left() + 356.0, OUTPUT.top() + 30.0, 128.0, 76.0);
    panel.canvas.heading(monitor.translate(vec2(-14.0, -30.0)), "MONITOR");
    controls::choice(panel, Monitor, monitor, &[1, 2, 2]);
}

/// Returns the effect whose controls are due. Chain has a tab for each.
fn effect_title(panel: &mut Panel, chain_tab: &mut Mode) -> Mode {
    let (mode, corner) = (panel.settings.mode, EFFECT.min + vec2(14.0, 14.0));
    let summary = match mode {
        Mode::Width => "Scales the side, from mono to wider than the speakers.",
        Mode::Widen => "Pushes the channels apart with a crossed delay.",
        Mode::Headphones => "Lets each ear hear both channels, in a small room.",
        Mode::Chain => {
            let (tabs, names) =
                (area(corner.x, corner.y, 116.0, 80.0), ["1  Width", "2  Widen", "3  Headphones"]);
            let shown = EFFECTS.iter().position(|effect| effect == chain_tab).unwrap_or(0);
            let help = "Chain runs all three effects in this order. Choose whose controls to show.";
            *chain_tab = EFFECTS[controls::tabs(panel, "effect", tabs, &[1, 1, 1], &names, shown, help)];
            return *chain_tab;
        }
    };
    panel.canvas.text(corner, Align2::LEFT_TOP, &format!("{mode:?}"), TITLE, TEXT);
    panel.canvas.paragraph(summary, 120.0, SCALE, MUTED, |_| corner + vec2(0.0, 28.0));
    mode
}

fn effect_controls(panel: &mut Panel, effect: Mode) {
    let (x, top) = (|cell: f32| EFFECT.left() + 140.0 + cell * CELL.x, EFFECT.top() + 11.0);
    match effect {
        Mode::Widen => {
            row(panel, x(0.0), top, &[WidenDelay, WidenFeedback, WidenCrossfeed, WidenDry]);
            divider(panel, x(4.0), top + 5.0);
            let note = "The delay comb-filters the mono sum. Set Monitor to Mono to hear how much.";
            let place = |size: egui::Vec2| pos2(x(4.3), EFFECT.center().y - size.y / 2.0);
            panel.canvas.paragraph(note, 260.0, BODY, FAINT, place);
        }
        Mode::Headphones => {
            panel.canvas.text(pos2(x(1.0), top + 8.0), Align2::CENTER_CENTER, "Model", BODY, MUTED);
            controls::choice(panel, Model, area(x(0.0) + 6.0, top + 22.0, 148.0, 58.0), &[2, 2]);
            let own: &[Id] = match panel.settings.model {
                HeadphoneModel::Lankila => &[LankilaCutoff, LankilaDepth, Center, AdaptiveCenter],
                HeadphoneModel::Bauer => &[BauerCutoff, BauerFeed],
                HeadphoneModel::Shelf => &[ShelfCutoff, ShelfDepth],
                HeadphoneModel::Speakers => &[SpeakerAngle],
            };
            row(panel, x(2.3), top, own);
            divider(panel, x(6.7), top + 5.0);
            row(panel, x(7.0), top, &[Room, RoomSize]);
        }
        _ => {
            row(panel, x(0.0), top, &[Width, Swap, Spread, Rotate]);
            divider(panel, x(4.0), top + 5.0);
            row(panel, x(4.0), top, &[WidthLow, SplitLow, WidthMid, SplitHigh, WidthHigh]);
        }
    }
}

fn phase(panel: &mut Panel) {
    controls::choice(panel, Phase, area(SAFETY.left() + 104.0, SAFETY.top() + 5.0, 130.0, 22.0), &[2]);
    let latency_ms = 1000.0 * linear::latency_frames(panel.sample_rate_hz) as f64 / panel.sample_rate_hz;
    let (note, ink) = match panel.settings.phase {
        crate::Phase::Linear => (format!("Latency {latency_ms:.0} ms"), MUTED),
        _ if panel.settings.guard => ("Linear guards better".to_owned(), ACCENT),
        _ => ("Latency 0 ms".to_owned(), FAINT),
    };
    panel.canvas.text(SAFETY.min + vec2(242.0, 16.0), Align2::LEFT_CENTER, &note, SCALE, ink);
}

fn row(panel: &mut Panel, left: f32, top: f32, ids: &[Id]) {
    for (i, &id) in ids.iter().enumerate() {
        controls::cell(panel, id, Rect::from_min_size(pos2(left + i as f32 * CELL.x, top), CELL));
    }
}

fn divider(panel: &Panel, x: f32, top: f32) {
    panel.canvas.line(pos2(x, top), pos2(x, top + 74.0), 1.0, LINE);
}
