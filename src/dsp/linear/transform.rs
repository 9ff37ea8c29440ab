//! The short-time Fourier transform that Linear's stages share, with its scratch space.
//!
//! Every hop, the last four hops of a signal are taken under a Hann window. For filtering, that frame is padded
//! to twice its length, which leaves a filter half a frame to ring on either side.

use std::f64::consts::PI;

use num_complex::Complex32;

use super::real_fft::RealFft;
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

pub struct Transform {
    pub sample_rate_hz: f64,
    pub hop_frames: usize,
    pub latency_frames: usize,
    /// The frequency of each padded bin, as [`Shape::tuning_at`] gives it.
    pub tunings: Box<[f64]>,
    plain: RealFft,
    padded: RealFft,
    hann: Box<[f32]>,
    /// For the padded frame on its way back: flat over the frame, and closing over the padding, so that what
    /// a filter has left there ends without a click.
    taper: Box<[f32]>,
}

impl Transform {
    pub fn new(sample_rate_hz: f64) -> Self {
        let hop_frames = hop_frames(sample_rate_hz);
        let length = HOPS_PER_FRAME * hop_frames;
        let rise = |share: f64| (0.5 * PI * share).sin().powi(2);
        // Hann windows at this overlap add up to 2, and the round trip multiplies by half of the padded length.
        let taper = |i: usize| {
            rise((i.min(2 * length - i) as f64 / hop_frames as f64).min(1.0)) / (2 * length) as f64
        };
        Self {
            sample_rate_hz,
            hop_frames,
            latency_frames: latency_frames(sample_rate_hz),
            tunings: (0..=length).map(|bin| Shape::tuning_at(0.5 * bin as f64 / length as f64)).collect(),
            plain: RealFft::new(length),
            padded: RealFft::new(2 * length),
            hann: (0..length).map(|i| rise(2.0 * i as f64 / length as f64) as f32).collect(),
            taper: (0..2 * length).map(|i| taper(i) as f32).collect(),
        }
    }

    pub fn frame_length(&self) -> usize {
        self.hann.len()
    }

    /// Into half a frame of bins, and one.
    #[inline(always)]
    pub fn analyse(&mut self, frame: &[f32], bins: &mut [Complex32]) {
        window(frame, &self.hann, self.plain.samples());
        self.plain.forward(bins);
    }

    /// Into a whole frame of bins, and one. The even ones are those of [`Self::analyse`].
    #[inline(always)]
    pub fn analyse_padded(&mut self, frame: &[f32], bins: &mut [Complex32]) {
        let (samples, padding) = self.padded.samples().split_at_mut(frame.len());
        window(frame, &self.hann, samples);
        padding.fill(0.0);
        self.padded.forward(bins);
    }

    /// Adds the sound of padded bins to `sum`, which starts half a frame before the frame.
    #[inline(always)]
    pub fn add_back(&mut self, bins: &[Complex32], sum: &mut [f32]) {
        self.padded.inverse(bins);
        // What rings before the frame has wrapped round to the end.
        let (rest, before) = self.padded.samples().split_at(self.latency_frames);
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
