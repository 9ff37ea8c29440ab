//! One hop of the song map, packed so that three hours fit in 16 MB.

use std::sync::LazyLock;

use super::clock::Basis;
use crate::analysis::bands::BANDS;
use crate::analysis::loss::{Energies, Thirds};

/// The step of a packed level. 255 steps reach 64 dB under the loudest, which is past any loss that is reported.
const STEP_DB: f64 = 0.25;
/// The level at which the scale of [`Packed::loudest`] begins. It lies under silence.
const LOWEST_DB: f64 = -110.0;

/// Where in the path a hop was measured.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Point {
    Input,
    Output,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub basis: Basis,
    /// The hop's time in the song, in hops. It means something only if the basis is the song's position.
    pub number: i32,
    /// How often the user had changed a control when the hop began.
    pub edition: u32,
    /// What was measured at each [`Point`].
    pub points: [Packed; 2],
}

/// The thirds of a hop, and its correlation.
#[derive(Clone, Copy)]
pub struct Packed {
    /// The level of the loudest mid or side, in whole decibels over [`LOWEST_DB`]. It is 0 in silence.
    loudest: u8,
    correlation: i8,
    /// How many steps each third's mid and side are under the loudest. The last step stands for nothing.
    steps: [[u8; 2]; BANDS],
}

impl Packed {
    pub const SILENCE: Self = Self { loudest: 0, correlation: 0, steps: [[u8::MAX; 2]; BANDS] };

    pub fn new(thirds: &Thirds, correlation: f64) -> Self {
        let most = thirds.bands.iter().fold(0.0, |most, band| band.mid.max(band.side).max(most));
        if most == 0.0 {
            return Self::SILENCE;
        }
        let level_db = |energy: f64| 10.0 * energy.log10() - LOWEST_DB;
        let loudest = level_db(most).ceil() as u8;
        let steps = |energy: f64| ((f64::from(loudest) - level_db(energy)) / STEP_DB).round() as u8;
        Self {
            loudest,
            correlation: (127.0 * correlation).round() as i8,
            steps: thirds.bands.map(|band| [band.mid, band.side].map(steps)),
        }
    }

    pub fn is_silent(&self) -> bool {
        self.loudest == 0
    }

    pub fn loudest_db(&self) -> f64 {
        f64::from(self.loudest) + LOWEST_DB
    }

    pub fn correlation(&self) -> f64 {
        f64::from(self.correlation) / 127.0
    }

    pub fn thirds(&self) -> Thirds {
        static SHARES: LazyLock<[f64; 256]> = LazyLock::new(|| {
            std::array::from_fn(|steps| f64::from(steps < 255) * 10f64.powf(-0.1 * STEP_DB * steps as f64))
        });
        let (shares, loudest) = (&*SHARES, 10f64.powf(0.1 * self.loudest_db()));
        let energies = |steps: [u8; 2]| {
            let [mid, side] = steps.map(|steps| loudest * shares[usize::from(steps)]);
            Energies { mid, side }
        };
        Thirds { bands: self.steps.map(energies) }
    }
}
