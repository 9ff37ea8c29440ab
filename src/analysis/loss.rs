//! What mono loses in each third of an octave: `10·log10((M + S)/M)`, with M and S the energies of mid and side.

use std::fmt;
use std::iter::Sum;
use std::ops::Add;

use realfft::num_complex::Complex32;

use super::bands::{BANDS, frequency_hz, nominal_hz, roughly};
use super::short_time::sum_between;

/// A third or an octave with a smaller share of the energy than this is not missed in mono.
pub const AUDIBLE_SHARE: f64 = 0.01;
pub const OCTAVES: usize = BANDS / 3;
/// The greatest loss that is reported. Opposed channels lose without end, and read as this.
pub const MOST_DB: f64 = 30.0;
/// Sound under this mean square, -85 dBFS, is silence. The correlation has no reading there either.
const SILENCE: f64 = 3e-9;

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

    /// The side's level over the mid's.
    pub fn width_db(self) -> f64 {
        10.0 * (self.side.max(1e-30) / self.mid.max(1e-30)).log10()
    }
}

impl Add for Energies {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { mid: self.mid + other.mid, side: self.side + other.side }
    }
}

impl Sum for Energies {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), Add::add)
    }
}

/// An octave, and what it loses in mono.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Loss {
    /// The octave's number. The first is centred on 31.5 Hz.
    pub octave: usize,
    pub db: f64,
}

impl Loss {
    pub fn frequency_hz(self) -> f64 {
        nominal_hz(frequency_hz(3.0 * self.octave as f64 + 1.5))
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let over = if self.db >= MOST_DB { "over " } else { "" };
        write!(f, "{over}{:.0} dB at {}", self.db, roughly(self.frequency_hz()))
    }
}

/// The energies in each third of an octave, summed over some transforms.
#[derive(Clone, Copy, Default)]
pub struct Thirds {
    pub bands: [Energies; BANDS],
}

impl Thirds {
    /// Sums each bin's energies of mid and side into thirds. Silence gives zeros.
    pub fn of(bins: usize, bin_hz: f64, energies: impl Fn(usize) -> [f64; 2]) -> Self {
        let band = |band: usize| {
            let edges_hz = [band, band + 1].map(|edge| frequency_hz(edge as f64));
            let [mid, side] = sum_between(edges_hz, bin_hz, bins, &energies);
            Energies { mid, side }
        };
        let thirds = Self { bands: std::array::from_fn(band) };
        if thirds.energy() > SILENCE { thirds } else { Self::default() }
    }

    pub fn of_channels([left, right]: &[Vec<Complex32>; 2], bin_hz: f64) -> Self {
        Self::of(left.len(), bin_hz, |k| {
            [left[k] + right[k], left[k] - right[k]].map(|bin| (0.25 * bin.norm_sqr()).into())
        })
    }

    pub fn total(&self) -> Energies {
        self.bands.into_iter().sum()
    }

    pub fn energy(&self) -> f64 {
        self.total().whole()
    }

    /// What the thirds become when one channel is inverted: mid and side change places.
    pub fn inverted(&self) -> Self {
        Self { bands: self.bands.map(|Energies { mid, side }| Energies { mid: side, side: mid }) }
    }

    pub fn octave(&self, octave: usize) -> Energies {
        self.bands[3 * octave..][..3].iter().copied().sum()
    }

    /// The audible octave that loses most.
    pub fn worst_octave(&self) -> Option<Loss> {
        let least = AUDIBLE_SHARE * self.energy();
        let heard =
            (0..OCTAVES).map(|octave| (octave, self.octave(octave))).filter(|it| it.1.whole() > least);
        let ranked = heard.map(|(octave, it)| (Loss { octave, db: it.loss_db() }, it.whole()));
        // Among octaves that lose all, the loudest is the worst.
        ranked.max_by(|a, b| a.0.db.total_cmp(&b.0.db).then(a.1.total_cmp(&b.1))).map(|worst| worst.0)
    }

    /// The numbers of the thirds that would be missed.
    pub fn audible(&self) -> impl Iterator<Item = usize> {
        let least = AUDIBLE_SHARE * self.energy();
        (0..BANDS).filter(move |&band| self.bands[band].whole() > least)
    }

    /// The loss of the audible third that loses most.
    pub fn worst_db(&self) -> f64 {
        self.audible().map(|band| self.bands[band].loss_db()).fold(0.0, f64::max)
    }

    /// The mean loss of the audible thirds.
    pub fn mean_db(&self) -> f64 {
        let sum_db: f64 = self.audible().map(|band| self.bands[band].loss_db()).sum();
        sum_db / self.audible().count().max(1) as f64
    }
}

impl Add for Thirds {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { bands: std::array::from_fn(|band| self.bands[band] + other.bands[band]) }
    }
}

/// What is delivered, by the two measures of its loss. The greater loss counts.
#[derive(Clone, Copy, Default)]
pub struct Delivered {
    /// The sound after Output.
    pub output: Thirds,
    /// The input after Polarity, Align and Mono Repair. Later stages treat its mid as they would a centred sound, so its
    /// loss is the output's against the input: narrowing removes the side, but does not bring back what mono lacks.
    pub source: Thirds,
}

impl Delivered {
    pub fn views(&self) -> [&Thirds; 2] {
        [&self.source, &self.output]
    }

    pub fn is_silent(&self) -> bool {
        self.views().iter().all(|view| view.energy() == 0.0)
    }

    pub fn worst_octave(&self) -> Option<Loss> {
        self.views().into_iter().filter_map(Thirds::worst_octave).max_by(|a, b| a.db.total_cmp(&b.db))
    }

    /// The loss of the audible third that loses most.
    pub fn worst_db(&self) -> f64 {
        self.source.worst_db().max(self.output.worst_db())
    }

    /// For each third, the energies of the output or of the source, whichever loses more there.
    pub fn worse_thirds(&self) -> Thirds {
        let worse = |band: usize| match self.views().map(|view| view.bands[band]) {
            [source, output] if source.loss_db() > output.loss_db() => source,
            [_, output] => output,
        };
        Thirds { bands: std::array::from_fn(worse) }
    }
}

impl Add for Delivered {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { output: self.output + other.output, source: self.source + other.source }
    }
}
