//! What the plugin says of the output in mono, and what would cure it.

use std::fmt;

use super::alignment::Relation;
use super::loss::MOST_DB;
use crate::dsp::control::Value;
use crate::dsp::settings::Id;
use crate::{Phase, Polarity, Settings};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Culprit {
    Input,
    Settings,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Inverted,
    /// How the input's channels stand, and what Polarity and Align leave of that.
    Late {
        found: Relation,
        left: Relation,
    },
    Loses {
        loss_db: f64,
        frequency_hz: f64,
        culprit: Culprit,
    },
    Coloured,
    NoSignal,
    Listening,
    VeryWide,
    Safe,
    Mono,
}

pub struct Cure {
    /// What the button says.
    pub label: &'static str,
    pub changes: Vec<(Id, f32)>,
}

impl Verdict {
    pub fn is_warning(self) -> bool {
        matches!(self, Self::Inverted | Self::Late { .. } | Self::Loses { .. })
    }

    /// None if all that could help is on already.
    pub fn cure(self, settings: &Settings) -> Option<Cure> {
        let is_inverting = Relation::undone_by(settings).is_inverted;
        let invert =
            (Id::Polarity, if is_inverting { Polarity::Normal } else { Polarity::Right }.to_number());
        let linear = (Id::Phase, Phase::Linear.to_number());
        let guard = Cure { label: "Guard it", changes: vec![(Id::Guard, 1.0), linear] };
        let cures = match self {
            Self::Inverted => vec![Cure { label: "Invert it", changes: vec![invert] }],
            Self::Late { found, left } => {
                let align = (Id::Align, found.delay_ms as f32);
                let changes = if left.is_inverted { vec![align, invert] } else { vec![align] };
                vec![Cure { label: "Align it", changes }]
            }
            Self::Loses { culprit: Culprit::Input, .. } => {
                vec![Cure { label: "Repair it", changes: vec![(Id::MonoRepair, 100.0), linear] }, guard]
            }
            Self::Loses { culprit: Culprit::Settings, .. } => vec![guard],
            _ => vec![],
        };
        let is_new = |cure: &Cure| cure.changes.iter().any(|&(id, number)| settings.number(id) != number);
        cures.into_iter().find(is_new).filter(|_| !settings.bypass)
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Inverted => write!(f, "One channel is inverted"),
            Self::Late { left, .. } => {
                let channel = if left.delay_ms > 0.0 { "Right" } else { "Left" };
                let more = if left.is_inverted { ", and inverted" } else { "" };
                write!(f, "{channel} is {:.2} ms late{more}", left.delay_ms.abs())
            }
            Self::Loses { loss_db, frequency_hz, .. } => {
                let over = if loss_db >= MOST_DB { "over " } else { "" };
                write!(f, "Loses {over}{loss_db:.0} dB at {}", roughly(frequency_hz))
            }
            Self::Coloured => write!(f, "Widen colours the mono sum"),
            Self::NoSignal => write!(f, "No signal"),
            Self::Listening => write!(f, "Listening…"),
            Self::VeryWide => write!(f, "Very wide"),
            Self::Safe => write!(f, "Safe in mono"),
            Self::Mono => write!(f, "Mono"),
        }
    }
}

/// To two digits, or as the octave at 125 Hz is known, with its unit.
pub fn roughly(frequency_hz: f64) -> String {
    let step = 10f64.powf(frequency_hz.log10().floor() - 1.0);
    match (frequency_hz / step).round() * step {
        _ if frequency_hz == 125.0 => "125 Hz".to_owned(),
        hz @ ..1000.0 => format!("{hz} Hz"),
        hz => format!("{} kHz", hz / 1000.0),
    }
}
