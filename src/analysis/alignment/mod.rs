//! Finds the delay and the sign at which the input's channels match best, over the whole passage and in each half second.

mod matcher;
mod phat;

use std::f64::consts::TAU;
use std::mem::take;

pub use matcher::{MOMENT_TENTHS, Matcher};
use phat::{Phat, RIVAL, Whitened};
use rustfft::num_complex::Complex64;

use super::bands::{THIRDS, position_of};
use super::loss::{AUDIBLE_SHARE, Thirds};
use super::stretch::segments::{Segment, Segmenter};
use crate::dsp::parts::{Moments, vectorised};
use crate::{Polarity, Settings};

/// Vorbis keeps the phase between the channels up to about here, at its usual quality and at a low one.
const FOLDS_HZ: [f64; 2] = [2000.0, 500.0];
/// The treble counts as folded if it adds this much to the match at no delay.
const FOLDED_MATCH: f64 = 0.05;
/// Under folded treble a match counts if no other comes to this share of it, and that at no delay not to [`OUT_OF_STEP`].
const FOLDED_RIVAL: f32 = 0.5;
const OUT_OF_STEP: f64 = 0.1;

/// A delay whose values lie within this is steady.
pub const STEADY_MS: f64 = 0.08;

/// How two channels stand to each other.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Relation {
    /// The delay between the channels, which is positive if the right is late.
    pub delay_ms: f64,
    pub is_inverted: bool,
}

impl Relation {
    /// The relation of the channels that Polarity and Align undo at these settings.
    pub fn undone_by(settings: &Settings) -> Self {
        let is_inverted = matches!(settings.polarity, Polarity::Left | Polarity::Right);
        Self { delay_ms: settings.align_ms.into(), is_inverted }
    }

    pub fn is_like(self, other: Self) -> bool {
        self.is_inverted == other.is_inverted && (self.delay_ms - other.delay_ms).abs() < STEADY_MS / 2.0
    }

    pub fn plus(self, other: Self) -> Self {
        self.less(Self { delay_ms: -other.delay_ms, ..other })
    }

    pub fn less(self, other: Self) -> Self {
        Self { delay_ms: self.delay_ms - other.delay_ms, is_inverted: self.is_inverted != other.is_inverted }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Match {
    pub relation: Relation,
    /// How well the channels match: 1 if one is a copy of the other, and near 0 if they are unrelated.
    pub strength: f64,
}

pub struct Alignment {
    phat: Phat,
    undone: Relation,
    /// Each bin's energy in both channels, and the two parts of its `right·conj(left)`, summed over the passage.
    sums: [Vec<f64>; 3],
    passage: Whitened,
    segmenter: Segmenter,
    /// The match of each half second that was not silent, if one stood out.
    pub moments: Vec<Option<Match>>,
}

impl Alignment {
    /// Prepares for the spectra of windows of this length, at settings that undo this relation.
    pub fn new(length: usize, bin_hz: f64, undone: Relation) -> Self {
        let (phat, (segmenter, moments)) = (Phat::new(length, bin_hz), Default::default());
        let sums = std::array::from_fn(|_| vec![0.0; phat.bin_count()]);
        Self { undone, sums, passage: phat.silence(), segmenter, moments, phat }
    }

    pub fn matcher(&self) -> Matcher {
        Matcher::new(self.phat.clone(), self.undone)
    }

    /// Adds what a matcher has found in the next batch.
    pub fn take_from(&mut self, matcher: &mut Matcher) {
        let Matcher { energies, crosses, whitened, moments, matches, .. } = matcher;
        for (sums, batch) in self.sums.iter_mut().zip([energies, &mut crosses.re, &mut crosses.im]) {
            vectorised!(|_| sums
                .iter_mut()
                .zip(&mut **batch)
                .for_each(|(sum, it)| *sum += f64::from(take(it))));
        }
        self.passage.take_from(whitened);
        moments.drain(..).for_each(|moment| self.segmenter.push(&moment));
        self.moments.append(matches);
    }

    fn cross(&self, bin: usize) -> Complex64 {
        Complex64::new(self.sums[1][bin], self.sums[2][bin])
    }

    pub fn segments(&self) -> Vec<Segment> {
        self.segmenter.segments()
    }

    /// The input's energies as they would be with this relation undone.
    pub fn thirds_without(&self, relation: Relation) -> Thirds {
        let turn = TAU * self.phat.bin_hz() * relation.delay_ms / 1000.0;
        let sign = if relation.is_inverted { -1.0 } else { 1.0 };
        let moments = |k: usize| {
            let (energy, cross) = (self.sums[0][k], self.cross(k));
            Moments {
                left: 0.5 * energy,
                right: 0.5 * energy,
                product: sign * (cross * Complex64::cis(turn * k as f64)).re,
            }
        };
        Thirds::of(self.phat.bin_count(), self.phat.bin_hz(), |bins| {
            bins.map(moments).fold(Moments::default(), |a, b| a + b)
        })
    }

    /// The best match over the whole passage, if one stands out.
    pub fn best_match(&self) -> Option<Match> {
        self.phat.find(&self.passage, RIVAL, 3)
    }

    /// The match of a delay in the low frequencies, if the channels are in step only above those. A lossy codec's joint
    /// stereo, such as Vorbis's at its usual quality, folds the treble into one signal, which then outvotes such a delay.
    pub fn match_under_folded_treble(&self) -> Option<Match> {
        let at_no_delay =
            |it: &Whitened| it.bins.re.iter().copied().map(f64::from).sum::<f64>() / it.tenths as f64;
        FOLDS_HZ.into_iter().find_map(|fold_hz| {
            let mut low = Whitened { tenths: self.passage.tenths, ..self.phat.silence() };
            let bins = 0..((fold_hz / self.phat.bin_hz()) as usize).min(low.bins.len());
            low.bins
                .slots(bins.clone())
                .zip(self.passage.bins.values(bins))
                .for_each(|(it, bin)| it.set(bin));
            let below = at_no_delay(&low);
            // No match is stronger than 1.
            if at_no_delay(&self.passage) - below <= FOLDED_MATCH || below >= OUT_OF_STEP {
                return None;
            }
            // A shorter delay than half a period cannot be told from none.
            self.phat.find(&low, FOLDED_RIVAL, 3).filter(|found| {
                found.relation.delay_ms.abs() > 500.0 / fold_hz && below < OUT_OF_STEP * found.strength
            })
        })
    }

    /// How well the channels match at about this delay, with either sign.
    pub fn strength_at(&self, delay_ms: f64) -> f64 {
        let height =
            |sign| self.phat.summit(&self.passage, delay_ms * self.phat.sample_rate_hz / 1000.0, sign, 3).1;
        height(1.0).max(height(-1.0)) / self.passage.tenths as f64
    }

    /// The relation at which the audible thirds agree best. Here the loud moments count most. So it finds the delay between
    /// two microphones on a drum, where the room's long tails leave [`Self::best_match`] nothing.
    pub fn kindest_relation(&self) -> Option<Relation> {
        let thirds = self.thirds_without(Relation::default());
        let weights = thirds.bands.map(|band| {
            let say = (band.whole() / thirds.energy() / AUDIBLE_SHARE).min(1.0).sqrt();
            say / band.whole().max(1e-30)
        });
        let mut weighted = Whitened { tenths: 1, ..self.phat.silence() };
        for k in self.phat.range() {
            let cross = self.cross(k)
                * weights[(position_of(k as f64 * self.phat.bin_hz()) as usize).min(THIRDS - 1)];
            (weighted.bins.re[k], weighted.bins.im[k]) = (cross.re as f32, cross.im as f32);
        }
        self.phat.find(&weighted, 1.0, 3).map(|found| found.relation)
    }
}
