//! What is said of a sound in mono, and the one function that decides it.

use std::fmt;

use super::alignment::Relation;
use super::loss::{Delivered, Loss};
use super::places::{self, Place};
use crate::dsp::settings::Id;
use crate::{Mode, Settings};

/// The channels are alike if the side is this far under the mid. Dither and codecs leave less.
pub const MONO_DB: f64 = -45.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Strictness {
    /// Mild places that cover less than half of the passage are let pass.
    WholeSong,
    /// Any place is a loss that wants a cure.
    AnyPlace,
    /// Places count as in `WholeSong`, but a loss without a cause has already ended, so no cure is tried for it.
    CausesOnly,
}

/// The verdict on a sound that has these places, and is this long without its silences. `found` is what a closer look at the
/// sound has shown: a cause, a part that cancels, or the control that is to blame.
pub fn decide(
    whole: &Delivered,
    places: &[Place],
    sounding_s: f64,
    found: Option<Verdict>,
    settings: &Settings,
    strictness: Strictness,
) -> Verdict {
    let is_too_much =
        strictness == Strictness::AnyPlace || places::too_much(places, sounding_s).next().is_some();
    let settings = settings.delivering();
    match (found, places::worst(places).filter(|_| is_too_much)) {
        (Some(cause), _) if cause.names_a_cause() || matches!(cause, Verdict::OneSided { .. }) => cause,
        (Some(Verdict::Loses { by, .. }), Some(place)) => Verdict::Loses { loss: place.loss, by },
        (_, Some(place)) => Verdict::Loses { loss: place.loss, by: None },
        (Some(part @ Verdict::LosesAPart { .. }), None) => part,
        _ if whole.is_silent() => Verdict::Silent,
        _ if settings.runs(Mode::Widen) && settings.mix_percent * settings.widen_feedback_percent > 0.0 => {
            Verdict::Coloured
        }
        _ if whole.output.total().width_db() < MONO_DB => Verdict::Mono,
        _ => Verdict::Safe,
    }
}

impl Settings {
    /// The settings that reach the export. In Bypass and under Listen Only none do, so a cure starts from the defaults, and
    /// brings nothing into the export that was meant for listening.
    pub(super) fn delivering(&self) -> Self {
        if self.bypass || self.listen_only { Self { phase: self.phase, ..Self::default() } } else { *self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Verdict {
    Silent,
    /// Too little has been heard so far.
    Listening,
    /// The channels are alike.
    Mono,
    /// No octave is lost, or only mildly and in a few places.
    Safe,
    /// The sound is as safe as for `Safe`, but Widen's delay is sounding, which colours the mono sum.
    Coloured,
    /// Only one channel sounds. The other is 40 dB or more under it, or `is_broken` off for a stretch.
    OneSided {
        is_left: bool,
        is_broken: bool,
    },
    /// The side outweighs the mid, and a channel is inverted. The inversion `is_ours` if Polarity has done it.
    Inverted {
        is_ours: bool,
    },
    /// The side outweighs the mid, and the mix may be too wide or inverted.
    Opposed {
        seems_inverted: bool,
    },
    /// One channel is late. `found` is how the input's channels stand, and `left` is what Polarity and Align leave of
    /// that. The delay `is_faint` if no match stands out, and it is only the one that loses least.
    Late {
        found: Relation,
        left: Relation,
        is_faint: bool,
    },
    /// The delay between the channels moves, between these ends. Positive is a late right channel.
    Drifting {
        range_ms: [f64; 2],
        is_inverted: bool,
    },
    /// An octave is lost: in the input, or else `by` one of our controls.
    Loses {
        loss: Loss,
        by: Option<Id>,
    },
    /// No octave is lost for long, but this share of the energy cancels among the rest.
    LosesAPart {
        share: f64,
    },
}

impl Verdict {
    /// Whether the editor warns of this verdict. It does not for one side alone, since a track may be panned there on
    /// purpose; the command does warn of a file that is.
    pub fn is_warning(self) -> bool {
        self.names_a_cause() || matches!(self, Self::Loses { .. } | Self::LosesAPart { .. })
    }

    /// Whether two verdicts differ at most in figures that change from one look to the next.
    pub fn is_same_fault(self, other: Self) -> bool {
        match (self, other) {
            (Self::Late { left, .. }, Self::Late { left: other, .. }) => left.is_like(other),
            (Self::OneSided { is_left, .. }, Self::OneSided { is_left: other, .. }) => is_left == other,
            _ => std::mem::discriminant(&self) == std::mem::discriminant(&other),
        }
    }

    /// Whether a song with this verdict needs attention.
    pub fn needs_attention(self) -> bool {
        self.is_warning() || matches!(self, Self::OneSided { .. })
    }

    /// Whether this verdict says what is wrong with a channel.
    pub fn names_a_cause(self) -> bool {
        matches!(
            self,
            Self::Inverted { .. }
                | Self::Opposed { .. }
                | Self::Late { .. }
                | Self::Drifting { .. }
                | Self::OneSided { is_broken: true, .. }
        )
    }
}

pub fn is_past_align(delay_ms: f64) -> bool {
    // A delay that reads as the end of the range is within it.
    delay_ms.abs() >= f64::from(Id::Align.control().max) + 0.005
}

/// The name by which a sentence blames one of our controls.
pub fn culprit_name(id: Id) -> &'static str {
    if id == Id::Mode { "Widen" } else { id.control().name }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Silent => write!(f, "No signal"),
            Self::Listening => write!(f, "Listening…"),
            Self::Mono => write!(f, "Mono"),
            Self::Safe => write!(f, "No band is lost in mono"),
            Self::Coloured => write!(f, "Widen colours the mono sum"),
            Self::OneSided { is_left, .. } => {
                write!(f, "Only the {} sounds", if is_left { "left" } else { "right" })
            }
            Self::Inverted { is_ours: false } => write!(f, "One channel is inverted"),
            Self::Inverted { is_ours: true } => write!(f, "Polarity makes the channels cancel"),
            Self::Opposed { .. } => write!(f, "Channels cancel: too wide, or inverted"),
            Self::Late { found, left, is_faint } => {
                let (channel, size_ms) =
                    (if left.delay_ms > 0.0 { "Right" } else { "Left" }, left.delay_ms.abs());
                if found.delay_ms == 0.0 {
                    write!(f, "Align makes the {} {size_ms:.2} ms late", channel.to_lowercase())?;
                } else {
                    write!(f, "{channel} {} {size_ms:.2} ms late", if is_faint { "seems" } else { "is" })?;
                }
                match (left.is_inverted, is_past_align(found.delay_ms)) {
                    (true, true) => write!(f, " and inverted, past Align's range"),
                    (false, true) => write!(f, ", past Align's range"),
                    (true, false) => write!(f, ", and inverted"),
                    (false, false) => Ok(()),
                }
            }
            Self::Drifting { range_ms, is_inverted } => {
                let [from, to] =
                    range_ms.map(|ms| format!("{ms:.2}").replace("-0.00", "0.00").replace('-', "−"));
                write!(
                    f,
                    "The delay moves between {from} and {to} ms{}",
                    if is_inverted { ", and is inverted" } else { "" }
                )
            }
            Self::LosesAPart { share } => write!(f, "A part cancels: {:.0} % of the sound", 100.0 * share),
            Self::Loses { loss, by: None } => write!(f, "Loses {loss}"),
            Self::Loses { loss, by: Some(id) } => write!(f, "{} loses {loss}", culprit_name(id)),
        }
    }
}
