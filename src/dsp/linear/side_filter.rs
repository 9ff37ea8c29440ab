//! A filter without phase shift, which gives only the change that it makes:
//!
//! ```text
//! change = overlap-add of inverse((gain - 1)·transform(side))
//! ```
//!
//! So the mid is never touched, and a gain of 1 is exact and costs nothing. The windows of successive frames
//! overlap, which fades from one set of gains to the next.

use num_complex::Complex32;

use super::transform::Transform;
use crate::dsp::Settings;

/// A frame takes the settings of so many hops ago. Its fade then has its middle where a glide's would be.
const LAG_HOPS: usize = 3;

/// The last frame of a signal. Its last hop fills up, and then the whole moves on.
pub struct Frame(Box<[f32]>);

impl Frame {
    pub fn new(transform: &Transform) -> Self {
        Self(vec![0.0; transform.frame_length()].into())
    }

    pub fn clear(&mut self) {
        self.0.fill(0.0);
    }

    pub fn samples(&self) -> &[f32] {
        &self.0
    }

    /// Takes the mid for a `sign` of 1, and the side for -1. The hop has room for `frames_left` more.
    #[inline(always)]
    pub fn take(&mut self, [left, right]: [&[f32]; 2], sign: f32, frames_left: usize) {
        let start = self.0.len() - frames_left;
        for ((sample, l), r) in self.0[start..].iter_mut().zip(left).zip(right) {
            *sample = 0.5 * (l + sign * r);
        }
    }

    pub fn move_on(&mut self, hop_frames: usize) {
        self.0.copy_within(hop_frames.., 0);
    }
}

pub struct SideFilter {
    pub side: Frame,
    hop_frames: usize,
    frames_left: usize,
    /// Newest first.
    settings: [Settings; LAG_HOPS + 1],
    pub bins: Box<[Complex32]>,
    /// Its first hop is complete, and is being played.
    changes: Box<[f32]>,
}

impl SideFilter {
    pub fn new(transform: &Transform) -> Self {
        Self {
            side: Frame::new(transform),
            hop_frames: transform.hop_frames,
            frames_left: transform.hop_frames,
            settings: [Settings::default(); LAG_HOPS + 1],
            bins: vec![Complex32::ZERO; transform.frame_length() + 1].into(),
            changes: vec![0.0; 2 * transform.frame_length()].into(),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.settings[0] = *settings;
    }

    pub fn reset(&mut self) {
        self.side.clear();
        self.changes.fill(0.0);
        (self.frames_left, self.settings) = (self.hop_frames, [self.settings[0]; LAG_HOPS + 1]);
    }

    /// In this hop.
    pub fn frames_left(&self) -> usize {
        self.frames_left
    }

    /// Takes no more than the hop has room for, and gives the change to the sound of one latency ago.
    #[inline(always)]
    pub fn exchange(&mut self, input: [&[f32]; 2], change: &mut [f32]) {
        self.side.take(input, -1.0, self.frames_left);
        change.copy_from_slice(&self.changes[self.hop_frames - self.frames_left..][..change.len()]);
        self.frames_left -= change.len();
    }

    /// For the frame that is complete.
    pub fn settings(&self) -> &Settings {
        &self.settings[LAG_HOPS]
    }

    #[inline(always)]
    pub fn analyse(&mut self, transform: &mut Transform) {
        transform.analyse_padded(self.side.samples(), &mut self.bins);
    }

    /// Ends the hop. With `gains`, one for each bin, the frame must have been analysed.
    #[inline(always)]
    pub fn move_on(&mut self, transform: &mut Transform, gains: Option<&[f32]>) {
        let kept = self.changes.len() - self.hop_frames;
        self.changes.copy_within(self.hop_frames.., 0);
        self.changes[kept..].fill(0.0);
        if let Some(gains) = gains {
            for (bin, gain) in self.bins.iter_mut().zip(gains) {
                *bin *= gain - 1.0;
            }
            transform.add_back(&self.bins, &mut self.changes);
        }
        self.side.move_on(self.hop_frames);
        self.settings.copy_within(..LAG_HOPS, 1);
        self.frames_left = self.hop_frames;
    }
}

/// A filter's gain in each bin, worked out again only when one of its `N` controls has moved.
pub struct Response<const N: usize> {
    controls: [f32; N],
    gains: Box<[f32]>,
}

impl<const N: usize> Response<N> {
    pub fn new(transform: &Transform) -> Self {
        Self { controls: [f32::NAN; N], gains: vec![1.0; transform.tunings.len()].into() }
    }

    #[inline(always)]
    pub fn gains<F: Fn(f64) -> f64>(
        &mut self,
        controls: [f32; N],
        transform: &Transform,
        formula: impl FnOnce() -> F,
    ) -> &[f32] {
        if std::mem::replace(&mut self.controls, controls) != controls {
            let gain_at = formula();
            for (gain, &tuning) in self.gains.iter_mut().zip(&transform.tunings) {
                *gain = gain_at(tuning) as f32;
            }
        }
        &self.gains
    }
}
