//! Bypass and Listen Only: the input, delayed by the latency, in place of what the path has made of it.

use crate::dsp::parts::{DelayLine, Glide, StageSettings, blend};

pub struct Bypass {
    amount: Glide,
    /// Listen Only is on, and the host is rendering. There is no fade to this, and the path runs on beside it, so that
    /// playback finds the path as it would have been.
    pub is_forced: bool,
    untouched: [DelayLine; 2],
    latency_frames: usize,
}

impl Bypass {
    pub fn new(longest_latency_frames: usize, sample_rate_hz: f64) -> Self {
        let untouched = [(); 2].map(|()| DelayLine::new(longest_latency_frames));
        Self { amount: Glide::new(sample_rate_hz), is_forced: false, untouched, latency_frames: 0 }
    }

    pub fn set(&mut self, settings: &StageSettings) {
        self.amount.set(settings.bypass.into());
    }

    pub fn reset(&mut self, latency_frames: usize) {
        self.amount.settle();
        self.untouched.iter_mut().for_each(DelayLine::clear);
        self.latency_frames = latency_frames;
    }

    fn is_off(&self) -> bool {
        self.amount.rests_at(0.0) && !self.is_forced
    }

    pub fn is_fully_on(&self) -> bool {
        self.amount.rests_at(1.0)
    }

    /// Keeps the input before the path changes it, if Bypass will need it or `is_wanted` says that the meters will.
    #[inline]
    pub fn keep(&mut self, left: &[f32], right: &[f32], is_wanted: bool) {
        if is_wanted || self.latency_frames > 0 || !self.is_off() {
            self.untouched[0].write(left);
            self.untouched[1].write(right);
        }
    }

    /// The input that is in step with the frames which are leaving the path.
    pub fn untouched(&self, frames: usize) -> [&[f32]; 2] {
        self.untouched.each_ref().map(|line| line.read(self.latency_frames, frames))
    }

    /// Fades the path's output to the input that was kept, as far as Bypass is on.
    #[inline]
    pub fn apply(&mut self, left: &mut [f32], right: &mut [f32]) {
        if !self.is_off() {
            self.replace(left, right);
        }
    }

    fn replace(&mut self, left: &mut [f32], right: &mut [f32]) {
        let is_whole = self.is_forced || self.is_fully_on();
        let amounts = self.amount.next(left.len());
        for (samples, line) in [left, right].into_iter().zip(&self.untouched) {
            match line.read(self.latency_frames, samples.len()) {
                untouched if is_whole => samples.copy_from_slice(untouched),
                untouched => blend(samples, untouched, amounts),
            }
        }
    }
}
