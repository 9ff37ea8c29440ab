//! Rotate: turns the whole image to one side and keeps its energy.
//!
//! ```text
//! l' = cos θ·l - sin θ·r,    r' = sin θ·l + cos θ·r
//! ```

use crate::dsp::parts::{Glide, Stage, StageSettings, Start, map_frames_with};

pub struct Rotate {
    /// tan(θ/2) gives the sine and cosine by arithmetic, so the energy holds all through a glide.
    half_tangent: Glide,
}

impl Rotate {
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        map_frames_with(left, right, self.half_tangent.next(left.len()), |l, r, t| {
            let twice_cos_squared = 2.0 / (1.0 + t * t);
            let (sin, cos) = (t * twice_cos_squared, twice_cos_squared - 1.0);
            (cos * l - sin * r, sin * l + cos * r)
        });
    }
}

impl Stage for Rotate {
    fn new(sample_rate_hz: f64) -> Self {
        Self { half_tangent: Glide::new(sample_rate_hz) }
    }

    fn set(&mut self, settings: &StageSettings) {
        self.half_tangent.set((settings.rotate_degrees.to_radians() / 2.0).tan());
    }

    fn reset(&mut self, _: Start) {
        self.half_tangent.settle();
    }

    #[inline]
    fn is_idle(&self) -> bool {
        self.half_tangent.rests_at(0.0)
    }
}
