//! The running cross-correlation of left and right, with every frequency counted alike, and its peak. The work on one
//! window is shared out over three chunks, so that no block is slow.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use num_complex::{Complex32, Complex64};
use rustfft::{FftDirection, FftPlanner};

use crate::dsp::parts::spectral::RealFft;
use crate::dsp::parts::{
    Aligned, CHUNK, Peak, fold_in_lanes, highest, map_samples, ms_to_frames, step_per_frames, vectorised,
};
use crate::dsp::settings::Id;

/// A window is the first power of two that is this long, which is about three times Align's longest delay.
const WINDOW_MS: f64 = 85.0;
const HOPS_PER_WINDOW: usize = 4;
/// The time constant of the mean over the windows. Longer would find fainter delays, and be late for the next talker.
const MEAN_MS: f64 = 60.0;
/// Only these frequencies are matched. Rumble, and what a codec leaves at the top, say nothing about a delay.
const RANGE_HZ: [f64; 2] = [50.0, 16_000.0];
/// A bin with less than this share of the window's energy, -75 dB, counts for less: it may be only a leak, or noise.
const FLOOR: f32 = 3e-8;
/// A window with a lower mean square than this, -80 dBFS, is silence.
const SILENCE: f32 = 1e-8;
/// A few tones match at many delays. So a window needs this many bins over the floor.
const FEWEST_BINS: f32 = 40.0;
/// A peak is a match only if no other comes to this share of it.
const RIVAL: f32 = 0.6;
/// A band with this share of the energy is audible.
const AUDIBLE_SHARE: f64 = 0.01;
/// A move may not leave an audible band losing over this, and [`WORSE_DB`] more than before.
const HARMLESS_DB: f64 = 4.0;
const WORSE_DB: f64 = 1.0;

#[derive(Clone, Copy)]
pub struct Match {
    /// The delay between the channels, which is positive if the right is late.
    pub delay_ms: f64,
    /// How well the channels match: 1 if one is a copy of the other, and near 0 if they are unrelated.
    pub strength: f64,
}

pub struct Matcher {
    sample_rate_hz: f64,
    hop_chunks: usize,
    /// How old the sound behind a match is while its delay is heard, in the times between two matches.
    pub age_in_matches: f64,
    /// The time from one match to the next.
    pub hop_ms: f64,
    /// The last cross-correlation's height at the delay that `tick` was given, and its highest anywhere.
    pub heights: [f64; 2],
    mean_step: f32,
    range: Range<usize>,
    window: Aligned<f32>,
    there: RealFft,
    back: RealFft,
    scratch: Aligned<Complex32>,
    /// The last window of each channel, as a ring whose oldest frame is `next`.
    rings: [Aligned<f32>; 2],
    next: usize,
    chunks: usize,
    spectra: [Aligned<Complex32>; 2],
    /// Whether the present window has enough sound to say anything.
    pub is_telling: bool,
    /// For each bin in the range, the means of `right·conj(left)` with and without its size, and of the energy.
    crosses: Aligned<Complex32>,
    whitened: Aligned<Complex32>,
    energies: Aligned<f32>,
}

impl Matcher {
    pub fn new(sample_rate_hz: f64) -> Self {
        let length = ms_to_frames(WINDOW_MS, sample_rate_hz).next_power_of_two().max(HOPS_PER_WINDOW * CHUNK);
        let hop_chunks = (length / HOPS_PER_WINDOW / CHUNK).max(3);
        let mean_step = step_per_frames(hop_chunks * CHUNK, MEAN_MS, sample_rate_hz);
        let [from, to] =
            RANGE_HZ.map(|hz| ((hz * length as f64 / sample_rate_hz) as usize).clamp(1, length / 2));
        let mut planner = FftPlanner::new();
        let [there, back] =
            [FftDirection::Forward, FftDirection::Inverse].map(|way| RealFft::new(length, way, &mut planner));
        // The window is scaled so that the bins' energies add up to the mean square.
        let scale = (16.0f64 / 3.0).sqrt() / length as f64;
        Self {
            sample_rate_hz,
            hop_chunks,
            // A match is as old as half its window and its mean, and is then heard for a hop, after a fade.
            age_in_matches: (length / 2) as f64 / (hop_chunks * CHUNK) as f64
                + (1.0 - mean_step) / mean_step
                + 1.3,
            hop_ms: 1000.0 * (hop_chunks * CHUNK) as f64 / sample_rate_hz,
            heights: [0.0; 2],
            mean_step: mean_step as f32,
            range: from..to,
            window: Aligned::from_fn(length, |i| {
                (scale * (PI * i as f64 / length as f64).sin().powi(2)) as f32
            }),
            scratch: Aligned::zeros(there.scratch_length().max(back.scratch_length()).max(length / 2)),
            there,
            back,
            rings: [length; 2].map(Aligned::zeros),
            next: 0,
            chunks: 0,
            spectra: [length / 2 + 1; 2].map(Aligned::zeros),
            is_telling: false,
            crosses: Aligned::zeros(to - from),
            whitened: Aligned::zeros(to - from),
            energies: Aligned::zeros(to - from),
        }
    }

    pub fn reset(&mut self) {
        self.rings.iter_mut().for_each(|ring| ring.fill(0.0));
        self.crosses.fill(Complex32::ZERO);
        self.whitened.fill(Complex32::ZERO);
        self.energies.fill(0.0);
        self.chunks = 0;
    }

    /// The nearest delay that Align can undo.
    pub fn within_range(&self, delay_ms: f64) -> f64 {
        delay_ms.clamp(Id::Align.control().min.into(), Id::Align.control().max.into())
    }

    pub fn listen(&mut self, left: &[f32], right: &[f32]) {
        for (ring, samples) in self.rings.iter_mut().zip([left, right]) {
            let (before_end, rest) = samples.split_at(samples.len().min(ring.len() - self.next));
            ring[self.next..][..before_end.len()].copy_from_slice(before_end);
            ring[..rest.len()].copy_from_slice(rest);
        }
        self.next = (self.next + left.len()) % self.window.len();
    }

    /// Does one chunk's share of the work. At a window's last share it returns that window's match, if there is one.
    pub fn tick(&mut self, home_ms: f64) -> Option<Option<Match>> {
        let step = self.chunks;
        self.chunks = (self.chunks + 1) % self.hop_chunks;
        match step {
            0 => {
                self.take_windows();
                self.there.forward(&mut self.spectra[0], &mut self.scratch);
            }
            1 => {
                self.there.forward(&mut self.spectra[1], &mut self.scratch);
                self.is_telling = vectorised!(|_| self.add_to_means());
            }
            2 => return Some(self.is_telling.then(|| self.find(home_ms)).flatten()),
            _ => {}
        }
        None
    }

    fn take_windows(&mut self) {
        for (ring, spectrum) in self.rings.iter().zip(&mut self.spectra) {
            let (newer, older) = ring.split_at(self.next);
            let (first, second) = bytemuck::cast_slice_mut(spectrum).split_at_mut(older.len());
            map_samples(first, [older, &self.window], |_, sample, weight| sample * weight);
            map_samples(second, [newer, &self.window[older.len()..]], |_, sample, weight| sample * weight);
        }
    }

    /// Moves the means towards the present window, unless that has too little sound. Returns whether it has enough.
    #[inline(always)]
    fn add_to_means(&mut self) -> bool {
        let [left, right] = self.spectra.each_ref().map(|bins| &bins[self.range.clone()]);
        let sizes: &mut [f32] = &mut bytemuck::cast_slice_mut(&mut self.scratch)[..left.len()];
        for ((size, l), r) in sizes.iter_mut().zip(left).zip(right) {
            *size = l.norm_sqr().sqrt() * r.norm_sqr().sqrt();
        }
        let whole = sum(sizes, |size| size);
        let floor = FLOOR * whole;
        let count = sum(sizes, |size| if size < floor { size } else { floor }) / floor;
        if whole < SILENCE || count < FEWEST_BINS {
            return false;
        }
        // The smallest terms keep the means of empty bins over the subnormal numbers, which are slow.
        let (step, tiny) = (self.mean_step, Complex32::new(1e-30, 1e-30));
        let means = self.crosses.iter_mut().zip(&mut *self.whitened).zip(&mut *self.energies);
        for (((cross, whitened), energy), ((l, r), &size)) in means.zip(left.iter().zip(right).zip(&*sizes)) {
            let new = r * l.conj();
            *cross += step * (new + tiny - *cross);
            *whitened +=
                step * (new * (1.0 / (count * if size > floor { size } else { floor })) + tiny - *whitened);
            *energy += step * (l.norm_sqr() + r.norm_sqr() + tiny.re - *energy);
        }
        true
    }

    /// The highest peak of the cross-correlation within Align's range, unless it has a rival.
    fn find(&mut self, home_ms: f64) -> Option<Match> {
        let longest = ms_to_frames(Id::Align.control().max.into(), self.sample_rate_hz) + 2;
        let [bins, ordered] = &mut self.spectra;
        bins.fill(Complex32::ZERO);
        bins[self.range.clone()].copy_from_slice(&self.whitened);
        let ring = self.back.inverse(bins, &mut self.scratch);
        let lags: &mut [f32] = &mut bytemuck::cast_slice_mut(ordered)[..=2 * longest];
        lags[..longest].copy_from_slice(&ring[ring.len() - longest..]);
        lags[longest..].copy_from_slice(&ring[..=longest]);

        let home = (longest as f64 + home_ms * self.sample_rate_hz / 1000.0).round() as usize;
        self.heights = [&lags[home - 1..=home + 1], lags].map(|lags| highest(lags).into());
        let Peak { lag: frames, height: top, .. } = Peak::of(lags, RIVAL)?;
        // Two Hann windows overlap less at a long delay, which lowers its peak.
        let share = frames.abs() / self.window.len() as f64;
        let overlap = (1.0 - share) * (2.0 + (TAU * share).cos()) / 3.0 + (TAU * share).sin() / TAU;
        Some(Match { delay_ms: 1000.0 * frames / self.sample_rate_hz, strength: f64::from(top) / overlap })
    }

    /// By how much the mean loss of the audible bands falls if one delay is undone instead of another. It is none if
    /// that would harm one of them.
    pub fn gain_db(&self, from_ms: f64, to_ms: f64) -> Option<f64> {
        let per_bin =
            |delay_ms: f64| TAU * delay_ms / 1000.0 * self.sample_rate_hz / self.window.len() as f64;
        let steps = [from_ms, to_ms].map(|delay_ms| Complex64::cis(per_bin(delay_ms)));
        let mut turns = steps.map(|step| step.powu(self.range.start as u32));
        let least = AUDIBLE_SHARE * f64::from(sum(&self.energies, |energy| energy));
        let (mut start, mut sum_db, mut count) = (0, 0.0, 0);
        while start < self.energies.len() {
            // A band is about a third of an octave, and at least two bins.
            let end = self.energies.len().min(start + ((self.range.start + start) / 4).max(2));
            let (mut energy, mut products) = (0.0, [0.0; 2]);
            for (cross, bin_energy) in self.crosses[start..end].iter().zip(&self.energies[start..end]) {
                energy += f64::from(*bin_energy);
                for ((product, turn), step) in products.iter_mut().zip(&mut turns).zip(steps) {
                    *product += f64::from(cross.re) * turn.re - f64::from(cross.im) * turn.im;
                    *turn *= step;
                }
            }
            if energy > least {
                let [before_db, after_db] = products.map(|it| -10.0 * (0.5 + it / energy).max(1e-3).log10());
                if after_db > HARMLESS_DB && after_db > before_db + WORSE_DB {
                    return None;
                }
                (sum_db, count) = (sum_db + before_db - after_db, count + 1);
            }
            start = end;
        }
        Some(sum_db / f64::from(count.max(1)))
    }
}

#[inline(always)]
fn sum(values: &[f32], term: impl Fn(f32) -> f32) -> f32 {
    fold_in_lanes(values, term, |a, b| a + b)
}
