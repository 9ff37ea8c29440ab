//! Whether the output is safe in mono: as a whole, and in every octave that can be heard.

use std::fmt;

use super::spectrum::{BANDS, frequency_hz};
use crate::dsp::parts::Moments;

/// An octave with less of the energy is not missed.
const AUDIBLE_SHARE: f64 = 0.01;
const CANCELLING: f64 = -0.2;
/// -85 dBFS, where the correlation has no reading either.
const SILENCE: f64 = 6e-9;
/// Long enough to read.
const HOLD_S: f64 = 1.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    NoSignal,
    CancelsAt { frequency_hz: f64 },
    Cancels,
    VeryWide,
    Safe,
    Mono,
}

impl Verdict {
    pub fn is_warning(self) -> bool {
        matches!(self, Self::CancelsAt { .. } | Self::Cancels)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NoSignal => write!(f, "No signal"),
            Self::CancelsAt { frequency_hz } => write!(f, "Cancels at {}", roughly(frequency_hz)),
            Self::Cancels => write!(f, "Cancels in mono"),
            Self::VeryWide => write!(f, "Very wide"),
            Self::Safe => write!(f, "Safe in mono"),
            Self::Mono => write!(f, "Mono"),
        }
    }
}

/// To two digits, with its unit.
pub fn roughly(frequency_hz: f64) -> String {
    let step = 10f64.powf(frequency_hz.log10().floor() - 1.0);
    match (frequency_hz / step).round() * step {
        hz @ ..1000.0 => format!("{hz} Hz"),
        hz => format!("{} kHz", hz / 1000.0),
    }
}

/// Watches the octaves.
#[derive(Default)]
pub struct Judge {
    cancelling_hz: f64,
    /// The warning lasts so much longer, and names the same frequency for so much longer.
    warning_s: f64,
    name_s: f64,
}

impl Judge {
    pub fn hear(&mut self, thirds: &[Moments; BANDS], elapsed_s: f64) {
        self.warning_s -= elapsed_s;
        self.name_s -= elapsed_s;
        if let Some(third) = cancelling_third(thirds) {
            self.warning_s = HOLD_S;
            if self.name_s <= 0.0 {
                (self.cancelling_hz, self.name_s) = (frequency_hz(third as f64 + 0.5), HOLD_S);
            }
        }
    }

    /// Takes the correlation of the whole.
    pub fn verdict(&self, correlation: Option<f32>) -> Verdict {
        match correlation {
            _ if self.warning_s > 0.0 => Verdict::CancelsAt { frequency_hz: self.cancelling_hz },
            None => Verdict::NoSignal,
            Some(..-0.005) => Verdict::Cancels,
            Some(..0.2) => Verdict::VeryWide,
            Some(..0.995) => Verdict::Safe,
            Some(_) => Verdict::Mono,
        }
    }
}

/// Any three thirds in a row are an octave. Of those that cancel, this is the third that loses the most.
fn cancelling_third(thirds: &[Moments; BANDS]) -> Option<usize> {
    let audible = (AUDIBLE_SHARE * thirds.iter().map(Moments::energy).sum::<f64>()).max(SILENCE);
    let cancels = |lowest: &usize| {
        let octave = thirds[*lowest] + thirds[lowest + 1] + thirds[lowest + 2];
        octave.energy() > audible && octave.correlation() < CANCELLING
    };
    let suspects = (0..BANDS - 2).filter(cancels).flat_map(|lowest| lowest..lowest + 3);
    suspects.min_by(|&a, &b| thirds[a].product.total_cmp(&thirds[b].product))
}
