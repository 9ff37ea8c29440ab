//! The correlation meter: a number, a bar with the input's marker and the lowest value, and the history.

use egui::accesskit::Role;
use egui::{Align2, Pos2, Rect, pos2, remap, vec2};

use crate::editor::access::nodes;
use crate::editor::axis::signed;
use crate::editor::canvas::{Canvas, area};
use crate::editor::controls::Panel;
use crate::editor::layout::{self, GAP};
use crate::editor::theme::{self, ACCENT, FAINT, LINE, MUTED, READOUT, SCALE, TEXT, WARNING, WELL};
use crate::meter::correlation::{Correlation, HISTORY_POINTS};

const NO_READING: &str = "–";

pub fn show(panel: &mut Panel, card: Rect, meter: &mut Correlation) {
    let tip = "+1 is mono, 0 is as wide as sound gets, and under 0 it cancels in mono. Below are the last ten seconds. Click to reset the lowest value.";
    let response = panel.button("correlation", card, tip);
    if response.clicked() {
        meter.reset_lowest();
    }
    panel.access.describe(&response, || {
        let [output, input, lowest] = [meter.output(), meter.input(), meter.lowest()]
            .map(|value| value.map_or("none".to_owned(), |value| signed(value, 2)));
        nodes::clickable(Role::Label, &format!("Correlation {output}, input {input}, lowest {lowest}"))
    });
    let canvas = &panel.canvas;
    let (top, body) = canvas.card(card);
    canvas.heading(top, "Correlation");
    let [figures, gauge, _, past] =
        layout::stack(body.with_max_y(body.bottom() - 4.0), [35.0, 16.0, 9.0, 0.0], 4.0, 3);
    let text = |value: Option<f32>| value.map_or(NO_READING.to_owned(), |value| signed(value, 2));
    let ink = meter.output().map_or(FAINT, theme::of_correlation);
    canvas.text(
        figures.left_center() - vec2(0.0, 4.0),
        Align2::LEFT_CENTER,
        &text(meter.output()),
        READOUT,
        ink,
    );

    let value_left = figures.right() - canvas.width_of("+0.00", SCALE) - GAP;
    let left = value_left - canvas.width_of("Lowest", SCALE);
    let rows = [figures.top() + 7.0, figures.top() + 21.0];
    for (y, (name, value)) in rows.into_iter().zip([("Input", meter.input()), ("Lowest", meter.lowest())]) {
        let ink = if value.map(theme::of_correlation) == Some(WARNING) { WARNING } else { TEXT };
        canvas.text(pos2(left, y), Align2::LEFT_CENTER, name, SCALE, MUTED);
        canvas.text(pos2(figures.right(), y), Align2::RIGHT_CENTER, &text(value), SCALE, ink);
    }
    input_marker(canvas, pos2(left - 9.0, rows[0] + 3.0));
    canvas.fill(area(left - 10.0, rows[1] - 5.0, 2.0, 10.0), 0.0, TEXT);
    bar(canvas, gauge, meter);
    history(canvas, past, meter);
    panel.explain("correlation's bar", gauge, "");
}

fn input_marker(canvas: &Canvas, tip: Pos2) {
    canvas.triangle([tip, tip + vec2(-4.5, -7.0), tip + vec2(4.5, -7.0)], MUTED);
}

fn bar(canvas: &Canvas, rect: Rect, meter: &Correlation) {
    let x = |correlation: f32| remap(correlation, -1.0..=1.0, rect.left() + 3.0..=rect.right() - 3.0);
    let span = |a: f32, b: f32| Rect::from_two_pos(pos2(a, rect.top() + 3.0), pos2(b, rect.bottom() - 3.0));
    canvas.fill(rect, 4.0, WELL);
    canvas.fill(span(x(-1.0), x(0.0)), 2.0, WARNING.gamma_multiply(0.07));
    for (mark, label) in [(-1.0, "−1"), (0.0, "0"), (1.0, "+1")] {
        if f32::abs(mark) < 1.0 {
            canvas.line(pos2(x(mark), rect.top()), pos2(x(mark), rect.bottom()), 1.0, LINE);
        }
        canvas.text(pos2(x(mark * 0.96), rect.bottom() + 9.0), Align2::CENTER_CENTER, label, SCALE, FAINT);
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
        let ink = |[from, to]: &[Pos2; 2]| if from.y.max(to.y) > zero_y + 0.2 { WARNING } else { ACCENT };
        let steps: Vec<[Pos2; 2]> = curve().zip(curve().skip(1)).map(Into::into).collect();
        for run in steps.chunk_by(|a, b| ink(a) == ink(b)) {
            canvas.path([run[0][0]].into_iter().chain(run.iter().map(|step| step[1])), 1.3, ink(&run[0]));
        }
    }
}
