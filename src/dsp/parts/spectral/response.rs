//! A filter's gain in each padded bin, worked out again only when one of its `N` controls has moved.

use super::{padded_bins, segment_frames};
use crate::dsp::parts::{Biquad, vectorised};

pub struct Response<const N: usize> {
    controls: [f32; N],
    /// Each bin's frequency, as [`Biquad::tuning_at`] gives it.
    tunings: Box<[f64]>,
    gains: Box<[f32]>,
}

impl<const N: usize> Response<N> {
    pub fn new(sample_rate_hz: f64) -> Self {
        let (bins, length) = (padded_bins(sample_rate_hz), segment_frames(sample_rate_hz));
        let tunings = (0..bins).map(|bin| Biquad::tuning_at(0.5 * bin as f64 / length as f64)).collect();
        Self { controls: [f32::NAN; N], tunings, gains: vec![1.0; bins].into() }
    }

    pub fn is_for(&self, controls: [f32; N]) -> bool {
        self.controls == controls
    }

    pub fn last_gains(&self) -> &[f32] {
        &self.gains
    }

    /// The gains at these controls. `formula` makes the function from a bin's tuning to its gain, if that is needed.
    pub fn gains<F: Fn(f64) -> f64>(&mut self, controls: [f32; N], formula: impl FnOnce() -> F) -> &[f32] {
        if std::mem::replace(&mut self.controls, controls) != controls {
            let gain_at = formula();
            let gains = self.gains.iter_mut().zip(&self.tunings);
            vectorised!(|_| gains.for_each(|(gain, &tuning)| *gain = gain_at(tuning) as f32));
        }
        &self.gains
    }
}
