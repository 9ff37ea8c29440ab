//! Mono loss by time and frequency.

use super::bands::BANDS;
use super::loss::{AUDIBLE_SHARE, Energies, Thirds};
use super::{GRAVE_DB, LIMIT_DB};

/// A map has at most so many columns. When it is full, neighbours are joined, so any length takes the same memory.
pub(super) const MOST_COLUMNS: usize = 512;
/// A column spans at least so many hops, half a second. Shorter columns would show the chance of single transforms.
pub(super) const FEWEST_HOPS: usize = 5;
/// A cell with under this share of its column's energy is too quiet to matter, and so is one in an octave that is not
/// audible. The next constant is the same for a column against the loudest one.
const QUIET_CELL: f64 = 0.002;
const QUIET_COLUMN: f64 = 1e-4;

#[derive(Clone, Default)]
pub struct Map {
    columns: Vec<Thirds>,
    column_hops: usize,
    hop_s: f64,
    /// When the first column begins. A file's begins at 0.
    pub start_s: f64,
}

impl Map {
    pub fn new(hop_s: f64) -> Self {
        Self { columns: Vec::new(), column_hops: FEWEST_HOPS, hop_s, start_s: 0.0 }
    }

    pub(super) fn of_columns(columns: Vec<Thirds>, column_hops: usize, hop_s: f64, start_s: f64) -> Self {
        Self { columns, column_hops, hop_s, start_s }
    }

    /// Adds the hop of this number.
    pub fn add(&mut self, number: usize, thirds: Thirds) {
        while number / self.column_hops >= MOST_COLUMNS {
            let join = |pair: &[Thirds]| pair.iter().fold(Thirds::default(), |sum, &column| sum + column);
            self.columns = self.columns.chunks(2).map(join).collect();
            self.column_hops *= 2;
        }
        let column = number / self.column_hops;
        self.columns.resize(self.columns.len().max(column + 1), Thirds::default());
        self.columns[column] = self.columns[column] + thirds;
    }

    pub fn column_s(&self) -> f64 {
        self.column_hops as f64 * self.hop_s
    }

    /// The map's columns, from the start on. A column that is too quiet to matter is none.
    pub fn columns(&self) -> impl Iterator<Item = Option<Column>> {
        let loudest = self.columns.iter().map(Thirds::energy).fold(0.0, f64::max);
        self.columns.iter().map(move |thirds| {
            let total @ Energies { mid, side } = thirds.total();
            let loss_db = |band: usize| {
                let is_audible = thirds.octave(band / 3).whole() > AUDIBLE_SHARE * total.whole();
                let cell = thirds.bands[band];
                (is_audible && cell.whole() > QUIET_CELL * total.whole()).then(|| cell.loss_db())
            };
            (total.whole() > QUIET_COLUMN * loudest).then(|| Column {
                losses_db: std::array::from_fn(loss_db),
                likeness: (mid - side) / total.whole(),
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
    pub losses_db: [Option<f64>; BANDS],
    /// `(M - S)/(M + S)`, which is the correlation if the channels are equally loud.
    pub likeness: f64,
}

impl Column {
    /// Which of [`SHADES_DB`] a third has. One that is too quiet to matter has none.
    pub fn shade(&self, band: usize) -> Option<usize> {
        let loss_db = self.losses_db[band]?;
        SHADES_DB.iter().rposition(|&least_db| loss_db >= least_db)
    }
}
