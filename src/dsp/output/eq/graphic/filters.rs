//! The row of filters that stands in for a curve, and the least-squares step that moves their gains.

use crate::dsp::output::eq::profile::{Breadth, Kind, Section};

const PEAKS: usize = 59;
pub const SECTIONS: usize = PEAKS + 2;
pub const LOWEST_HZ: f64 = 20.0;
/// The breadth of each peak. Narrower peaks leave ripples between them, and wider ones round off sharp dips.
const PEAK_OCTAVES: f64 = 0.3;
/// The weight of a penalty on the gains. It keeps neighbouring filters from large gains that cancel each other, which
/// would ring.
const RESTRAINT: f64 = 2e-3;
const LARGEST_GAIN_DB: f64 = 40.0;

/// A gain that the filters should give at one frequency and sample rate, and how much a miss there counts.
#[derive(Clone, Copy)]
pub struct Aim {
    pub hz: f64,
    pub rate_hz: f64,
    pub gain_db: f64,
    pub weight: f64,
}

/// A peak at every sixth of an octave, and a shelf at each end.
#[derive(Clone)]
pub struct Filters {
    pub level_db: f64,
    /// These and the matrix of a step are on the heap, since a host may load a project on a thread with a small stack.
    pub sections: Vec<Section>,
}

impl Filters {
    pub fn flat(level_db: f64) -> Self {
        Self { level_db, sections: (0..SECTIONS).map(flat_section).collect() }
    }

    pub fn gain_db_at(&self, hz: f64, rate_hz: f64) -> f64 {
        self.level_db + self.sections.iter().map(|section| section.gain_db_at(hz, rate_hz)).sum::<f64>()
    }

    /// The weighted error of these filters against the aims, which [`Self::step_db`] tries to make least.
    pub fn cost(&self, aims: &[Aim]) -> f64 {
        let miss = |aim: &Aim| aim.weight * (aim.gain_db - self.gain_db_at(aim.hz, aim.rate_hz));
        let strain = self.sections.iter().map(|section| RESTRAINT * section.gain_db.powi(2));
        aims.iter().map(|aim| miss(aim).powi(2)).chain(strain).sum()
    }

    /// One Gauss-Newton step: the change of each section's gain that would bring the filters closest to the aims, if a
    /// section's curve were in proportion to its gain.
    pub fn step_db(&self, aims: &[Aim]) -> [f64; SECTIONS] {
        const NUDGE_DB: f64 = 0.01;
        let (mut matrix, mut sums) = (vec![[0.0; SECTIONS]; SECTIONS], [0.0; SECTIONS]);
        for (i, section) in self.sections.iter().enumerate() {
            (matrix[i][i], sums[i]) = (RESTRAINT, -RESTRAINT * section.gain_db);
        }
        for &Aim { hz, rate_hz, gain_db, weight } in aims {
            let slopes: [f64; SECTIONS] = std::array::from_fn(|i| {
                let section = self.sections[i];
                let nudged = Section { gain_db: section.gain_db + NUDGE_DB, ..section };
                weight * (nudged.gain_db_at(hz, rate_hz) - section.gain_db_at(hz, rate_hz)) / NUDGE_DB
            });
            let error_db = weight * (gain_db - self.gain_db_at(hz, rate_hz));
            for ((row, sum), slope) in matrix.iter_mut().zip(&mut sums).zip(slopes) {
                *sum += slope * error_db;
                row.iter_mut().zip(slopes).for_each(|(entry, other)| *entry += slope * other);
            }
        }
        solve(matrix, sums)
    }

    pub fn moved(&self, step_db: [f64; SECTIONS]) -> Self {
        let mut moved = self.clone();
        for (section, step_db) in moved.sections.iter_mut().zip(step_db) {
            section.gain_db = (section.gain_db + step_db).clamp(-LARGEST_GAIN_DB, LARGEST_GAIN_DB);
        }
        moved
    }
}

fn flat_section(index: usize) -> Section {
    let (kind, centre_hz, breadth) = match index {
        0..PEAKS => (Kind::Peak, LOWEST_HZ * (index as f64 / 6.0).exp2(), Breadth::Octaves(PEAK_OCTAVES)),
        PEAKS => (Kind::LowShelf, LOWEST_HZ, Breadth::Q(0.7)),
        _ => (Kind::HighShelf, 17_000.0, Breadth::Q(0.7)),
    };
    Section { kind, centre_hz, gain_db: 0.0, breadth }
}

/// Solves linear equations by Gauss-Jordan elimination. The matrix is positive definite, so its diagonal serves as
/// the pivots.
fn solve(mut matrix: Vec<[f64; SECTIONS]>, mut sums: [f64; SECTIONS]) -> [f64; SECTIONS] {
    for pivot in 0..SECTIONS {
        let (pivot_row, pivot_sum) = (matrix[pivot], sums[pivot]);
        for i in (0..SECTIONS).filter(|&i| i != pivot) {
            let factor = matrix[i][pivot] / pivot_row[pivot];
            matrix[i].iter_mut().zip(pivot_row).for_each(|(entry, other)| *entry -= factor * other);
            sums[i] -= factor * pivot_sum;
        }
    }
    std::array::from_fn(|i| sums[i] / matrix[i][i])
}
