//! Mono loss by time and frequency.

use super::bands::BANDS;
use super::loss::{Energies, Thirds};

/// A map has at most so many columns. When it is full, neighbours are joined, so any length takes the same memory.
const MOST_COLUMNS: usize = 512;
/// A column spans at least so many hops, half a second. Shorter columns would show the chance of single transforms.
const FEWEST_HOPS: usize = 5;
/// A cell with under this share of its column's energy is too quiet to matter. The next constant is the same for a
/// column against the loudest one.
const QUIET_CELL: f64 = 0.002;
const QUIET_COLUMN: f64 = 1e-4;

#[derive(Clone, Default)]
pub struct Map {
    columns: Vec<Thirds>,
    column_hops: usize,
    hop_s: f64,
}

impl Map {
    pub fn new(hop_s: f64) -> Self {
        Self { columns: Vec::new(), column_hops: FEWEST_HOPS, hop_s }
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
            let loss_db =
                |band: Energies| (band.whole() > QUIET_CELL * total.whole()).then(|| band.loss_db());
            (total.whole() > QUIET_COLUMN * loudest).then(|| Column {
                losses_db: thirds.bands.map(loss_db),
                likeness: (mid - side) / total.whole(),
            })
        })
    }
}

pub struct Column {
    /// The loss in each third of an octave. A third that is too quiet to matter has none.
    pub losses_db: [Option<f64>; BANDS],
    /// `(M - S)/(M + S)`, which is the correlation if the channels are equally loud.
    pub likeness: f64,
}
