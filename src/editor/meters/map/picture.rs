//! Draws the song map: time across, frequency up, mono loss as a shade, and the correlation below. Both are one texture,
//! since a software renderer would pay for each of their thousands of cells in every picture.

use egui::{Align2, Color32, ColorImage, Rect, Sense, TextureHandle, TextureOptions, pos2, remap, vec2};

use super::timeline::Timeline;
use crate::analysis::bands::{THIRDS, frequency_hz, position_of, roughly};
use crate::analysis::clock;
use crate::analysis::map::{Column, Map, SHADES_DB, time_marks};
use crate::analysis::song::MappedPlace;
use crate::editor::axis::{self, SCALE_WIDTH};
use crate::editor::canvas::{Canvas, area};
use crate::editor::controls::Panel;
use crate::editor::layout;
use crate::editor::theme::{self, BODY, FAINT, LINE, MUTED, SCALE, TEXT, WARNING, WELL};

/// The colour of each shade. They grow lighter in turn, so they read in grey and to any eyes, and only a fault is warm.
pub const COLOURS: [Color32; SHADES_DB.len()] = [
    Color32::from_rgb(0x1b, 0x3b, 0x50),
    Color32::from_rgb(0x28, 0x5f, 0x7d),
    Color32::from_rgb(0xb9, 0x7a, 0x2a),
    WARNING,
    Color32::from_rgb(0xff, 0xf0, 0xc8),
];
/// The colour of a cell that was played, and is too quiet to matter.
pub const QUIET: Color32 = Color32::from_rgb(0x13, 0x1f, 0x2a);
/// How much of its colour an old cell keeps.
const OLD: f32 = 0.4;
/// The rows of the texture that the correlation takes, under those of the bands.
const CORRELATION_ROWS: usize = 48;
const ROWS: usize = THIRDS + CORRELATION_ROWS;

/// What is drawn over the map.
pub struct Marks<'a> {
    pub places: &'a [MappedPlace],
    /// Which of the places the pointer is on in their list.
    pub pointed: Option<usize>,
    pub playhead_s: Option<f64>,
}

#[derive(Default)]
pub struct Picture {
    texture: Option<TextureHandle>,
    /// The columns that the texture shows. They are empty once the map has changed.
    columns: Vec<Option<Column>>,
}

impl Picture {
    pub fn outdate(&mut self) {
        self.columns.clear();
    }

    pub fn show(
        &mut self,
        panel: &mut Panel,
        rect: Rect,
        whole: Option<&Map>,
        marks: &Marks,
        timeline: &mut Timeline,
    ) {
        let rect = rect.with_min_x(rect.left() + SCALE_WIDTH);
        let [bars, map, correlation, times] = layout::stack(rect, [3.0, 0.0, 26.0, 11.0], 3.0, 1);
        let (canvas, both) = (panel.canvas.clone(), map.union(correlation));
        let tip = "Where in the song mono loses. Turn the wheel to zoom, drag to move, and double-click to see all.";
        let response = panel.sense("map", both, Sense::CLICK | Sense::DRAG, tip);
        timeline.operate(panel, map, &response);
        scales(&canvas, [map, correlation, times], timeline);
        let Some(whole) = whole else {
            [map, correlation].into_iter().for_each(|plot| canvas.fill(plot, 0.0, WELL));
            canvas.text(
                map.center(),
                Align2::CENTER_CENTER,
                "Play the song, and its map fills.",
                BODY,
                MUTED,
            );
            return;
        };

        if self.columns.is_empty() {
            self.columns = whole.columns().collect();
            let image = image(&self.columns);
            match &mut self.texture {
                Some(texture) => texture.set(image, TextureOptions::NEAREST),
                None => {
                    self.texture = Some(panel.ui.load_texture("song map", image, TextureOptions::NEAREST))
                }
            }
        }
        let column_at = |time_s: f64| (time_s - whole.start_s) / whole.column_s();
        let [left, right] =
            timeline.span_s().map(|time_s| (column_at(time_s) / self.columns.len() as f64) as f32);
        let split = THIRDS as f32 / ROWS as f32;
        for (plot, rows) in [(map, 0.0..=split), (correlation, split..=1.0)] {
            self.texture.iter().for_each(|it| {
                canvas.image(plot, it.id(), Rect::from_x_y_ranges(left..=right, rows.clone()))
            });
        }
        show_marks(&canvas, bars, both, marks, timeline);

        if let Some(pointer) = response.hover_pos().map(|pointer| canvas.place_of(pointer)) {
            let time_s = timeline.time_at(map, pointer.x);
            let at = column_at(time_s) as usize;
            let reading = match self.columns.get(at) {
                Some(Some(column)) if pointer.y > map.bottom() => {
                    format!("the correlation is {}", axis::signed(column.correlation as f32, 2))
                }
                Some(Some(column)) => {
                    let band = (remap(pointer.y, map.bottom()..=map.top(), 0.0..=THIRDS as f32) as usize)
                        .min(THIRDS - 1);
                    let pitch = roughly(frequency_hz(band as f64 + 0.5));
                    column.losses_db[band].map_or(format!("{pitch} is too quiet to matter"), |loss_db| {
                        format!("{pitch} loses {loss_db:.0} dB")
                    })
                }
                _ => "nothing was heard".to_owned(),
            };
            panel.outcome.tip.insert_str(0, &format!("At {}, {reading}.   ", clock(time_s)));
        }
    }
}

fn image(columns: &[Option<Column>]) -> ColorImage {
    let mut image = ColorImage::filled([columns.len(), ROWS], WELL);
    for (x, column) in columns.iter().enumerate() {
        image[(x, THIRDS + CORRELATION_ROWS / 2)] = LINE;
        let Some(column) = column else { continue };
        let aged = |colour: Color32| if column.is_old { WELL.lerp_to_gamma(colour, OLD) } else { colour };
        for band in 0..THIRDS {
            image[(x, THIRDS - 1 - band)] = aged(column.shade(band).map_or(QUIET, |shade| COLOURS[shade]));
        }
        let correlation = column.correlation as f32;
        let [zero, top] = [0.0, correlation]
            .map(|it| remap(it, 1.0..=-1.0, 1.0..=CORRELATION_ROWS as f32 - 2.0).round() as usize);
        for row in zero.min(top)..=zero.max(top) {
            let strength = if row.abs_diff(top) < 2 { 1.0 } else { 0.3 };
            image[(x, THIRDS + row)] = aged(WELL.lerp_to_gamma(theme::of_correlation(correlation), strength));
        }
    }
    image
}

fn scales(canvas: &Canvas, [map, correlation, times]: [Rect; 3], timeline: &Timeline) {
    let label =
        |y: f32, text: &str| canvas.text(pos2(map.left() - 6.0, y), Align2::RIGHT_CENTER, text, SCALE, FAINT);
    for hz in [63.0, 250.0, 1000.0, 4000.0, 16_000.0] {
        label(map.bottom() - map.height() * position_of(hz) as f32 / THIRDS as f32, &roughly(hz));
    }
    label(correlation.top() + 5.0, "+1");
    label(correlation.bottom() - 5.0, "−1");
    let widest = timeline
        .span_s()
        .map(|time_s| canvas.width_of(&clock(time_s), SCALE))
        .into_iter()
        .fold(0.0, f32::max);
    for time_s in time_marks(timeline.span_s(), f64::from(map.width() / (widest + 20.0))) {
        let x = timeline.x_of(map, time_s);
        canvas.line(pos2(x, correlation.bottom()), pos2(x, correlation.bottom() + 2.0), 1.0, FAINT);
        let at = pos2(x.min(map.right() - widest / 2.0 + 4.0), times.center().y + 1.0);
        canvas.text(at, Align2::CENTER_CENTER, &clock(time_s), SCALE, FAINT);
    }
}

/// Draws a bar over each place, a frame round the one that the pointer is on, and the playhead.
fn show_marks(canvas: &Canvas, bars: Rect, plots: Rect, marks: &Marks, timeline: &Timeline) {
    let mut shown = Vec::new();
    for (i, MappedPlace { place, is_old, .. }) in marks.places.iter().enumerate() {
        let [left, right] = [place.start_s, place.end_s].map(|time_s| timeline.x_of(bars, time_s));
        let bar = Rect::from_x_y_ranges(left..=right.max(left + 2.0), bars.y_range()).intersect(bars);
        if bar.is_positive() {
            shown.push((bar, WELL.lerp_to_gamma(WARNING, if *is_old { OLD } else { 1.0 })));
            if marks.pointed == Some(i) {
                let frame = bar.with_max_y(plots.bottom());
                canvas.surround(frame.expand(1.0), frame, TEXT);
            }
        }
    }
    canvas.specks(shown.into_iter());
    let playhead = marks.playhead_s.map(|time_s| timeline.x_of(plots, time_s));
    if let Some(x) = playhead.filter(|&x| plots.x_range().contains(x)) {
        canvas.line(pos2(x, bars.top()), pos2(x, plots.bottom()), 1.0, TEXT);
    }
}

/// Says what the shades are, from the left of `row` on.
pub fn key(canvas: &Canvas, row: Rect, is_partly_old: bool) {
    let mut at = row.left_center();
    at.x += canvas.text(at, Align2::LEFT_CENTER, "Mono loss", SCALE, MUTED) + 10.0;
    let shades = SHADES_DB.into_iter().zip(COLOURS).map(|(least_db, colour)| (format!("{least_db}"), colour));
    for (label, colour) in [("Quiet".to_owned(), QUIET)].into_iter().chain(shades) {
        canvas.fill(area(at.x - 1.0, at.y - 5.0, 14.0, 10.0), 0.0, LINE);
        canvas.fill(area(at.x, at.y - 4.0, 12.0, 8.0), 0.0, colour);
        at.x += canvas.text(at + vec2(17.0, 0.0), Align2::LEFT_CENTER, &label, SCALE, MUTED) + 25.0;
    }
    canvas.text(at - vec2(3.0, 0.0), Align2::LEFT_CENTER, "dB", SCALE, MUTED);
    if is_partly_old {
        canvas.text(row.right_center(), Align2::RIGHT_CENTER, "Dim: before your change", SCALE, TEXT);
    }
}
