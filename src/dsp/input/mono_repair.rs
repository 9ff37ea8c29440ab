//! Mono Repair: gives the mid some of a side that outweighs it, band by band, so that mono loses only 3 dB there.
//!
//! ```text
//! mid' = mid + (r + j·k)·side,    side' = g·side
//! ```
//!
//! M and S are a band's energies, and p + j·q the mean of `mid·conj(side)`. The energy d = (S - M)/2 moves across:
//!
//! ```text
//! g = sqrt(1 - d/S)                      takes it from the side
//! r = p·(1/g - 1)/S                      keeps the balance, and brings a part of it to the mid
//! k = ±(sqrt(q² + S·e) - |q|)/S          brings the rest, e = d - 2·r·p - r²·S, in quadrature
//! ```
//!
//! Neighbouring bands agree on the sign of k. Where that goes against a band's own q, k is at most sqrt(e/S), and
//! less than d arrives. So g is worked out once more, from what the mid has gained.

use std::array::from_fn;
use std::ops::Range;

use num_complex::Complex32;

use crate::dsp::parts::spectral::{
    Change, MID, SIDE, Segment, SpectralEffect, doubled, hop_frames, in_lanes, in_lanes_mut,
    one_step_at_a_time, padded_bins,
};
use crate::dsp::parts::{
    Aligned, StageSettings, Start, add_to_side, map_frames_with, step_per_frames, vectorised,
};

/// How finely the spectrum is divided. With fewer bands, a loud centred note would hide an opposed one beside it.
/// With more, the repair would touch more of what is safe.
const BANDS_PER_OCTAVE: f64 = 12.0;
/// The padded bin at the lowest band's centre, near 45 Hz. Listening to lower bins would take a DC offset for sound,
/// but the band acts on them too.
const FIRST_BIN: usize = 4;
/// How long a band remembers its energies. Longer would miss the start of a note, and shorter would flutter.
const MEMORY_MS: f64 = 80.0;
/// The repair comes in gradually until the side has so many times the mid's energy. Unrelated channels waver
/// about 1, and are to be left alone.
const KNEE: f64 = 1.5;
/// Neighbours that turn opposite ways dig a hole between them, so a band turns the positive way unless q, as a share
/// of the energy in it and its neighbours, falls under this.
const TURN_NEGATIVE: f64 = -0.15;
/// A band that has turned the negative way turns back when that share rises over this.
const TURN_BACK: f64 = -0.05;
/// When neighbouring bands agree on which way to turn, a band that needs no repair has this weight in the vote. A
/// band that cancels wholly has a half more.
const LEAST_SAY: f64 = 0.02;
/// This is added to every mean, to keep it off zero and the subnormal numbers.
const FLOOR: f64 = 1e-30;

#[derive(Clone, Default)]
struct Band {
    /// The padded bins from this band's centre to the next one's.
    stretch: Range<usize>,
    /// The formula's M, S, p and q.
    means: [f64; 4],
    /// The share of the side's energy that moves to the mid, which is d/S in the formula.
    share_to_move: f64,
    is_negative: bool,
    /// The formula's r, k and g - 1.
    gains: [f32; 3],
}

impl Band {
    fn push(&mut self, segments_sums: [f32; 4], step: f64) {
        for (mean, heard) in self.means.iter_mut().zip(segments_sums) {
            *mean += step * (f64::from(heard) + FLOOR - *mean);
        }
        let [mid, side, ..] = self.means;
        self.share_to_move =
            0.5 * (1.0 - mid / side).max(0.0) * ((side / mid - 1.0) / (KNEE - 1.0)).clamp(0.0, 1.0);
    }

    /// Works out the band's gains. `lean` is q as a share of the energy in this band and its neighbours.
    fn decide(&mut self, lean: f64, amount: f64) {
        self.is_negative = lean < if self.is_negative { TURN_BACK } else { TURN_NEGATIVE };
        let (d, sign) = (amount * self.share_to_move, if self.is_negative { -1.0 } else { 1.0 });
        if d == 0.0 {
            self.gains = [0.0; 3];
            return;
        }
        let [_, _, p, q] = self.means.map(|mean| mean / self.means[1]);
        let g = (1.0 - d).sqrt();
        let r = p * (1.0 / g - 1.0);
        let e = (d - 2.0 * r * p - r * r).max(0.0);
        // A band that its neighbours turn against its own q must not swing through the mid to get there.
        let k = sign * ((q * q + e).sqrt() - sign * q).min(e.sqrt());
        // The side then gives up only what the mid has gained, so that the level holds.
        let g = (1.0 - (r * (2.0 * p + r) + k * (2.0 * q + k)).max(0.0)).sqrt();
        self.gains = [r, k, g - 1.0].map(|gain| gain as f32);
    }
}

pub struct MonoRepair {
    /// The bands are triangles, each of which reaches from one neighbour's centre to the other's.
    bands: Box<[Band]>,
    /// How far each padded bin is along its stretch.
    shares: Box<[f32]>,
    step: f64,
    /// What the repair adds to the mid and to the side: in one segment's padded bins, and as sound.
    added: [Aligned<Complex32>; 2],
    changes: [Change; 2],
}

impl MonoRepair {
    pub fn new(sample_rate_hz: f64) -> Self {
        let bins = padded_bins(sample_rate_hz);
        let (mut bands, mut shares) = (Vec::new(), vec![0.0; FIRST_BIN]);
        while shares.len() < bins {
            // A stretch has an even number of bins, since every other padded bin is enough to listen to.
            let width = 0.5 * shares.len() as f64 * (BANDS_PER_OCTAVE.recip().exp2() - 1.0);
            let stretch = shares.len()..bins.min(shares.len() + 2 * (width.round() as usize).max(1));
            shares.extend((0..stretch.len()).map(|i| i as f32 / stretch.len() as f32));
            bands.push(Band { stretch, ..Band::default() });
        }
        bands.push(Band { stretch: bins..bins, ..Band::default() });
        let step = step_per_frames(hop_frames(sample_rate_hz), MEMORY_MS, sample_rate_hz);
        Self {
            bands: bands.into(),
            shares: shares.into(),
            step,
            added: [(); 2].map(|()| Aligned::zeros(bins)),
            changes: [(); 2].map(|()| Change::new(sample_rate_hz)),
        }
    }

    pub fn reset(&mut self, start: Start) {
        self.changes.iter_mut().for_each(Change::clear);
        // Each band keeps the way that it turns over a long pause, as it does over a short one.
        if start != Start::AfterSilence {
            self.forget();
        }
    }

    /// Adds the repair to the delayed sound.
    pub fn play(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.changes[SIDE].play(left.len(), |change| add_to_side(left, right, change));
        self.changes[MID]
            .play(left.len(), |change| map_frames_with(left, right, change, |l, r, m| (l + m, r + m)));
    }

    fn forget(&mut self) {
        self.bands.iter_mut().for_each(|band| (band.means, band.is_negative) = ([0.0; 4], false));
    }

    /// Hears a segment's padded bins, and returns whether any band needs repair. `amount` is from 0 to 1.
    fn listen(&mut self, mid: &[Complex32], side: &[Complex32], amount: f64) -> bool {
        let mut rising = [0.0; 4];
        vectorised!(|vectors| for band in &mut self.bands {
            let (mut heard, bins) = (std::mem::take(&mut rising), || band.stretch.clone());
            let (mid, side, shares) = (&mid[bins()], &side[bins()], &self.shares[bins()]);
            for bin in (0..mid.len().div_ceil(2)).map(|pair| 2 * pair) {
                let (mid, side, share) = (mid[bin], side[bin], shares[bin]);
                let firsts = [mid.re * mid.re, side.re * side.re, mid.re * side.re, mid.im * side.re];
                let seconds = [mid.im * mid.im, side.im * side.im, mid.im * side.im, -mid.re * side.im];
                let products = from_fn(|i| firsts[i] + seconds[i]);
                heard = vectors.add_weighted(heard, &products, 1.0 - share);
                rising = vectors.add_weighted(rising, &products, share);
            }
            band.push(heard, self.step);
        });
        for i in 0..self.bands.len() {
            let near = self.bands.iter().take(i + 2).skip(i.saturating_sub(1));
            let (q, energy) = near.fold((0.0, 0.0), |(q, energy), band| {
                let say = LEAST_SAY + band.share_to_move;
                (q + say * band.means[3], energy + say * (band.means[0] + band.means[1]))
            });
            self.bands[i].decide(q / energy, amount);
        }
        self.bands.iter().any(|band| band.gains != [0.0; 3])
    }

    /// Fills `added` from the side's bins, with gains that slope from each band's centre to the next.
    fn work_out_added(&mut self, side: &[Complex32]) {
        let [to_mid, to_side] = self.added.each_mut().map(|bins| &mut **bins);
        vectorised!(|vectors| for [band, next] in self.bands.array_windows() {
            let first = if band.stretch.start == FIRST_BIN { 0 } else { band.stretch.start };
            // Whole vectors may reach into the next stretch, which then writes over them.
            let bins = first..side.len().min(first + (band.stretch.end - first).next_multiple_of(4));
            let [(to_mid, last_to_mid), (to_side, last_to_side)] =
                [in_lanes_mut(&mut to_mid[bins.clone()]), in_lanes_mut(&mut to_side[bins.clone()])];
            let ((side, last), (shares, last_shares)) =
                (in_lanes(&side[bins.clone()]), self.shares[bins].as_chunks::<4>());
            let (from, to) = (band.gains, next.gains);
            let slopes: [f32; 3] = from_fn(|i| to[i] - from[i]);
            for (((to_mid, to_side), &side), &shares) in to_mid.iter_mut().zip(to_side).zip(side).zip(shares)
            {
                let shares = doubled(shares);
                let r = vectors.add_weighted([from[0]; 8], &shares, slopes[0]);
                let k = vectors.add_weighted([from[1]; 8], &shares, slopes[1]);
                let g = vectors.add_weighted([from[2]; 8], &shares, slopes[2]);
                *to_mid =
                    from_fn(|lane| side[lane] * r[lane] + side[lane ^ 1] * k[lane] * [-1.0, 1.0][lane % 2]);
                *to_side = from_fn(|lane| side[lane] * g[lane]);
                one_step_at_a_time();
            }
            let gain = |i: usize, share: f32| from[i] + share * slopes[i];
            for (i, (side, &share)) in last.iter().zip(last_shares).enumerate() {
                last_to_mid[i] = side * Complex32::new(gain(0, share), gain(1, share));
                last_to_side[i] = side * gain(2, share);
            }
        });
    }
}

impl SpectralEffect for MonoRepair {
    /// Repairs one segment, for the effects after this one and for [`Self::play`].
    fn process_segment(&mut self, segment: &mut Segment, settings: &StageSettings) {
        if settings.mono_repair_percent == 0.0 || settings.is_hidden {
            return self.forget();
        }
        let [mid, side] = segment.spectra();
        if self.listen(mid, side, f64::from(settings.mono_repair_percent) / 100.0) {
            self.work_out_added(side);
            for part in [MID, SIDE] {
                segment.add(part, &mut self.added[part], &mut self.changes[part]);
            }
        }
    }
}
