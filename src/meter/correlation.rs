//! Pearson's correlation of left and right over the last 300 ms, with its recent history.

use std::collections::VecDeque;

use super::Frame;
use crate::analysis::loss::is_one_sided;
use crate::dsp::parts::{MovingSum, Sums, ms_to_frames};

const CELL_MS: f64 = 10.0;
const WINDOW_CELLS: usize = 30;
/// Sound under this mean square, -85 dBFS, gets no reading. That leaves room to spare under a signal that peaks at
/// -70.
const SILENCE: f64 = 3e-9;
const CELLS_PER_POINT: usize = 5;
/// The history has so many points, which span ten seconds.
pub const HISTORY_POINTS: usize = 200;

/// The correlation of these sums, or none in silence. An offset is no sound, so the means are taken out first.
fn pearson(sums: Sums) -> Option<f32> {
    let moments = sums.centred();
    (moments.energy() > SILENCE * sums.frames).then(|| moments.correlation() as f32)
}

pub struct Correlation {
    cell_frames: f64,
    /// The sums of the input and of the output in the cell that is being filled. `windows` has the same order.
    cell: [Sums; 2],
    windows: [MovingSum<Sums>; 2],
    sounding_cells: MovingSum<usize>,
    cells: usize,
    history: VecDeque<Option<f32>>,
    /// How many of the history's newest points count towards the lowest reading.
    held_points: usize,
}

impl Correlation {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            cell_frames: ms_to_frames(CELL_MS, sample_rate_hz) as f64,
            cell: Default::default(),
            windows: [(); 2].map(|()| MovingSum::new(WINDOW_CELLS)),
            sounding_cells: MovingSum::new(WINDOW_CELLS),
            cells: 0,
            history: vec![None; HISTORY_POINTS].into(),
            held_points: 0,
        }
    }

    pub fn push(&mut self, frames: &[Frame]) {
        for frame in frames {
            self.cell =
                [self.cell[0] + Sums::of_frame(frame.input), self.cell[1] + Sums::of_frame(frame.output)];
            if self.cell[0].frames >= self.cell_frames {
                self.end_cell();
            }
        }
    }

    fn end_cell(&mut self) {
        let [input, output] = std::mem::take(&mut self.cell);
        self.windows[0].push(input);
        self.windows[1].push(output);
        self.sounding_cells.push(pearson(output).is_some().into());
        self.cells += 1;
        if self.cells.is_multiple_of(CELLS_PER_POINT) {
            self.history.pop_front();
            self.history.push_back(self.judged());
            self.held_points += 1;
        }
    }

    /// The output's correlation, unless the sound is in its first or last instants. Those are too short to judge, and
    /// must not be held.
    fn judged(&self) -> Option<f32> {
        self.output().filter(|_| self.sounding_cells.sum() >= WINDOW_CELLS / 3)
    }

    pub fn input(&self) -> Option<f32> {
        pearson(self.windows[0].sum())
    }

    pub fn output(&self) -> Option<f32> {
        // Mono Guard leaves a trace of a widened single channel in the other, which is no second channel.
        let is_single = self.windows.iter().map(|it| it.sum().centred()).all(is_one_sided);
        let is_unrelated = || self.input().is_some_and(|input| input.abs() < 0.5);
        pearson(self.windows[1].sum()).map(|reading| if is_single && is_unrelated() { 0.0 } else { reading })
    }

    /// The output's readings over the last ten seconds, oldest first.
    pub fn history(&self) -> impl Iterator<Item = Option<f32>> {
        self.history.iter().copied()
    }

    /// The lowest of the present reading and the history since [`Self::reset_lowest`].
    pub fn lowest(&self) -> Option<f32> {
        self.history
            .iter()
            .rev()
            .take(self.held_points)
            .flatten()
            .copied()
            .chain(self.judged())
            .reduce(f32::min)
    }

    pub fn reset_lowest(&mut self) {
        self.held_points = 0;
    }
}
