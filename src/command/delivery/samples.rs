//! Rounds the sound to integers.

/// Rounding to more bits than this leaves an error that no converter can play, and needs no dither.
const MOST_DITHERED_BITS: u32 = 16;

pub struct Quantiser {
    /// Full scale in steps, and the lowest and highest steps within the ceiling.
    scale: f64,
    limits: [f64; 2],
    dither: Option<fastrand::Rng>,
    integers: Vec<i32>,
}

impl Quantiser {
    pub fn new(bits: u32, ceiling: Option<f32>) -> Self {
        let scale = f64::from(bits - 1).exp2();
        // The ceiling is an `f32`, which may lie just under the peak of an input with 32 bits.
        let most = (scale * f64::from(ceiling.unwrap_or(1.0)) * (1.0 + f64::from(f32::EPSILON) / 2.0))
            .floor()
            .min(scale);
        // The seed is fixed, so that the same call writes the same file.
        let dither = (bits <= MOST_DITHERED_BITS).then(|| fastrand::Rng::with_seed(1));
        Self { scale, limits: [-most, most.min(scale - 1.0)], dither, integers: Vec::new() }
    }

    /// Returns the interleaved integers. A sample that lies on a step stays there, so that untouched sound is kept bit for
    /// bit. Any other gets triangular dither.
    pub fn round(&mut self, frames: &[[f64; 2]]) -> &[i32] {
        // A float of this size counts in whole numbers, and its low bits are the integer.
        const ROUNDER: f64 = (3u64 << 51) as f64;
        let (samples, [least, most]) =
            (frames.as_flattened().iter().map(|sample| sample * self.scale), self.limits);
        let integer = |steps: f64| (steps.clamp(least, most) + ROUNDER).to_bits() as i32;
        self.integers.clear();
        match &mut self.dither {
            None => self.integers.extend(samples.map(integer)),
            Some(random) => self.integers.extend(samples.map(|steps| {
                let bits = random.u64(..);
                let dither = (f64::from(bits as i32) + f64::from((bits >> 32) as i32)) / 4_294_967_296.0;
                integer(if steps + ROUNDER - ROUNDER == steps { steps } else { steps + dither })
            })),
        }
        &self.integers
    }
}
