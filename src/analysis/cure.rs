//! A cure: the controls that it sets, and what its trial has shown.

use std::fmt;

use super::loss::{Delivered, MOST_DB};
use super::survey::Survey;
use super::verdict::Verdict;
use crate::dsp::settings::Id;
use crate::dsp::settings::control::Value;
use crate::{Phase, Polarity, Settings};

/// A cure may leave an audible third worse than it was only if that stays under this loss.
pub const HARMLESS_DB: f64 = 5.0;
/// A cure that makes the sound quieter by more than this says so.
const NOTICEABLE_DB: f64 = 2.0;

impl Settings {
    /// Whether Mono Repair is doing all that it can.
    pub(super) fn repairs_fully(&self) -> bool {
        self.phase == Phase::Linear && self.mono_repair_percent == 100.0
    }
}

/// A change of settings that has not been tried yet.
#[derive(Clone)]
pub struct Remedy {
    pub label: String,
    pub settings: Settings,
}

impl Remedy {
    pub fn new(label: &str, settings: Settings) -> Self {
        Self { label: label.to_owned(), settings }
    }

    pub fn repair(settings: Settings) -> Self {
        Self::new("Repair", Settings { mono_repair_percent: 100.0, phase: Phase::Linear, ..settings })
    }

    pub fn guard(settings: Settings) -> Self {
        Self::new("Guard", Settings { guard: true, phase: Phase::Linear, ..settings })
    }

    /// Sets these controls to their defaults.
    pub fn put_back(label: &str, ids: &[Id], settings: Settings) -> Self {
        let defaults: Vec<(Id, f32)> = ids.iter().map(|&id| (id, id.control().default)).collect();
        Self::new(label, settings.with(&defaults))
    }

    /// The remedy that undoes a verdict's cause, if it has one.
    pub fn undoing(verdict: Verdict, now: Settings) -> Option<Self> {
        let inverting = |is_inverted: bool| {
            let polarity = match now.polarity {
                _ if !is_inverted => now.polarity,
                Polarity::Left | Polarity::Right => Polarity::Normal,
                Polarity::Normal => Polarity::Right,
                Polarity::Both => Polarity::Left,
            };
            Settings { polarity, ..now }
        };
        Some(match verdict {
            Verdict::Inverted { is_ours: true } => Self::new("Put it back", inverting(true)),
            Verdict::Inverted { .. } | Verdict::Opposed { .. } => Self::new("Invert", inverting(true)),
            Verdict::Late { found, left, .. } => {
                // The delay is rounded as Align's knob shows it, so that typing the value gives the same.
                let steps_per_ms = if found.delay_ms.abs() < 10.0 { 1000.0 } else { 100.0 };
                let align_ms = ((found.delay_ms * steps_per_ms).round() / steps_per_ms) as f32;
                let label = if found.delay_ms == 0.0 { "Put it back" } else { "Align" };
                Self::new(label, inverting(left.is_inverted).with(&[(Id::Align, align_ms)]))
            }
            Verdict::Drifting { is_inverted, .. } => {
                let label = if is_inverted { "Follow and Invert" } else { "Follow" };
                Self::new(label, Settings { align_follow: true, ..inverting(is_inverted) })
            }
            // Turning the image by 45° puts the channel that sounds in the centre, and 3 dB more give both outputs its level.
            Verdict::OneSided { is_left, .. } => {
                let output_db = ((100.0 * now.output_db + 300.0).round() / 100.0).min(24.0);
                Self::new(
                    "Centre it",
                    Settings { rotate_degrees: if is_left { 45.0 } else { -45.0 }, output_db, ..now },
                )
            }
            _ => return None,
        })
    }

    /// This remedy and another on top of it.
    pub fn and(&self, more: fn(Settings) -> Self) -> Self {
        let more = more(self.settings);
        Self { label: format!("{} and {}", self.label, more.label), settings: more.settings }
    }
}

/// The figure that shows a cure's help best, before and after.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Forecast {
    /// The worst audible third's loss over the passage.
    Passage([f64; 2]),
    /// The loss at the worst moment, if the fault lies in a few places and hardly shows over the passage.
    WorstMoment([f64; 2]),
    /// The share of the energy that cancels, if one part does so under the others.
    Part([f64; 2]),
}

impl Forecast {
    /// The forecast as a button has it, such as "Mono loss 30+ → 3 dB".
    #[cfg(feature = "plugin")]
    fn brief(self) -> String {
        match self {
            Self::Part([before, after]) => {
                format!("Cancelled {:.0} → {:.0} %", 100.0 * before, 100.0 * after)
            }
            Self::Passage([before_db, after_db]) | Self::WorstMoment([before_db, after_db]) => {
                let (over, decimals) =
                    (if before_db >= MOST_DB { "+" } else { "" }, usize::from(before_db < 2.5));
                format!("Mono loss {before_db:.decimals$}{over} → {after_db:.decimals$} dB")
            }
        }
    }
}

impl fmt::Display for Forecast {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (start, [before_db, after_db]) = match *self {
            Self::Passage(losses_db) => ("", losses_db),
            Self::WorstMoment(losses_db) => ("at worst ", losses_db),
            Self::Part([before, after]) => {
                return write!(f, "{:.0} to {:.0} %", 100.0 * before, 100.0 * after);
            }
        };
        let (over, decimals) =
            (if before_db >= MOST_DB { "over " } else { "" }, usize::from(before_db < 2.5));
        write!(f, "{start}{over}{before_db:.decimals$} to {after_db:.decimals$} dB")
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Cure {
    /// What the button says.
    pub label: String,
    pub changes: Vec<(Id, f32)>,
    /// The worst audible third's loss over the passage, before and after.
    pub loss_db: [f64; 2],
    pub forecast: Forecast,
    pub added_latency_ms: f64,
    /// How much louder the cure makes the output in stereo.
    pub level_db: f64,
}

impl Cure {
    /// Works out a cure's figures from the surveys of the passage at the user's `settings`, and at the remedy's.
    pub fn new(
        remedy: &Remedy,
        settings: &Settings,
        [before, after]: [&Survey; 2],
        sample_rate_hz: f64,
    ) -> Self {
        let cure = Self::over(remedy, settings, [before.whole, after.whole], sample_rate_hz);
        let forecast = match cure.loss_db[0] {
            HARMLESS_DB.. => cure.forecast,
            _ if before.loses_a_part() && !before.loses_too_much() => {
                Forecast::Part([before, after].map(Survey::lost_share))
            }
            _ if before.places.is_empty() => cure.forecast,
            _ => Forecast::WorstMoment([before, after].map(|survey| survey.worst_moment_db)),
        };
        Self { forecast, ..cure }
    }

    /// The cure of a span that delivers these `sums` at the user's `settings`, and at the remedy's.
    pub fn over(remedy: &Remedy, settings: &Settings, sums: [Delivered; 2], sample_rate_hz: f64) -> Self {
        let changed = Id::ALL.into_iter().filter(|&id| remedy.settings.number(id) != settings.number(id));
        let [was_frames, is_frames] =
            [settings, &remedy.settings].map(|it| it.phase.latency_frames(sample_rate_hz));
        let (loss_db, [was, is]) =
            (sums.map(|it| it.worst_db()), sums.map(|it| it.output.energy().max(1e-30)));
        Self {
            label: remedy.label.clone(),
            changes: changed.map(|id| (id, remedy.settings.number(id))).collect(),
            loss_db,
            forecast: Forecast::Passage(loss_db),
            added_latency_ms: 1000.0 * is_frames.saturating_sub(was_frames) as f64 / sample_rate_hz,
            level_db: 10.0 * (is / was).log10(),
        }
    }

    pub fn sets(&self, id: Id) -> bool {
        self.changes.iter().any(|change| change.0 == id)
    }

    /// What the cure costs wherever it is applied.
    pub fn side_effects(&self) -> impl Iterator<Item = String> {
        let quieter = (self.level_db < -NOTICEABLE_DB).then(|| format!("{:.0} dB quieter", -self.level_db));
        let is_exported = self.changes.contains(&(Id::ListenOnly, false.to_number()));
        quieter.into_iter().chain(is_exported.then(|| "ends Listen Only".to_owned()))
    }

    /// The forecast and what the cure costs in the plugin, such as "9 to 3 dB, adds 128 ms".
    pub fn terms(&self) -> String {
        self.with_price(self.forecast.to_string())
    }

    /// The terms in fewer words, for a button.
    #[cfg(feature = "plugin")]
    pub fn brief_terms(&self) -> String {
        self.with_price(self.forecast.brief())
    }

    fn with_price(&self, forecast: String) -> String {
        let latency = (self.added_latency_ms > 0.0).then(|| format!("adds {:.0} ms", self.added_latency_ms));
        [forecast].into_iter().chain(latency).chain(self.side_effects()).collect::<Vec<_>>().join(", ")
    }
}

impl fmt::Display for Cure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.label, self.terms())
    }
}
