//! Spread Detune: keeps Spread's copy slightly out of tune, as a doubler does. Each partial's phase then keeps turning, so no
//! note stays on one side.
//!
//! ```text
//! pitch ratio = 1 - d(delay)/dt
//! ```
//!
//! The delay swings in a triangle with rounded corners, so the copy is flat and sharp by turns.

use crate::dsp::parts::{
    CHUNK, DelayLine, Stage, StageSettings, Start, spectral, step_per_chunk, vectorised,
};
use crate::dsp::{Phase, Settings};

/// The ends of the swing. A shorter swing turns round more often, and a note that it turns in leans. A longer delay would be
/// heard as a slap on drums.
const SHORTEST_MS: f64 = 4.08;
pub const LONGEST_MS: f64 = 14.08;
/// Each corner takes this share of a whole swing up and down, and for so long the copy is nearer to the pitch than was set.
const CORNER: f64 = 0.04;
/// The delay between Spread's own and the shortest, as a share of a whole swing. The swing starts there.
const START: f64 = 0.106;
/// The pace follows the setting with this time constant.
const PACE_MS: f64 = 8.0;
/// The interpolation reads so many frames on either side.
pub const REACH_FRAMES: usize = 3;

pub struct Detune {
    frames_per_ms: f64,
    pace_step: f64,
    /// How long the first sound takes to come this far. The swing waits for it, and so is the same in either phase.
    waiting_frames: f64,
    linear_frames: f64,
    /// The share of a whole swing that passes in each frame: at the setting, and now.
    wanted_pace: f64,
    pace: f64,
    /// How much of the swing has passed.
    turn: f64,
    delay_frames: f64,
    /// What each frame adds to the delay until the next tick.
    slope: f64,
}

impl Detune {
    /// Replaces `copy` by the last frames of `line`, as they come out of the swinging delay.
    pub fn process(&mut self, copy: &mut [f32], line: &DelayLine) {
        let (frames, mut start) = (copy.len(), 0);
        // While the delay's whole frames stay the same, the taps are plain slices.
        while start < frames {
            let whole = self.delay_frames.floor();
            let part = self.delay_frames - whole;
            let steps_left = if self.slope < 0.0 { part } else { 1.0 - part } / self.slope.abs();
            let length = (steps_left as usize).saturating_add(1).min(frames - start);
            let later = frames - start - length;
            let taps =
                std::array::from_fn(|i| line.read(later + whole as usize + i + 1 - REACH_FRAMES, length));
            interpolate(&mut copy[start..][..length], taps, part as f32, self.slope as f32);
            self.delay_frames += self.slope * length as f64;
            start += length;
        }
        self.turn += self.pace * frames as f64;
    }

    fn delay_at(&self, turn: f64) -> f64 {
        let from_corner = (turn - (2.0 * turn).round() / 2.0).abs();
        let rounding = (CORNER / 2.0 - from_corner).max(0.0).powi(2) / CORNER;
        let up = (turn - turn.round()).abs();
        let height =
            (up + if up < 0.25 { rounding } else { -rounding } - CORNER / 4.0) / (0.5 - CORNER / 2.0);
        (self.frames_per_ms * (SHORTEST_MS + (LONGEST_MS - SHORTEST_MS) * height)).max(REACH_FRAMES as f64)
    }

    fn aim(&mut self) {
        self.slope = (self.delay_at(self.turn + self.pace * CHUNK as f64) - self.delay_frames) / CHUNK as f64;
    }
}

/// Lagrange's polynomial through six taps, in Everett's form. It is within 0.7 dB to 12 kHz at 44.1 kHz, where four would lose 1.5.
fn interpolate(samples: &mut [f32], taps: [&[f32]; 2 * REACH_FRAMES], first_part: f32, slope: f32) {
    vectorised!(move |_| {
        let length = samples.len();
        let [a, b, c, d, e, f] = taps;
        let [a, b, c, d, e, f] =
            [&a[..length], &b[..length], &c[..length], &d[..length], &e[..length], &f[..length]];
        for i in 0..length {
            let half = |share: f32, [far, near, own, next, last]: [f32; 5]| {
                let (sides, square) = (near + next, share * share);
                let fourth = far + last - 4.0 * sides + 6.0 * own;
                share
                    * (own
                        + (square - 1.0) * (1.0 / 6.0) * (sides - 2.0 * own + (0.05 * square - 0.2) * fourth))
            };
            let part = first_part + slope * i as i32 as f32;
            samples[i] =
                half(1.0 - part, [a[i], b[i], c[i], d[i], e[i]]) + half(part, [b[i], c[i], d[i], e[i], f[i]]);
        }
    });
}

impl Stage for Detune {
    fn new(sample_rate_hz: f64) -> Self {
        Self {
            frames_per_ms: sample_rate_hz / 1000.0,
            pace_step: step_per_chunk(PACE_MS, sample_rate_hz),
            waiting_frames: 0.0,
            linear_frames: spectral::latency_frames(sample_rate_hz) as f64,
            wanted_pace: 0.0,
            pace: 0.0,
            turn: START,
            delay_frames: 0.0,
            slope: 0.0,
        }
    }

    fn amount(settings: &Settings) -> f32 {
        (settings.spread_detune_cents > 0.0).into()
    }

    fn set(&mut self, settings: &StageSettings) {
        let slope = (f64::from(settings.spread_detune_cents) / 1200.0 * std::f64::consts::LN_2).sinh();
        self.waiting_frames = if settings.phase == Phase::Linear { self.linear_frames } else { 0.0 };
        self.wanted_pace = slope * (0.5 - CORNER / 2.0) / (self.frames_per_ms * (LONGEST_MS - SHORTEST_MS));
    }

    fn reset(&mut self, start: Start) {
        let waits = matches!(start, Start::Fresh | Start::AfterSilence);
        self.pace = self.wanted_pace;
        self.turn = START - if waits { self.pace * self.waiting_frames } else { 0.0 };
        self.delay_frames = self.delay_at(self.turn);
        self.aim();
    }

    fn tick(&mut self) {
        self.pace += self.pace_step * (self.wanted_pace - self.pace);
        self.turn = self.turn.fract();
        self.aim();
    }
}
