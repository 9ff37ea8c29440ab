//! Antti Lankila's headphone filter: each ear gets the other channel, dulled as if by the head. Some of
//! the centre is taken out of that feed, so that voices and bass stay clear.
//!
//! ```text
//! l' = l + low_pass(r - c·(l + r)),    r' = r + low_pass(l - c·(l + r))
//! ```
//!
//! which is `mid' = mid + low_pass((1 - 2c)·mid)` and `side' = side - low_pass(side)`.

use super::adaptive_center::Likeness;
use crate::dsp::parts::{
    Biquad, Glide, GlidingFilter, Scratch, Stage, StageSettings, Start, add_scaled, map_samples,
};
use crate::dsp::{HeadphoneModel, Settings};

/// The low-pass is a high shelf, with the slope of Lankila's Android version.
const SLOPE: f64 = 0.72;

pub struct Lankila {
    sample_rate_hz: f64,
    center: f32,
    is_adaptive: bool,
    likeness: Likeness,
    /// The share of the mid that is fed across, which is 1 - 2c in the formula.
    mid_feed: Glide,
    mid_low_pass: GlidingFilter<1>,
    side_filter: GlidingFilter<1>,
    feed: Scratch,
}

impl Lankila {
    pub fn process(&mut self, mid: &mut [f32], side: &mut [f32]) {
        if self.is_adaptive {
            self.likeness.listen(mid, side);
        }
        let feed = &mut self.feed[..mid.len()];
        map_samples(feed, [mid, self.mid_feed.next(mid.len())], |_, mid, share| share * mid);
        self.mid_low_pass.process(feed);
        add_scaled(mid, feed, 1.0);
        self.side_filter.process(side);
    }

    /// Sets the formula's c, which runs from Center for unlike channels to 0.5 for equal ones, where the mid passes
    /// unchanged.
    fn steer(&mut self) {
        self.mid_feed.set((1.0 - 2.0 * self.center) * (1.0 - self.likeness.value()));
    }
}

impl Stage for Lankila {
    fn new(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            center: 0.0,
            is_adaptive: false,
            likeness: Likeness::new(sample_rate_hz),
            mid_feed: Glide::new(sample_rate_hz),
            mid_low_pass: GlidingFilter::new(sample_rate_hz),
            side_filter: GlidingFilter::new(sample_rate_hz),
            feed: Scratch::default(),
        }
    }

    fn amount(settings: &Settings) -> f32 {
        settings.crossfeeds_by(HeadphoneModel::Lankila).into()
    }

    fn set(&mut self, settings: &StageSettings) {
        let gain_db = -f64::from(settings.lankila_depth_db);
        let pass = Biquad::high_shelf(settings.lankila_cutoff_hz.into(), gain_db, SLOPE, self.sample_rate_hz);
        self.mid_low_pass.set([pass]);
        self.side_filter.set([Biquad {
            low: 1.0 - pass.low,
            band: 1.0 - pass.band,
            high: 1.0 - pass.high,
            ..pass
        }]);

        if self.is_adaptive && !settings.adaptive_center {
            self.likeness.reset();
        }
        (self.center, self.is_adaptive) = (settings.center_percent / 100.0, settings.adaptive_center);
        self.steer();
    }

    fn reset(&mut self, start: Start) {
        if start != Start::AfterSilence {
            self.likeness.reset();
        }
        self.steer();
        self.mid_feed.settle();
        self.mid_low_pass.reset();
        self.side_filter.reset();
    }

    fn tick(&mut self) {
        if self.is_adaptive {
            self.likeness.tick();
            self.steer();
        }
    }
}
