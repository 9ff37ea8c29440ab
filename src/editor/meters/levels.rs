//! The output's peaks with the clip light, and what Mono Guard and Auto Gain are doing.

use egui::{Align2, Rect, pos2, remap_clamp};

use super::signed;
use crate::editor::canvas::area;
use crate::editor::controls::Panel;
use crate::editor::theme::{ACCENT, BACKGROUND, FAINT, HEADING, MUTED, SCALE, STRONG, WARNING, WELL};
use crate::meter::peaks::Peaks;

pub fn show(panel: &mut Panel, card: Rect, peaks: &mut Peaks, [guard_db, auto_gain_db]: [f32; 2]) {
    let tip = "The output's peaks, in dBFS. The light stays on once they pass 0; click to clear it.";
    if panel.button("peaks", card.with_max_y(card.top() + 210.0), tip).clicked() {
        peaks.has_clipped = false;
    }
    let (canvas, left) = (&panel.canvas, card.left() + 10.0);
    canvas.heading(card.translate(egui::vec2(-4.0, 0.0)), "PEAK");
    let light = area(left + 36.0, card.top() + 8.0, 36.0, 16.0);
    let (fill, ink) =
        if peaks.has_clipped { (WARNING, BACKGROUND) } else { (WELL, FAINT.gamma_multiply(0.6)) };
    canvas.fill(light, 3.0, fill);
    canvas.text(light.center(), Align2::CENTER_CENTER, "CLIP", HEADING, ink);

    let y = |level_db: f32| remap_clamp(level_db, -54.0..=6.0, card.top() + 196.0..=card.top() + 30.0);
    for mark_db in [0.0, -12.0, -24.0, -36.0, -48.0] {
        canvas.text(pos2(left + 28.0, y(mark_db)), Align2::RIGHT_CENTER, &signed(mark_db, 0), SCALE, FAINT);
    }
    for ((level_db, x), name) in
        peaks.levels_db.into_iter().zip([light.left(), light.left() + 20.0]).zip(["L", "R"])
    {
        let span = |from_db: f32, to_db: f32| {
            Rect::from_x_y_ranges(x..=x + 16.0, y(to_db.max(from_db))..=y(from_db))
        };
        canvas.fill(span(-54.0, 6.0), 2.0, WELL);
        canvas.fill(span(0.0, 6.0), 2.0, WARNING.gamma_multiply(0.07));
        for (bar, colour) in [(span(-54.0, level_db.min(0.0)), ACCENT), (span(0.0, level_db), WARNING)] {
            if bar.height() > 0.0 {
                canvas.fill(bar, 0.0, colour);
            }
        }
        canvas.text(pos2(x + 8.0, card.top() + 205.0), Align2::CENTER_CENTER, name, SCALE, FAINT);
    }

    let is_active = !panel.settings.bypass;
    let guard = (panel.settings.guard && is_active).then_some(guard_db);
    let tip = "How far Mono Guard is turning the side down.";
    gain(panel, area(left, card.top() + 218.0, 72.0, 34.0), "Mono Guard", guard, tip);
    let auto_gain = (panel.settings.auto_gain && is_active).then_some(auto_gain_db);
    let tip = "The gain with which Auto Gain matches the input's loudness.";
    gain(panel, area(left, card.top() + 258.0, 72.0, 34.0), "Auto Gain", auto_gain, tip);
}

fn gain(panel: &mut Panel, rect: Rect, name: &str, gain_db: Option<f32>, tip: &'static str) {
    let (text, ink) =
        gain_db.map_or(("Off".to_owned(), FAINT), |gain_db| (signed(gain_db, 1) + " dB", ACCENT));
    panel.canvas.text(rect.left_top(), Align2::LEFT_TOP, name, SCALE, MUTED);
    panel.canvas.text(pos2(rect.left(), rect.top() + 15.0), Align2::LEFT_TOP, &text, STRONG, ink);
    panel.explain(rect, tip);
}
