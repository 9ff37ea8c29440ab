//! Menus and lists, in egui's popups and scroll areas.

use std::ops::Range;

use egui::accesskit::Role;
use egui::{Align2, IdSalt, Popup, Rect, ScrollArea, Ui, UiBuilder, vec2};

use super::Panel;
use crate::editor::access::nodes;
use crate::editor::theme::{self, ACCENT, BODY, FAINT, HEADING, LINE, MUTED, RAISED, SCALE, TEXT};

pub const ROW_HEIGHT: f32 = 21.0;

#[derive(Clone, Copy, Default)]
pub struct Entry<'a> {
    pub label: &'a str,
    /// A few words at the right of the entry's row.
    pub note: &'a str,
    pub is_lit: bool,
    /// The entry is a heading, which cannot be clicked.
    pub is_heading: bool,
    pub tip: &'a str,
}

impl<'a> Entry<'a> {
    pub fn new(label: &'a str, is_lit: bool) -> Self {
        Self { label, is_lit, ..Self::default() }
    }

    pub fn heading(label: &'a str) -> Self {
        Self { label, is_heading: true, ..Self::default() }
    }

    pub fn separator() -> Self {
        Self::heading("")
    }
}

pub fn popup<R>(
    panel: &mut Panel,
    name: &str,
    popup: Popup,
    show: impl FnOnce(&mut Panel, &mut Ui) -> R,
) -> Option<R> {
    let frame = theme::frame(panel.canvas.zoom);
    let shown = popup.gap(4.0).frame(frame).show(|ui| {
        panel.access.open(Role::Menu, name);
        let result = show(panel, ui);
        panel.access.close();
        result
    });
    shown.map(|shown| shown.inner)
}

/// Hands `show` the rows of a scrolling list that are in sight. With keyboard control it hands over all, so that each can
/// be reached. `rows` has their height in design units, and their number.
pub fn scroll<R>(
    panel: &mut Panel,
    ui: &mut Ui,
    area: ScrollArea,
    (row_height, count): (f32, usize),
    show: impl FnOnce(&mut Panel, &mut Ui, Range<usize>) -> R,
) -> R {
    if panel.access.is_on() {
        area.animated(false).show(ui, |ui| show(panel, ui, 0..count)).inner
    } else {
        area.show_rows(ui, row_height * panel.canvas.zoom, count, |ui, rows| show(panel, ui, rows)).inner
    }
}

/// Draws a list, and returns the entry that was clicked. The list scrolls if it has more than `most_rows`, and starts
/// with the lit entry in sight.
pub fn list(
    panel: &mut Panel,
    ui: &mut Ui,
    width: f32,
    most_rows: usize,
    entries: &[Entry],
) -> Option<usize> {
    let row_height = ROW_HEIGHT * panel.canvas.zoom;
    let height = row_height * entries.len().min(most_rows) as f32;
    let mut area = ScrollArea::vertical().max_height(height).min_scrolled_height(height);
    if ui.is_sizing_pass() {
        let lit = entries.iter().position(|entry| entry.is_lit).unwrap_or(0);
        area = area.vertical_scroll_offset(row_height * (lit + 3).saturating_sub(most_rows) as f32);
    }
    // Each heading ends a group and starts the next.
    [Role::List, Role::Group].into_iter().for_each(|role| panel.access.open(role, ""));
    let clicked = scroll(panel, ui, area, (ROW_HEIGHT, entries.len()), |panel, ui, rows| {
        rows.filter(|&row| entry(panel, ui, width, &entries[row], &entries[..row])).last()
    });
    (0..2).for_each(|_| panel.access.close());
    clicked
}

/// Draws a [`list`] that fills a rectangle. A list with another `salt` has a scroll position of its own.
pub fn list_in(panel: &mut Panel, rect: Rect, salt: IdSalt, entries: &[Entry]) -> Option<usize> {
    let mut ui = panel.ui.new_child(UiBuilder::new().id_salt(salt).max_rect(panel.canvas.rect(rect)));
    list(panel, &mut ui, rect.width() - 16.0, (rect.height() / ROW_HEIGHT) as usize, entries)
}

fn entry(panel: &mut Panel, ui: &mut Ui, width: f32, entry: &Entry, earlier: &[Entry]) -> bool {
    if entry.is_heading {
        panel.access.close();
        panel.access.open(Role::Group, entry.label);
    }
    panel.inside(ui, vec2(width, ROW_HEIGHT), |panel, row| {
        let (inner, label) = (row.shrink2(vec2(6.0, 0.0)), entry.label);
        if entry.is_heading && label.is_empty() {
            panel.canvas.line(inner.left_center(), inner.right_center(), 1.0, LINE);
            return false;
        } else if entry.is_heading {
            panel.canvas.short_text(
                inner.left_center(),
                Align2::LEFT_CENTER,
                label,
                inner.width(),
                HEADING,
                FAINT,
            );
            return false;
        }
        // A name that is too long for its row is whole in the line of help.
        let tip = if entry.tip.is_empty() { label } else { entry.tip };
        let namesakes = earlier.iter().filter(|it| it.label == label && !it.is_heading).count();
        let response = panel.button(&format!("entry {label}{}", "\n".repeat(namesakes)), row, tip);
        panel.access.explain(&response, || entry.tip.to_owned());
        panel.access.describe(&response, || {
            let name = label.trim_start_matches("‹ ");
            let name = match entry.note {
                "" => name.to_owned(),
                "›" => format!("{name}, submenu"),
                note => format!("{name}, {note}"),
            };
            match entry.is_lit {
                true => nodes::lit(Role::MenuItemCheckBox, &name, true),
                false => nodes::clickable(Role::MenuItem, &name),
            }
        });
        if response.hovered() {
            panel.canvas.fill(row, 4.0, RAISED);
        }
        let note_width =
            panel.canvas.text(inner.right_center(), Align2::RIGHT_CENTER, entry.note, SCALE, MUTED);
        let (at, ink) = (inner.left_center() + vec2(8.0, 0.0), if entry.is_lit { ACCENT } else { TEXT });
        panel.canvas.short_text(at, Align2::LEFT_CENTER, label, inner.width() - note_width - 14.0, BODY, ink);
        response.clicked()
    })
}
