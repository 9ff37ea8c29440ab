//! Thirds in 63 bytes, so that hours of them can be kept.

use std::sync::LazyLock;

use super::bands::THIRDS;
use super::loss::{Energies, Thirds};
use crate::dsp::parts::Moments;

/// The step of a packed level. 255 steps reach 64 dB under the loudest, which is past any loss that is reported.
const STEP_DB: f64 = 0.25;
/// The level at which the scale of [`Packed::loudest`] begins. It lies under silence.
const LOWEST_DB: f64 = -110.0;
const BALANCE_STEP_DB: f64 = 0.4;

#[derive(Clone, Copy)]
pub struct Packed {
    /// The level of the loudest mid or side, in whole decibels over [`LOWEST_DB`]. It is 0 in silence.
    loudest: u8,
    correlation: i8,
    balance: i8,
    /// How many steps each third's mid and side are under the loudest. The last step stands for nothing.
    steps: [[u8; 2]; THIRDS],
}

impl Packed {
    pub const SILENCE: Self = Self { loudest: 0, correlation: 0, balance: 0, steps: [[u8::MAX; 2]; THIRDS] };

    pub fn new(thirds: &Thirds) -> Self {
        let most = thirds.bands.iter().fold(0.0, |most, band| band.mid.max(band.side).max(most));
        if most == 0.0 {
            return Self::SILENCE;
        }
        let level_db = |energy: f64| 10.0 * energy.log10() - LOWEST_DB;
        let loudest = level_db(most).ceil() as u8;
        let steps = |energy: f64| ((f64::from(loudest) - level_db(energy)) / STEP_DB).round() as u8;
        Self {
            loudest,
            correlation: (127.0 * thirds.channels.correlation()).round() as i8,
            balance: (thirds.balance_db() / BALANCE_STEP_DB).round() as i8,
            steps: thirds.bands.map(|band| [band.mid, band.side].map(steps)),
        }
    }

    pub fn is_silent(&self) -> bool {
        self.loudest == 0
    }

    pub fn loudest_db(&self) -> f64 {
        f64::from(self.loudest) + LOWEST_DB
    }

    pub fn thirds(&self) -> Thirds {
        static SHARES: LazyLock<[f64; 256]> = LazyLock::new(|| {
            std::array::from_fn(|steps| f64::from(steps < 255) * 10f64.powf(-0.1 * STEP_DB * steps as f64))
        });
        let (shares, loudest) = (&*SHARES, 10f64.powf(0.1 * self.loudest_db()));
        let bands = self.steps.map(|steps| {
            let [mid, side] = steps.map(|steps| loudest * shares[usize::from(steps)]);
            Energies { mid, side }
        });
        let (both, ratio) = (
            2.0 * bands.into_iter().sum::<Energies>().whole(),
            10f64.powf(0.1 * BALANCE_STEP_DB * f64::from(self.balance)),
        );
        let (left, right) = (both * ratio / (1.0 + ratio), both / (1.0 + ratio));
        let product = f64::from(self.correlation) / 127.0 * (left * right).sqrt();
        Thirds { bands, channels: Moments { left, right, product } }
    }
}
