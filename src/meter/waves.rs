//! The outline of the last two seconds of each channel.

use std::collections::VecDeque;

use super::Frame;
use crate::dsp::parts::ms_to_frames;

pub const COLUMNS: usize = 400;
const COLUMN_MS: f64 = 5.0;

/// The lowest and the highest sample, for left and right.
pub type Column = [[f32; 2]; 2];
const EMPTY: Column = [[f32::MAX, f32::MIN]; 2];

pub struct Waves {
    columns: VecDeque<Column>,
    column: Column,
    column_frames: usize,
    frames: usize,
}

impl Waves {
    pub fn new(sample_rate_hz: f64) -> Self {
        let column_frames = ms_to_frames(COLUMN_MS, sample_rate_hz);
        Self { columns: vec![Column::default(); COLUMNS].into(), column: EMPTY, column_frames, frames: 0 }
    }

    pub fn push(&mut self, frames: &[Frame]) {
        for frame in frames {
            for ([lowest, highest], sample) in self.column.iter_mut().zip(frame.output) {
                (*lowest, *highest) = (lowest.min(sample), highest.max(sample));
            }
            self.frames += 1;
            if self.frames == self.column_frames {
                self.columns.pop_front();
                self.columns.push_back(self.column);
                (self.column, self.frames) = (EMPTY, 0);
            }
        }
    }

    /// The outline's columns, oldest first.
    pub fn columns(&self) -> impl Iterator<Item = &Column> {
        self.columns.iter()
    }
}
