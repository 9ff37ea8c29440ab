//! Attack Width and Sustain Width: one gain on the side where a sound begins, and another where it rings on. So drum hits
//! can stay in the centre while their room opens up.
//!
//! ```text
//! side' = sustain·side + (attack - sustain)·Σ share·band
//! ```
//!
//! The bands are the differences between low-passed copies of the side, so they add up to it exactly. `onsets.rs` gives
//! each band's share of attack.

use super::onsets::{BANDS, Onsets, SPLITS_HZ};
use crate::dsp::Settings;
use crate::dsp::parts::{
    Biquad, Filter, Glide, Scratch, Stage, StageSettings, Start, add_to_side, map_samples, scale, vectorised,
};

pub struct AttackSustain {
    onsets: Box<Onsets>,
    low_passes: Box<[Filter<1>]>,
    attack: Glide,
    sustain: Glide,
    side: Scratch,
    low: Scratch,
    /// The formula's sum, and then the change to the side.
    sum: Scratch,
}

impl AttackSustain {
    /// Hears the frames that `process` will get, before Spread and the bands. A move of those is then no onset.
    pub fn listen(&mut self, left: &[f32], right: &[f32]) {
        self.onsets.listen(left, right);
    }

    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let side = &mut self.side[..left.len()];
        map_samples(side, [left, right], |_, l, r| 0.5 * (l - r));
        let sum = self.sum.copy(side);
        scale(sum, self.onsets.shares(BANDS - 1));
        for (band, low_pass) in self.low_passes.iter_mut().enumerate() {
            let low = self.low.copy(side);
            low_pass.process(low);
            let shares = self.onsets.shares(band).iter().zip(self.onsets.shares(band + 1));
            vectorised!(|_| {
                for ((sum, low), (under, over)) in sum.iter_mut().zip(&*low).zip(shares) {
                    *sum += (under - over) * low;
                }
            });
        }
        let (attack, sustain) = (self.attack.next(left.len()), self.sustain.next(left.len()));
        map_samples(sum, [attack, sustain], |sum, attack, sustain| (attack - sustain) * sum);
        map_samples(sum, [side, sustain], |change, side, sustain| change + (sustain - 1.0) * side);
        add_to_side(left, right, sum);
    }
}

impl Stage for AttackSustain {
    fn new(sample_rate_hz: f64) -> Self {
        Self {
            onsets: Box::new(Onsets::new(sample_rate_hz)),
            low_passes: SPLITS_HZ
                .iter()
                .map(|&hz| Filter::new([Biquad::low_pass(hz, sample_rate_hz)]))
                .collect(),
            attack: Glide::new(sample_rate_hz),
            sustain: Glide::new(sample_rate_hz),
            side: Scratch::default(),
            low: Scratch::default(),
            sum: Scratch::default(),
        }
    }

    fn amount(settings: &Settings) -> f32 {
        ([settings.attack_width_percent, settings.sustain_width_percent] != [100.0; 2]).into()
    }

    fn set(&mut self, settings: &StageSettings) {
        self.attack.set(settings.attack_width_percent / 100.0);
        self.sustain.set(settings.sustain_width_percent / 100.0);
    }

    fn reset(&mut self, start: Start) {
        self.onsets.reset(start);
        self.low_passes.iter_mut().for_each(Filter::reset);
        self.attack.settle();
        self.sustain.settle();
    }
}
