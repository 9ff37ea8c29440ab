//! Matches the channels in each half second of a batch.

use std::ops::Range;

use super::phat::{Phat, RIVAL, Whitened};
use super::{Match, Relation, STEADY_MS};
use crate::analysis::bins::Bins;
use crate::analysis::loss::Thirds;
use crate::analysis::stretch::segments::Moment;
use crate::dsp::parts::{Aligned, Moments, Peak, fold_in_lanes, highest, vectorised};

/// Stretches are looked for in these frequencies, with more weight on the low ones, where a mix is centred.
const STRETCH_RANGE_HZ: Range<f64> = 60.0..10_000.0;
/// A lossy codec's joint stereo folds the treble into one signal, which is in step whatever the fault. Vorbis at its usual quality, 3,
/// begins to do so between these frequencies. At a lower quality it folds from about 1 kHz on. That looks just like a late or
/// opposed part under a centred mix, so the matcher does not allow for it.
const FOLD_HZ: [f64; 2] = [4000.0, 6000.0];
/// The treble counts as folded if its match at no delay is over this, and that of the rest under [`OUT_OF_STEP_SHARE`] of it.
const FOLDED_MATCH: f32 = 0.2;
const OUT_OF_STEP_SHARE: f32 = 0.4;
/// The rest must match this well at some lag. Otherwise it is a wide mix, whose centred treble is all that shows its health.
const CLEAR_MATCH: f32 = 0.25;
/// A bin with less than this share of the strongest one's energy, -60 dB, counts for less: it may be only that one's
/// leak, or noise.
const FLOOR: f32 = 1e-6;
/// A moment is half a second, in which a tape's delay hardly moves and one talker mostly has the word.
pub const MOMENT_TENTHS: usize = 5;

/// What has been heard of the present half second.
struct Present {
    whitened: Whitened,
    /// The sum of each whitened bin's sizes.
    sizes: Aligned<f32>,
    channels: Moments,
    span_s: [f64; 2],
}

/// [`super::Alignment::take_from`] empties this after each batch.
pub struct Matcher {
    phat: Phat,
    undone: Relation,
    /// Each bin's weight in the search for stretches, and its energy in the last tenth.
    weights: Aligned<f32>,
    last_energies: Aligned<f32>,
    present: Present,
    /// Each bin's energy in both channels, its `right·conj(left)`, and that whitened, summed over the batch.
    pub(super) energies: Aligned<f32>,
    pub(super) crosses: Bins,
    pub(super) whitened: Whitened,
    pub(super) moments: Vec<Moment>,
    /// The match of each whole moment, if one stood out.
    pub(super) matches: Vec<Option<Match>>,
}

impl Matcher {
    pub(super) fn new(phat: Phat, undone: Relation) -> Self {
        let (count, whitened) = (phat.bin_count(), phat.silence());
        let weight =
            |hz: f64| if STRETCH_RANGE_HZ.contains(&hz) { (hz + 200.0).powf(-0.5) as f32 } else { 0.0 };
        let (channels, span_s) = Default::default();
        Self {
            undone,
            weights: Aligned::from_fn(count, |k| weight(k as f64 * phat.bin_hz())),
            last_energies: Aligned::zeros(count),
            present: Present { whitened: phat.silence(), sizes: Aligned::zeros(count), channels, span_s },
            energies: Aligned::zeros(count),
            crosses: Bins::zeros(count),
            whitened,
            moments: Vec::new(),
            matches: Vec::new(),
            phat,
        }
    }

    /// Takes the spectra of a tenth that is not silent, with its channels' moments and its times.
    pub fn push(&mut self, [left, right]: &[Bins; 2], channels: Moments, span_s: [f64; 2]) {
        if span_s[0] > self.present.span_s[1] + 0.5 {
            self.end_moment();
        }
        let (all, range, present) = (0..left.len(), self.phat.range(), &mut self.present);
        vectorised!(|_| {
            let heard = left.values(all.clone()).zip(right.values(all.clone()));
            let sums = self.energies.iter_mut().zip(self.crosses.slots(all)).zip(&mut *self.last_energies);
            for ((l, r), ((sum, cross), energy)) in heard.zip(sums) {
                *energy = l.norm_sqr() + r.norm_sqr();
                *sum += *energy;
                cross.add(r * l.conj());
            }
            let energies = &self.last_energies[range.clone()];
            let floor = FLOOR * highest(energies).max(1e-20);
            let (at_least_floor, per_floor) =
                (|energy: f32| if energy > floor { energy } else { floor }, floor.recip());
            let size = |energy: f32| if energy < floor { energy * per_floor } else { 1.0 };
            // Each tenth has the same say, or a note's first instant would outvote the rest of it.
            let scale = fold_in_lanes(energies, size, |a, b| a + b).max(1.0).recip();
            let heard = left.values(range.clone()).zip(right.values(range.clone())).zip(energies);
            let sums = present.whitened.bins.slots(range.clone()).zip(&mut present.sizes[range]);
            for ((bin, sum), ((l, r), energy)) in sums.zip(heard) {
                // Each bin is scaled by its energy in both channels, so that a sound in one channel alone matches nothing.
                bin.add(r * l.conj() * (2.0 * scale / at_least_floor(*energy)));
                *sum += scale * size(*energy);
            }
        });
        present.span_s =
            [if present.whitened.tenths == 0 { span_s[0] } else { present.span_s[0] }, span_s[1]];
        (present.channels, present.whitened.tenths) =
            (present.channels + channels, present.whitened.tenths + 1);
        if present.whitened.tenths == MOMENT_TENTHS {
            self.matches.push(self.phat.find(&present.whitened, RIVAL, 1));
            self.end_moment();
        }
    }

    /// Makes a moment of what has been heard of the present half second.
    pub fn end_moment(&mut self) {
        if self.present.whitened.tenths == 0 {
            return;
        }
        let unfolded = self.matches_under_folded_treble();
        let is_folded = unfolded.is_some();
        let frames_per_ms = self.phat.sample_rate_hz / 1000.0;
        let mut matches = match unfolded {
            // A mix that is too wide but for its treble would pass for an inverted one, so only a delay is believed.
            Some((matches, peak)) if peak.lag.abs() > STEADY_MS * frames_per_ms => matches,
            _ => self.matches_under(self.phat.range().end),
        };
        let Present { whitened, sizes, channels, span_s } = &mut self.present;
        let shift = 2 * (self.undone.delay_ms.abs() * frames_per_ms).round() as usize;
        matches.drain(if self.undone.delay_ms > 0.0 {
            0..shift
        } else {
            matches.len() - shift..matches.len()
        });
        let balance_db = Thirds { channels: *channels, ..Thirds::default() }.balance_db();
        let energy = channels.energy() / 2.0 / whitened.tenths as f64;
        self.moments.push(Moment { span_s: *span_s, matches, frames_per_ms, balance_db, energy, is_folded });
        self.whitened.take_from(whitened);
        sizes.fill(0.0);
        *channels = Moments::default();
    }

    /// How well the present half second matches at each lag, in the bins before this one.
    fn matches_under(&self, end: usize) -> Vec<f32> {
        let weighted_size = self.weighted_sum(&self.present.sizes, 0..end);
        let scale = if self.undone.is_inverted { -0.5 } else { 0.5 } / weighted_size.max(1e-9);
        let weighted = self.present.whitened.bins.values(0..end).zip(&*self.weights);
        self.phat.correlation(weighted.map(|(bin, weight)| bin * (weight * scale)))
    }

    /// The matches under the fold and their peak, if the present half second is in step above it, and clearly late or inverted under it.
    fn matches_under_folded_treble(&self) -> Option<(Vec<f32>, Peak)> {
        let (Present { whitened, sizes, .. }, end) = (&self.present, self.phat.range().end);
        let at_no_delay = |bins: Range<usize>| {
            self.weighted_sum(&whitened.bins.re, bins.clone()) / self.weighted_sum(sizes, bins).max(1e-9)
        };
        let [below, above] = FOLD_HZ.map(|hz| end.min((hz / self.phat.bin_hz()) as usize));
        let treble = at_no_delay(above..end);
        let is_out_of_step = treble > FOLDED_MATCH && at_no_delay(0..below) < OUT_OF_STEP_SHARE * treble;
        let matches = is_out_of_step.then(|| self.matches_under(below))?;
        // A wide band among centred ones matches at a short lag too, but at its negative just as well.
        let peak = Peak::of(&matches.iter().map(|it| it.abs()).collect::<Vec<_>>(), RIVAL)?;
        (peak.height > CLEAR_MATCH).then_some((matches, peak))
    }

    fn weighted_sum(&self, values: &[f32], bins: Range<usize>) -> f32 {
        Moments::of([&values[bins.clone()], &self.weights[bins]]).product as f32
    }
}
