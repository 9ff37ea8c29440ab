//! Mix: blends the input back in after the effects. The less Mix, the more there is of this stage.

use crate::dsp::Settings;
use crate::dsp::parts::{Sidechain, Stage};

pub struct Mix;

impl Stage for Mix {
    fn new(_: f64) -> Self {
        Self
    }

    fn amount(settings: &Settings) -> f32 {
        1.0 - settings.mix_percent / 100.0
    }

    fn process(&mut self, left: &mut [f32], right: &mut [f32], sidechain: &mut Sidechain) {
        let [input_left, input_right] = sidechain.input(left.len());
        left.copy_from_slice(input_left);
        right.copy_from_slice(input_right);
    }
}
