//! The room's diffuse tail: eight delays that feed each other through a Hadamard matrix, in the manner of
//! Jean-Marc Jot's feedback delay networks. No delay is shorter than a chunk, so a chunk goes round at once.

use crate::dsp::parts::{CHUNK, DelayLine, Glide, Scratch, Vectors, db_to_gain, ms_to_frames};

const LINES: usize = 8;
/// The lengths of the delays. No two share a rhythm, which would be heard as flutter.
const DELAYS_MS: [f64; LINES] = [11.2, 12.5, 15.3, 17.3, 22.7, 26.0, 29.3, 32.6];
/// Each trip blends in this much of a copy that is `SMEAR_MS` late, so treble dies sooner, as on soft walls.
const SMEAR: f32 = 0.1;
const SMEAR_MS: f64 = 0.042;
/// The tail's level against the reflections. More would sound like a hall.
const GAIN: f32 = 1.2;
/// The sign with which an ear hears each line. With equal signs, each ear's sum would undo the matrix and flutter at
/// the shortest delays.
const SIGNS: [f32; LINES] = [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, -1.0, -1.0];
/// What circulates is dropped at -200 dB, so that the tail ends in true silence.
const FAINTEST: f32 = 1e-10;

struct Line {
    samples: DelayLine,
    delay_frames: usize,
    kept_per_trip: Glide,
}

pub struct Tail {
    sample_rate_hz: f64,
    lines: [Line; LINES],
    smear_frames: usize,
    trips: Box<[Scratch; LINES]>,
}

impl Tail {
    pub fn new(sample_rate_hz: f64) -> Self {
        let smear_frames = ms_to_frames(SMEAR_MS, sample_rate_hz);
        let lines = DELAYS_MS.map(|delay_ms| {
            let delay_frames = ms_to_frames(delay_ms, sample_rate_hz).max(CHUNK);
            let samples = DelayLine::new(delay_frames + smear_frames);
            Line { samples, delay_frames, kept_per_trip: Glide::new(sample_rate_hz) }
        });
        Self { sample_rate_hz, lines, smear_frames, trips: Default::default() }
    }

    pub fn set_decay(&mut self, rt60_s: f64) {
        for line in &mut self.lines {
            let trip_s = line.delay_frames as f64 / self.sample_rate_hz;
            line.kept_per_trip.set(db_to_gain(-60.0 * trip_s / rt60_s) as f32);
        }
    }

    /// The tail's energy over that of what feeds it.
    pub fn energy_gain(&self) -> f64 {
        let kept =
            self.lines.iter().map(|line| line.kept_per_trip.target().powi(2)).sum::<f32>() / LINES as f32;
        f64::from(GAIN * GAIN * kept / (1.0 - kept))
    }

    pub fn reset(&mut self) {
        for line in &mut self.lines {
            line.samples.clear();
            line.kept_per_trip.settle();
        }
    }

    /// Adds to each ear the tail of what the ears hold.
    #[inline(always)]
    pub fn add_to(&mut self, ears: &mut [Scratch; 2], frames: usize, vectors: Vectors) {
        for (line, trip) in self.lines.iter_mut().zip(&mut *self.trips) {
            // This chunk is not written yet, so it counts towards the delay.
            let on_time = line.samples.read(line.delay_frames - frames, frames);
            let late = line.samples.read(line.delay_frames - frames + self.smear_frames, frames);
            let kept = line.kept_per_trip.next(frames);
            for (((trip, on_time), late), kept) in trip.iter_mut().zip(on_time).zip(late).zip(kept) {
                let sample = kept * vectors.add_product(*on_time, SMEAR, late - on_time);
                *trip = if sample.abs() < FAINTEST { 0.0 } else { sample };
            }
        }
        exchange(&mut self.trips, ears, frames, vectors);
        for (line, trip) in self.lines.iter_mut().zip(&*self.trips) {
            line.samples.write(&trip[..frames]);
        }
    }
}

/// Each ear hears every other line. The lines are then mixed, and fed with what the ears held before.
#[inline(always)]
fn exchange(lines: &mut [Scratch; LINES], ears: &mut [Scratch; 2], frames: usize, vectors: Vectors) {
    let norm = (LINES as f32).sqrt().recip();
    for frame in 0..frames.min(CHUNK) {
        let trips: [f32; LINES] = std::array::from_fn(|line| lines[line][frame]);
        let feed = [ears[0][frame], ears[1][frame]];
        let mut heard = feed;
        for (i, mixed) in hadamard(trips).into_iter().enumerate() {
            heard[i % 2] = vectors.add_product(heard[i % 2], SIGNS[i] * GAIN, trips[i]);
            lines[i][frame] = vectors.add_product(0.5 * feed[i / 2 % 2], norm, mixed);
        }
        (ears[0][frame], ears[1][frame]) = heard.into();
    }
}

/// Mixes every line into every other, which multiplies the energy by their number.
#[inline(always)]
fn hadamard(mut x: [f32; LINES]) -> [f32; LINES] {
    for stride in [1, 2, 4] {
        x = std::array::from_fn(
            |i| if i & stride == 0 { x[i] + x[i ^ stride] } else { x[i ^ stride] - x[i] },
        );
    }
    x
}
