//! Room: a small, dark room that moves the sound out of the head.
//!
//! Each ear gets six reflections, from its own channel and the other in turn, and the reflections feed a
//! diffuse tail. Room Size changes only gains, so it can move without bending the pitch.

use super::tail::Tail;
use crate::dsp::Settings;
use crate::dsp::parts::{
    Biquad, DelayLine, Fade, Filter, Glide, Scratch, Stage, StageSettings, Start, Vectors, map_samples,
    ms_to_frames, vectorised,
};

/// The room gets no bass under this frequency, which would only boom.
const LOW_CUT_HZ: f64 = 90.0;
/// The low-pass that makes the room dark. A higher one would put a metallic edge on cymbals.
const HIGH_CUT_HZ: f64 = 4500.0;
/// The delay in ms and the gain of each reflection, for each ear. `docs/tuning/room.py` searches for patterns that
/// colour little.
const REFLECTIONS: [[(f64, f32); 6]; 2] = [
    [(7.4, 0.52), (12.6, 0.47), (16.7, 0.42), (20.0, -0.38), (22.4, 0.33), (27.4, 0.28)],
    [(5.6, -0.52), (11.7, -0.47), (15.4, -0.42), (18.6, -0.38), (22.9, 0.33), (27.9, -0.28)],
];
const LAST_REFLECTION_MS: f64 = 30.0;
/// The room's RT60 at the two ends of Room Size.
const DECAY_S: [f64; 2] = [0.15, 0.52];
/// This gain puts the room 6 dB under the direct sound on pink noise.
const LEVEL: f64 = 0.68;

/// One channel on its way to the walls.
struct Send {
    feed: Fade,
    filter: Filter<2>,
    line: DelayLine,
}

pub struct Room {
    sends: [Send; 2],
    reflections: [[(usize, f32); 6]; 2],
    tail: Tail,
    level: Glide,
    ears: Box<[Scratch; 2]>,
}

impl Room {
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let frames = left.len();
        for (send, input) in self.sends.iter_mut().zip([&*left, &*right]) {
            let sent = self.ears[0].copy(input);
            send.feed.apply(sent);
            send.filter.process(sent);
            send.line.write(sent);
        }
        vectorised!(|vectors| {
            self.reflect(frames, vectors);
            self.tail.add_to(&mut self.ears, frames, vectors);
        });

        let levels = self.level.next(frames);
        for (direct, room) in [left, right].into_iter().zip(&*self.ears) {
            map_samples(direct, [&room.0, levels], |direct, room, level| direct + level * room);
        }
    }

    #[inline(always)]
    fn reflect(&mut self, frames: usize, vectors: Vectors) {
        for (ear, (sum, reflections)) in self.ears.iter_mut().zip(&self.reflections).enumerate() {
            let mut taps = [&[][..]; 6];
            for (i, (tap, reflection)) in taps.iter_mut().zip(reflections).enumerate() {
                *tap = self.sends[(ear + i) % 2].line.read(reflection.0, frames);
            }
            let gains = reflections.map(|reflection| reflection.1);
            weighted_sum(&mut sum[..frames], taps, gains, vectors);
        }
    }
}

#[inline(always)]
fn weighted_sum<const N: usize>(sums: &mut [f32], taps: [&[f32]; N], gains: [f32; N], vectors: Vectors) {
    for frame in 0..sums.len() {
        sums[frame] = (0..N).fold(0.0, |sum, i| vectors.add_product(sum, gains[i], taps[i][frame]));
    }
}

impl Stage for Room {
    fn new(sample_rate_hz: f64) -> Self {
        let biquads =
            [Biquad::high_pass(LOW_CUT_HZ, sample_rate_hz), Biquad::low_pass(HIGH_CUT_HZ, sample_rate_hz)];
        Self {
            sends: std::array::from_fn(|_| Send {
                feed: Fade::feed(sample_rate_hz),
                filter: Filter::new(biquads),
                line: DelayLine::new(ms_to_frames(LAST_REFLECTION_MS, sample_rate_hz)),
            }),
            reflections: REFLECTIONS
                .map(|ear| ear.map(|(ms, gain)| (ms_to_frames(ms, sample_rate_hz), gain))),
            tail: Tail::new(sample_rate_hz),
            level: Glide::new(sample_rate_hz),
            ears: Default::default(),
        }
    }

    fn amount(settings: &Settings) -> f32 {
        if settings.measured_room { 0.0 } else { settings.room_percent / 100.0 }
    }

    fn set(&mut self, settings: &StageSettings) {
        let size = f64::from(settings.room_size_percent) / 100.0;
        self.tail.set_decay(DECAY_S[0] + size * (DECAY_S[1] - DECAY_S[0]));
        self.level.set((LEVEL / (1.0 + self.tail.energy_gain()).sqrt()) as f32);
    }

    fn reset(&mut self, start: Start) {
        for send in &mut self.sends {
            send.feed.reset(start);
            send.filter.reset();
            send.line.clear();
        }
        self.tail.reset();
        self.level.settle();
    }
}
