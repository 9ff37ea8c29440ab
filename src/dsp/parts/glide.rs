//! Smooths a setting: three one-poles in series. Two would do for each control alone, but not for a jump
//! in Width ahead of a crossfeed, which turns the bass down and so leaves a click more exposed.
//!
//! They are evaluated in closed form, which vectorises. With pole p and q = 1 - p, and the three lagging
//! the target by e1, e2 and e3, the output lags by `(e3 + n·q·e2 + n·(n + 1)/2·q²·e1)·pⁿ` after n frames.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Scratch, ms_to_frames, vectorised};

/// The time constant of each pole. It is long enough that a jump in width makes no click, and short enough to follow
/// a fader.
const POLE_MS: f64 = 4.0;
/// After this time less is left of a jump than an `f32` resolves, so the value can land on its target unheard.
pub const SETTLE_MS: f64 = 100.0;

pub struct Glide {
    target: f32,
    lags: [f64; 3],
    frames_left: usize,
    /// The target's bits once the glide has settled, and a NaN's until then. Every stage calls [`Self::rests_at`] in
    /// every chunk, and this makes that one comparison.
    resting_bits: u32,
    settle_frames: usize,
    pole: f64,
    pole_powers: Arc<Scratch>,
    values: Box<Scratch>,
    values_hold_target: bool,
}

/// Nearly all of an engine's glides have one pole, so they share the last table that was made.
fn powers_of(pole: f64) -> Arc<Scratch> {
    static LAST: Mutex<Option<(f64, Arc<Scratch>)>> = Mutex::new(None);
    let mut last = LAST.lock().unwrap_or_else(PoisonError::into_inner);
    last.take_if(|last| last.0 != pole);
    let powers = || (pole, Arc::new(Scratch(std::array::from_fn(|i| pole.powi(i as i32 + 1) as f32))));
    last.get_or_insert_with(powers).1.clone()
}

impl Glide {
    /// A glide that has settled at zero.
    pub fn new(sample_rate_hz: f64) -> Self {
        Self::with_pole(POLE_MS, sample_rate_hz)
    }

    /// A glide with another time constant than the usual one.
    pub fn with_pole(pole_ms: f64, sample_rate_hz: f64) -> Self {
        let pole = (-1000.0 / (pole_ms * sample_rate_hz)).exp();
        Self {
            target: 0.0,
            lags: [0.0; 3],
            frames_left: 0,
            resting_bits: 0,
            settle_frames: ms_to_frames(SETTLE_MS, sample_rate_hz),
            pole,
            pole_powers: powers_of(pole),
            values: Box::default(),
            values_hold_target: true,
        }
    }

    #[inline]
    pub fn set(&mut self, target: f32) {
        if target != self.target {
            self.lags = self.lags.map(|lag| lag + f64::from(self.target) - f64::from(target));
            // Adding zero turns a negative zero into the usual one.
            self.target = target + 0.0;
            (self.frames_left, self.resting_bits) = (self.settle_frames, f32::NAN.to_bits());
            self.values_hold_target = false;
        }
    }

    /// Lands on the target at once.
    pub fn settle(&mut self) {
        self.lags = [0.0; 3];
        (self.frames_left, self.resting_bits) = (0, self.target.to_bits());
    }

    pub fn target(&self) -> f32 {
        self.target
    }

    pub fn is_settled(&self) -> bool {
        self.frames_left == 0
    }

    pub fn rests_at(&self, value: f32) -> bool {
        self.resting_bits == value.to_bits()
    }

    /// The value at each of the next `frames` frames.
    pub fn next(&mut self, frames: usize) -> &[f32] {
        if !self.is_settled() {
            vectorised!(|_| self.advance(frames));
        } else if !self.values_hold_target {
            self.values.fill(self.target);
            self.values_hold_target = true;
        }
        &self.values[..frames]
    }

    #[inline(always)]
    fn advance(&mut self, frames: usize) {
        let moving = frames.min(self.frames_left);
        let ([first, second, third], q) = (self.lags, 1.0 - self.pole);
        let bend = 0.5 * q * q * first;
        let slope = q * second + bend;
        for ((value, power), n) in self.values[..moving].iter_mut().zip(&self.pole_powers.0).zip(1..) {
            let n = n as f32;
            *value = self.target + (third as f32 + n * (slope as f32 + n * bend as f32)) * power;
        }
        self.values[moving..frames].fill(self.target);

        let (n, decay) = (moving as f64, self.pole.powi(moving as i32));
        self.lags = [first, second + n * q * first, third + n * (slope + n * bend)].map(|lag| lag * decay);
        self.frames_left -= moving;
        if self.is_settled() {
            self.settle();
        }
    }
}
