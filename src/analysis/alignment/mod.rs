//! Finds the delay and the sign at which the input's channels match best, by GCC-PHAT (Knapp and Carter, 1976): their
//! cross-correlation, with every frequency counted alike. It does so for the whole passage, and for each half second.

use std::f64::consts::TAU;
use std::mem::take;
use std::ops::Range;
use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner};
use rustfft::num_complex::{Complex32, Complex64};

use super::bands::{THIRDS, position_of};
use super::loss::{AUDIBLE_SHARE, Thirds};
use super::stretch::segments::{Moment, Segment, Segmenter};
use crate::dsp::parts::{Moments, Peak, fold_in_lanes, highest, ms_to_frames, vectorised};
use crate::{Polarity, Settings};

/// The longest delay that is looked for. Longer delays are heard as echoes, and leave too little of a window to
/// match.
const LONGEST_MS: f64 = 101.0;
/// Only these frequencies are matched. Rumble, and what a codec leaves at the top, say nothing about a delay.
const RANGE_HZ: [f64; 2] = [50.0, 16_000.0];
/// Stretches are looked for in these frequencies, with more weight on the low ones, where a mix is centred.
const STRETCH_RANGE_HZ: Range<f64> = 60.0..10_000.0;
/// A bin with less than this share of the strongest one's energy, -60 dB, counts for less: it may be only that one's
/// leak, or noise.
const FLOOR: f32 = 1e-6;
/// A steady tone matches at many delays. A match counts only if no other comes to this share of it.
const RIVAL: f32 = 0.8;
/// A moment is half a second, in which a tape's delay hardly moves and one talker mostly has the word.
const MOMENT_TENTHS: usize = 5;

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

/// Sums of `right·conj(left)` for each bin, at a size that all bins have unless they are weak.
#[derive(Clone)]
struct Whitened {
    bins: Vec<Complex32>,
    /// How many tenths are in the sums. The sizes of each tenth's bins add up to 1.
    tenths: usize,
}

/// What has been heard of the present half second.
struct Present {
    whitened: Whitened,
    /// Each bin's energy in both channels, and its `right·conj(left)`.
    energies: Vec<f32>,
    crosses: Vec<Complex32>,
    /// The sum of the whitened bins' sizes, times their weights.
    weighted_size: f32,
    channels: Moments,
    span_s: [f64; 2],
}

pub struct Alignment {
    sample_rate_hz: f64,
    undone: Relation,
    inverse: Arc<dyn ComplexToReal<f32>>,
    /// Each bin's energy in both channels, and its `right·conj(left)`, summed over the passage.
    summed_energies: Vec<f64>,
    summed_crosses: Vec<Complex64>,
    /// Each bin's energy in the last tenth, and its weight in the search for stretches.
    energies: Vec<f32>,
    weights: Vec<f32>,
    passage: Whitened,
    present: Present,
    segmenter: Segmenter,
    /// The match of each half second that was not silent, if one stood out.
    pub moments: Vec<Option<Match>>,
}

impl Alignment {
    /// Prepares for the spectra of windows of this length, at settings that undo this relation.
    pub fn new(length: usize, bin_hz: f64, undone: Relation) -> Self {
        let count = length / 2 + 1;
        let empty = Whitened { bins: vec![Complex32::ZERO; count], tenths: 0 };
        let weight =
            |hz: f64| if STRETCH_RANGE_HZ.contains(&hz) { (hz + 200.0).powf(-0.5) as f32 } else { 0.0 };
        let (energies, crosses, (weighted_size, channels, span_s)) =
            (vec![0.0; count], empty.bins.clone(), Default::default());
        Self {
            sample_rate_hz: bin_hz * length as f64,
            undone,
            inverse: RealFftPlanner::new().plan_fft_inverse(length),
            summed_energies: vec![0.0; count],
            summed_crosses: vec![Complex64::ZERO; count],
            energies: energies.clone(),
            weights: (0..count).map(|k| weight(k as f64 * bin_hz)).collect(),
            passage: empty.clone(),
            present: Present { whitened: empty, energies, crosses, weighted_size, channels, span_s },
            segmenter: Segmenter::default(),
            moments: Vec::new(),
        }
    }

    fn bin_hz(&self) -> f64 {
        self.sample_rate_hz / self.inverse.len() as f64
    }

    fn range(&self) -> Range<usize> {
        let [from, to] = RANGE_HZ.map(|hz| ((hz / self.bin_hz()) as usize).min(self.weights.len() - 1));
        from..to
    }

    /// Takes the spectra of a tenth that is not silent, with its channels' moments and its times.
    pub fn push(&mut self, [left, right]: &[Vec<Complex32>; 2], channels: Moments, span_s: [f64; 2]) {
        if span_s[0] > self.present.span_s[1] + 0.5 {
            self.end_moment();
        }
        let (range, present, last_energies) = (self.range(), &mut self.present, &mut self.energies);
        vectorised!(|_| {
            let sums = present.energies.iter_mut().zip(&mut present.crosses).zip(&mut *last_energies);
            for ((l, r), ((sum, cross), energy)) in left.iter().zip(right).zip(sums) {
                *energy = l.norm_sqr() + r.norm_sqr();
                (*sum, *cross) = (*sum + *energy, *cross + r * l.conj());
            }
            let energies = &mut last_energies[range.clone()];
            let floor = FLOOR * highest(energies).max(1e-20);
            let size = |energy: f32| if energy < floor { energy / floor } else { 1.0 };
            // Each tenth has the same say, or a note's first instant would outvote the rest of it.
            let scale = fold_in_lanes(energies, size, |a, b| a + b).max(1.0).recip();
            let heard =
                left[range.clone()].iter().zip(&right[range.clone()]).zip(&self.weights[range.clone()]);
            for ((bin, energy), ((l, r), weight)) in
                present.whitened.bins[range].iter_mut().zip(&mut *energies).zip(heard)
            {
                // Each bin is scaled by its energy in both channels, so that a sound in one channel alone matches nothing.
                *bin += r * l.conj() * (2.0 * scale / if *energy > floor { *energy } else { floor });
                *energy = size(*energy) * weight;
            }
            present.weighted_size += scale * fold_in_lanes(energies, |it| it, |a, b| a + b);
        });
        present.span_s =
            [if present.whitened.tenths == 0 { span_s[0] } else { present.span_s[0] }, span_s[1]];
        (present.channels, present.whitened.tenths) =
            (present.channels + channels, present.whitened.tenths + 1);
        if present.whitened.tenths == MOMENT_TENTHS {
            self.moments.push(self.find(&self.present.whitened, RIVAL, 1));
            self.end_moment();
        }
    }

    /// Adds what has been heard of the present half second to the passage.
    pub fn end_moment(&mut self) {
        let Present { whitened, weighted_size, channels, span_s, .. } = &self.present;
        if whitened.tenths == 0 {
            return;
        }
        let scale = if self.undone.is_inverted { -0.5 } else { 0.5 } / weighted_size.max(1e-9);
        let lags = self.correlation(
            whitened.bins.iter().zip(&self.weights).map(|(bin, weight)| bin * (weight * scale)).collect(),
        );
        let frames_per_ms = self.sample_rate_hz / 1000.0;
        let shift = 2 * (self.undone.delay_ms.abs() * frames_per_ms).round() as usize;
        let matches = if self.undone.delay_ms > 0.0 { &lags[shift..] } else { &lags[..lags.len() - shift] };
        let balance_db = Thirds { channels: *channels, ..Thirds::default() }.balance_db();
        let energy = channels.energy() / 2.0 / whitened.tenths as f64;
        self.segmenter.push(&Moment { span_s: *span_s, matches, frames_per_ms, balance_db, energy });

        let Present { whitened, energies, crosses, weighted_size, channels, .. } = &mut self.present;
        self.passage.tenths += take(&mut whitened.tenths);
        (*weighted_size, *channels) = Default::default();
        vectorised!(|_| {
            self.passage.bins.iter_mut().zip(&mut whitened.bins).for_each(|(sum, bin)| *sum += take(bin));
            self.summed_energies.iter_mut().zip(energies).for_each(|(sum, it)| *sum += f64::from(take(it)));
            let (sums, crosses): (&mut [f64], &mut [f32]) =
                (bytemuck::cast_slice_mut(&mut self.summed_crosses), bytemuck::cast_slice_mut(crosses));
            sums.iter_mut().zip(crosses).for_each(|(sum, it)| *sum += f64::from(take(it)));
        });
    }

    pub fn segments(&self) -> Vec<Segment> {
        self.segmenter.segments()
    }

    /// The input's energies as they would be with this relation undone.
    pub fn thirds_without(&self, relation: Relation) -> Thirds {
        let turn = TAU * self.bin_hz() * relation.delay_ms / 1000.0;
        let sign = if relation.is_inverted { -1.0 } else { 1.0 };
        let moments = |k: usize| {
            let (energy, cross) = (self.summed_energies[k], self.summed_crosses[k]);
            Moments {
                left: 0.5 * energy,
                right: 0.5 * energy,
                product: sign * (cross * Complex64::cis(turn * k as f64)).re,
            }
        };
        Thirds::of(self.weights.len(), self.bin_hz(), |bins| {
            bins.map(moments).fold(Moments::default(), |a, b| a + b)
        })
    }

    /// The best match over the whole passage, if one stands out.
    pub fn best_match(&self) -> Option<Match> {
        self.find(&self.passage, RIVAL, 3)
    }

    /// How well the channels match at about this delay, with either sign.
    pub fn strength_at(&self, delay_ms: f64) -> f64 {
        let height = |sign| self.summit(&self.passage, delay_ms * self.sample_rate_hz / 1000.0, sign, 3).1;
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
        let mut weighted = Whitened { bins: vec![Complex32::ZERO; self.weights.len()], tenths: 1 };
        for k in self.range() {
            let cross = self.summed_crosses[k]
                * weights[(position_of(k as f64 * self.bin_hz()) as usize).min(THIRDS - 1)];
            weighted.bins[k] = Complex32::new(cross.re as f32, cross.im as f32);
        }
        self.find(&weighted, 1.0, 3).map(|found| found.relation)
    }

    /// The cross-correlation of a cross-spectrum. The middle of it is at no delay.
    fn correlation(&self, mut bins: Vec<Complex32>) -> Vec<f32> {
        let (mut lags, longest) =
            (self.inverse.make_output_vec(), ms_to_frames(LONGEST_MS, self.sample_rate_hz));
        self.inverse.process(&mut bins, &mut lags).expect("the outer bins are empty");
        [&lags[lags.len() - longest..], &lags[..=longest]].concat()
    }

    /// The match at the cross-correlation's highest peak, unless another peak comes to more than the share `rival` of
    /// it.
    fn find(&self, whitened: &Whitened, rival: f32, steps: usize) -> Option<Match> {
        let lags = self.correlation(whitened.bins.clone());
        let peak = Peak::of(&lags.iter().map(|height| height.abs()).collect::<Vec<_>>(), rival)?;
        let top = lags[peak.index];
        let (frames, height) = self.summit(whitened, peak.lag, top.signum().into(), steps);
        let relation = Relation { delay_ms: 1000.0 * frames / self.sample_rate_hz, is_inverted: top < 0.0 };
        Some(Match { relation, strength: height / whitened.tenths as f64 })
    }

    /// Climbs from a lag near it to the top of its peak, by so many steps of Newton's method. Returns that lag and the height.
    fn summit(&self, whitened: &Whitened, start: f64, sign: f64, steps: usize) -> (f64, f64) {
        let (per_bin, mut lag, mut height) = (TAU / self.inverse.len() as f64, start, 0.0);
        for _ in 0..steps {
            let (step, mut turn) = (Complex64::cis(per_bin * lag), Complex64::from(sign));
            let [mut slope, mut bend] = [0.0; 2];
            height = 0.0;
            for (k, bin) in whitened.bins[..self.range().end].iter().enumerate() {
                let (term, omega) = (Complex64::new(bin.re.into(), bin.im.into()) * turn, per_bin * k as f64);
                (height, slope, bend) =
                    (height + term.re, slope - omega * term.im, bend + omega * omega * term.re);
                turn *= step;
            }
            lag = (lag + slope / bend.max(1e-30)).clamp(start - 0.6, start + 0.6);
        }
        (lag, height)
    }
}
