//! Width: from mono, through the mix as it is, to far outside the speakers.
//!
//! ```text
//! l' = g·mid + m·side,    r' = g·mid - m·side
//! ```
//!
//! This is FFmpeg's `extrastereo`, with Mid Gain as g. Width is the size of m and Swap its sign. Spread and
//! the bands come before it, and Rotate after.

pub mod bands;
mod rotate;
mod spread;

use super::Settings;
use super::parts::{
    CHUNK, Chunk, Glide, Stage, Start, Switched, add_to_side, db_to_gain, scale, scale_side, to_left_right,
    to_mid_side,
};
use bands::Bands;
use rotate::Rotate;
pub use spread::Spread;

pub struct Width {
    spread: Switched<Spread>,
    bands: Switched<Bands>,
    mid_gain: Glide,
    side_gain: Glide,
    rotate: Rotate,
    /// In Linear, what Spread and the bands add to the side of the next frames. They have run ahead there.
    side_change: Box<Chunk>,
    has_side_change: bool,
}

impl Width {
    /// The side's gain, if that has settled and the rest is idle.
    pub fn plain_gain(&self) -> Option<f32> {
        let Self { spread, bands, mid_gain, side_gain, rotate, side_change: _, has_side_change: _ } = self;
        let is_idle =
            spread.switch.is_off() && bands.switch.is_off() && mid_gain.rests_at(1.0) && rotate.is_idle();
        (is_idle && side_gain.is_settled()).then(|| side_gain.target())
    }

    #[inline(always)]
    pub fn add_to_next_side(&mut self, change: &[f32]) {
        self.side_change[..change.len()].copy_from_slice(change);
        self.has_side_change = true;
    }
}

impl Stage for Width {
    fn new(sample_rate_hz: f64) -> Self {
        Self {
            spread: Switched::new(sample_rate_hz),
            bands: Switched::new(sample_rate_hz),
            mid_gain: Glide::new(sample_rate_hz),
            side_gain: Glide::new(sample_rate_hz),
            rotate: Rotate::new(sample_rate_hz),
            side_change: Box::new([0.0; CHUNK]),
            has_side_change: false,
        }
    }

    fn set(&mut self, settings: &Settings) {
        self.spread.set(settings.spread_percent / 100.0, settings);
        self.bands.set(bands::gains(settings) != [1.0; 3], settings);
        self.mid_gain.set(db_to_gain(settings.mid_gain_db.into()) as f32);
        self.side_gain.set(settings.width_percent / if settings.swap { -100.0 } else { 100.0 });
        self.rotate.set(settings);
    }

    fn reset(&mut self, start: Start) {
        self.spread.reset(start);
        self.bands.reset(start);
        self.mid_gain.settle();
        self.side_gain.settle();
        self.rotate.reset(start);
    }

    #[inline(always)]
    fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.spread.process(left, right);
        self.bands.process(left, right);
        if std::mem::take(&mut self.has_side_change) {
            add_to_side(left, right, &*self.side_change);
        }
        if !self.mid_gain.rests_at(1.0) {
            to_mid_side(left, right);
            scale(left, self.mid_gain.next(left.len()));
            scale(right, self.side_gain.next(left.len()));
            to_left_right(left, right);
        } else if !self.side_gain.rests_at(1.0) {
            scale_side(left, right, self.side_gain.next(left.len()).iter().copied());
        }
        self.rotate.process(left, right);
    }
}
