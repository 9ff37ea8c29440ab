//! The peaks of what leaves the plugin, with the highest so far, and what Mono Guard and Auto Gain are doing while they are on.

use egui::accesskit::Role;
use egui::{Align2, Rect, pos2, remap_clamp};

use crate::Settings;
use crate::editor::access::nodes;
use crate::editor::axis::signed;
use crate::editor::canvas::CARD_MARGIN;
use crate::editor::controls::Panel;
use crate::editor::layout;
use crate::editor::theme::{ACCENT, BACKGROUND, FAINT, MUTED, SCALE, STRONG, TEXT, WARNING, WELL};
use crate::meter::peaks::Peaks;

pub fn width(panel: &Panel) -> f32 {
    panel.canvas.width_of("Mono Guard", SCALE) + 2.0 * CARD_MARGIN + 4.0
}

pub fn show(panel: &mut Panel, card: Rect, peaks: &mut Peaks, [guard_db, auto_gain_db]: [f32; 2]) {
    let (top, body) = panel.canvas.card(card);
    let Settings { guard, auto_gain, bypass, .. } = panel.settings;
    let [guard_height, auto_gain_height] = [guard, auto_gain].map(|is_on| if is_on { 32.0 } else { -4.0 });
    let [held, bars, names, guard_rect, auto_gain_rect] =
        layout::stack(body, [20.0, 0.0, 12.0, guard_height, auto_gain_height], 4.0, 1);
    let tip = "The peaks of what leaves the plugin, and the highest so far, which is amber over 0 dBFS. Click to reset it.";
    let response = panel.button("peaks", top.union(names), tip);
    if response.clicked() {
        peaks.held = 0.0;
    }
    let canvas = &panel.canvas;
    canvas.heading(top, "Peak");
    let (fill, ink) = if peaks.held > 1.0 { (WARNING, BACKGROUND) } else { (WELL, TEXT) };
    let figure =
        if peaks.held < 1e-4 { "–".to_owned() } else { signed(20.0 * peaks.held.log10(), 1) + " dB" };
    panel.access.describe(&response, || {
        nodes::clickable(Role::Label, &format!("Highest peak {}", figure.replace('–', "none")))
    });
    canvas.fill(held, 4.0, fill);
    canvas.text(held.center(), Align2::CENTER_CENTER, &figure, STRONG, ink);

    let y = |level_db: f32| remap_clamp(level_db, -54.0..=6.0, bars.bottom()..=bars.top());
    let lefts = [bars.right() - 36.0, bars.right() - 16.0];
    for mark_db in
        [0.0, -12.0, -24.0, -36.0, -48.0].into_iter().step_by(if bars.height() < 80.0 { 4 } else { 1 })
    {
        canvas.text(
            pos2(lefts[0] - 6.0, y(mark_db)),
            Align2::RIGHT_CENTER,
            &signed(mark_db, 0),
            SCALE,
            FAINT,
        );
    }
    for ((level_db, x), name) in peaks.levels_db.into_iter().zip(lefts).zip(["L", "R"]) {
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
        canvas.text(pos2(x + 8.0, names.center().y), Align2::CENTER_CENTER, name, SCALE, FAINT);
    }

    panel.mark("right peak", pos2(lefts[1] + 8.0, y(-48.0)));

    let unless_bypassed = |gain_db| if bypass { 0.0 } else { gain_db };
    if guard {
        let tip = "How far Mono Guard is turning the side down.";
        gain(panel, guard_rect, "Mono Guard", unless_bypassed(guard_db), tip);
    }
    if auto_gain {
        let tip = "The gain with which Auto Gain matches the input's loudness.";
        gain(panel, auto_gain_rect, "Auto Gain", unless_bypassed(auto_gain_db), tip);
    }
}

fn gain(panel: &mut Panel, rect: Rect, name: &str, gain_db: f32, tip: &str) {
    let text = signed(gain_db, 1) + " dB";
    panel.canvas.text(rect.left_top(), Align2::LEFT_TOP, name, SCALE, MUTED);
    panel.canvas.text(pos2(rect.left(), rect.top() + 15.0), Align2::LEFT_TOP, &text, STRONG, ACCENT);
    let response = panel.explain(&format!("{name} reading"), rect, tip);
    panel.access.describe(&response, || nodes::named(Role::Label, &format!("{name} {text}")));
}
