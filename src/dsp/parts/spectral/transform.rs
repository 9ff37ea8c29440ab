//! The Fourier transform of one segment, there and back, with its windows.

use std::f64::consts::PI;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use super::{Change, DelayedSound, hop_frames, segment_frames};

pub struct Transform {
    hop_frames: usize,
    /// The plans for coarse and for padded bins. A plan never changes, so a panic cannot leave it broken.
    forward: AssertUnwindSafe<[Arc<dyn RealToComplex<f32>>; 2]>,
    inverse: AssertUnwindSafe<Arc<dyn ComplexToReal<f32>>>,
    samples: Box<[f32]>,
    scratch: Box<[Complex32]>,
    hann: Box<[f32]>,
    /// The window for a padded segment on its way back. It is flat over the segment and closes over the padding, so that
    /// what a filter has left there ends without a click.
    taper: Box<[f32]>,
}

impl Transform {
    pub fn new(sample_rate_hz: f64) -> Self {
        let (hop_frames, length) = (hop_frames(sample_rate_hz), segment_frames(sample_rate_hz));
        let rise = |share: f64| (0.5 * PI * share).sin().powi(2);
        // Hann windows at this overlap add up to 2, and the round trip multiplies by the padded length.
        let taper = |i: usize| {
            rise((i.min(2 * length - i) as f64 / hop_frames as f64).min(1.0)) / (4 * length) as f64
        };
        let mut planner = RealFftPlanner::new();
        let forward = [length, 2 * length].map(|length| planner.plan_fft_forward(length));
        let inverse = planner.plan_fft_inverse(2 * length);
        let scratch =
            forward.iter().map(|plan| plan.get_scratch_len()).fold(inverse.get_scratch_len(), usize::max);
        Self {
            hop_frames,
            forward: AssertUnwindSafe(forward),
            inverse: AssertUnwindSafe(inverse),
            samples: vec![0.0; 2 * length].into(),
            scratch: vec![Complex32::ZERO; scratch].into(),
            hann: (0..length).map(|i| rise(2.0 * i as f64 / length as f64) as f32).collect(),
            taper: (0..2 * length).map(|i| taper(i) as f32).collect(),
        }
    }

    /// Writes the spectrum of a sound's mid or side, in the segment of `hops_ago`. It is padded or coarse as `bins` is.
    pub fn analyse(&mut self, sound: &DelayedSound, part: usize, hops_ago: usize, bins: &mut [Complex32]) {
        let samples = &mut self.samples[..2 * (bins.len() - 1)];
        sound.cut(part, hops_ago * self.hop_frames, &self.hann, samples);
        samples[self.hann.len()..].fill(0.0);
        let plan = &self.forward[usize::from(samples.len() > self.hann.len())];
        // The plan fails only on buffers of other lengths than it was made for.
        let _ = plan.process_with_scratch(samples, bins, &mut self.scratch);
    }

    /// Adds these padded bins to a change, times `weight`, as the segment of `hops_ago`. The bins are used up.
    pub fn synthesise(&mut self, bins: &mut [Complex32], weight: f32, hops_ago: usize, change: &mut Change) {
        // The first and the last bin can have no imaginary part. The plan drops any, and reports that as an error.
        let _ = self.inverse.process_with_scratch(bins, &mut self.samples, &mut self.scratch);
        change.add(&self.samples, &self.taper, weight, hops_ago);
    }
}
