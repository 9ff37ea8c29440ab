//! What mono loses in each third of an octave: `10·log10((M + S)/M)`, with M and S the energies of mid and side.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, Range};

use super::bands::{THIRDS, frequency_hz, nominal_hz, roughly, sum_between};
use crate::dsp::parts::Moments;
use crate::{Mode, Settings};

/// A third or an octave with a smaller share of the energy than this is not missed in mono.
pub const AUDIBLE_SHARE: f64 = 0.01;
pub const OCTAVES: usize = THIRDS / 3;
/// The greatest loss that is reported. Opposed channels lose without end, and read as this.
pub const MOST_DB: f64 = 30.0;
/// Sound under this mean square, -85 dBFS, is silence. The correlation has no reading there either.
const SILENCE: f64 = 3e-9;
/// One channel with less than this share of the other's energy, -40 dB and a margin, is dead. The margin is for the
/// rumble that the analyser leaves out, and that a meter of the whole band would count.
const DEAD_SHARE: f64 = 1.6e-4;

pub fn is_one_sided(Moments { left, right, .. }: Moments) -> bool {
    left.min(right) < DEAD_SHARE * left.max(right)
}

#[derive(Clone, Copy, Default)]
pub struct Energies {
    pub mid: f64,
    pub side: f64,
}

impl Energies {
    pub fn of(moments: Moments) -> Self {
        let [mid, side] = moments.mid_and_side().map(|energy| 0.25 * energy.max(0.0));
        Self { mid, side }
    }

    pub fn whole(self) -> f64 {
        self.mid + self.side
    }

    pub fn loss_db(self) -> f64 {
        (10.0 * self.loss().log10()).min(MOST_DB)
    }

    /// The whole energy over the mid's.
    fn loss(self) -> f64 {
        1.0 + self.side / self.mid.max(1e-30)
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
    pub bands: [Energies; THIRDS],
    /// Left and right, over all of the thirds.
    pub channels: Moments,
}

impl Thirds {
    /// Sums the `moments` of so many bins into thirds. Silence gives zeros.
    pub fn of(bins: usize, bin_hz: f64, moments: impl Fn(Range<usize>) -> Moments) -> Self {
        let bands: [Moments; THIRDS] =
            std::array::from_fn(|band| sum_between([band as f64, band as f64 + 1.0], bin_hz, bins, &moments));
        let thirds = Self {
            bands: bands.map(Energies::of),
            channels: bands.into_iter().fold(Moments::default(), Add::add),
        };
        if thirds.energy() > SILENCE { thirds } else { Self::default() }
    }

    /// The correlation of left and right. A single channel has 0.
    pub fn correlation(&self) -> f64 {
        if is_one_sided(self.channels) { 0.0 } else { self.channels.correlation() }
    }

    /// The left's level over the right's.
    pub fn balance_db(&self) -> f64 {
        10.0 * (self.channels.left.max(1e-30) / self.channels.right.max(1e-30)).log10()
    }

    pub fn total(&self) -> Energies {
        self.bands.into_iter().sum()
    }

    pub fn energy(&self) -> f64 {
        self.total().whole()
    }

    /// What the thirds become when one channel is inverted: mid and side change places.
    pub fn inverted(&self) -> Self {
        let bands = self.bands.map(|Energies { mid, side }| Energies { mid: side, side: mid });
        Self { bands, channels: Moments { product: -self.channels.product, ..self.channels } }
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
        (0..THIRDS).filter(move |&band| self.bands[band].whole() > least)
    }

    /// The audible third that loses most: its number, and its loss.
    pub fn worst_third(&self) -> (usize, f64) {
        self.audible()
            .map(|band| (band, self.bands[band].loss_db()))
            .fold((0, 0.0), |a, b| if b.1 > a.1 { b } else { a })
    }

    pub fn worst_db(&self) -> f64 {
        self.worst_third().1
    }

    /// How much quieter the sound is in mono.
    pub fn mono_lu(&self) -> f64 {
        self.k_weighted().loss_db()
    }

    /// The energies by the K-weighting of ITU-R BS.1770: a shelf, and a high-pass.
    pub fn k_weighted(&self) -> Energies {
        let weighted = self.bands.iter().zip(0..).map(|(Energies { mid, side }, band)| {
            let [shelf, low] =
                [1681.97, 38.135].map(|corner_hz| (frequency_hz(f64::from(band) + 0.5) / corner_hz).powi(2));
            let weight = (1.0 + 2.512 * shelf * shelf) / (1.0 + shelf * shelf) * (low / (1.0 + low)).powi(2);
            Energies { mid: weight * mid, side: weight * side }
        });
        weighted.sum()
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
        Self {
            bands: std::array::from_fn(|band| self.bands[band] + other.bands[band]),
            channels: self.channels + other.channels,
        }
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
    /// Rotate or Balance moves some of the side into the mono sum, which then lacks less than the source's does. So the
    /// source counts only for the blame.
    is_turned: bool,
}

impl Delivered {
    pub fn new(source: Thirds, output: Thirds, settings: &Settings) -> Self {
        let Settings { width_percent, width_low_percent, width_mid_percent, width_high_percent, .. } =
            *settings;
        let narrowest =
            width_low_percent.min(width_mid_percent).min(width_high_percent) * width_percent / 100.0;
        let narrowest = narrowest * settings.attack_width_percent.min(settings.sustain_width_percent) / 100.0;
        let runs_width = settings.runs(Mode::Width);
        // No side is left to turn if a stage before has narrowed it away.
        let narrows =
            settings.bass_mono || settings.runs(Mode::Headphones) || (runs_width && narrowest < 100.0);
        let turns = settings.balance_percent != 0.0 || (runs_width && settings.rotate_degrees != 0.0);
        Self { source, output, is_turned: turns && !narrows }
    }

    pub fn of_views([source, output]: [Thirds; 2]) -> Self {
        Self { source, output, is_turned: false }
    }

    pub fn views(&self) -> [&Thirds; 2] {
        [if self.is_turned { &self.output } else { &self.source }, &self.output]
    }

    pub fn energy(&self) -> f64 {
        self.views()[0].energy().max(self.output.energy())
    }

    pub fn is_silent(&self) -> bool {
        self.energy() == 0.0
    }

    pub fn worst_octave(&self) -> Option<Loss> {
        self.views().into_iter().filter_map(Thirds::worst_octave).max_by(|a, b| a.db.total_cmp(&b.db))
    }

    /// The loss of the audible third that loses most.
    pub fn worst_db(&self) -> f64 {
        self.views().into_iter().map(Thirds::worst_db).fold(0.0, f64::max)
    }

    /// For each third, the energies of the output or of the source, whichever loses more there.
    pub fn worse_thirds(&self) -> Thirds {
        let worse = |band: usize| match self.views().map(|view| view.bands[band]) {
            [source, output] if source.loss() > output.loss() => source,
            [_, output] => output,
        };
        Thirds { bands: std::array::from_fn(worse), channels: self.output.channels }
    }
}

impl Add for Delivered {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            output: self.output + other.output,
            source: self.source + other.source,
            is_turned: self.is_turned || other.is_turned,
        }
    }
}
