//! The presets: the factory's, then the user's. The button names the one that the controls began from.

use egui::{Align2, Rect, vec2};

use super::list::{List, ROW_HEIGHT};
use super::preset_dialog::{Chore, PresetDialog};
use super::{Panel, text_button};
use crate::editor::background::Background;
use crate::editor::canvas::{WHOLE, area};
use crate::editor::theme::{ACCENT, BODY, CARD, LINE, MUTED, RAISED, SCALE, TEXT, WARNING};
use crate::parameters::library::{Library, Listing};
use crate::parameters::presets::{self, Preset};
use crate::parameters::session::Slots;

const MOST_ROWS: usize = 17;
const MENU_WIDTH: f32 = 290.0;
const ARROW_WIDTH: f32 = 24.0;

pub struct PresetMenu {
    library: Library,
    /// The factory's come first.
    presets: Vec<Preset>,
    factory_count: usize,
    problems: Vec<String>,
    listing: Background<Listing>,
    /// Another instance or a file manager may have been at the folder.
    is_stale: bool,
    open: Option<List>,
    dialog: Option<PresetDialog>,
}

impl PresetMenu {
    pub fn new(library: Library) -> Self {
        let presets = presets::factory();
        Self {
            library,
            factory_count: presets.len(),
            presets,
            problems: Vec::new(),
            listing: Background::default(),
            is_stale: true,
            open: None,
            dialog: None,
        }
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some() || self.dialog.is_some()
    }

    #[cfg(test)]
    pub fn is_listing(&self) -> bool {
        self.is_stale || self.listing.is_busy()
    }

    fn refresh(&mut self, panel: &Panel) {
        if let Some(listing) = self.listing.take_result() {
            self.presets.splice(self.factory_count.., listing.presets);
            self.problems = listing.problems;
        }
        if !self.listing.is_busy() && std::mem::take(&mut self.is_stale) {
            let library = self.library.clone();
            self.listing.start(move || library.list());
        }
        if self.listing.is_busy() {
            panel.ui.request_repaint_after_secs(0.03);
        }
    }

    /// The chosen preset, or else one that the controls happen to be at.
    fn current(&self, panel: &Panel) -> Option<usize> {
        let chosen = panel.edits.parameters().session().slots.preset.clone();
        let by_name = self.presets.iter().rposition(|preset| preset.name == chosen);
        by_name.or_else(|| self.presets.iter().position(|preset| panel.edits.matches(&preset.settings)))
    }

    fn load(&self, panel: &mut Panel, index: usize) {
        let (preset, slots) = (&self.presets[index], panel.edits.parameters().session().slots.clone());
        panel.edits.recall(&preset.settings, Slots { preset: preset.name.clone(), ..slots });
    }

    pub fn show(&mut self, panel: &mut Panel, rect: Rect) {
        self.refresh(panel);
        let (current, count) = (self.current(panel), self.presets.len());
        panel.canvas.fill(rect, 6.0, CARD);
        if arrow(panel, "previous preset", rect.with_max_x(rect.left() + ARROW_WIDTH), -1.0) {
            self.load(panel, (current.unwrap_or(0) + count - 1) % count);
        }
        if arrow(panel, "next preset", rect.with_min_x(rect.right() - ARROW_WIDTH), 1.0) {
            self.load(panel, current.map_or(0, |current| (current + 1) % count));
        }

        let button = rect.shrink2(vec2(ARROW_WIDTH, 0.0));
        let tip = "Load and save presets. A dot shows that the settings differ from the preset.";
        let response = panel.button("presets", button, tip);
        if response.hovered() || self.open.is_some() {
            panel.canvas.fill(button, 6.0, LINE);
        }
        let preset = current.map(|current| &self.presets[current]);
        let (name, ink) = preset.map_or(("Presets", MUTED), |preset| (&preset.name, TEXT));
        let width = panel.canvas.short_text(
            button.center(),
            Align2::CENTER_CENTER,
            name,
            button.width() - 28.0,
            BODY,
            ink,
        );
        if preset.is_some_and(|preset| !panel.edits.matches(&preset.settings)) {
            let dot = button.center() + vec2(width / 2.0 + 8.0, 0.0);
            panel.canvas.disc(dot, 3.0, ACCENT);
            panel.mark("preset differs", dot);
        }

        // The pointer rests here before it clicks, which is time enough to look at the folder.
        let is_near = |pointer| rect.contains(panel.canvas.place_of(pointer));
        let (at, moved) = panel.ui.input(|input| (input.pointer.latest_pos(), input.pointer.delta()));
        self.is_stale |= response.clicked() || at.is_some_and(|at| is_near(at) && !is_near(at - moved));
        if response.clicked() {
            self.open.insert(List::default()).scroll_to(current.filter(|&row| row >= MOST_ROWS).unwrap_or(0));
            panel.ui.request_repaint();
        } else if let Some(mut list) = self.open.take() {
            if self.menu(panel, rect, &mut list, current) {
                self.open = Some(list);
            } else {
                panel.ui.request_repaint();
            }
        } else if let Some(dialog) = self.dialog.take() {
            self.dialog = dialog.show(panel, &self.library);
            self.is_stale |= self.dialog.is_none();
        }
    }

    /// Returns whether to stay open.
    fn menu(&mut self, panel: &mut Panel, button: Rect, list: &mut List, current: Option<usize>) -> bool {
        let is_dismissed = panel.button("outside the menu", WHOLE, "").clicked();
        let rows_height = self.presets.len().min(MOST_ROWS) as f32 * ROW_HEIGHT;
        let notes_height = if self.problems.is_empty() { 0.0 } else { 76.0 };
        let menu = area(button.left(), button.bottom() + 4.0, MENU_WIDTH, rows_height + notes_height + 46.0);
        panel.button("inside the menu", menu, "");
        panel.canvas.fill(menu, 6.0, CARD);
        panel.canvas.outline(menu, 6.0, 1.0, RAISED);

        let own =
            current.filter(|&current| current >= self.factory_count).map(|i| self.presets[i].name.clone());
        let chores = [("Save…", Chore::Save), ("Rename…", Chore::Rename), ("Delete…", Chore::Delete)];
        for (i, (label, chore)) in chores.into_iter().enumerate() {
            let rect = area(menu.left() + 6.0 + 94.0 * i as f32, menu.top() + 6.0, 90.0, 26.0);
            if text_button(panel, label, rect, chore == Chore::Save || own.is_some(), "") {
                self.dialog = Some(PresetDialog::new(chore, own.clone().unwrap_or_default()));
            }
        }

        let rows = area(menu.left() + 4.0, menu.top() + 40.0, MENU_WIDTH - 8.0, rows_height);
        let names: Vec<&str> = self.presets.iter().map(|preset| &*preset.name).collect();
        let clicked = list.show(panel, "row", rows, &names, current).inspect(|&row| self.load(panel, row));
        if !self.problems.is_empty() {
            // Several take turns, so that each is named.
            let (turn, count) = ((panel.now_s / 4.0) as usize % self.problems.len(), self.problems.len());
            let counter = if count > 1 { format!("{} of {count}: ", turn + 1) } else { String::new() };
            let at = rows.left_bottom() + vec2(8.0, 8.0);
            panel.canvas.paragraph(
                &(counter + &self.problems[turn]),
                MENU_WIDTH - 24.0,
                SCALE,
                WARNING,
                |_| at,
            );
            panel.mark("preset problem", at);
            panel.ui.request_repaint_after_secs(1.0);
        }
        !is_dismissed && clicked.is_none() && self.dialog.is_none()
    }
}

/// Returns whether it was clicked.
fn arrow(panel: &mut Panel, name: &str, rect: Rect, way: f32) -> bool {
    let response = panel.button(name, rect, "");
    let (tip, ink) = (rect.center() + vec2(2.0 * way, 0.0), if response.hovered() { TEXT } else { MUTED });
    panel.canvas.path([tip + vec2(-4.0 * way, -4.0), tip, tip + vec2(-4.0 * way, 4.0)], 1.5, ink);
    response.clicked()
}
