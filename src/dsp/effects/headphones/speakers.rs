//! Speakers: the differences in level and time that a head gets from a pair of loudspeakers.
//!
//! With a filter S on the side and none on the mid, a source on the left reaches the near ear through
//! (1 + S)/2 and the far ear through (1 - S)/2, and mono passes untouched. `docs/tuning/speakers.py` fits
//! S so that the ratio of the two is that of the KEMAR head, as Bill Gardner and Keith Martin measured it.

use crate::dsp::parts::{Biquad, GlidingFilter, Stage, StageSettings, Start};
use crate::dsp::{HeadphoneModel, Settings};

const FIRST_ANGLE_DEGREES: f64 = 15.0;
const ANGLE_STEP_DEGREES: f64 = 15.0;

/// For each measured angle: the gain in the treble, and three sections of pole Hz, pole damping, zero Hz
/// and zero damping. Angles between them interpolate the logarithms.
const FITS: [(f64, [[f64; 4]; 3]); 4] = [
    (1.272, [[1170.0, 0.613, 767.0, 13.1], [4840.0, 0.323, 1170.0, 0.408], [4000.0, 1.58, 4620.0, 0.506]]),
    (1.073, [[1030.0, 0.495, 638.0, 10.9], [3660.0, 0.355, 1090.0, 0.409], [2500.0, 1.26, 3750.0, 0.29]]),
    (1.056, [[936.0, 0.437, 633.0, 12.8], [2740.0, 1.89, 1050.0, 0.681], [2370.0, 1.06, 2820.0, 0.216]]),
    (1.007, [[800.0, 0.384, 599.0, 19.6], [2830.0, 4.21, 1140.0, 0.956], [3520.0, 0.693, 3300.0, 0.422]]),
];

pub struct Speakers {
    sample_rate_hz: f64,
    first: GlidingFilter<1>,
    others: GlidingFilter<2>,
}

impl Speakers {
    pub fn process(&mut self, _mid: &mut [f32], side: &mut [f32]) {
        self.first.process(side);
        self.others.process(side);
    }
}

impl Stage for Speakers {
    fn new(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            first: GlidingFilter::new(sample_rate_hz),
            others: GlidingFilter::new(sample_rate_hz),
        }
    }

    fn amount(settings: &Settings) -> f32 {
        settings.crossfeeds_by(HeadphoneModel::Speakers).into()
    }

    fn set(&mut self, settings: &StageSettings) {
        let position = (f64::from(settings.speaker_angle_degrees) - FIRST_ANGLE_DEGREES) / ANGLE_STEP_DEGREES;
        let row = (position as usize).min(FITS.len() - 2);
        let (narrower, wider) = (&FITS[row], &FITS[row + 1]);
        let between = |a: f64, b: f64| a * (b / a).powf(position - row as f64);

        let [first, others @ ..] = [0, 1, 2].map(|i| {
            let [pole_hz, pole_damping, zero_hz, zero_damping] =
                std::array::from_fn(|j| between(narrower.1[i][j], wider.1[i][j]));
            let (zero, treble) = (zero_hz / pole_hz, if i == 0 { between(narrower.0, wider.0) } else { 1.0 });
            let gains = [zero * zero, zero * zero_damping / pole_damping, 1.0].map(|gain| gain * treble);
            Biquad::new(pole_hz, pole_damping, gains, self.sample_rate_hz)
        });
        self.first.set([first]);
        self.others.set(others);
    }

    fn reset(&mut self, _: Start) {
        self.first.reset();
        self.others.reset();
    }
}
