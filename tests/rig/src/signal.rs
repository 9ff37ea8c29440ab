//! Test signals. Each peaks at -6 dBFS.

use std::f64::consts::TAU;

use realfft::num_complex::Complex64;

use crate::measure::{PLANNER, peak, spectrum};

#[derive(Clone, PartialEq)]
pub struct Stereo {
    pub rate: f64,
    pub left: Vec<f32>,
    pub right: Vec<f32>,
}

impl Stereo {
    pub fn from_frames(rate: f64, frames: impl IntoIterator<Item = (f32, f32)>) -> Self {
        let (left, right) = frames.into_iter().unzip();
        Self { rate, left, right }
    }

    /// From interleaved little-endian `f32`.
    pub fn from_bytes(rate: f64, bytes: &[u8]) -> Self {
        let samples = bytes.as_chunks::<4>().0.as_chunks::<2>().0;
        Self::from_frames(rate, samples.iter().map(|&[l, r]| (f32::from_le_bytes(l), f32::from_le_bytes(r))))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        self.frames().flat_map(|(l, r)| [l, r]).flat_map(f32::to_le_bytes).collect()
    }

    /// As a WAV file in 32-bit float.
    pub fn to_wav(&self) -> Vec<u8> {
        let (data, rate) = (self.to_bytes(), self.rate as u32);
        let [all, size, rate, per_s] =
            [36 + data.len() as u32, data.len() as u32, rate, 8 * rate].map(u32::to_le_bytes);
        [
            &b"RIFF"[..],
            &all,
            b"WAVEfmt \x10\0\0\0\x03\0\x02\0",
            &rate,
            &per_s,
            b"\x08\0\x20\0data",
            &size,
            &data,
        ]
        .concat()
    }

    pub fn frames(&self) -> impl Iterator<Item = (f32, f32)> {
        self.left.iter().copied().zip(self.right.iter().copied())
    }

    pub fn samples(&self) -> impl Iterator<Item = f32> {
        self.left.iter().chain(&self.right).copied()
    }

    pub fn frame_at(&self, time_s: f64) -> usize {
        ((time_s * self.rate).round() as usize).min(self.left.len())
    }

    pub fn seconds(&self) -> f64 {
        self.left.len() as f64 / self.rate
    }

    pub fn map(&self, mut change: impl FnMut(f32, f32) -> (f32, f32)) -> Self {
        Self::from_frames(self.rate, self.frames().map(|(l, r)| change(l, r)))
    }

    pub fn minus(&self, other: &Self) -> Self {
        assert_eq!(self.left.len(), other.left.len());
        Self::from_frames(self.rate, self.frames().zip(other.frames()).map(|(a, b)| (a.0 - b.0, a.1 - b.1)))
    }

    pub fn plus(&self, other: &Self) -> Self {
        self.minus(&other.map(|l, r| (-l, -r)))
    }

    pub fn then(&self, next: &Self) -> Self {
        Self::from_frames(self.rate, self.frames().chain(next.frames()))
    }

    pub fn between(&self, from_s: f64, to_s: f64) -> Self {
        let frames = self.frame_at(from_s)..self.frame_at(to_s);
        Self { rate: self.rate, left: self.left[frames.clone()].into(), right: self.right[frames].into() }
    }

    pub fn after(&self, from_s: f64) -> Self {
        self.between(from_s, self.seconds())
    }

    /// The left channel on both.
    pub fn mono(&self) -> Self {
        self.map(|l, _| (l, l))
    }

    /// The mid on both channels.
    pub fn mid(&self) -> Self {
        self.map(|l, r| (0.5 * (l + r), 0.5 * (l + r)))
    }

    /// The side on both channels.
    pub fn side(&self) -> Self {
        self.map(|l, r| (0.5 * (l - r), 0.5 * (l - r)))
    }

    pub fn at_half_scale(&self) -> Self {
        let gain = 0.5 / peak(self) as f32;
        self.map(|l, r| (gain * l, gain * r))
    }
}

fn generate(rate: f64, seconds: f64, mut frame: impl FnMut(f64) -> (f64, f64)) -> Stereo {
    let frames = (0..(rate * seconds).round() as usize).map(|i| frame(i as f64 / rate));
    Stereo::from_frames(rate, frames.map(|(l, r)| (l as f32, r as f32)))
}

pub fn silence(rate: f64, seconds: f64) -> Stereo {
    generate(rate, seconds, |_| (0.0, 0.0))
}

/// One sample on the left, then silence.
pub fn impulse(rate: f64, seconds: f64) -> Stereo {
    generate(rate, seconds, |t| (if t == 0.0 { 0.5 } else { 0.0 }, 0.0))
}

pub fn tones(rate: f64, seconds: f64, left_hz: f64, right_hz: f64) -> Stereo {
    generate(rate, seconds, |t| (0.5 * (TAU * left_hz * t).sin(), 0.5 * (TAU * right_hz * t).sin()))
}

/// A major chord: one note in each channel, and one in both.
pub fn chord(rate: f64, seconds: f64) -> Stereo {
    generate(rate, seconds, |t| {
        let [left, both, right] = [261.63, 329.63, 392.0].map(|hz| 0.25 * (TAU * hz * t).sin());
        (left + both, right + both)
    })
}

/// The channels are unrelated. The generator is spelled out, since recorded references depend on it.
pub fn white(rate: f64, seconds: f64, seed: u64) -> Stereo {
    let mut state = seed.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mut next = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 40) as f64 / f64::from(1 << 24) - 0.5
    };
    generate(rate, seconds, |_| (next(), next()))
}

/// From 20 Hz to 20 kHz. The channels are unrelated.
pub fn pink(rate: f64, seconds: f64, seed: u64) -> Stereo {
    let (noise, slope) =
        (white(rate, seconds, seed), |hz: f64| if (20.0..20e3).contains(&hz) { hz.powf(-0.5) } else { 0.0 });
    Stereo { rate, left: shape(&noise.left, rate, slope), right: shape(&noise.right, rate, slope) }
        .at_half_scale()
}

/// Only what lies between two frequencies.
pub fn band(samples: &[f32], rate: f64, from_hz: f64, to_hz: f64) -> Vec<f32> {
    shape(samples, rate, |hz| f64::from((from_hz..to_hz).contains(&hz)))
}

/// By any fraction of a frame. The end comes round to the start.
pub fn delayed(samples: &[f32], rate: f64, delay_ms: f64) -> Vec<f32> {
    shape(samples, rate, |hz| Complex64::cis(-TAU * hz * delay_ms / 1000.0))
}

fn shape<G: Into<Complex64>>(samples: &[f32], rate: f64, gain: impl Fn(f64) -> G) -> Vec<f32> {
    let (mut bins, length) = (spectrum(samples), samples.len() as f64);
    for (k, bin) in bins.iter_mut().enumerate() {
        *bin *= gain(k as f64 * rate / length).into() / length;
    }
    if samples.len().is_multiple_of(2) {
        bins[samples.len() / 2].im = 0.0;
    }
    let mut shaped = vec![0.0; samples.len()];
    let fft = PLANNER.with_borrow_mut(|planner| planner.plan_fft_inverse(samples.len()));
    fft.process(&mut bins, &mut shaped).unwrap();
    shaped.into_iter().map(|sample| sample as f32).collect()
}

/// The samples through a response, cut to their own length.
pub fn convolved(samples: &[f32], response: &[f32]) -> Vec<f32> {
    let length = (samples.len() + response.len()).next_power_of_two();
    let padded = |samples: &[f32]| [samples, &vec![0.0; length - samples.len()]].concat();
    // At a rate of `length`, a frequency in hertz is its bin's number.
    let gains = spectrum(&padded(response));
    shape(&padded(samples), length as f64, |bin| gains[bin.round() as usize])[..samples.len()].to_vec()
}
