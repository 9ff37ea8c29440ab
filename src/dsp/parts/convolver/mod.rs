//! Convolves two channels with four responses, with no latency and the same result for any block length.
//!
//! The first taps are summed directly. Each later run of taps belongs to a level, whose block is as long as the taps before
//! it, so that its result is ready just when it is due.

mod level;

use std::array::from_fn;

use rustfft::FftPlanner;

use super::spectral::{Lanes, one_step_at_a_time};
use super::{Aligned, Vectors, vectorised};
use level::Level;

/// The levels' blocks, in frames. The first is also the number of direct taps, and the step by which the levels work.
const BLOCKS: [usize; 3] = [64, 1024, 8192];
const STEP: usize = BLOCKS[0];
/// A level's transforms cost as much as about so many partitions of the level before. It runs only if it saves more.
const WORTH_A_LEVEL: usize = 12;
/// The direct taps are summed for so many frames at a time, which fills half of the processor's registers.
const TILE: usize = 16;

type Frame = [f32; 2];

pub struct Convolver {
    /// For each direct tap: what each channel gives to its own side, and what it gives to the other.
    direct: Aligned<[Lanes; 2]>,
    levels: Vec<Level>,
    /// The last whole block of the longest level, the block that is arriving, and room for a tile past that.
    input: Aligned<Frame>,
    /// What the levels add to the block that is arriving.
    due: Aligned<Frame>,
    /// How many frames of that block have come.
    position: usize,
}

impl Convolver {
    /// The `paths` are of one length: left to left, left to right, right to left, and right to right.
    pub fn new(paths: &[Vec<f32>; 4]) -> Self {
        let (length, mut planner) = (paths[0].len(), FftPlanner::new());
        let count = 1 + BLOCKS.windows(2).filter(|pair| length > pair[1] + WORTH_A_LEVEL * pair[0]).count();
        let level = |i: usize| {
            let taps = BLOCKS[i]..if i + 1 < count { BLOCKS[i + 1] } else { length };
            (!taps.is_empty()).then(|| {
                Level::new(paths.each_ref().map(|path| &path[taps.clone()]), taps.start, &mut planner)
            })
        };
        let longest = BLOCKS[count - 1];
        Self {
            direct: Aligned::from_fn(length.min(STEP), |tap| {
                [[0, 3], [1, 2]].map(|pair| from_fn(|lane| paths[pair[lane % 2]][tap]))
            }),
            levels: (0..count).filter_map(level).collect(),
            input: Aligned::zeros(2 * longest + TILE),
            due: Aligned::zeros(longest),
            position: 0,
        }
    }

    pub fn reset(&mut self) {
        self.input.fill([0.0; 2]);
        self.due.fill([0.0; 2]);
        self.levels.iter_mut().for_each(Level::reset);
        self.position = 0;
    }

    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let mut start = 0;
        while start < left.len() {
            let frames = (STEP - self.position % STEP).min(left.len() - start);
            self.sum_directly(&mut left[start..][..frames], &mut right[start..][..frames]);
            (start, self.position) = (start + frames, self.position + frames);
            if self.position.is_multiple_of(STEP) {
                self.end_step();
            }
        }
    }

    fn sum_directly(&mut self, left: &mut [f32], right: &mut [f32]) {
        let (frames, now) = (left.len(), self.due.len() + self.position);
        let (direct, input, due) =
            (&*self.direct, &mut *self.input, &mut self.due[self.position..][..frames]);
        vectorised!(move |vectors| {
            for ((frame, l), r) in input[now..].iter_mut().zip(&*left).zip(&*right) {
                *frame = [*l, *r];
            }
            let mut sums = [[0.0; 2 * TILE]; STEP / TILE];
            for (sums, start) in sums.iter_mut().zip((now..now + frames).step_by(TILE)) {
                let [own, crossed] =
                    sum_tile(&input[start + 1 - direct.len()..start + TILE], direct, vectors);
                for ((sums, own), crossed) in sums.as_chunks_mut::<8>().0.iter_mut().zip(own).zip(crossed) {
                    *sums = from_fn(|i| own[i] + crossed[i ^ 1]);
                }
            }
            let sums = sums.as_flattened().as_chunks::<2>().0;
            for (((l, r), sum), due) in left.iter_mut().zip(right).zip(sums).zip(due) {
                (*l, *r, *due) = (sum[0] + due[0], sum[1] + due[1], [0.0; 2]);
            }
        });
    }

    fn end_step(&mut self) {
        let (longest, end) = (self.due.len(), self.due.len() + self.position);
        self.position %= longest;
        for level in &mut self.levels {
            level.step(
                bytemuck::cast_slice(&self.input[..end]),
                bytemuck::cast_slice_mut(&mut self.due[self.position..]),
            );
        }
        if self.position == 0 {
            self.input.copy_within(longest..end, 0);
        }
    }
}

/// What the direct taps give to each channel's own side and to the other, for the last tile of `input`.
#[inline(always)]
fn sum_tile(input: &[Frame], direct: &[[Lanes; 2]], vectors: Vectors) -> [[Lanes; TILE / 4]; 2] {
    let mut sums = [[[0.0; 8]; TILE / 4]; 2];
    for (tile, taps) in input.array_windows::<TILE>().rev().zip(direct) {
        let samples: [Lanes; TILE / 4] = bytemuck::cast(*tile);
        for (sums, taps) in sums.iter_mut().zip(taps) {
            for (sum, samples) in sums.iter_mut().zip(&samples) {
                *sum = from_fn(|i| vectors.add_product(sum[i], samples[i], taps[i]));
            }
        }
        one_step_at_a_time();
    }
    // Seen as lanes here, the sums are not shuffled apart in the loop for what follows.
    std::hint::black_box(sums)
}
