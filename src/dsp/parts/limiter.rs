//! A limiter with look-ahead. It turns both channels down together just before a peak would pass the ceiling, and leaves
//! all other sound bit for bit.
//!
//! The reduction that each frame needs is held, released, and then averaged over the look-ahead. Every value in that
//! average is at least what the delayed frame needs, so no peak gets through.

use std::ops::Add;

use super::{CHUNK, DelayLine, MovingSum, ms_to_frames, step_per_frames};

/// The gain takes this long to fall. A shorter fall would click, and a longer one would dull the sound before a drum.
const LOOK_AHEAD_MS: f64 = 1.5;
/// Half a period of 70 Hz, so that the gain does not follow a bass note's wave and distort it.
const HOLD_MS: f64 = 7.0;
const RELEASE_MS: f64 = 10.0;
/// The release aims this far past a gain of 1, so that it gets there within 40 ms.
const OVERSHOOT: f32 = 0.02;

/// A reduction whose sum with another is the greater of the two.
#[derive(Clone, Copy, Default)]
struct Greatest(f32);

impl Add for Greatest {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }
}

pub struct Limiter {
    ceiling: f32,
    look_ahead_frames: usize,
    release_step: f32,
    lines: [DelayLine; 2],
    /// The three steps of the reduction, which is 1 less the gain.
    held: MovingSum<Greatest>,
    released: f32,
    averaged: MovingSum<f64>,
    /// The lowest gain so far.
    pub least_gain: f32,
}

impl Limiter {
    pub fn new(sample_rate_hz: f64, ceiling: f32) -> Self {
        let look_ahead_frames = ms_to_frames(LOOK_AHEAD_MS, sample_rate_hz).max(1);
        Self {
            ceiling,
            look_ahead_frames,
            release_step: step_per_frames(1, RELEASE_MS, sample_rate_hz) as f32,
            lines: std::array::from_fn(|_| DelayLine::new(look_ahead_frames)),
            held: MovingSum::new(look_ahead_frames + ms_to_frames(HOLD_MS, sample_rate_hz)),
            released: 0.0,
            averaged: MovingSum::new(look_ahead_frames),
            least_gain: 1.0,
        }
    }

    #[cfg(feature = "command")]
    pub fn latency_frames(&self) -> usize {
        self.look_ahead_frames - 1
    }

    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        for (left, right) in left.chunks_mut(CHUNK).zip(right.chunks_mut(CHUNK)) {
            let has_overs = |it: &[f32]| it.iter().fold(false, |has, it| has | (it.abs() > self.ceiling));
            let is_idle = self.averaged.sum() == 0.0 && !has_overs(left) && !has_overs(right);
            let gains = (!is_idle).then(|| self.gains(left, right));
            for (line, samples) in self.lines.iter_mut().zip([left, right]) {
                line.write(samples);
                samples.copy_from_slice(line.read(self.look_ahead_frames - 1, samples.len()));
                for (sample, gain) in samples.iter_mut().zip(gains.iter().flatten()) {
                    // The clamp takes only what rounding has left.
                    *sample = (*sample * gain).clamp(-self.ceiling, self.ceiling);
                }
            }
        }
    }

    fn gains(&mut self, left: &[f32], right: &[f32]) -> [f32; CHUNK] {
        let mut gains = [1.0; CHUNK];
        for (gain, (l, r)) in gains.iter_mut().zip(left.iter().zip(right)) {
            self.held.push(Greatest(1.0 - self.ceiling / l.abs().max(r.abs()).max(self.ceiling)));
            let falling = self.released - self.release_step * (self.released + OVERSHOOT);
            self.released = falling.max(self.held.sum().0);
            self.averaged.push(self.released.into());
            *gain = 1.0 - (self.averaged.sum() / self.look_ahead_frames as f64) as f32;
            self.least_gain = self.least_gain.min(*gain);
        }
        gains
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_burst_is_turned_down_unclipped_and_the_sound_round_it_stays_bit_for_bit() {
        for (rate, block) in [(8000, 1), (48_000, 100), (192_000, 1000)] {
            let level = |i: usize| if (rate / 4..rate / 2).contains(&i) { 2.0 } else { 0.4 };
            let tone = |i: usize| (std::f64::consts::TAU * 100.0 * i as f64 / rate as f64).sin() as f32;
            let input: Vec<f32> = (0..rate).map(|i| level(i) * tone(i)).collect();
            let (mut limiter, mut left, mut right) =
                (Limiter::new(rate as f64, 0.5), input.clone(), vec![0.1; rate]);
            left.chunks_mut(block).zip(right.chunks_mut(block)).for_each(|(l, r)| limiter.process(l, r));
            for (i, (l, r)) in left.iter().zip(&right).skip(limiter.latency_frames()).enumerate() {
                // The right shows the gain, so a clipped peak would differ from the product.
                assert!(l.abs() <= 0.5 && (l - input[i] * r / 0.1).abs() < 1e-5, "{rate} Hz, frame {i}");
                match 1000 * i / rate {
                    ..248 | 550.. => assert_eq!(*l, input[i], "{rate} Hz, frame {i}"),
                    260..495 => assert!((l - 0.25 * input[i]).abs() < 1e-4, "{rate} Hz, frame {i}"),
                    _ => {}
                }
            }
        }
    }
}
