//! The vectorscope's trail of recent samples, and the gain that makes it fill the display.

use std::collections::VecDeque;

use super::Frame;

/// The trail has so many points. They span a tenth of a second, which is at least two pictures.
pub const POINTS: usize = 2400;
const POINTS_PER_S: f64 = 24_000.0;
/// The gain drops at once and recovers this slowly, so that the picture does not breathe with the beat.
const RECOVERY_DB_PER_S: f64 = 6.0;
/// The scope magnifies down to this level, -54 dBFS. Anything quieter is drawn small, rather than blowing up the
/// noise floor.
const SMALLEST_REACH: f32 = 0.002;

pub struct Scope {
    /// The side and the mid of each point of the trail.
    points: VecDeque<[f32; 2]>,
    frames_per_point: usize,
    frames_to_skip: usize,
    reach: f32,
    reach_kept_per_point: f32,
}

impl Scope {
    pub fn new(sample_rate_hz: f64) -> Self {
        let frames_per_point = (sample_rate_hz / POINTS_PER_S).round().max(1.0);
        Self {
            points: vec![[0.0; 2]; POINTS].into(),
            frames_per_point: frames_per_point as usize,
            frames_to_skip: 0,
            reach: SMALLEST_REACH,
            reach_kept_per_point: 10f64.powf(-RECOVERY_DB_PER_S / 20.0 * frames_per_point / sample_rate_hz)
                as f32,
        }
    }

    pub fn push(&mut self, frames: &[Frame]) {
        for frame in frames {
            if self.frames_to_skip == 0 {
                let [left, right] = frame.output;
                let (side, mid) = (0.5 * (left - right), 0.5 * (left + right));
                let reach = (side * side + mid * mid).sqrt();
                self.reach = (self.reach * self.reach_kept_per_point).max(reach).max(SMALLEST_REACH);
                self.points.pop_front();
                self.points.push_back([side, mid]);
                self.frames_to_skip = self.frames_per_point;
            }
            self.frames_to_skip -= 1;
        }
    }

    /// The side and the mid of each point, oldest first, scaled to the unit circle.
    pub fn points(&self) -> impl Iterator<Item = [f32; 2]> {
        self.points.iter().map(|point| point.map(|value| value / self.reach))
    }
}
