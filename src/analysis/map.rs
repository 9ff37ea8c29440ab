//! Mono loss by time and frequency.

use super::band_analyser::TENTH_S;
use super::bands::THIRDS;
use super::loss::{AUDIBLE_SHARE, Thirds};
use super::{GRAVE_DB, LIMIT_DB};

/// A map has at most so many columns. When it is full, neighbours are joined, so any length takes the same memory.
const MOST_COLUMNS: usize = 512;
/// A column spans at least so many tenths, half a second. Shorter columns would show the chance of single transforms.
const FEWEST_TENTHS: usize = 5;
/// A cell with under this share of its column's energy is too quiet to matter, and so is one in an octave that is not
/// audible.
const QUIET_CELL: f64 = 0.002;
/// A column with under this share of the loudest one's energy is too quiet to matter.
const QUIET_COLUMN: f64 = 1e-4;

#[derive(Clone, Default)]
pub struct Map {
    /// Each column's sum, and by how many its old tenths outnumber the others.
    columns: Vec<(Thirds, i32)>,
    column_tenths: usize,
    /// When the first column begins. A file's begins at 0.
    pub start_s: f64,
}

impl Map {
    /// A map that begins at this time, with columns of this width for so many tenths. It widens them if it gets too many.
    pub fn new(start_s: f64, column_tenths: usize, tenths: usize) -> Self {
        Self { columns: vec![Default::default(); tenths.div_ceil(column_tenths)], column_tenths, start_s }
    }

    /// How wide the columns are in a map of so many tenths.
    pub fn column_tenths(tenths: usize) -> usize {
        FEWEST_TENTHS * tenths.div_ceil(FEWEST_TENTHS * MOST_COLUMNS).next_power_of_two()
    }

    /// Adds the tenth of this number. It `is_old` if it was heard before the user last changed a control.
    pub fn add(&mut self, number: usize, thirds: Thirds, is_old: bool) {
        let join = |a: (Thirds, i32), b: &(Thirds, i32)| (a.0 + b.0, a.1 + b.1);
        while number / self.column_tenths >= self.columns.len().max(MOST_COLUMNS) {
            self.columns =
                self.columns.chunks(2).map(|pair| pair.iter().fold(Default::default(), join)).collect();
            self.column_tenths *= 2;
        }
        let column = number / self.column_tenths;
        self.columns.resize(self.columns.len().max(column + 1), Default::default());
        self.columns[column] = join(self.columns[column], &(thirds, if is_old { 1 } else { -1 }));
    }

    pub fn is_partly_old(&self) -> bool {
        self.columns.iter().any(|column| column.1 > 0)
    }

    pub fn column_s(&self) -> f64 {
        self.column_tenths as f64 * TENTH_S
    }

    /// The map's columns, from the start on. A column that is too quiet to matter is none.
    pub fn columns(&self) -> impl Iterator<Item = Option<Column>> {
        let loudest = self.columns.iter().map(|column| column.0.energy()).fold(0.0, f64::max);
        self.columns.iter().map(move |(thirds, old_lead)| {
            let total = thirds.total();
            let loss_db = |band: usize| {
                let is_audible = thirds.octave(band / 3).whole() > AUDIBLE_SHARE * total.whole();
                let cell = thirds.bands[band];
                (is_audible && cell.whole() > QUIET_CELL * total.whole()).then(|| cell.loss_db())
            };
            (total.whole() > QUIET_COLUMN * loudest).then(|| Column {
                losses_db: std::array::from_fn(loss_db),
                correlation: thirds.correlation(),
                is_old: *old_lead > 0,
            })
        })
    }
}

/// The least loss in dB of each of a map's shades: safe, wide, lost, grave and gone.
pub const SHADES_DB: [f64; 5] = [0.0, 4.0, LIMIT_DB, GRAVE_DB, 20.0];

/// Round times between two others, for a scale that has room for so many steps.
pub fn time_marks([from_s, to_s]: [f64; 2], most_steps: f64) -> impl Iterator<Item = f64> {
    let steps_s = [1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 300.0, 600.0, 900.0, 1800.0];
    let least_s = (to_s - from_s) / most_steps;
    let step_s = steps_s.into_iter().find(|&step_s| step_s > least_s);
    let step_s = step_s.unwrap_or(3600.0 * (least_s / 3600.0).ceil());
    ((from_s / step_s).ceil() as i64..=(to_s / step_s).floor() as i64).map(move |step| step as f64 * step_s)
}

pub struct Column {
    /// The loss in each third of an octave. A third that is too quiet to matter has none.
    pub losses_db: [Option<f64>; THIRDS],
    pub correlation: f64,
    pub is_old: bool,
}

impl Column {
    /// Which of [`SHADES_DB`] a third has. One that is too quiet to matter has none.
    pub fn shade(&self, band: usize) -> Option<usize> {
        let loss_db = self.losses_db[band]?;
        SHADES_DB.iter().rposition(|&least_db| loss_db >= least_db)
    }
}
