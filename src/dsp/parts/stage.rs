//! What every stage can do, and the fade that switches one in and out.

use super::{Chunk, Glide, Scratch, vectorised};
use crate::dsp::Settings;

#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    /// Nothing has sounded yet.
    Fresh,
    /// Every tail has ended. What a detector has learnt still holds.
    AfterSilence,
    /// Audio is already playing.
    MidStream,
}

pub trait Stage {
    fn new(sample_rate_hz: f64) -> Self;

    /// Starts to glide to these settings.
    fn set(&mut self, settings: &Settings);

    /// Forgets all audio, and lands on the last settings.
    fn reset(&mut self, start: Start);

    /// Processes up to a chunk in place.
    fn process(&mut self, left: &mut [f32], right: &mut [f32]);

    /// Called at the end of each whole chunk. Whatever a stage decides from the audio it decides here,
    /// so that the host's block length has no say.
    fn tick(&mut self) {}
}

/// Blends, linearly in amplitude, between the input and what some processing makes of it.
pub struct Switch {
    pub amount: Glide,
    dry: Box<[Scratch; 2]>,
}

impl Switch {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self { amount: Glide::new(sample_rate_hz), dry: Box::default() }
    }

    pub fn is_off(&self) -> bool {
        self.amount.rests_at(0.0)
    }

    pub fn is_fully_on(&self) -> bool {
        self.amount.rests_at(1.0)
    }

    /// Costs nothing when off, and adds nothing when fully on.
    #[inline(always)]
    pub fn run(&mut self, left: &mut [f32], right: &mut [f32], process: impl FnOnce(&mut [f32], &mut [f32])) {
        if self.is_off() {
            return;
        }
        let is_blend = !self.is_fully_on();
        if is_blend {
            self.dry[0].copy(left);
            self.dry[1].copy(right);
        }
        process(left, right);
        if is_blend {
            let amounts = self.amount.next(left.len());
            for (wet, dry) in [left, right].into_iter().zip(&*self.dry) {
                for ((wet, dry), amount) in wet.iter_mut().zip(&dry.0).zip(amounts) {
                    *wet = dry + amount * (*wet - dry);
                }
            }
        }
    }
}

/// A stage that sleeps while its amount is zero, and wakes with no memory of old audio.
pub struct Switched<S> {
    /// Boxed, because Ardour activates a plugin on its audio thread, whose stack the whole path would overflow.
    stage: Box<S>,
    pub switch: Switch,
}

impl<S: Stage> Switched<S> {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self { stage: Box::new(S::new(sample_rate_hz)), switch: Switch::new(sample_rate_hz) }
    }

    /// `amount` is a `bool`, or a share from 0 to 1.
    pub fn set(&mut self, amount: impl Into<f32>, settings: &Settings) {
        let was_off = self.switch.is_off();
        self.switch.amount.set(amount.into());
        if let Some(stage) = self.awake() {
            stage.set(settings);
            if was_off {
                stage.reset(Start::MidStream);
            }
        }
    }

    pub fn reset(&mut self, start: Start) {
        self.switch.amount.settle();
        if let Some(stage) = self.awake() {
            stage.reset(start);
        }
    }

    #[inline(always)]
    pub fn awake(&mut self) -> Option<&mut S> {
        (!self.switch.is_off()).then_some(&mut *self.stage)
    }

    #[inline(always)]
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        if self.switch.is_off() {
            return;
        }
        vectorised(
            #[inline(always)]
            |_| self.process_inline(left, right),
        );
    }

    /// For a stage that only calls others, and so is not worth a function of its own.
    #[inline(always)]
    pub fn process_inline(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.switch.run(
            left,
            right,
            #[inline(always)]
            |left, right| self.stage.process(left, right),
        );
    }

    /// Adds to `sums` the difference that this stage makes to `input`, for stages that fade side by side.
    pub fn add_change(&mut self, input: &[Chunk; 2], sums: [&mut [f32]; 2]) {
        let ([mut left, mut right], frames) = (*input, sums[0].len());
        self.process(&mut left[..frames], &mut right[..frames]);
        for ((sums, before), after) in sums.into_iter().zip(input).zip([left, right]) {
            for ((sum, before), after) in sums.iter_mut().zip(before).zip(after) {
                *sum += after - before;
            }
        }
    }

    #[inline(always)]
    pub fn tick(&mut self) {
        if let Some(stage) = self.awake() {
            stage.tick();
        }
    }
}
