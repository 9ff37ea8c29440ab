//! A song's map as the parts of an SVG: time across, frequency up, and mono loss as a shade.

use crate::analysis::bands::{BANDS, position_of, roughly};
use crate::analysis::map::Column;
use crate::analysis::{Findings, GRAVE_DB, LIMIT_DB, clock};

/// The plot's size in the picture's units. `page.html` lays out the scales round it.
const WIDTH: f64 = 640.0;
const BAND_HEIGHT: f64 = 3.6;
const HEIGHT: f64 = BAND_HEIGHT * BANDS as f64;
/// Half of the height of the correlation's strip.
const SWING: f64 = 11.0;

/// Each shade's least loss in dB, and its colour. They grow darker in turn, so they read in grey and to any eyes. What is
/// too quiet to matter stays white.
pub const SHADES: [(f64, &str); 5] =
    [(0.0, "#e3edf3"), (4.0, "#c3d7e4"), (LIMIT_DB, "#f2b04c"), (GRAVE_DB, "#c8601a"), (20.0, "#5e1f0c")];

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
        let column_s = findings.map.column_s();
        let place = |it: &crate::analysis::Place| [x(it.start_s), x(it.end_s - it.start_s).max(2.0)];
        let frequency = |hz: f64| ((HEIGHT - BAND_HEIGHT * position_of(hz)).round(), roughly(hz));
        let steps_s = [1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 300.0, 600.0, 900.0, 1800.0];
        let step_s = steps_s.into_iter().find(|step_s| findings.seconds / step_s < 10.0);
        let step_s = step_s.unwrap_or(3600.0 * (findings.seconds / 36_000.0).ceil());
        let times_s = (0..=(findings.seconds / step_s) as u32).map(|step| f64::from(step) * step_s);
        Self {
            cells: cells(&columns),
            cell_scale: format!("{:.5} {BAND_HEIGHT}", WIDTH * column_s / findings.seconds),
            correlation: correlation(&columns, |column| x((column as f64 + 0.5) * column_s).min(WIDTH)),
            places: findings.places.iter().map(place).collect(),
            times: times_s.map(|time_s| (x(time_s), clock(time_s))).collect(),
            frequencies: [63.0, 250.0, 1000.0, 4000.0, 16_000.0].map(frequency).into(),
        }
    }
}

/// Each shade's colour and SVG path. Neighbouring cells of one shade are one rectangle.
fn cells(columns: &[Option<Column>]) -> Vec<(&'static str, String)> {
    let mut paths = SHADES.map(|shade| (shade.1, String::new()));
    for band in 0..BANDS {
        let shade = |column: &Option<Column>| {
            let loss_db = column.as_ref()?.losses_db[band]?;
            SHADES.iter().rposition(|shade| loss_db >= shade.0)
        };
        let mut start = 0;
        for run in columns.chunk_by(|a, b| shade(a) == shade(b)) {
            if let Some(shade) = shade(&run[0]) {
                paths[shade].1 +=
                    &format!("M{start} {}h{length}v1h-{length}z", BANDS - 1 - band, length = run.len());
            }
            start += run.len();
        }
    }
    paths.into_iter().filter(|path| !path.1.is_empty()).collect()
}

fn correlation(columns: &[Option<Column>], x: impl Fn(usize) -> f64) -> String {
    let point = |(i, column): (usize, &Option<Column>)| {
        let pen = if i > 0 && columns[i - 1].is_some() { 'L' } else { 'M' };
        Some(format!("{pen}{} {:.1}", x(i), -SWING * column.as_ref()?.likeness))
    };
    columns.iter().enumerate().filter_map(point).collect()
}
