//! Finds the delay and the sign at which the input's channels match best, by GCC-PHAT (Knapp and Carter, 1976): their
//! cross-correlation, with every frequency counted alike.

use std::f64::consts::TAU;
use std::sync::Arc;

use realfft::num_complex::{Complex32, Complex64};
use realfft::{ComplexToReal, RealFftPlanner};

use super::loss::Thirds;
use crate::dsp::settings::Id;
use crate::{Polarity, Settings};

/// Rumble, and what a codec leaves at the top, say nothing about a delay.
const RANGE_HZ: [f64; 2] = [50.0, 16_000.0];
/// A bin with less than this share of the strongest one's energy, -60 dB, counts for less: it may be only that one's
/// leak, or noise.
const FLOOR: f32 = 1e-6;
/// A steady tone matches at many delays. A match counts only if no other comes to this share of it.
const RIVAL: f32 = 0.75;

/// How two channels stand to each other.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Relation {
    /// Positive if the right is late.
    pub delay_ms: f64,
    pub is_inverted: bool,
}

impl Relation {
    /// The one that Polarity and Align undo.
    pub fn undone_by(settings: &Settings) -> Self {
        let is_inverted = matches!(settings.polarity, Polarity::Left | Polarity::Right);
        if settings.bypass {
            Self::default()
        } else {
            Self { delay_ms: settings.align_ms.into(), is_inverted }
        }
    }

    pub fn less(self, other: Self) -> Self {
        Self { delay_ms: self.delay_ms - other.delay_ms, is_inverted: self.is_inverted != other.is_inverted }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Match {
    pub relation: Relation,
    /// 1 if one channel is a copy of the other, and near 0 if they are unrelated.
    pub strength: f64,
}

/// A bin's means.
#[derive(Clone, Copy, Default)]
struct Bin {
    /// Of both channels.
    energy: f32,
    /// `right·conj(left)`.
    cross: Complex32,
    /// The same at a size that all bins have, unless they are weak. The sizes add up to 1.
    whitened: Complex32,
}

pub struct Alignment {
    sample_rate_hz: f64,
    bins: Vec<Bin>,
    /// How far the means have filled.
    weight: f64,
    inverse: Arc<dyn ComplexToReal<f32>>,
}

impl Alignment {
    pub fn new(length: usize, sample_rate_hz: f64) -> Self {
        let inverse = RealFftPlanner::new().plan_fft_inverse(length);
        Self { sample_rate_hz, bins: vec![Bin::default(); length / 2 + 1], weight: 0.0, inverse }
    }

    fn bin_hz(&self) -> f64 {
        self.sample_rate_hz / self.inverse.len() as f64
    }

    /// The means go `step` of the way to these spectra.
    pub fn hear(&mut self, left: &[Complex32], right: &[Complex32], step: f32) {
        let [from, to] = RANGE_HZ.map(|hz| ((hz / self.bin_hz()) as usize).min(self.bins.len() - 1));
        let energy = |k: usize| left[k].norm_sqr() + right[k].norm_sqr();
        let floor = (from..to).map(energy).fold(1e-20, f32::max) * FLOOR;
        // Each spectrum has the same say, or a note's first instant would outvote the rest of it.
        let scale = 2.0 / (from..to).map(|k| (energy(k) / floor).min(1.0)).sum::<f32>().max(1.0);
        for (k, bin) in self.bins.iter_mut().enumerate() {
            let cross = right[k] * left[k].conj();
            bin.energy += step * (energy(k) - bin.energy);
            bin.cross += step * (cross - bin.cross);
            if (from..to).contains(&k) {
                // By the energy, so that a sound in one channel alone matches nothing.
                bin.whitened += step * (cross * (scale / energy(k).max(floor)) - bin.whitened);
            }
        }
        self.weight += f64::from(step) * (1.0 - self.weight);
    }

    /// The input's energies as they would be with this relation undone.
    pub fn thirds_without(&self, relation: Relation) -> Thirds {
        let turn = TAU * self.bin_hz() * relation.delay_ms / 1000.0;
        let sign = if relation.is_inverted { -1.0 } else { 1.0 };
        Thirds::of(self.bins.len(), self.bin_hz(), |k| {
            let Bin { energy, cross, .. } = self.bins[k];
            let product = sign * (cross * Complex32::cis((turn * k as f64) as f32)).re;
            [product, -product].map(|product| (0.25 * energy + 0.5 * product).max(0.0))
        })
    }

    /// The best one within Align's range, if one stands out.
    pub fn best_match(&self) -> Option<Match> {
        let mut whitened: Vec<Complex32> = self.bins.iter().map(|bin| bin.whitened).collect();
        let mut lags = self.inverse.make_output_vec();
        self.inverse.process(&mut whitened, &mut lags).ok()?;
        let longest = (f64::from(Id::Align.control().max) * self.sample_rate_hz / 1000.0).ceil() as isize;
        let at = |lag: isize| lags[lag.rem_euclid(lags.len() as isize) as usize];
        let size = |lag: isize| at(lag).abs();
        let best = (-longest..=longest).max_by(|&a, &b| size(a).total_cmp(&size(b)))?;
        let is_peak = |&lag: &isize| lag != best && size(lag) > size(lag - 1) && size(lag) >= size(lag + 1);
        let has_rival = (-longest..=longest).filter(is_peak).any(|lag| size(lag) > RIVAL * size(best));

        // Where a tone matches as well with no delay, that is the plain explanation.
        let best = if !has_rival { best } else { Some(0).filter(|_| size(0) > 0.98 * size(best))? };
        let (frames, height) = self.summit(best as f64, f64::from(at(best).signum()));
        let delay_ms = if has_rival { 0.0 } else { 1000.0 * frames / self.sample_rate_hz };
        let relation = Relation { delay_ms, is_inverted: at(best) < 0.0 };
        (height > 0.0).then_some(Match { relation, strength: height / self.weight })
    }

    /// Climbs from a whole lag to the top of its peak, by Newton's method. Returns that lag and the height.
    fn summit(&self, start: f64, sign: f64) -> (f64, f64) {
        let (per_bin, mut lag, mut height) = (TAU / self.inverse.len() as f64, start, 0.0);
        for _ in 0..3 {
            let (step, mut turn) = (Complex64::cis(per_bin * lag), Complex64::from(sign));
            let [mut slope, mut bend] = [0.0; 2];
            height = 0.0;
            for (k, Bin { whitened, .. }) in self.bins.iter().enumerate() {
                let (term, omega) =
                    (Complex64::new(whitened.re.into(), whitened.im.into()) * turn, per_bin * k as f64);
                (height, slope, bend) =
                    (height + term.re, slope - omega * term.im, bend + omega * omega * term.re);
                turn *= step;
            }
            lag = (lag + slope / bend.max(1e-30)).clamp(start - 0.6, start + 0.6);
        }
        (lag, height)
    }
}
