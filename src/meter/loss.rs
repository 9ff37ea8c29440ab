//! What mono loses in each third of an octave: `10·log10((M + S)/M)`, with M and S the energies of mid and side.

use std::ops::Add;

use realfft::num_complex::Complex32;

use super::short_time::bins_between;
use super::spectrum::{BANDS, frequency_hz};

/// An octave with less of the energy is not missed.
pub const AUDIBLE_SHARE: f64 = 0.01;
/// The verdict warns of more.
pub const LIMIT_DB: f64 = 5.0;
/// -85 dBFS, where the correlation has no reading either.
const SILENCE: f64 = 3e-9;
/// Opposed channels lose without end, and read as this.
pub const MOST_DB: f64 = 30.0;

#[derive(Clone, Copy, Default)]
pub struct Energies {
    pub mid: f64,
    pub side: f64,
}

impl Energies {
    pub fn whole(self) -> f64 {
        self.mid + self.side
    }

    pub fn loss_db(self) -> f64 {
        (10.0 * (1.0 + self.side / self.mid.max(1e-30)).log10()).min(MOST_DB)
    }
}

impl Add for Energies {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { mid: self.mid + other.mid, side: self.side + other.side }
    }
}

/// Summed over some transforms.
#[derive(Clone, Copy, Default)]
pub struct Thirds {
    pub bands: [Energies; BANDS],
    /// How many of them were not silent.
    pub sounding: usize,
}

impl Thirds {
    /// From each bin's energies of mid and side.
    pub fn of(bins: usize, bin_hz: f64, energies: impl Fn(usize) -> [f32; 2]) -> Self {
        let band = |band: usize| {
            let edges_hz = [band, band + 1].map(|edge| frequency_hz(edge as f64));
            bins_between(edges_hz, bin_hz, bins).fold(Energies::default(), |sum, (k, share)| {
                let [mid, side] = energies(k).map(|energy| share * f64::from(energy));
                sum + Energies { mid, side }
            })
        };
        let thirds = Self { bands: std::array::from_fn(band), sounding: 1 };
        if thirds.energy() > SILENCE { thirds } else { Self::default() }
    }

    pub fn of_channels(left: &[Complex32], right: &[Complex32], bin_hz: f64) -> Self {
        Self::of(left.len(), bin_hz, |k| {
            [left[k] + right[k], left[k] - right[k]].map(|bin| 0.25 * bin.norm_sqr())
        })
    }

    pub fn energy(&self) -> f64 {
        self.bands.iter().map(|band| band.whole()).sum()
    }

    /// The first is centred on 31.5 Hz.
    pub fn octave(&self, octave: usize) -> Energies {
        self.bands[3 * octave] + self.bands[3 * octave + 1] + self.bands[3 * octave + 2]
    }

    /// Of the octaves with over this share of the energy, the one that loses most, and its loss.
    pub fn worst_octave(&self, share: f64) -> Option<(usize, f64)> {
        let heard = (0..BANDS / 3).filter(|&octave| self.octave(octave).whole() > share * self.energy());
        // Of those that lose all, the loudest.
        let rank = |&octave: &usize| (self.octave(octave).loss_db(), self.octave(octave).whole());
        let worst = heard.max_by(|a, b| rank(a).partial_cmp(&rank(b)).unwrap_or(std::cmp::Ordering::Equal));
        worst.map(|octave| (octave, self.octave(octave).loss_db()))
    }

    /// The worst audible octave's.
    pub fn worst_loss_db(&self) -> f64 {
        self.worst_octave(AUDIBLE_SHARE).map_or(0.0, |worst| worst.1)
    }
}

impl Add for Thirds {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let bands = std::array::from_fn(|band| self.bands[band] + other.bands[band]);
        Self { bands, sounding: self.sounding + other.sounding }
    }
}
