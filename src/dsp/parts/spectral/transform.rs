//! The Fourier transform of one segment, there and back, with its windows.

use std::f64::consts::PI;

use num_complex::Complex32;
use rustfft::{FftDirection, FftPlanner};

use super::real_fft::RealFft;
use super::{Change, DelayedSound, hop_frames, segment_frames};
use crate::dsp::parts::Aligned;

pub struct Transform {
    hop_frames: usize,
    /// The transforms to coarse and to padded bins.
    forward: [RealFft; 2],
    inverse: RealFft,
    scratch: Aligned<Complex32>,
    hann: Aligned<f32>,
    /// The window for a padded segment on its way back. It is flat over the segment and closes over the padding, so that
    /// what a filter has left there ends without a click.
    taper: Aligned<f32>,
}

impl Transform {
    pub fn new(sample_rate_hz: f64) -> Self {
        let (hop_frames, length) = (hop_frames(sample_rate_hz), segment_frames(sample_rate_hz));
        let rise = |share: f64| (0.5 * PI * share).sin().powi(2);
        // Hann windows at this overlap add up to 2, and the round trip multiplies by half the padded length.
        let taper = |i: usize| {
            rise((i.min(2 * length - i) as f64 / hop_frames as f64).min(1.0)) / (2 * length) as f64
        };
        let planner = &mut FftPlanner::new();
        let forward = [length, 2 * length].map(|length| RealFft::new(length, FftDirection::Forward, planner));
        let inverse = RealFft::new(2 * length, FftDirection::Inverse, planner);
        let scratch = forward.iter().map(RealFft::scratch_length).fold(inverse.scratch_length(), usize::max);
        Self {
            hop_frames,
            forward,
            inverse,
            scratch: Aligned::zeros(scratch),
            hann: Aligned::from_fn(length, |i| rise(2.0 * i as f64 / length as f64) as f32),
            taper: Aligned::from_fn(2 * length, |i| taper(i) as f32),
        }
    }

    /// Writes the spectrum of a sound's mid or side, in the segment of `hops_ago`. It is padded or coarse as `bins` is.
    pub fn analyse(&mut self, sound: &DelayedSound, part: usize, hops_ago: usize, bins: &mut [Complex32]) {
        let (is_padded, samples) = (bins.len() > self.hann.len(), bytemuck::cast_slice_mut(bins));
        sound.cut(part, hops_ago * self.hop_frames, &self.hann, samples);
        samples[self.hann.len()..].fill(0.0);
        self.forward[usize::from(is_padded)].forward(bins, &mut self.scratch);
    }

    /// Adds these padded bins to a change, times `weight`, as the segment of `hops_ago`. The bins are used up.
    pub fn synthesise(&mut self, bins: &mut [Complex32], weight: f32, hops_ago: usize, change: &mut Change) {
        change.add(self.inverse.inverse(bins, &mut self.scratch), &self.taper, weight, hops_ago);
    }
}
