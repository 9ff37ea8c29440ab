//! The last minute of the input, without its silences.

use std::collections::VecDeque;
use std::sync::Arc;

use super::band_analyser::TENTH_S;

const LONGEST_S: f64 = 60.0;
/// Above this rate the memory is shorter, so that it never takes more than 92 MB.
const HIGHEST_RATE_HZ: f64 = 192_000.0;

/// The input's last minute, tenth by tenth. A copy shares the samples, and so is cheap.
#[derive(Clone)]
pub struct Memory {
    /// Left and right of each tenth, oldest first.
    tenths: VecDeque<[Arc<[f32]>; 2]>,
    most_tenths: usize,
    /// The tenth that is still arriving.
    present: [Vec<f32>; 2],
}

impl Memory {
    pub fn new(sample_rate_hz: f64) -> Self {
        let seconds = LONGEST_S * (HIGHEST_RATE_HZ / sample_rate_hz).min(1.0);
        Self {
            tenths: VecDeque::new(),
            most_tenths: (seconds / TENTH_S).round() as usize,
            present: Default::default(),
        }
    }

    pub fn push(&mut self, channels: [&[f32]; 2]) {
        self.present.iter_mut().zip(channels).for_each(|(present, samples)| present.extend(samples));
    }

    /// Keeps the present tenth, unless it was silent.
    pub fn end_tenth(&mut self, is_silent: bool) {
        let tenth = std::mem::take(&mut self.present).map(Arc::from);
        if !is_silent {
            self.tenths.drain(..(self.tenths.len() + 1).saturating_sub(self.most_tenths));
            self.tenths.push_back(tenth);
        }
    }

    pub fn tenths(&self) -> impl ExactSizeIterator<Item = [&[f32]; 2]> {
        self.tenths.iter().map(|[left, right]| [&**left, &**right])
    }
}
