//! What can be touched on the frequency display: each band, its solo button, the splits and Bass Mono's cutoff.

use egui::accesskit::Role;
use egui::{Align2, CursorIcon, Pos2, Rect, Response, Sense, pos2, vec2};

use super::width::y_of;
use crate::Mode;
use crate::dsp::settings::Id;
use crate::editor::access::nodes;
use crate::editor::axis;
use crate::editor::controls::{Panel, operate};
use crate::editor::theme::{BACKGROUND, CARD, FAINT, HEADING, LINE, MUTED, RAISED, TEXT, WARNING};
use crate::parameters::text;

/// Draws the handles and lets them be dragged. `curve_y` gives the height of the width curve at any x.
pub fn show(panel: &mut Panel, plot: Rect, curve_y: impl Fn(f32) -> f32) {
    let x = |panel: &Panel, id: Id| {
        let hz = panel.edits.parameter(id).number_at(panel.edits.position(id));
        axis::x_of(plot, hz).max(plot.left())
    };
    let edges = [plot.left(), x(panel, Id::SplitLow), x(panel, Id::SplitHigh), plot.right()];
    let regions: [Rect; 3] =
        std::array::from_fn(|i| Rect::from_x_y_ranges(edges[i]..=edges[i + 1], plot.y_range()));
    let (solo, has_bands) = (panel.settings.band_solo as usize, panel.settings.runs(Mode::Width));

    for (i, (id, region)) in [Id::WidthLow, Id::WidthMid, Id::WidthHigh].into_iter().zip(regions).enumerate()
    {
        if solo != 0 && solo != i + 1 {
            panel.canvas.fill(region, 0.0, BACKGROUND.gamma_multiply(0.65));
        }
        if has_bands {
            let percent = panel.edits.parameter(id).number_at(panel.edits.position(id));
            let at = pos2(region.center().x, y_of(plot, percent / 100.0));
            // The curve has the other controls' share of the width too, so a stem leads to it.
            panel.canvas.line(at, pos2(at.x, curve_y(at.x)), 1.0, FAINT);
            panel.mark(&format!("{} dot", id.control().name), at);
            let response = handle(panel, id, region, CursorIcon::ResizeVertical);
            // A drag of the plot's height covers the range, so around 100 % the dot stays under the pointer.
            operate(panel, id, &response, |position, moved| position - moved.y / plot.height());
            let is_lit = response.hovered() || response.dragged();
            panel.canvas.fill(region, 0.0, TEXT.gamma_multiply(if is_lit { 0.035 } else { 0.0 }));
            panel.canvas.disc(at, 6.5, BACKGROUND);
            panel.canvas.disc(at, if is_lit { 5.5 } else { 4.5 }, TEXT);
        }
    }
    if has_bands || solo != 0 {
        for (id, x) in [(Id::SplitLow, edges[1]), (Id::SplitHigh, edges[2])] {
            // Where the two splits meet, each keeps its own side for the pointer to take it by.
            let room = if id == Id::SplitLow {
                plot.with_max_x(regions[1].center().x)
            } else {
                plot.with_min_x(regions[1].center().x)
            };
            let reach = Rect::from_x_y_ranges(x - 6.0..=x + 6.0, plot.y_range()).intersect(room);
            let ink = if slide(panel, id, plot, reach) { TEXT } else { FAINT };
            panel.canvas.line(pos2(x, plot.top()), pos2(x, plot.bottom()), 1.0, ink);
            panel.canvas.fill(
                Rect::from_center_size(pos2(x, plot.bottom() - 32.0), vec2(5.0, 16.0)),
                2.5,
                ink,
            );
        }
    }
    if panel.settings.bass_mono {
        let tag = Rect::from_center_size(
            pos2(x(panel, Id::BassMonoCutoff), plot.bottom() - 10.0),
            vec2(46.0, 16.0),
        );
        let tag = tag.translate(vec2((plot.left() - tag.left()).max(0.0), 0.0));
        let is_lit = slide(panel, Id::BassMonoCutoff, plot, tag);
        panel.canvas.fill(tag, 8.0, if is_lit { MUTED } else { RAISED });
        panel.canvas.text(
            tag.center(),
            Align2::CENTER_CENTER,
            "MONO",
            HEADING,
            if is_lit { BACKGROUND } else { TEXT },
        );
    }
    for (choice, region) in (1..).zip(regions) {
        // The solo button stands in the band's corner, where it cannot hide the band's dot.
        solo_button(panel, choice, pos2(region.center().x.min(region.left() + 18.0), plot.top() + 12.0));
    }
}

fn handle(panel: &mut Panel, id: Id, rect: Rect, cursor: CursorIcon) -> Response {
    panel
        .sense(&format!("{} handle", id.control().name), rect, Sense::CLICK | Sense::DRAG, "")
        .on_hover_and_drag_cursor(cursor)
}

/// Lets a frequency control follow the pointer along the plot. Returns whether the pointer is on its handle.
fn slide(panel: &mut Panel, id: Id, plot: Rect, rect: Rect) -> bool {
    let (response, parameters) =
        (handle(panel, id, rect, CursorIcon::ResizeHorizontal), panel.edits.shared_parameters());
    operate(panel, id, &response, |position, moved| {
        let x = axis::x_of(plot, parameters.get(id).number_at(position)) + moved.x;
        parameters.get(id).position_of(axis::hz_at(plot, x))
    });
    response.hovered() || response.dragged()
}

fn solo_button(panel: &mut Panel, choice: usize, centre: Pos2) {
    let (rect, is_on) =
        (Rect::from_center_size(centre, vec2(20.0, 16.0)), panel.settings.band_solo as usize == choice);
    let name = format!("Band Solo: {}", text::show(Id::BandSolo.control(), choice as f32));
    let response = panel.button(&name, rect, "");
    panel.access.describe(&response, || nodes::lit(Role::Button, &name, is_on));
    panel.touch(Id::BandSolo, &response);
    if response.clicked() {
        panel.edits.set_number(Id::BandSolo, if is_on { 0.0 } else { choice as f32 });
    }
    let (fill, ink) = match (is_on, response.hovered()) {
        (true, _) => (WARNING, BACKGROUND),
        (false, true) => (RAISED, TEXT),
        (false, false) => (CARD, MUTED),
    };
    panel.canvas.fill(rect, 4.0, fill);
    panel.canvas.outline(rect, 4.0, 1.0, LINE);
    panel.canvas.text(centre, Align2::CENTER_CENTER, "S", HEADING, ink);
}
