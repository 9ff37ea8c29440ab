//! GCC-PHAT (Knapp and Carter, 1976): the channels' cross-correlation with every frequency counted alike, and its best peak.

use std::f64::consts::TAU;
use std::ops::Range;
use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner};
use rustfft::num_complex::{Complex32, Complex64};

use super::{Match, Relation};
use crate::analysis::bins::Bins;
use crate::dsp::parts::{Peak, ms_to_frames, vectorised};

/// The longest delay that is looked for. Longer delays are heard as echoes, and leave too little of a window to
/// match.
const LONGEST_MS: f64 = 101.0;
/// Only these frequencies are matched. Rumble, and what a codec leaves at the top, say nothing about a delay.
const RANGE_HZ: [f64; 2] = [50.0, 16_000.0];
/// A steady tone matches at many delays. A match counts only if no other comes to this share of it.
pub const RIVAL: f32 = 0.8;

/// Sums of `right·conj(left)` for each bin, at a size that all bins have unless they are weak.
pub struct Whitened {
    pub bins: Bins,
    /// How many tenths are in the sums. The sizes of each tenth's bins add up to 1.
    pub tenths: usize,
}

impl Whitened {
    /// Moves the other's sums into these.
    pub fn take_from(&mut self, other: &mut Self) {
        vectorised!(|_| self.bins.add(&other.bins));
        other.bins.clear();
        self.tenths += std::mem::take(&mut other.tenths);
    }
}

#[derive(Clone)]
pub struct Phat {
    pub sample_rate_hz: f64,
    inverse: Arc<dyn ComplexToReal<f32>>,
}

impl Phat {
    /// Prepares for the spectra of windows of this length.
    pub fn new(length: usize, bin_hz: f64) -> Self {
        Self {
            sample_rate_hz: bin_hz * length as f64,
            inverse: RealFftPlanner::new().plan_fft_inverse(length),
        }
    }

    pub fn bin_count(&self) -> usize {
        self.inverse.complex_len()
    }

    pub fn bin_hz(&self) -> f64 {
        self.sample_rate_hz / self.inverse.len() as f64
    }

    /// The bins that are matched.
    pub fn range(&self) -> Range<usize> {
        let [from, to] = RANGE_HZ.map(|hz| ((hz / self.bin_hz()) as usize).min(self.bin_count() - 1));
        from..to
    }

    pub fn silence(&self) -> Whitened {
        Whitened { bins: Bins::zeros(self.bin_count()), tenths: 0 }
    }

    /// The cross-correlation of a cross-spectrum, which is given from its first bin on. The middle of it is at no delay.
    pub fn correlation(&self, bins: impl Iterator<Item = Complex32>) -> Vec<f32> {
        let (mut spectrum, mut lags) = (self.inverse.make_input_vec(), self.inverse.make_output_vec());
        vectorised!(|_| spectrum.iter_mut().zip(bins).for_each(|(it, bin)| *it = bin));
        self.inverse.process(&mut spectrum, &mut lags).expect("the outer bins are empty");
        let longest = ms_to_frames(LONGEST_MS, self.sample_rate_hz);
        [&lags[lags.len() - longest..], &lags[..=longest]].concat()
    }

    /// The match at the cross-correlation's highest peak, unless another peak comes to more than the share `rival` of
    /// it.
    pub fn find(&self, whitened: &Whitened, rival: f32, steps: usize) -> Option<Match> {
        let lags = self.correlation(whitened.bins.values(0..self.range().end));
        let peak = Peak::of(&lags.iter().map(|height| height.abs()).collect::<Vec<_>>(), rival)?;
        let top = lags[peak.index];
        let (frames, height) = self.summit(whitened, peak.lag, top.signum().into(), steps);
        let relation = Relation { delay_ms: 1000.0 * frames / self.sample_rate_hz, is_inverted: top < 0.0 };
        Some(Match { relation, strength: height / whitened.tenths as f64 })
    }

    /// Climbs from a lag near it to the top of its peak, by so many steps of Newton's method. Returns that lag and the height.
    pub fn summit(&self, whitened: &Whitened, start: f64, sign: f64, steps: usize) -> (f64, f64) {
        let (per_bin, mut lag, mut height) = (TAU / self.inverse.len() as f64, start, 0.0);
        for _ in 0..steps {
            let (step, mut turn) = (Complex64::cis(per_bin * lag), Complex64::from(sign));
            let [mut slope, mut bend] = [0.0; 2];
            height = 0.0;
            for (k, bin) in whitened.bins.values(0..self.range().end).enumerate() {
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
