//! The short-time Fourier transform that Linear's stages share, with its scratch space.
//!
//! Every hop, the last four hops of a signal are taken under a Hann window. For filtering, that frame is padded
//! to twice its length, which leaves a filter half a frame to ring on either side.

use std::f64::consts::PI;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use realfft::num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use crate::dsp::parts::Shape;

/// 512 frames at 44.1 kHz. Longer would take the latency past 150 ms, and much shorter would blur the bass.
const LONGEST_HOP_MS: f64 = 11.7;
pub const HOPS_PER_FRAME: usize = 4;

fn hop_frames(sample_rate_hz: f64) -> usize {
    let longest = (LONGEST_HOP_MS * sample_rate_hz / 1000.0).max(3.0) as usize;
    // These lengths transform fastest.
    (1 << longest.ilog2()).max(3 << (longest / 3).ilog2())
}

/// Of one filter: the frame, and the padding before it.
pub fn latency_frames(sample_rate_hz: f64) -> usize {
    HOPS_PER_FRAME * hop_frames(sample_rate_hz) * 3 / 2
}

struct Plans {
    plain: Arc<dyn RealToComplex<f32>>,
    padded: Arc<dyn RealToComplex<f32>>,
    inverse: Arc<dyn ComplexToReal<f32>>,
}

pub struct Transform {
    pub sample_rate_hz: f64,
    pub hop_frames: usize,
    pub latency_frames: usize,
    /// The frequency of each padded bin, as [`Shape::tuning_at`] gives it.
    pub tunings: Box<[f64]>,
    /// A plan never changes, so a panic cannot leave it broken.
    plans: AssertUnwindSafe<Plans>,
    hann: Box<[f32]>,
    /// For the padded frame on its way back: flat over the frame, and closing over the padding, so that what
    /// a filter has left there ends without a click.
    taper: Box<[f32]>,
    samples: Box<[f32]>,
    scratch: Box<[Complex32]>,
}

impl Transform {
    pub fn new(sample_rate_hz: f64) -> Self {
        let hop_frames = hop_frames(sample_rate_hz);
        let (length, mut planner) = (HOPS_PER_FRAME * hop_frames, RealFftPlanner::new());
        let plans = Plans {
            plain: planner.plan_fft_forward(length),
            padded: planner.plan_fft_forward(2 * length),
            inverse: planner.plan_fft_inverse(2 * length),
        };
        let scratch_length = plans
            .plain
            .get_scratch_len()
            .max(plans.padded.get_scratch_len())
            .max(plans.inverse.get_scratch_len());

        let rise = |share: f64| (0.5 * PI * share).sin().powi(2);
        // Hann windows at this overlap add up to 2, and the round trip multiplies by the length.
        let taper = |i: usize| {
            rise((i.min(2 * length - i) as f64 / hop_frames as f64).min(1.0)) / (4 * length) as f64
        };
        Self {
            sample_rate_hz,
            hop_frames,
            latency_frames: latency_frames(sample_rate_hz),
            tunings: (0..=length).map(|bin| Shape::tuning_at(0.5 * bin as f64 / length as f64)).collect(),
            plans: AssertUnwindSafe(plans),
            hann: (0..length).map(|i| rise(2.0 * i as f64 / length as f64) as f32).collect(),
            taper: (0..2 * length).map(|i| taper(i) as f32).collect(),
            samples: vec![0.0; 2 * length].into(),
            scratch: vec![Complex32::ZERO; scratch_length].into(),
        }
    }

    pub fn frame_length(&self) -> usize {
        self.hann.len()
    }

    /// Into half a frame of bins, and one.
    #[inline(always)]
    pub fn analyse(&mut self, frame: &[f32], bins: &mut [Complex32]) {
        let samples = &mut self.samples[..frame.len()];
        window(frame, &self.hann, samples);
        // It fails only on wrong lengths, as do the two below.
        let _ = self.plans.plain.process_with_scratch(samples, bins, &mut self.scratch);
    }

    /// Into a whole frame of bins, and one. The even ones are those of [`Self::analyse`].
    #[inline(always)]
    pub fn analyse_padded(&mut self, frame: &[f32], bins: &mut [Complex32]) {
        let (samples, padding) = self.samples.split_at_mut(frame.len());
        window(frame, &self.hann, samples);
        padding.fill(0.0);
        let _ = self.plans.padded.process_with_scratch(&mut self.samples, bins, &mut self.scratch);
    }

    /// Adds the sound of padded bins to `sum`, which starts half a frame before the frame.
    #[inline(always)]
    pub fn add_back(&mut self, bins: &mut [Complex32], sum: &mut [f32]) {
        let _ = self.plans.inverse.process_with_scratch(bins, &mut self.samples, &mut self.scratch);
        // What rings before the frame has wrapped round to the end.
        let (rest, before) = self.samples.split_at(self.latency_frames);
        for (samples, start) in [(before, 0), (rest, before.len())] {
            for ((sum, sample), taper) in sum[start..].iter_mut().zip(samples).zip(&self.taper[start..]) {
                *sum += sample * taper;
            }
        }
    }
}

#[inline(always)]
fn window(frame: &[f32], window: &[f32], windowed: &mut [f32]) {
    for ((windowed, sample), weight) in windowed.iter_mut().zip(frame).zip(window) {
        *windowed = sample * weight;
    }
}
