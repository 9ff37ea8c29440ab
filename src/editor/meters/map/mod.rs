//! The song map's view: the picture, the list of places beside it, and what the user can do with them.

pub mod picture;
mod places;
mod saving;
mod timeline;

use egui::{Align2, Rect};

use crate::analysis::map::Map;
use crate::analysis::song::{Basis, MappedPlace, Point, Record, Sheet};
use crate::analysis::{LiveVerdict, Statement};
use crate::editor::controls::{self, Panel, button_width, tabs_width, text_button};
use crate::editor::layout::{self, GAP};
use crate::editor::theme::{MUTED, SCALE, WARNING};
use crate::meter::Feed;
use crate::parameters::library::Library;
use crate::parameters::session::SONG_MAP_FIELD;
use picture::Picture;
use saving::Saver;
use timeline::Timeline;

/// The map is worked out again at most once in this time.
const PACE_S: f64 = 0.25;
/// One picture works out the places of at most so many pages, which takes about 3 ms.
const PAGES_PER_PICTURE: usize = 16;
const KEEP: &str = "Keep mapping";
const SAVE: &str = "Save report…";

/// All that decides what the view shows.
#[derive(Clone, Copy, PartialEq)]
struct Wanted {
    sheet: Sheet,
    point: Point,
    span_s: [f64; 2],
}

pub struct MapView {
    feed: Feed,
    point: Point,
    /// The sheet that the user has chosen. The choice lapses when the likelier sheet changes.
    chosen_sheet: Option<Sheet>,
    likelier_sheet: Sheet,
    has_both_sheets: bool,
    basis: Basis,
    timeline: Timeline,
    /// What the map and the places are of. The revision is none while some pages are still to be worked out.
    shown: Option<(Wanted, Option<u64>)>,
    shown_at_s: f64,
    /// The map is none while the sheet is empty.
    map: Option<Map>,
    /// The places, worst first.
    places: Vec<MappedPlace>,
    picture: Picture,
    pub saver: Saver,
}

impl MapView {
    pub fn new(feed: Feed, library: Library) -> Self {
        Self {
            feed,
            point: Point::Output,
            chosen_sheet: None,
            likelier_sheet: Sheet::Song,
            has_both_sheets: false,
            basis: Basis::default(),
            timeline: Timeline::default(),
            shown: None,
            shown_at_s: 0.0,
            map: None,
            places: Vec::new(),
            picture: Picture::default(),
            saver: Saver::new(library),
        }
    }

    fn sheet(&self) -> Sheet {
        self.chosen_sheet.unwrap_or(self.likelier_sheet)
    }

    /// Collects what has been mapped. Returns whether the view is still behind the record.
    pub fn update(&mut self, live: &mut LiveVerdict, now_s: f64) -> bool {
        self.feed.song_map.clone().read(|record| {
            live.exchange_with(record);
            self.read(record, now_s);
            self.shown.and_then(|shown| shown.1) != Some(record.revision())
        })
    }

    fn read(&mut self, record: &mut Record, now_s: f64) {
        let sheet = self.sheet();
        if std::mem::replace(&mut self.likelier_sheet, record.likelier_sheet()) != self.likelier_sheet {
            self.chosen_sheet = None;
        }
        if self.sheet() != sheet {
            self.timeline = Timeline::default();
        }
        let (sheet, point, whole_s) = (self.sheet(), self.point, record.span_s(self.sheet()));
        (self.has_both_sheets, self.basis) = (record.has_both_sheets(), record.basis);
        let wanted = Wanted { sheet, point, span_s: self.timeline.fit(whole_s) };
        if let Some((shown, Some(revision))) = self.shown
            && shown == wanted
            && (revision == record.revision() || now_s < self.shown_at_s + PACE_S)
        {
            return;
        }
        let is_whole = record.digest(sheet, point, PAGES_PER_PICTURE);
        (self.shown, self.shown_at_s) = (Some((wanted, is_whole.then(|| record.revision()))), now_s);
        self.map = whole_s.map(|_| record.map(sheet, point, wanted.span_s));
        self.places = record.list(sheet, point);
        self.picture.outdate();
    }

    /// Draws the view in `body`, and its buttons in `row`. `statement` is the verdict's, for the report.
    pub fn show(&mut self, panel: &mut Panel, row: Rect, body: Rect, statement: &Statement) {
        self.show_buttons(panel, row, statement);
        let [upper, foot] = layout::stack(body, [0.0, 20.0], 0.0, 0);
        let [plot, list] = layout::split(upper, [0.0, places::WIDTH], GAP, Some(0));
        // The switch is at the top, where a warning that comes or goes does not move it.
        let [keep, list] = layout::stack(list.with_max_y(foot.bottom()), [20.0, 0.0], 4.0, 1);
        let tip = "Maps the song while the editor is closed too, and during an export. The project saves this switch, but not the map.";
        let is_kept = panel.edits.parameters().session().keeps_mapping;
        if controls::small_switch(panel, KEEP, keep, is_kept, tip) {
            let mut session = panel.edits.parameters().session();
            session.keeps_mapping = !is_kept;
            session.unread.forget(SONG_MAP_FIELD);
            self.feed.keep_mapping(!is_kept);
        }
        let pointed = places::show(panel, list, &self.places, self.map.is_some(), &mut self.timeline);
        let playhead_s = self.feed.song_map.playhead_s().filter(|_| self.sheet() == Sheet::Song);
        let marks = picture::Marks { places: &self.places, pointed, playhead_s };
        self.picture.show(panel, plot, self.map.as_ref(), &marks, &mut self.timeline);

        let line = foot.with_max_x(list.left() - GAP);
        if let Some((text, ink)) = self.remark(panel) {
            panel.canvas.text(line.left_center(), Align2::LEFT_CENTER, text, SCALE, ink);
            panel.words(text, line);
        } else {
            picture::key(&panel.canvas, line, self.is_partly_old());
        }
    }

    fn is_partly_old(&self) -> bool {
        self.map.as_ref().is_some_and(Map::is_partly_old)
    }

    /// What the user must know to read the map, if there is any such thing. It takes the place of the key.
    fn remark(&self, panel: &Panel) -> Option<(&'static str, egui::Color32)> {
        let text = match (self.sheet(), self.basis) {
            _ if panel.is_mono_track => "This track is mono, so it has nothing to lose in mono.",
            _ if self.feed.song_map.has_gap() => {
                return Some((
                    "The computer was too busy to map all of it. Clear the map, and play again.",
                    WARNING,
                ));
            }
            _ if self.map.is_none() => return None,
            (Sheet::Song, _) => return None,
            (Sheet::Heard, Basis::NoPosition) => {
                "Mapped by the time heard, since the host gives no song position."
            }
            (Sheet::Heard, Basis::Erratic) => {
                "Mapped by the time heard, since the host's position stands still or jumps."
            }
            (Sheet::Heard, _) => "Mapped by the time heard, since the transport was stopped.",
        };
        Some((text, MUTED))
    }

    fn show_buttons(&mut self, panel: &mut Panel, row: Rect, statement: &Statement) {
        let (sheets, points) = (["Song", "Live"], ["Input", "Output"]);
        let widths = [
            0.0,
            tabs_width(panel, &sheets),
            tabs_width(panel, &points),
            button_width(panel, "Clear"),
            button_width(panel, SAVE),
        ];
        let [_, sheet, point, clear, save] = layout::split(row, widths, 6.0, Some(0));
        if self.has_both_sheets {
            let tip = "Song is mapped by the host's position. Live is what sounded while the transport was stopped.";
            let chosen = controls::tabs(panel, "Map", sheet, &sheets, self.sheet() as usize, tip);
            if chosen != self.sheet() as usize {
                (self.chosen_sheet, self.timeline) =
                    (Some([Sheet::Song, Sheet::Heard][chosen]), Timeline::default());
            }
        }
        let tip = "Map the sound as it comes in, or as it will be exported.";
        self.point = [Point::Input, Point::Output]
            [controls::tabs(panel, "Map", point, &points, self.point as usize, tip)];
        let has_sound = self.map.is_some();
        if text_button(panel, "Clear", clear, has_sound, "Empties the map.") {
            self.feed.song_map.clear();
            self.timeline = Timeline::default();
            panel.ui.request_repaint();
        }
        let tip = "Saves this map and its places as a page that any browser opens.";
        if text_button(panel, SAVE, save, has_sound && !self.saver.is_busy(), tip) {
            let (song_map, settings) = (self.feed.song_map.clone(), panel.settings);
            let (sheet, point, statement) = (self.sheet(), self.point, statement.clone());
            let track = panel.edits.parameters().track_name().clone();
            self.saver.ask(saving::Order { song_map, sheet, point, settings, statement, track });
        }
    }
}
