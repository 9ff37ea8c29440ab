//! Sample peaks of what leaves the plugin: they rise at once and fall at a steady rate.

const FALL_DB_PER_S: f32 = 26.0;
const FLOOR_DB: f32 = -120.0;
/// A change of Output reaches the meter within this time, by way of the host and through Linear's latency.
const SETTLING_S: f64 = 0.4;

pub struct Peaks {
    fall_db_per_frame: f32,
    pub levels_db: [f32; 2],
    /// The highest sample since someone cleared it.
    pub held: f32,
    sample_rate_hz: f64,
    /// For so many more frames no peak is held.
    deaf_frames: usize,
}

impl Peaks {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            fall_db_per_frame: FALL_DB_PER_S / sample_rate_hz as f32,
            levels_db: [FLOOR_DB; 2],
            held: 0.0,
            sample_rate_hz,
            deaf_frames: 0,
        }
    }

    /// Clears the highest peak after a change of level, and holds none until that change has reached the meter.
    pub fn start_afresh(&mut self) {
        (self.held, self.deaf_frames) = (0.0, (SETTLING_S * self.sample_rate_hz) as usize);
    }

    /// Lets the time of so many frames pass.
    pub fn fall(&mut self, frames: usize) {
        self.levels_db =
            self.levels_db.map(|level_db| (level_db - self.fall_db_per_frame * frames as f32).max(FLOOR_DB));
        self.deaf_frames = self.deaf_frames.saturating_sub(frames);
    }

    pub fn push(&mut self, peaks: [f32; 2]) {
        for (level_db, peak) in self.levels_db.iter_mut().zip(peaks) {
            *level_db = level_db.max(20.0 * peak.log10());
            self.held = self.held.max(if self.deaf_frames == 0 { peak } else { 0.0 });
        }
    }
}
