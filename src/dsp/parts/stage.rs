//! What every stage can do, and the fade that switches one in and out.

use std::any::Any;
use std::panic::{RefUnwindSafe, UnwindSafe};

use super::{Chunk, Glide, Scratch, blend};
use crate::dsp::Settings;
use crate::dsp::safety::band_guard::BANDS;

#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    /// Nothing has sounded yet.
    Fresh,
    /// Every tail has ended. What a detector has learnt still holds.
    AfterSilence,
    /// The stage is switched on while audio is playing.
    MidStream,
    /// The same after Bypass, or Mix at 0. A gain that was learnt holds, so that comparing is fair from the first note.
    AfterSleep,
}

/// What travels beside the sound, in step with it.
#[derive(Default)]
pub struct Sidechain {
    /// Left and right as the effects got them. It is there from Mix on.
    pub input: [Scratch; 2],
    /// In Linear, what the bands make of the mid and of the side, less those. It is there for the effects.
    pub band_changes: [Scratch; 2],
}

impl Sidechain {
    pub fn input(&self, frames: usize) -> [&[f32]; 2] {
        self.input.each_ref().map(|channel| &channel[..frames])
    }
}

/// For the meters: what Mono Guard does to the side, and Auto Gain to everything.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "plugin"), allow(dead_code, reason = "only the editor shows them"))]
pub struct Gains {
    pub guard: f32,
    pub guard_by_band: [f32; BANDS],
    pub auto_gain: f32,
}

/// The bounds are those that the public `Engine` has.
pub trait Stage: Any + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn new(sample_rate_hz: f64) -> Self
    where
        Self: Sized;

    /// How much of the stage is heard, from 0 to 1. At 0 it is not called, and it comes back with no old audio.
    fn amount(_: &Settings) -> f32
    where
        Self: Sized,
    {
        1.0
    }

    /// Starts to glide to these settings.
    fn set(&mut self, _: &Settings) {}

    /// Forgets all audio, and lands on the last settings.
    fn reset(&mut self, _: Start) {}

    /// Processes up to a chunk in place.
    fn process(&mut self, left: &mut [f32], right: &mut [f32], sidechain: &mut Sidechain);

    /// Called at the end of each whole chunk. Whatever a stage decides from the audio it decides here,
    /// so that the host's block length has no say.
    fn tick(&mut self) {}

    /// Whether the stage changes nothing until the next `set`, and so need not be called.
    fn is_idle(&self) -> bool {
        false
    }

    fn report(&self, _: &mut Gains) {}
}

/// A stage that is blended with its own input by its amount, linearly in amplitude.
pub struct Switched<S> {
    /// Boxed, because Ardour activates a plugin on its audio thread, whose stack is small.
    pub stage: Box<S>,
    amount: Glide,
    wet: Box<[Scratch; 2]>,
}

impl<S: Stage> Switched<S> {
    fn is_off(&self) -> bool {
        self.amount.rests_at(0.0)
    }

    pub fn is_fully_on(&self) -> bool {
        self.amount.rests_at(1.0)
    }

    /// Adds to `sums` the difference that this stage makes to `input`, for stages that fade side by side.
    pub fn add_change(&mut self, input: &[Chunk; 2], sums: [&mut [f32]; 2], sidechain: &mut Sidechain) {
        let ([mut left, mut right], frames) = (*input, sums[0].len());
        self.process(&mut left[..frames], &mut right[..frames], sidechain);
        for ((sums, before), after) in sums.into_iter().zip(input).zip([left, right]) {
            for ((sum, before), after) in sums.iter_mut().zip(before).zip(after) {
                *sum += after - before;
            }
        }
    }

    #[inline(never)]
    fn process_blended(&mut self, left: &mut [f32], right: &mut [f32], sidechain: &mut Sidechain) {
        let [wet_left, wet_right] = &mut *self.wet;
        let (wet_left, wet_right) = (wet_left.copy(left), wet_right.copy(right));
        self.stage.process(wet_left, wet_right, sidechain);
        let amounts = self.amount.next(left.len());
        blend(left, wet_left, amounts);
        blend(right, wet_right, amounts);
    }
}

impl<S: Stage> Stage for Switched<S> {
    fn new(sample_rate_hz: f64) -> Self {
        Self {
            stage: Box::new(S::new(sample_rate_hz)),
            amount: Glide::new(sample_rate_hz),
            wet: Box::default(),
        }
    }

    fn set(&mut self, settings: &Settings) {
        let was_off = self.is_off();
        self.amount.set(S::amount(settings));
        if !self.is_off() {
            self.stage.set(settings);
            if was_off {
                self.stage.reset(Start::MidStream);
            }
        }
    }

    fn reset(&mut self, start: Start) {
        self.amount.settle();
        if !self.is_off() {
            self.stage.reset(start);
        }
    }

    #[inline]
    fn process(&mut self, left: &mut [f32], right: &mut [f32], sidechain: &mut Sidechain) {
        if self.is_fully_on() {
            self.stage.process(left, right, sidechain);
        } else if !self.is_off() {
            self.process_blended(left, right, sidechain);
        }
    }

    fn tick(&mut self) {
        if !self.is_off() {
            self.stage.tick();
        }
    }

    fn is_idle(&self) -> bool {
        self.is_off() || (self.amount.is_settled() && self.stage.is_idle())
    }

    fn report(&self, gains: &mut Gains) {
        self.stage.report(gains);
    }
}
