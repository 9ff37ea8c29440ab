//! The short-time Fourier transform, with which Linear filters without phase shift. It gives only the change:
//!
//! ```text
//! change = overlap-add of inverse((gain - 1)·transform(mid or side))
//! ```
//!
//! So a gain of 1 is exact and costs nothing. Every hop, the last four hops are taken under a Hann window. That frame
//! is padded to twice its length, which leaves a filter half a frame to ring on either side. The windows of successive
//! frames overlap, which fades from one set of gains to the next.

use std::f64::consts::PI;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use num_complex::Complex32;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

use super::{DelayLine, Shape, map_samples, vectorised};
use crate::dsp::Settings;

/// 512 frames at 44.1 kHz. Longer would take the latency past 150 ms, and much shorter would blur the bass.
const LONGEST_HOP_MS: f64 = 11.7;
pub const HOPS_PER_FRAME: usize = 4;
/// A frame takes the settings of so many hops ago. Its fade then has its middle where a glide's would be.
const LAG_HOPS: usize = 3;
/// Frames and changes are kept in rings of so many hops.
const FRAME_RING: usize = HOPS_PER_FRAME + 1;
const CHANGE_RING: usize = 2 * HOPS_PER_FRAME;
pub const MID: usize = 0;
pub const SIDE: usize = 1;

pub fn hop_frames(sample_rate_hz: f64) -> usize {
    let longest = (LONGEST_HOP_MS * sample_rate_hz / 1000.0).max(3.0) as usize;
    // These lengths transform fastest.
    (1 << longest.ilog2()).max(3 << (longest / 3).ilog2())
}

/// Of one transform: the frame, and the padding before it.
pub fn latency_frames(sample_rate_hz: f64) -> usize {
    HOPS_PER_FRAME * hop_frames(sample_rate_hz) * 3 / 2
}

/// Room for a spectrum: padded, or coarse, which is every other bin of that.
pub fn bins(sample_rate_hz: f64, is_padded: bool) -> Box<[Complex32]> {
    let length = HOPS_PER_FRAME * hop_frames(sample_rate_hz);
    vec![Complex32::ZERO; if is_padded { length } else { length / 2 } + 1].into()
}

/// Takes so many stereo sounds, and gives so many changes.
pub struct Transform<const SOUNDS: usize, const CHANGES: usize> {
    hop_frames: usize,
    /// Until the hop ends.
    frames_left: usize,
    /// At the ends of the last hops, newest first.
    settings: [Settings; LAG_HOPS + 1],
    lines: [[DelayLine; 2]; SOUNDS],
    /// The last frame of each sound's mid and side, and the hop before it.
    frames: [[Box<[f32]>; 2]; SOUNDS],
    /// Counts the hops. This one is being taken into the frames, and played from the changes.
    hop: usize,
    /// How far before the newest one the frame in hand lies.
    hops_back: usize,
    changes: [Box<[f32]>; CHANGES],
    /// Coarse and padded. A plan never changes, so a panic cannot leave it broken.
    forward: AssertUnwindSafe<[Arc<dyn RealToComplex<f32>>; 2]>,
    inverse: AssertUnwindSafe<Arc<dyn ComplexToReal<f32>>>,
    samples: Box<[f32]>,
    scratch: Box<[Complex32]>,
    hann: Box<[f32]>,
    /// For the padded frame on its way back: flat over the frame, and closing over the padding, so that what
    /// a filter has left there ends without a click.
    taper: Box<[f32]>,
}

impl<const SOUNDS: usize, const CHANGES: usize> Transform<SOUNDS, CHANGES> {
    pub fn new(sample_rate_hz: f64) -> Self {
        let (hop_frames, mut planner) = (hop_frames(sample_rate_hz), RealFftPlanner::new());
        let length = HOPS_PER_FRAME * hop_frames;
        let rise = |share: f64| (0.5 * PI * share).sin().powi(2);
        // Hann windows at this overlap add up to 2, and the round trip multiplies by the padded length.
        let taper = |i: usize| {
            rise((i.min(2 * length - i) as f64 / hop_frames as f64).min(1.0)) / (4 * length) as f64
        };
        let forward = [length, 2 * length].map(|length| planner.plan_fft_forward(length));
        let inverse = planner.plan_fft_inverse(2 * length);
        let scratch =
            forward.iter().map(|plan| plan.get_scratch_len()).fold(inverse.get_scratch_len(), usize::max);
        Self {
            hop_frames,
            frames_left: hop_frames,
            settings: [Settings::default(); LAG_HOPS + 1],
            lines: [[(); 2]; SOUNDS]
                .map(|pair| pair.map(|()| DelayLine::new(latency_frames(sample_rate_hz)))),
            frames: [[(); 2]; SOUNDS].map(|pair| pair.map(|()| vec![0.0; hop_frames + length].into())),
            hop: 0,
            hops_back: 0,
            changes: [(); CHANGES].map(|()| vec![0.0; 2 * length].into()),
            forward: AssertUnwindSafe(forward),
            inverse: AssertUnwindSafe(inverse),
            samples: vec![0.0; 2 * length].into(),
            scratch: vec![Complex32::ZERO; scratch].into(),
            hann: (0..length).map(|i| rise(2.0 * i as f64 / length as f64) as f32).collect(),
            taper: (0..2 * length).map(|i| taper(i) as f32).collect(),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.settings[0] = *settings;
    }

    pub fn reset(&mut self) {
        self.lines.as_flattened_mut().iter_mut().for_each(DelayLine::clear);
        self.frames
            .as_flattened_mut()
            .iter_mut()
            .chain(&mut self.changes)
            .for_each(|samples| samples.fill(0.0));
        (self.hop, self.frames_left, self.settings) = (0, self.hop_frames, [self.settings[0]; LAG_HOPS + 1]);
    }

    /// Delays the sounds by the latency, and writes the changes that go with them. `each_frame` makes those, with
    /// the methods below.
    pub fn process(
        &mut self,
        mut sounds: [[&mut [f32]; 2]; SOUNDS],
        mut changes: [&mut [f32]; CHANGES],
        mut each_frame: impl FnMut(&mut Self),
    ) {
        let (frames, length, mut start) = (changes[0].len(), self.hann.len(), 0);
        while start < frames {
            let piece = start..frames.min(start + self.frames_left);
            let [taken, played] = [FRAME_RING, CHANGE_RING]
                .map(|ring| (self.hop % ring + 1) * self.hop_frames - self.frames_left);
            for ([left, right], frames) in sounds.iter().zip(&mut self.frames) {
                for (frame, sign) in frames.iter_mut().zip([1.0, -1.0]) {
                    let sound = [&left[piece.clone()], &right[piece.clone()]];
                    map_samples(&mut frame[taken..], sound, move |_, l, r| 0.5 * (l + sign * r));
                }
            }
            for (change, made) in changes.iter_mut().zip(&mut self.changes) {
                let made = &mut made[played..][..piece.len()];
                change[piece.clone()].copy_from_slice(made);
                made.fill(0.0);
            }
            (self.frames_left, start) = (self.frames_left - piece.len(), piece.end);
            if self.frames_left == 0 {
                self.end_hop(&mut each_frame);
            }
        }
        for (line, samples) in self.lines.as_flattened_mut().iter_mut().zip(sounds.as_flattened_mut()) {
            line.write(samples);
            samples.copy_from_slice(line.read(length * 3 / 2, frames));
        }
    }

    fn end_hop(&mut self, each_frame: impl FnOnce(&mut Self)) {
        self.hop = (self.hop + 1) % (FRAME_RING * CHANGE_RING);
        each_frame(self);
        self.settings.copy_within(..LAG_HOPS, 1);
        self.frames_left = self.hop_frames;
    }

    /// The settings for this frame. If the host has delayed them already, they are the newest.
    pub fn settings(&self) -> Settings {
        self.settings[if self.settings[0].is_timed_by_host() { 0 } else { LAG_HOPS }]
    }

    /// The settings that came with this frame's audio, newest first.
    pub fn recent_settings(&self) -> &[Settings] {
        &self.settings
    }

    /// Does `work` on the frame before, of which only some of the padding has been played.
    pub fn in_previous_frame(&mut self, work: impl FnOnce(&mut Self)) {
        self.hops_back = 1;
        work(self);
        self.hops_back = 0;
    }

    /// The spectrum of a sound's [`MID`] or [`SIDE`], padded or coarse as `bins` is.
    pub fn analyse(&mut self, sound: usize, part: usize, bins: &mut [Complex32]) {
        let (samples, hop_frames) = (&mut self.samples[..2 * (bins.len() - 1)], self.hop_frames);
        for (i, (samples, hann)) in
            samples.chunks_mut(hop_frames).zip(self.hann.chunks(hop_frames)).enumerate()
        {
            let frame =
                &self.frames[sound][part][(self.hop + 1 + i - self.hops_back) % FRAME_RING * hop_frames..];
            map_samples(samples, [frame, hann], |_, sample, weight| sample * weight);
        }
        samples[self.hann.len()..].fill(0.0);
        let plan = &self.forward[usize::from(samples.len() > self.hann.len())];
        // It fails only on buffers of other lengths than it was planned for.
        let _ = plan.process_with_scratch(samples, bins, &mut self.scratch);
    }

    /// Adds to a change what these gains do to these padded bins, which it uses up. The frame
    /// stands for so many `hops`: 1, or 2 if every other frame is left out.
    pub fn filter(&mut self, change: usize, bins: &mut [Complex32], gains: &[f32], hops: f32) {
        vectorised!(|_| bins.iter_mut().zip(gains).for_each(|(bin, gain)| *bin *= gain - 1.0));
        self.add(change, bins, hops);
    }

    /// The same for the bins themselves.
    pub fn add(&mut self, change: usize, bins: &mut [Complex32], hops: f32) {
        // The first and the last bin can have no imaginary part. It drops any, and says so.
        let _ = self.inverse.process_with_scratch(bins, &mut self.samples, &mut self.scratch);
        let at = |hop: usize| hop % CHANGE_RING * self.hop_frames..;
        for i in 0..CHANGE_RING - self.hops_back {
            // What rings before the frame has wrapped round to the end.
            let samples = &self.samples[at(i + self.hops_back + HOPS_PER_FRAME * 3 / 2)][..self.hop_frames];
            let taper = &self.taper[at(if i == 0 { 0 } else { i + self.hops_back })];
            map_samples(
                &mut self.changes[change][at(self.hop + i)],
                [samples, taper],
                move |sum, sample, taper| sum + hops * sample * taper,
            );
        }
    }

    pub fn is_even_frame(&self) -> bool {
        self.hop.is_multiple_of(2)
    }
}

/// A filter's gain in each padded bin, worked out again only when one of its `N` controls has moved.
pub struct Response<const N: usize> {
    controls: [f32; N],
    /// Each bin's frequency, as [`Shape::tuning_at`] gives it.
    tunings: Box<[f64]>,
    gains: Box<[f32]>,
}

impl<const N: usize> Response<N> {
    pub fn new(sample_rate_hz: f64) -> Self {
        let length = HOPS_PER_FRAME * hop_frames(sample_rate_hz);
        let tunings = (0..=length).map(|bin| Shape::tuning_at(0.5 * bin as f64 / length as f64)).collect();
        Self { controls: [f32::NAN; N], tunings, gains: vec![1.0; length + 1].into() }
    }

    pub fn is_for(&self, controls: [f32; N]) -> bool {
        self.controls == controls
    }

    pub fn last_gains(&self) -> &[f32] {
        &self.gains
    }

    pub fn gains<F: Fn(f64) -> f64>(&mut self, controls: [f32; N], formula: impl FnOnce() -> F) -> &[f32] {
        if std::mem::replace(&mut self.controls, controls) != controls {
            let gain_at = formula();
            let gains = self.gains.iter_mut().zip(&self.tunings);
            vectorised!(|_| gains.for_each(|(gain, &tuning)| *gain = gain_at(tuning) as f32));
        }
        &self.gains
    }
}
