//! A *stretch* is a span with one fault: a channel that is late, inverted, drifting or dead, or else a place with no cause.
//!
//! `segments` divides a passage by how its channels match, `border` finds the frame at which each segment ends, `faults` decides
//! which are faults, `mend` cures each of those by itself, and `mending` tries that.

mod border;
pub mod faults;
mod mend;
pub mod mending;
pub mod segments;

use std::fmt;

pub use mend::{Mended, Mender, Mends};

use super::cure::Cure;
use super::places::{Place, clock};
use super::verdict::Verdict;

#[derive(Clone, Debug, PartialEq)]
pub struct Stretch {
    pub span_s: [f64; 2],
    pub verdict: Verdict,
    /// The worst audible third's loss over the stretch.
    pub loss_db: f64,
    /// The cures of this stretch alone. `fix` applies the first.
    pub cures: Vec<Cure>,
}

impl Stretch {
    /// Its times, such as "0:15.20 to 0:27.95".
    pub fn span(&self) -> String {
        let [start, end] = self.span_s.map(|time_s| {
            let hundredths = (100.0 * time_s.abs()).round();
            let sign = if time_s < -0.005 { "−" } else { "" };
            format!("{sign}{}.{:02}", clock((hundredths / 100.0).floor()), hundredths % 100.0)
        });
        format!("{start} to {end}")
    }

    /// Whether a place lies within this stretch, as far as its ends are exact.
    pub fn covers(&self, place: &Place) -> bool {
        place.start_s > self.span_s[0] - 1.0 && place.end_s < self.span_s[1] + 1.0
    }

    /// Its verdict, to follow a colon.
    pub fn finding(&self) -> String {
        let mut sentence = self.verdict.to_string();
        // A control's name keeps its capital.
        if !["Align", "Polarity"].iter().any(|name| sentence.starts_with(name)) {
            sentence[..1].make_ascii_lowercase();
        }
        sentence
    }
}

impl fmt::Display for Stretch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.span(), self.finding())
    }
}

/// The stretch that loses most, among those with a cause if there are any.
pub fn worst<'a>(stretches: impl DoubleEndedIterator<Item = &'a Stretch>) -> Option<&'a Stretch> {
    let rank = |it: &Stretch| it.loss_db + if it.verdict.names_a_cause() { 100.0 } else { 0.0 };
    stretches.rev().max_by(|a, b| rank(a).total_cmp(&rank(b)))
}
