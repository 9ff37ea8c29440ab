//! The last minute of the input, without its silences.

use std::collections::VecDeque;
use std::sync::Arc;

use super::band_analyser::TENTH_S;
use super::song::{Cause, Sheet};

const LONGEST_S: f64 = 60.0;
/// Above this rate the memory is shorter, so that it never takes more than 92 MB.
const HIGHEST_RATE_HZ: f64 = 192_000.0;

#[derive(Clone)]
pub struct Tenth {
    pub channels: [Arc<[f32]>; 2],
    /// How many tenths came before it, with the silent ones.
    number: usize,
    /// Where it begins on the song map.
    pub on_map: Option<(Sheet, f64)>,
    /// The fault that it has been found to lie in.
    pub cause: Option<Cause>,
}

/// A copy shares the samples, and so is cheap.
#[derive(Clone)]
pub struct Memory {
    /// The oldest comes first.
    pub tenths: VecDeque<Tenth>,
    /// How many tenths are no longer kept.
    pub forgotten: usize,
    most_tenths: usize,
    /// The tenth that is still arriving, and its number.
    present: [Vec<f32>; 2],
    number: usize,
}

impl Memory {
    pub fn new(sample_rate_hz: f64) -> Self {
        let seconds = LONGEST_S * (HIGHEST_RATE_HZ / sample_rate_hz).min(1.0);
        let most_tenths = (seconds / TENTH_S).round() as usize;
        Self { tenths: VecDeque::new(), forgotten: 0, most_tenths, present: Default::default(), number: 0 }
    }

    pub fn push(&mut self, channels: [&[f32]; 2]) {
        self.present.iter_mut().zip(channels).for_each(|(present, samples)| present.extend(samples));
    }

    /// Keeps the present tenth, unless it was silent.
    pub fn end_tenth(&mut self, is_silent: bool) {
        let channels = std::mem::take(&mut self.present).map(Arc::from);
        if !is_silent {
            self.forgotten +=
                self.tenths.drain(..(self.tenths.len() + 1).saturating_sub(self.most_tenths)).count();
            self.tenths.push_back(Tenth { channels, number: self.number, on_map: None, cause: None });
        }
        self.number += 1;
    }

    /// Places the tenths that have arrived since the last call, given where on the song map the present one begins.
    pub fn place(&mut self, (sheet, now_s): (Sheet, f64)) {
        for tenth in self.tenths.iter_mut().rev().take_while(|tenth| tenth.on_map.is_none()) {
            tenth.on_map = Some((sheet, now_s - (self.number - tenth.number) as f64 * TENTH_S));
        }
    }

    /// The time on the song map of a time in the memory as it was when so many tenths had been forgotten. Without a map, it
    /// is the time heard.
    pub fn time_s(&self, forgotten: usize, time_s: f64) -> f64 {
        let at = (forgotten as f64 - self.forgotten as f64 + time_s / TENTH_S).max(0.0);
        let index = (at as usize).min(self.tenths.len().saturating_sub(1));
        let start_s = self
            .tenths
            .get(index)
            .map_or(0.0, |it| it.on_map.map_or(it.number as f64 * TENTH_S, |place| place.1));
        start_s + (at - index as f64) * TENTH_S
    }
}
