//! The one way for a stage not to run: [`Switched`] leaves it out while it can make no difference to the sound. That is
//! when its amount has faded to 0, when Bypass hides it, or when it is idle. A stage that was faded out or hidden is reset
//! before it runs again, so it brings back no old audio.

use super::{Chunk, Glide, Scratch, Stage, Start, map_samples};
use crate::dsp::Phase;
use crate::dsp::parts::StageSettings;

/// A stage that is blended with its own input by its [`Stage::amount`], linearly in amplitude.
pub struct Switched<S> {
    /// The stage is boxed because Ardour activates a plugin on its audio thread, whose stack is small.
    pub stage: Box<S>,
    amount: Glide,
    /// Bypass never hides a stage with latency, whose delay must be full of sound when Bypass ends.
    has_latency: bool,
    is_hidden: bool,
    /// This is decided only when settings come and at a tick, so that a stage which does not run costs one comparison.
    is_running: bool,
    dry: Box<[Scratch; 2]>,
}

impl<S: Stage> Switched<S> {
    pub fn is_running(&self) -> bool {
        self.is_running
    }

    #[inline(always)]
    fn decide(&mut self) {
        let is_idle = self.amount.is_settled() && self.stage.is_idle();
        self.is_running = !(self.is_hidden || self.amount.rests_at(0.0) || is_idle);
    }

    pub fn if_running(&self) -> Option<&S> {
        self.is_running().then_some(&self.stage)
    }

    /// The stage, if it is running. This takes the place of [`Self::run`] for a stage whose amount is always 1, and for
    /// a call that only listens.
    #[inline(always)]
    pub fn running(&mut self) -> Option<&mut S> {
        self.is_running.then_some(&mut self.stage)
    }

    pub fn is_fully_on(&self) -> bool {
        self.amount.rests_at(1.0)
    }

    /// Calls the stage's `process` if the stage is running, and blends the result with the input.
    #[inline(always)]
    pub fn run(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        process: impl FnOnce(&mut S, &mut [f32], &mut [f32]),
    ) {
        if !self.is_running() {
            return;
        }
        let is_blended = !self.is_fully_on();
        if is_blended {
            self.keep_dry(left, right);
        }
        process(&mut self.stage, left, right);
        if is_blended {
            self.blend_with_dry(left, right);
        }
    }

    /// Has a stage of one channel fill `wet`, and blends that with the `dry` which it takes the place of.
    pub fn run_in_place_of(
        &mut self,
        dry: &[f32],
        wet: &mut [f32],
        process: impl FnOnce(&mut S, &mut [f32]),
    ) {
        process(&mut self.stage, wet);
        if !self.is_fully_on() {
            map_samples(wet, [dry, self.amount.next(dry.len())], blended);
        }
    }

    /// Adds to `sums` the difference that this stage makes to `input`, for stages that fade side by side.
    pub fn add_change(
        &mut self,
        input: &[Chunk; 2],
        sums: [&mut [f32]; 2],
        process: impl FnOnce(&mut S, &mut [f32], &mut [f32]),
    ) {
        let ([mut left, mut right], frames) = (*input, sums[0].len());
        self.run(&mut left[..frames], &mut right[..frames], process);
        for ((sums, before), after) in sums.into_iter().zip(input).zip([left, right]) {
            map_samples(sums, [before, &after], |sum, before, after| sum + (after - before));
        }
    }

    #[inline(never)]
    fn keep_dry(&mut self, left: &[f32], right: &[f32]) {
        self.dry[0].copy(left);
        self.dry[1].copy(right);
    }

    #[inline(never)]
    fn blend_with_dry(&mut self, left: &mut [f32], right: &mut [f32]) {
        let amounts = self.amount.next(left.len());
        for (wet, dry) in [left, right].into_iter().zip(&*self.dry) {
            map_samples(wet, [&dry.0, amounts], blended);
        }
    }
}

fn blended(wet: f32, dry: f32, amount: f32) -> f32 {
    dry + amount * (wet - dry)
}

impl<S: Stage> Stage for Switched<S> {
    fn new(sample_rate_hz: f64) -> Self {
        Self {
            stage: Box::new(S::new(sample_rate_hz)),
            amount: Glide::new(sample_rate_hz),
            has_latency: S::latency_frames(Phase::Linear, sample_rate_hz) > 0,
            is_hidden: false,
            is_running: false,
            dry: Box::default(),
        }
    }

    fn latency_frames(phase: Phase, sample_rate_hz: f64) -> usize {
        S::latency_frames(phase, sample_rate_hz)
    }

    /// A hidden stage still follows its settings, so a guard knows afterwards how far they have moved.
    #[inline(always)]
    fn set(&mut self, settings: &StageSettings) {
        let was_off = self.amount.rests_at(0.0);
        self.amount.set(S::amount(settings));
        if !self.amount.rests_at(0.0) {
            self.stage.set(settings);
            if was_off {
                self.stage.reset(Start::MidStream);
            }
        }
        let was_hidden = std::mem::replace(&mut self.is_hidden, settings.is_hidden && !self.has_latency);
        if was_hidden && !self.is_hidden {
            self.reset(Start::AfterBypass);
        }
        self.decide();
    }

    fn reset(&mut self, start: Start) {
        self.amount.settle();
        if !self.amount.rests_at(0.0) {
            self.stage.reset(start);
        }
        self.decide();
    }

    #[inline(always)]
    fn tick(&mut self) {
        if self.is_running() {
            self.stage.tick();
            self.decide();
        }
    }

    fn is_idle(&self) -> bool {
        !self.is_running
    }
}
