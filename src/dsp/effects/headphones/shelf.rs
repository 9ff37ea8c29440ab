//! FFmpeg's `crossfeed`: a low shelf on the side, which draws bass to the centre and leaves mono alone.

use crate::dsp::parts::{Biquad, SideFilter, Stage, StageSettings, Start};
use crate::dsp::{HeadphoneModel, Settings};

/// The shelf's slope, which is FFmpeg's default.
const SLOPE: f64 = 0.5;

pub struct Shelf {
    sample_rate_hz: f64,
    side: SideFilter,
}

impl Shelf {
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.side.process(left, right);
    }
}

impl Stage for Shelf {
    fn new(sample_rate_hz: f64) -> Self {
        Self { sample_rate_hz, side: SideFilter::new(sample_rate_hz) }
    }

    fn amount(settings: &Settings) -> f32 {
        settings.crossfeeds_by(HeadphoneModel::Shelf).into()
    }

    fn set(&mut self, settings: &StageSettings) {
        let gain_db = -f64::from(settings.shelf_depth_db);
        self.side.set(Biquad::low_shelf(
            settings.shelf_cutoff_hz.into(),
            gain_db,
            SLOPE,
            self.sample_rate_hz,
        ));
    }

    fn reset(&mut self, _: Start) {
        self.side.reset();
    }
}
