//! Band Solo: one band of the output alone, cut out by Butterworth filters of 24 dB per octave at the splits.

use crate::dsp::BandSolo::{High, Low, Mid, Off};
use crate::dsp::Settings;
use crate::dsp::parts::{Biquad, GlidingFilter, Stage, StageSettings, Start, Switched, copy_of};

/// The dampings of the two sections of a fourth-order Butterworth filter: 2·cos(π/8) and 2·cos(3π/8).
const DAMPINGS: [f64; 2] = [1.847_759_065, 0.765_366_865];
const LOW_PASS: [f64; 3] = [1.0, 0.0, 0.0];
const HIGH_PASS: [f64; 3] = [0.0, 0.0, 1.0];

/// One of Band Solo's choices.
struct Band<const CHOICE: u8> {
    sample_rate_hz: f64,
    /// For each channel, a filter for each edge of the band.
    filters: [Vec<GlidingFilter<2>>; 2],
}

impl<const CHOICE: u8> Band<CHOICE> {
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        for (filters, samples) in self.filters.iter_mut().zip([left, right]) {
            filters.iter_mut().for_each(|filter| filter.process(samples));
        }
    }

    fn edges(settings: &Settings) -> impl Iterator<Item = (f32, [f64; 3])> {
        let lower = [(settings.split_low_hz, HIGH_PASS), (settings.split_high_hz, HIGH_PASS)];
        let upper = [(settings.split_low_hz, LOW_PASS), (settings.split_high_hz, LOW_PASS)];
        [[None, Some(upper[0])], [Some(lower[0]), Some(upper[1])], [Some(lower[1]), None]]
            [CHOICE as usize - 1]
            .into_iter()
            .flatten()
    }
}

impl<const CHOICE: u8> Stage for Band<CHOICE> {
    fn new(sample_rate_hz: f64) -> Self {
        let channel =
            |()| Self::edges(&Settings::default()).map(|_| GlidingFilter::new(sample_rate_hz)).collect();
        Self { sample_rate_hz, filters: [(); 2].map(channel) }
    }

    fn amount(settings: &Settings) -> f32 {
        (settings.band_solo as u8 == CHOICE).into()
    }

    fn set(&mut self, settings: &StageSettings) {
        for filters in &mut self.filters {
            let biquads = Self::edges(settings).map(|(hz, gains)| {
                DAMPINGS.map(|damping| Biquad::new(hz.into(), damping, gains, self.sample_rate_hz))
            });
            filters.iter_mut().zip(biquads).for_each(|(filter, biquad)| filter.set(biquad));
        }
    }

    fn reset(&mut self, _: Start) {
        self.filters.iter_mut().flatten().for_each(GlidingFilter::reset);
    }
}

pub struct BandSolo {
    low: Switched<Band<{ Low as u8 }>>,
    mid: Switched<Band<{ Mid as u8 }>>,
    high: Switched<Band<{ High as u8 }>>,
}

impl BandSolo {
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let input = [copy_of(left), copy_of(right)];
        self.low.add_change(&input, [left, right], Band::process);
        self.mid.add_change(&input, [left, right], Band::process);
        self.high.add_change(&input, [left, right], Band::process);
    }
}

impl Stage for BandSolo {
    fn new(sample_rate_hz: f64) -> Self {
        Self {
            low: Switched::new(sample_rate_hz),
            mid: Switched::new(sample_rate_hz),
            high: Switched::new(sample_rate_hz),
        }
    }

    fn amount(settings: &Settings) -> f32 {
        (settings.band_solo != Off).into()
    }

    /// Band Solo's Off is this stage switched off, and the last band stays while the stage fades.
    fn set(&mut self, settings: &StageSettings) {
        if settings.band_solo != Off {
            self.low.set(settings);
            self.mid.set(settings);
            self.high.set(settings);
        }
    }

    fn reset(&mut self, start: Start) {
        self.low.reset(start);
        self.mid.reset(start);
        self.high.reset(start);
    }

    fn tick(&mut self) {
        self.low.tick();
        self.mid.tick();
        self.high.tick();
    }
}
