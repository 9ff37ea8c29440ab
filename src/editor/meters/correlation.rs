//! The correlation meter: a number, a bar with the input's marker and the lowest value, and the history.

use egui::{Align2, Pos2, Rect, pos2, remap, vec2};

use super::signed;
use crate::editor::canvas::{Canvas, area};
use crate::editor::controls::Panel;
use crate::editor::theme::{self, ACCENT, BODY, FAINT, LINE, MUTED, READOUT, SCALE, TEXT, WARNING, WELL};
use crate::meter::correlation::{Correlation, HISTORY_POINTS};
use crate::meter::verdict::Verdict;

const NO_READING: &str = "–";

pub fn show(panel: &mut Panel, card: Rect, meter: &mut Correlation, verdict: Verdict) {
    let tip = "+1 is mono, 0 is as wide as sound gets, and under 0 it cancels in mono. Click to reset the lowest value.";
    if panel.button("correlation", card, tip).clicked() {
        meter.reset_lowest();
    }
    let canvas = &panel.canvas;
    canvas.heading(card, "CORRELATION");
    let text = |value: Option<f32>| value.map_or(NO_READING.to_owned(), |value| signed(value, 2));

    let (left, output) = (card.left() + 14.0, meter.output());
    let ink = output.map_or(FAINT, theme::of_correlation);
    canvas.text(pos2(left - 1.0, card.top() + 44.0), Align2::LEFT_CENTER, &text(output), READOUT, ink);
    let ink = if verdict.is_warning() { WARNING } else { ink };
    canvas.text(pos2(left, card.top() + 72.0), Align2::LEFT_CENTER, &verdict.to_string(), BODY, ink);
    let left = card.left() + 140.0;
    for (y, name, value) in [(54.0, "Input", meter.input()), (72.0, "Lowest", meter.lowest())] {
        let ink = if value.map(theme::of_correlation) == Some(WARNING) { WARNING } else { TEXT };
        canvas.text(pos2(left + 14.0, card.top() + y), Align2::LEFT_CENTER, name, SCALE, MUTED);
        canvas.text(pos2(left + 88.0, card.top() + y), Align2::RIGHT_CENTER, &text(value), SCALE, ink);
    }
    input_marker(canvas, pos2(left + 4.5, card.top() + 57.0));
    canvas.fill(area(left + 3.5, card.top() + 67.0, 2.0, 10.0), 0.0, TEXT);

    bar(canvas, area(left, card.top() + 12.0, card.width() - 150.0, 18.0), meter);
    history(canvas, area(left + 100.0, card.top() + 48.0, card.width() - 250.0, 34.0), meter);
}

fn input_marker(canvas: &Canvas, tip: Pos2) {
    canvas.triangle([tip, tip + vec2(-4.5, -7.0), tip + vec2(4.5, -7.0)], MUTED);
}

fn bar(canvas: &Canvas, rect: Rect, meter: &Correlation) {
    let x = |correlation: f32| remap(correlation, -1.0..=1.0, rect.left() + 3.0..=rect.right() - 3.0);
    let span = |a: f32, b: f32| Rect::from_two_pos(pos2(a, rect.top() + 3.0), pos2(b, rect.bottom() - 3.0));
    canvas.fill(rect, 4.0, WELL);
    canvas.fill(span(x(-1.0), x(0.0)), 2.0, WARNING.gamma_multiply(0.07));
    for (mark, label) in [(-1.0, "−1"), (-0.5, "−0.5"), (0.0, "0"), (0.5, "+0.5"), (1.0, "+1")] {
        if f32::abs(mark) < 1.0 {
            canvas.line(pos2(x(mark), rect.top()), pos2(x(mark), rect.bottom()), 1.0, LINE);
        }
        canvas.text(pos2(x(mark * 0.98), rect.bottom() + 9.0), Align2::CENTER_CENTER, label, SCALE, FAINT);
    }
    if let Some(output) = meter.output() {
        canvas.fill(span(x(0.0), x(output)).expand2(vec2(0.5, 0.0)), 2.0, theme::of_correlation(output));
    }
    if let Some(lowest) = meter.lowest() {
        let mark = Rect::from_center_size(pos2(x(lowest), rect.center().y), vec2(2.0, rect.height()));
        canvas.fill(mark.expand2(vec2(1.0, 0.0)), 0.0, WELL);
        canvas.fill(mark, 0.0, TEXT);
    }
    if let Some(input) = meter.input() {
        input_marker(canvas, pos2(x(input), rect.top() - 1.0));
    }
}

fn history(canvas: &Canvas, rect: Rect, meter: &Correlation) {
    canvas.fill(rect, 4.0, WELL);
    canvas.line(rect.left_center(), rect.right_center(), 1.0, LINE);
    canvas.text(rect.left_bottom() + vec2(6.0, -8.0), Align2::LEFT_CENTER, "Last 10 s", SCALE, FAINT);
    let (plot, zero_y) = (rect.shrink(3.0), rect.center().y);
    let point = |(i, value): (usize, Option<f32>)| {
        Some(plot.lerp_inside(vec2(i as f32 / (HISTORY_POINTS - 1) as f32, 0.5 - 0.5 * value?)))
    };
    let points: Vec<Option<Pos2>> = meter.history().enumerate().map(point).collect();
    for sound in points.split(Option::is_none).filter(|sound| sound.len() > 1) {
        let curve = || sound.iter().flatten().copied();
        canvas.under_curve(
            curve().map(|at| pos2(at.x, at.y.min(zero_y))),
            zero_y,
            ACCENT.gamma_multiply(0.2),
        );
        canvas.under_curve(
            curve().map(|at| pos2(at.x, at.y.max(zero_y))),
            zero_y,
            WARNING.gamma_multiply(0.4),
        );
        for (from, to) in curve().zip(curve().skip(1)) {
            canvas.path([from, to], 1.3, if from.y.max(to.y) > zero_y + 0.2 { WARNING } else { ACCENT });
        }
    }
}
