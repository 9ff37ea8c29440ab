//! The list of places beside the song map.

use egui::accesskit::Role;
use egui::{Align2, Rect, ScrollArea, UiBuilder, vec2};

use super::timeline::Timeline;
use crate::analysis::song::MappedPlace;
use crate::analysis::{GRAVE_DB, Stretch, Verdict};
use crate::editor::access::nodes;
use crate::editor::controls::{Panel, scroll};
use crate::editor::theme::{BODY, FAINT, MUTED, RAISED, SCALE, STRONG, TEXT, WARNING};

pub const WIDTH: f32 = 168.0;
const ROW_HEIGHT: f32 = 35.0;
const SCROLL_BAR: f32 = 10.0;

fn sentence(mapped: &MappedPlace) -> String {
    let name = mapped.stretch.as_ref().map_or_else(|| mapped.place.to_string(), Stretch::to_string);
    format!("{name}{}", if mapped.is_old { ", before your last change" } else { "" })
}

/// A stretch's cause in as few words as a row has room for.
fn brief(stretch: &Stretch) -> String {
    match stretch.verdict {
        Verdict::Late { left, .. } if left.is_inverted => "late and inverted".to_owned(),
        Verdict::Drifting { .. } => "the delay moves".to_owned(),
        Verdict::Opposed { .. } => "too wide, or inverted".to_owned(),
        _ => stretch.finding().split(',').next().unwrap_or_default().to_owned(),
    }
}

/// Draws the list, and returns the place that the pointer is on. A click on a place zooms the map to it.
pub fn show(
    panel: &mut Panel,
    rect: Rect,
    places: &[MappedPlace],
    has_sound: bool,
    timeline: &mut Timeline,
) -> Option<usize> {
    if places.is_empty() {
        let text = if has_sound {
            "No place on the map is lost in mono."
        } else {
            "Places that are lost in mono are listed here."
        };
        panel.canvas.paragraph(text, WIDTH - 12.0, BODY, FAINT, |_| rect.min + vec2(6.0, 5.0));
        let response = panel.explain("no places", rect, "");
        panel.access.describe(&response, || nodes::named(Role::Label, text));
        return None;
    }
    let mut ui = panel.ui.new_child(UiBuilder::new().max_rect(panel.canvas.rect(rect)));
    let (area, is_covered) = (ScrollArea::vertical().id_salt("places"), panel.is_covered);
    panel.access.open(Role::List, "Places that are lost in mono");
    let pointed = scroll(panel, &mut ui, area, (ROW_HEIGHT, places.len()), |panel, ui, rows| {
        let is_pointed = |&i: &usize| {
            panel.inside(ui, vec2(WIDTH - SCROLL_BAR, ROW_HEIGHT), |panel, row| {
                panel.is_covered = is_covered;
                show_place(panel, row, i, &places[i], timeline)
            })
        };
        rows.filter(is_pointed).last()
    });
    panel.access.close();
    pointed
}

/// Draws one place, and returns whether the pointer is on it.
fn show_place(
    panel: &mut Panel,
    row: Rect,
    rank: usize,
    mapped: &MappedPlace,
    timeline: &mut Timeline,
) -> bool {
    let response = panel.button(&format!("place {}", rank + 1), row, "");
    panel.access.describe(&response, || nodes::clickable(Role::ListItem, &sentence(mapped)));
    if response.hovered() {
        panel.canvas.fill(row, 4.0, RAISED);
        panel.outcome.tip = format!("{}. Click to zoom to it, and again to see all.", sentence(mapped));
    }
    if response.clicked() {
        timeline.visit(&mapped.place);
        panel.ui.request_repaint();
    }
    let MappedPlace { place, is_old, stretch } = mapped;
    let (at, verb) = (row.left_center() + vec2(6.0, 0.0), if *is_old { "lost" } else { "loses" });
    let ink = match place.loss.db > GRAVE_DB || stretch.is_some() {
        _ if *is_old => MUTED,
        true => WARNING,
        false => TEXT,
    };
    panel.canvas.text(
        at - vec2(0.0, 7.5),
        Align2::LEFT_CENTER,
        &stretch.as_ref().map_or_else(|| place.span(), Stretch::span),
        if *is_old { BODY } else { STRONG },
        ink,
    );
    panel.canvas.text(
        at + vec2(0.0, 7.5),
        Align2::LEFT_CENTER,
        &stretch.as_ref().map_or_else(|| format!("{verb} {}", place.loss), brief),
        SCALE,
        MUTED,
    );
    response.hovered()
}
