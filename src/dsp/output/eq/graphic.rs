//! A GraphicEQ's curve, and the filters that come closest to it: a peak at every sixth of an octave and a shelf at
//! each end, with the gains that leave the least squared error in decibels.
//!
//! Projects keep the curve and not the filters, so any change here changes their sound.

use super::profile::{Breadth, COMMON_RATES_HZ, Kind, Section};

const PEAKS: usize = 59;
pub const SECTIONS: usize = PEAKS + 2;
/// Narrower peaks leave ripples between them, and wider ones round off sharp dips.
const PEAK_OCTAVES: f64 = 0.3;
/// Keeps neighbours from large gains that cancel each other, which would ring.
const RESTRAINT: f64 = 2e-3;
const LARGEST_GAIN_DB: f64 = 40.0;
/// A filter's curve is almost in proportion to its gain, so few corrections are needed.
const ROUNDS: usize = 5;

const LOWEST_HZ: f64 = 20.0;
/// The error is stated up to here. Above it a filter's shape depends on the sample rate, and so counts for less.
const EXACT_UP_TO_HZ: f64 = 10_000.0;
const WEIGHT_OF_THE_ENDS: f64 = 0.3;

/// Straight between its points over log frequency, and level past its ends.
#[derive(Clone, PartialEq)]
pub struct Curve(Vec<[f64; 2]>);

impl Curve {
    /// From frequencies in Hz, each with its gain in dB, in any order. None without any.
    pub fn through(mut points: Vec<[f64; 2]>) -> Option<Self> {
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        (!points.is_empty()).then_some(Self(points))
    }

    fn gain_db_at(&self, hz: f64) -> f64 {
        let next = self.0.partition_point(|point| point[0] <= hz);
        let [[below_hz, below_db], [above_hz, above_db]] =
            [next.saturating_sub(1), next.min(self.0.len() - 1)].map(|i| self.0[i]);
        let share = if above_hz > below_hz { (hz / below_hz).log(above_hz / below_hz) } else { 0.0 };
        below_db + share * (above_db - below_db)
    }
}

#[derive(Clone)]
pub struct Fit {
    pub level_db: f64,
    pub sections: [Section; SECTIONS],
    /// RMS over log frequency from 20 Hz to 10 kHz, at the worst of the common sample rates.
    pub error_db: f64,
}

impl Fit {
    /// Of the sum of these curves.
    pub fn of(curves: &[Curve]) -> Self {
        let wanted_db = |hz: f64| curves.iter().map(|curve| curve.gain_db_at(hz)).sum::<f64>();
        let level_db = steps(LOWEST_HZ, EXACT_UP_TO_HZ, 6.0).map(wanted_db).sum::<f64>()
            / steps(LOWEST_HZ, EXACT_UP_TO_HZ, 6.0).count() as f64;
        let mut fit = Self { level_db, sections: std::array::from_fn(flat_section), error_db: 0.0 };
        let places: Vec<_> = [44_100.0, 96_000.0]
            .into_iter()
            .flat_map(|rate_hz| steps(5.0, 20_500.0, 24.0).map(move |hz| [hz, rate_hz, wanted_db(hz)]))
            .collect();
        (0..ROUNDS).for_each(|_| fit.improve(&places));

        let error_at = |rate_hz| {
            let errors =
                steps(LOWEST_HZ, EXACT_UP_TO_HZ, 48.0).map(|hz| fit.gain_db_at(hz, rate_hz) - wanted_db(hz));
            let squares: Vec<f64> = errors.map(|error_db| error_db * error_db).collect();
            (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
        };
        Self { error_db: COMMON_RATES_HZ.map(error_at).into_iter().fold(0.0, f64::max), ..fit }
    }

    fn gain_db_at(&self, hz: f64, rate_hz: f64) -> f64 {
        self.level_db + self.sections.iter().map(|section| section.gain_db_at(hz, rate_hz)).sum::<f64>()
    }

    /// One Gauss-Newton step. Each place is a frequency, a sample rate and the gain that is wanted there.
    fn improve(&mut self, places: &[[f64; 3]]) {
        const NUDGE_DB: f64 = 0.01;
        let (mut matrix, mut sums) = ([[0.0; SECTIONS]; SECTIONS], [0.0; SECTIONS]);
        for (i, section) in self.sections.iter().enumerate() {
            (matrix[i][i], sums[i]) = (RESTRAINT, -RESTRAINT * section.gain_db);
        }
        for &[hz, rate_hz, wanted_db] in places {
            let weight = if (LOWEST_HZ..=EXACT_UP_TO_HZ).contains(&hz) { 1.0 } else { WEIGHT_OF_THE_ENDS };
            let slopes = self.sections.map(|section| {
                let nudged = Section { gain_db: section.gain_db + NUDGE_DB, ..section };
                weight * (nudged.gain_db_at(hz, rate_hz) - section.gain_db_at(hz, rate_hz)) / NUDGE_DB
            });
            let error_db = weight * (wanted_db - self.gain_db_at(hz, rate_hz));
            for ((row, sum), slope) in matrix.iter_mut().zip(&mut sums).zip(slopes) {
                *sum += slope * error_db;
                row.iter_mut().zip(slopes).for_each(|(entry, other)| *entry += slope * other);
            }
        }
        for (section, step_db) in self.sections.iter_mut().zip(solve(matrix, sums)) {
            section.gain_db = (section.gain_db + step_db).clamp(-LARGEST_GAIN_DB, LARGEST_GAIN_DB);
        }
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

fn steps(from_hz: f64, to_hz: f64, per_octave: f64) -> impl Iterator<Item = f64> {
    (0..).map(move |step| from_hz * (f64::from(step) / per_octave).exp2()).take_while(move |hz| *hz <= to_hz)
}

/// Gauss-Jordan elimination. The matrix is positive definite, so its diagonal serves as the pivots.
fn solve(mut matrix: [[f64; SECTIONS]; SECTIONS], mut sums: [f64; SECTIONS]) -> [f64; SECTIONS] {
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
