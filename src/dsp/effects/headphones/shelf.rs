//! FFmpeg's `crossfeed`: a low shelf on the side, which draws bass to the centre and leaves mono alone.

use crate::dsp::parts::{Shape, SideShaper, Sidechain, Stage, Start};
use crate::dsp::{HeadphoneModel, Settings};

/// FFmpeg's default.
const SLOPE: f64 = 0.5;

pub struct Shelf {
    sample_rate_hz: f64,
    side: SideShaper,
}

impl Stage for Shelf {
    fn new(sample_rate_hz: f64) -> Self {
        Self { sample_rate_hz, side: SideShaper::new(sample_rate_hz) }
    }

    fn amount(settings: &Settings) -> f32 {
        (settings.model == HeadphoneModel::Shelf).into()
    }

    fn set(&mut self, settings: &Settings) {
        let gain_db = -f64::from(settings.shelf_depth_db);
        self.side.set(Shape::low_shelf(settings.shelf_cutoff_hz.into(), gain_db, SLOPE, self.sample_rate_hz));
    }

    fn reset(&mut self, _: Start) {
        self.side.reset();
    }

    fn process(&mut self, left: &mut [f32], right: &mut [f32], _: &mut Sidechain) {
        self.side.process(left, right);
    }
}
