//! A headphone correction as plain numbers: a gain and a row of filters for each channel.

use std::f64::consts::{LN_2, TAU};

use crate::dsp::parts::{Biquad, db_to_gain};

/// The most filters that a file may list for one channel.
pub const MOST_FILTERS: usize = 64;
/// A profile knows no sample rate, so it is checked at each of these rates.
pub const COMMON_RATES_HZ: [f64; 4] = [44_100.0, 48_000.0, 96_000.0, 192_000.0];
/// The lower standard rates, as of a headset. They leave out a GraphicEQ's highest filters, and widen the next ones.
pub const LOW_RATES_HZ: [f64; 7] = [8_000.0, 11_025.0, 12_000.0, 16_000.0, 22_050.0, 24_000.0, 32_000.0];

/// The kinds of filter. Those up to the all-pass are from Robert Bristow-Johnson's Audio EQ Cookbook.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Peak,
    LowShelf,
    HighShelf,
    LowPass,
    HighPass,
    BandPass,
    Notch,
    AllPass,
    FirstOrderLowPass,
    FirstOrderHighPass,
    /// Siegfried Linkwitz's transform, which moves the resonance that the section's centre and Q describe to this
    /// one.
    LinkwitzTransform {
        target_hz: f64,
        target_q: f64,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Breadth {
    Q(f64),
    Octaves(f64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Section {
    pub kind: Kind,
    pub centre_hz: f64,
    pub gain_db: f64,
    pub breadth: Breadth,
}

impl Section {
    /// The section as a filter. It is none if the section lies at or above Nyquist.
    pub fn biquad(&self, sample_rate_hz: f64) -> Option<Biquad> {
        let share = Some(self.centre_hz / sample_rate_hz).filter(|share| *share < 0.5)?;
        let damping = match self.breadth {
            Breadth::Q(q) => 1.0 / q,
            // Close to Nyquist the Cookbook's formula grows without bound.
            Breadth::Octaves(octaves) => {
                (2.0 * (0.5 * LN_2 * octaves * TAU * share / (TAU * share).sin()).sinh()).min(1e4)
            }
        };
        let (a, tuning) = (db_to_gain(self.gain_db / 2.0), Biquad::tuning_at(share));
        let (tuning, damping, [low, band, high]) = match self.kind {
            Kind::Peak => (tuning, damping / a, [1.0, a * a, 1.0]),
            Kind::LowShelf => (tuning / a.sqrt(), damping, [a * a, a, 1.0]),
            Kind::HighShelf => (tuning * a.sqrt(), damping, [1.0, a, a * a]),
            Kind::LowPass => (tuning, damping, [1.0, 0.0, 0.0]),
            Kind::HighPass => (tuning, damping, [0.0, 0.0, 1.0]),
            Kind::BandPass => (tuning, damping, [0.0, 1.0, 0.0]),
            Kind::Notch => (tuning, damping, [1.0, 0.0, 1.0]),
            Kind::AllPass => (tuning, damping, [1.0, -1.0, 1.0]),
            // A first-order filter is a double pole, of which a zero cancels one.
            Kind::FirstOrderLowPass => (tuning, 2.0, [1.0, 0.5, 0.0]),
            Kind::FirstOrderHighPass => (tuning, 2.0, [0.0, 0.5, 1.0]),
            Kind::LinkwitzTransform { target_hz, target_q } => {
                let target =
                    Biquad::tuning_at(Some(target_hz / sample_rate_hz).filter(|share| *share < 0.5)?);
                let ratio = tuning / target;
                (target, 1.0 / target_q, [ratio * ratio, ratio * damping * target_q, 1.0])
            }
        };
        Some(Biquad { tuning, damping, low, band, high })
    }

    pub fn gain_db_at(&self, frequency_hz: f64, sample_rate_hz: f64) -> f64 {
        let tuning = Biquad::tuning_at((frequency_hz / sample_rate_hz).min(0.5));
        self.biquad(sample_rate_hz).map_or(0.0, |biquad| 20.0 * biquad.gain_at(tuning).log10())
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Channel {
    pub preamp_db: f64,
    pub sections: Vec<Section>,
    /// The change of level that keeps a GraphicEQ from boosting at each of [`LOW_RATES_HZ`].
    pub trims_db: [f64; LOW_RATES_HZ.len()],
}

impl Channel {
    pub fn level_db(&self, sample_rate_hz: f64) -> f64 {
        let trim_db =
            LOW_RATES_HZ.iter().position(|&hz| hz == sample_rate_hz).map_or(0.0, |i| self.trims_db[i]);
        self.preamp_db + trim_db
    }
}

/// How well the filters follow a GraphicEQ's curve.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Closeness {
    /// The RMS error over log frequency from 20 Hz to 10 kHz, at the worst of the common sample rates.
    pub error_db: f64,
    /// A cut was too steep or too deep for the filters, and they follow a gentler one.
    pub is_eased: bool,
}

impl Closeness {
    /// Whether the fit is so rough that the user should be warned.
    #[cfg(feature = "plugin")]
    pub fn is_rough(self) -> bool {
        self.is_eased || self.error_db > 0.5
    }
}

/// A correction for one pair of headphones. The default changes nothing.
///
/// ```
/// let profile = stereofx::EqProfile::parse("Preamp: -6 dB\nFilter 1: ON PK Fc 3100 Hz Gain 2 dB Q 1.41")?;
/// assert!((profile.response_db(3100.0, 48_000.0)[0] + 4.0).abs() < 1e-9);
/// # Ok::<(), stereofx::EqError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct EqProfile {
    pub(super) channels: [Channel; 2],
    /// How well the filters follow the file's GraphicEQ. It is none unless the file has one.
    pub(crate) closeness: Option<Closeness>,
}

impl EqProfile {
    /// The gain of the left and the right channel at one frequency.
    pub fn response_db(&self, frequency_hz: f64, sample_rate_hz: f64) -> [f64; 2] {
        self.channels.each_ref().map(|channel| {
            let sections = channel.sections.iter();
            channel.level_db(sample_rate_hz)
                + sections.map(|section| section.gain_db_at(frequency_hz, sample_rate_hz)).sum::<f64>()
        })
    }
}
