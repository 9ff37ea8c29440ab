//! A song's map as the parts of an SVG: time across, frequency up, and mono loss as a shade.

use crate::analysis::bands::{THIRDS, position_of, roughly};
use crate::analysis::map::{Column, SHADES_DB, time_marks};
use crate::analysis::{Findings, Place, clock};

/// The plot's size in the picture's units. `page.html` lays out the scales round it.
const WIDTH: f64 = 640.0;
const BAND_HEIGHT: f64 = 3.6;
const HEIGHT: f64 = BAND_HEIGHT * THIRDS as f64;
/// Half of the height of the correlation's strip.
const SWING: f64 = 11.0;

/// The colour of each shade. They grow darker in turn, so they read in grey and to any eyes. What is too quiet to matter
/// stays white.
pub const COLOURS: [&str; SHADES_DB.len()] = ["#e3edf3", "#c3d7e4", "#f2b04c", "#c8601a", "#5e1f0c"];

pub struct Picture {
    /// For each shade, its colour and the SVG path of its cells. A cell is one unit wide and high, and `cell_scale`
    /// sizes it.
    pub cells: Vec<(&'static str, String)>,
    pub cell_scale: String,
    /// The path of the correlation, about a middle line at 0.
    pub correlation: String,
    /// Where each place begins, and how wide it is.
    pub places: Vec<[f64; 2]>,
    /// Each mark of the two scales, with its label.
    pub times: Vec<(f64, String)>,
    pub frequencies: Vec<(f64, String)>,
}

impl Picture {
    pub fn of(findings: &Findings) -> Self {
        let columns: Vec<Option<Column>> = findings.map.columns().collect();
        let x = |time_s: f64| (10.0 * WIDTH * time_s / findings.seconds).round() / 10.0;
        let (column_s, start_s) = (findings.map.column_s(), findings.map.start_s);
        let place = |it: &Place| [x(it.start_s - start_s), x(it.end_s - it.start_s).max(2.0)];
        let frequency = |hz: f64| ((HEIGHT - BAND_HEIGHT * position_of(hz)).round(), roughly(hz));
        let times_s = time_marks([start_s, start_s + findings.seconds], 10.0);
        Self {
            cells: cells(&columns),
            cell_scale: format!("{:.5} {BAND_HEIGHT}", WIDTH * column_s / findings.seconds),
            correlation: correlation(&columns, |column| x((column as f64 + 0.5) * column_s).min(WIDTH)),
            places: findings.places.iter().map(place).collect(),
            times: times_s.map(|time_s| (x(time_s - start_s), clock(time_s))).collect(),
            frequencies: [63.0, 250.0, 1000.0, 4000.0, 16_000.0].map(frequency).into(),
        }
    }
}

/// Each shade's colour and SVG path. Neighbouring cells of one shade are one rectangle.
fn cells(columns: &[Option<Column>]) -> Vec<(&'static str, String)> {
    let mut paths = COLOURS.map(|colour| (colour, String::new()));
    for band in 0..THIRDS {
        let shade = |column: &Option<Column>| column.as_ref()?.shade(band);
        let mut start = 0;
        for run in columns.chunk_by(|a, b| shade(a) == shade(b)) {
            if let Some(shade) = shade(&run[0]) {
                paths[shade].1 +=
                    &format!("M{start} {}h{length}v1h-{length}z", THIRDS - 1 - band, length = run.len());
            }
            start += run.len();
        }
    }
    paths.into_iter().filter(|path| !path.1.is_empty()).collect()
}

fn correlation(columns: &[Option<Column>], x: impl Fn(usize) -> f64) -> String {
    let point = |(i, column): (usize, &Option<Column>)| {
        let pen = if i > 0 && columns[i - 1].is_some() { 'L' } else { 'M' };
        Some(format!("{pen}{} {:.1}", x(i), -SWING * column.as_ref()?.correlation))
    };
    columns.iter().enumerate().filter_map(point).collect()
}
