//! The presets: the factory's by their jobs, then the user's. The button names the one that the controls began from.

use egui::{Align2, Popup, PopupCloseBehavior, Rect, Ui, vec2};

use super::menu::{self, Entry};
use super::preset_dialog::{Chore, PresetDialog};
use super::{Panel, text_button};
use crate::dsp::settings::{Id, Tag};
use crate::editor::access::nodes;
use crate::editor::background::Background;
use crate::editor::layout;
use crate::editor::theme::{ACCENT, BODY, CARD, LINE, MUTED, SCALE, TEXT, WARNING};
use crate::parameters::library::{Library, Listing};
use crate::parameters::presets::{self, Preset, REFERENCES};
use crate::parameters::session::AbSides;
use crate::parameters::text::few;

const MOST_ROWS: usize = 25;
const MENU_WIDTH: f32 = 290.0;
const ARROW_WIDTH: f32 = 24.0;

pub struct PresetMenu {
    library: Library,
    /// All presets, with the factory's first.
    presets: Vec<Preset>,
    factory_count: usize,
    problems: Vec<String>,
    listing: Background<Listing>,
    /// Whether the folder must be read again, since another instance or a file manager may have been at it.
    is_stale: bool,
    dialog: Option<PresetDialog>,
    /// Whether the menu shows its submenu, which has other programs' settings.
    shows_references: bool,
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
            dialog: None,
            shows_references: false,
        }
    }

    #[cfg(any(test, feature = "bench"))]
    pub fn is_busy(&self) -> bool {
        self.is_stale || self.listing.is_busy() || self.dialog.as_ref().is_some_and(PresetDialog::is_busy)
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

    /// The preset that the button names: the one that was last chosen, which at first is the default.
    fn current(&self, panel: &Panel) -> Option<usize> {
        let chosen = panel.edits.ab_sides().preset;
        if chosen.is_empty() {
            Some(0)
        } else {
            self.presets.iter().rposition(|preset| preset.name == chosen)
        }
    }

    fn load(&self, panel: &mut Panel, index: usize) {
        let (preset, sides) = (&self.presets[index], panel.edits.ab_sides());
        panel.edits.recall(
            &preset.settings,
            AbSides { preset: preset.name.clone(), unread_text: String::new(), ..sides },
        );
    }

    /// Loads a preset by an arrow, on which a screen reader's focus stays, so that its name must be announced.
    fn step_to(&self, panel: &mut Panel, index: usize) {
        self.load(panel, index);
        panel.access.announce(&self.presets[index].name);
    }

    pub fn show(&mut self, panel: &mut Panel, rect: Rect) {
        self.refresh(panel);
        let (current, count) = (self.current(panel), self.presets.len());
        panel.canvas.fill(rect, 6.0, CARD);
        if arrow(panel, "previous preset", rect.with_max_x(rect.left() + ARROW_WIDTH), -1.0) {
            self.step_to(panel, (current.unwrap_or(0) + count - 1) % count);
        }

        let button = rect.shrink2(vec2(ARROW_WIDTH, 0.0));
        let preset = current.map(|current| &self.presets[current]);
        let caveat = preset.map_or("", |preset| &preset.caveat);
        let (name, ink) = preset
            .map_or(("Presets", MUTED), |it| (&it.name, if caveat.is_empty() { TEXT } else { WARNING }));
        let is_cut = panel.canvas.width_of(name, BODY) > button.width() - 28.0;
        let asks_for = |id: Id| preset.is_some_and(|it| it.settings.number(id) != id.control().default);
        let left_alone = Id::ALL.into_iter().filter(|&id| id.is(Tag::NotRecalled) && asks_for(id));
        let left_alone = few(&left_alone.map(|id| id.control().name).collect::<Vec<_>>()).map(|names| {
            format!("A preset does not change {names}, although this one's file asks for that.")
        });
        let tip = if !caveat.is_empty() {
            caveat
        } else if let Some(sentence) = &left_alone {
            sentence
        } else if is_cut {
            name
        } else {
            "Load and save presets. A dot shows that the settings differ from the preset."
        };
        let response = panel.button("presets", button, tip);
        if response.hovered() {
            panel.canvas.fill(button, 6.0, LINE);
        }
        let width = panel.canvas.short_text(
            button.center(),
            Align2::CENTER_CENTER,
            name,
            button.width() - 28.0,
            BODY,
            ink,
        );
        let differs = preset.is_some_and(|preset| !panel.edits.matches(&preset.settings));
        panel.access.describe(&response, || {
            nodes::menu_button(&format!("Preset: {name}{}", if differs { ", changed" } else { "" }))
        });
        if differs {
            let dot = button.center() + vec2(width / 2.0 + 8.0, 0.0);
            panel.canvas.disc(dot, 3.0, ACCENT);
            panel.mark("preset differs", dot);
        }

        if arrow(panel, "next preset", rect.with_min_x(rect.right() - ARROW_WIDTH), 1.0) {
            self.step_to(panel, current.map_or(0, |current| (current + 1) % count));
        }

        // The pointer rests on the button before it clicks, which is time enough to look at the folder.
        let is_near = |pointer| rect.contains(panel.canvas.place_of(pointer));
        let (at, moved) = panel.ui.input(|input| (input.pointer.latest_pos(), input.pointer.delta()));
        self.is_stale |= response.clicked() || at.is_some_and(|at| is_near(at) && !is_near(at - moved));
        self.shows_references &= !response.clicked();
        let popup = Popup::menu(&response).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
        menu::popup(panel, "Presets", popup, |panel, ui| self.menu(panel, ui, current));
        if let Some(dialog) = self.dialog.take() {
            self.dialog = dialog.show(panel, &self.library);
            self.is_stale |= self.dialog.is_none();
        }
    }

    /// The rows of the menu or of its submenu, each with its preset. A row without one leads from one to the other.
    fn rows(&self, current: Option<usize>) -> Vec<(Entry<'_>, Option<usize>)> {
        let mut rows = Vec::from_iter(self.shows_references.then_some((Entry::new("‹ Back", false), None)));
        for (i, preset) in self.presets.iter().enumerate() {
            let (is_first, is_reference) =
                (i == 0 || preset.job != self.presets[i - 1].job, preset.job == REFERENCES);
            if is_reference != self.shows_references {
                let is_lit = current.is_some_and(|current| self.presets[current].job == REFERENCES);
                let door = Entry { note: "›", ..Entry::new(REFERENCES, is_lit) };
                rows.extend((is_reference && is_first).then_some((door, None)));
                continue;
            }
            let note = match (preset.caveat.is_empty(), preset.settings.mono_repair_percent > 0.0) {
                (false, _) => "not whole",
                (true, true) => "needs Linear",
                (true, false) => "",
            };
            rows.extend(is_first.then_some((Entry::heading(preset.job), None)));
            rows.push((Entry { note, ..Entry::new(&preset.name, current == Some(i)) }, Some(i)));
        }
        rows
    }

    fn menu(&mut self, panel: &mut Panel, ui: &mut Ui, current: Option<usize>) {
        let own =
            current.filter(|&current| current >= self.factory_count).map(|i| self.presets[i].name.clone());
        panel.inside(ui, vec2(MENU_WIDTH, 30.0), |panel, rect| {
            let chores = [("Save…", Chore::Save), ("Rename…", Chore::Rename), ("Delete…", Chore::Delete)];
            let places = layout::split(rect.with_max_y(26.0), [0.0; 3], 4.0, None);
            for ((label, chore), rect) in chores.into_iter().zip(places) {
                if text_button(panel, label, rect, chore == Chore::Save || own.is_some(), "") {
                    self.dialog = Some(PresetDialog::new(chore, own.clone().unwrap_or_default()));
                }
            }
        });

        let (entries, indices): (Vec<_>, Vec<_>) = self.rows(current).into_iter().unzip();
        let most_rows = if self.problems.is_empty() { MOST_ROWS } else { MOST_ROWS - 4 };
        let clicked = menu::list(panel, ui, MENU_WIDTH, most_rows, &entries);
        match clicked.map(|row| indices[row]) {
            Some(Some(index)) => {
                self.load(panel, index);
                ui.close();
            }
            Some(None) => {
                self.shows_references = !self.shows_references;
                ui.request_repaint();
            }
            None if self.dialog.is_some() => ui.close(),
            None => {}
        }

        if !self.problems.is_empty() {
            // If several files have a problem they take turns, so that each is named.
            let (turn, count) = ((panel.now_s / 4.0) as usize % self.problems.len(), self.problems.len());
            let counter = if count > 1 { format!("{} of {count}: ", turn + 1) } else { String::new() };
            panel.inside(ui, vec2(MENU_WIDTH, 76.0), |panel, rect| {
                let rect = rect.shrink(6.0);
                panel.canvas.paragraph(
                    &(counter + &self.problems[turn]),
                    rect.width(),
                    SCALE,
                    WARNING,
                    |_| rect.min,
                );
                panel.mark("preset problem", rect.min);
                panel.words(&self.problems.join(" "), rect);
                panel.access.announce(&self.problems.join(" "));
            });
            ui.request_repaint_after_secs(1.0);
        }
    }
}

/// Draws an arrow that steps through the presets, and returns whether it was clicked.
fn arrow(panel: &mut Panel, name: &str, rect: Rect, way: f32) -> bool {
    let response = panel.button(name, rect, "");
    panel.access.describe(&response, || nodes::button(name, true));
    let (tip, ink) = (rect.center() + vec2(2.0 * way, 0.0), if response.hovered() { TEXT } else { MUTED });
    panel.canvas.path([tip + vec2(-4.0 * way, -4.0), tip, tip + vec2(-4.0 * way, 4.0)], 1.5, ink);
    response.clicked()
}
