//! The last minute of the input, without its silences.

use std::collections::VecDeque;
use std::sync::Arc;

use super::ear::HOP_S;

const LONGEST_S: f64 = 60.0;
/// Above this rate the memory is shorter, so that it never takes more than 92 MB.
const HIGHEST_RATE_HZ: f64 = 192_000.0;

/// The input's last minute, hop by hop. A copy shares the samples, and so is cheap.
#[derive(Clone)]
pub struct Memory {
    /// Left and right of each hop, oldest first.
    hops: VecDeque<[Arc<[f32]>; 2]>,
    most_hops: usize,
}

impl Memory {
    pub fn new(sample_rate_hz: f64) -> Self {
        let seconds = LONGEST_S * (HIGHEST_RATE_HZ / sample_rate_hz).min(1.0);
        Self { hops: VecDeque::new(), most_hops: (seconds / HOP_S).round() as usize }
    }

    pub fn add(&mut self, hop: &[[f32; 2]]) {
        if self.hops.len() >= self.most_hops {
            self.hops.pop_front();
        }
        self.hops.push_back([0, 1].map(|channel| hop.iter().map(|frame| frame[channel]).collect()));
    }

    pub fn hops(&self) -> impl ExactSizeIterator<Item = [&[f32]; 2]> {
        self.hops.iter().map(|[left, right]| [&**left, &**right])
    }
}
