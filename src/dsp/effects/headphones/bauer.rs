//! Benjamin Bauer's crossfeed, as Boris Mikhaylov's bs2b computes it: the far ear gets the lows, and the
//! near ear a treble lift that keeps the sum level.
//!
//! ```text
//! l' = (l - Ghi·LP(fhi) l + Glo·LP(fc) r) / (1 - Ghi + Glo)
//! ```
//!
//! LP(f) is a unity-gain one-pole with its pole at exp(-2πf/fs).

use std::f64::consts::TAU;

use crate::dsp::parts::{Biquad, GlidingFilter, Stage, StageSettings, Start, db_to_gain};
use crate::dsp::{HeadphoneModel, Settings};

pub struct Bauer {
    sample_rate_hz: f64,
    mid: GlidingFilter<1>,
    side: GlidingFilter<1>,
}

impl Bauer {
    pub fn process(&mut self, mid: &mut [f32], side: &mut [f32]) {
        self.mid.process(mid);
        self.side.process(side);
    }
}

impl Stage for Bauer {
    fn new(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            mid: GlidingFilter::new(sample_rate_hz),
            side: GlidingFilter::new(sample_rate_hz),
        }
    }

    fn amount(settings: &Settings) -> f32 {
        settings.crossfeeds_by(HeadphoneModel::Bauer).into()
    }

    fn set(&mut self, settings: &StageSettings) {
        let (cutoff_hz, feed_db) = (f64::from(settings.bauer_cutoff_hz), f64::from(settings.bauer_feed_db));
        let far_db = -5.0 * feed_db / 6.0 - 3.0;
        let (far_gain, near_gain) = (db_to_gain(far_db), 1.0 - db_to_gain(feed_db / 6.0 - 3.0));
        let near_hz = cutoff_hz * ((far_db - 20.0 * near_gain.log10()) / 12.0).exp2();
        let [p, q] = [near_hz, cutoff_hz].map(|hz| (-TAU * hz / self.sample_rate_hz).exp());

        // The formula's three terms go over their common denominator. The far ear's term adds to the mid and takes
        // from the side.
        for (filter, sign) in [(&mut self.mid, 1.0), (&mut self.side, -1.0)] {
            let (near, far) = (-near_gain * (1.0 - p), sign * far_gain * (1.0 - q));
            let zeros = [1.0 + near + far, -(p + q) - near * q - far * p, p * q];
            filter.set([Biquad::from_coefficients(
                zeros.map(|b| b / (1.0 - near_gain + far_gain)),
                [-(p + q), p * q],
            )]);
        }
    }

    fn reset(&mut self, _: Start) {
        self.mid.reset();
        self.side.reset();
    }
}
