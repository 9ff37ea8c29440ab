//! A *place* is a stretch over which the alarm sounds.

use std::fmt;

use super::alarm::{LONG_TENTHS, Trigger};
use super::loss::Loss;

/// One place that loses more than this makes a whole passage warn. Finished songs often have milder ones.
pub const GRAVE_DB: f64 = 10.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Place {
    pub start_s: f64,
    pub end_s: f64,
    /// The octave that loses most in this place, at its worst moment.
    pub loss: Loss,
}

impl Place {
    /// The place's times, such as "0:08 to 0:16". A place shows as a second long at least.
    pub fn span(&self) -> String {
        format!("{} to {}", clock(self.start_s), clock(self.end_s.max(self.start_s.round() + 1.0)))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} loses {}", self.span(), self.loss)
    }
}

/// The place that loses most, or the first of those that lose alike.
pub fn worst(places: &[Place]) -> Option<&Place> {
    places.iter().rev().max_by(|a, b| a.loss.db.total_cmp(&b.loss.db))
}

/// Whether its places alone make a passage warn: one is grave, or they cover over half of the sound.
pub fn lose_too_much(places: &[Place], sounding_s: f64) -> bool {
    let covered_s: f64 = places.iter().map(|place| place.end_s - place.start_s).sum();
    covered_s > 0.5 * sounding_s || places.iter().any(|place| place.loss.db > GRAVE_DB)
}

/// Writes a time as minutes and seconds, with the hours if there are any. A count-in lies before 0:00.
pub fn clock(time_s: f64) -> String {
    let sign = if time_s.round() < 0.0 { "−" } else { "" };
    match time_s.round().abs() as u64 {
        seconds @ ..3600 => format!("{sign}{}:{:02}", seconds / 60, seconds % 60),
        seconds => format!("{sign}{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60),
    }
}

/// Joins the alarm's triggers into places.
#[derive(Default)]
pub struct Places {
    /// The places so far, each with its first and last tenth.
    found: Vec<([usize; 2], Loss)>,
}

impl Places {
    /// Adds a trigger of the alarm. Triggers that lie closer together than the time for which a warning stands are
    /// one place.
    pub fn add(&mut self, trigger: Trigger) {
        self.join(trigger.tenths, trigger.loss);
    }

    /// Adds the places of the stretch that follows.
    pub fn append(&mut self, later: &Self) {
        later.found.iter().for_each(|&(tenths, loss)| self.join(tenths, loss));
    }

    fn join(&mut self, [first, last]: [usize; 2], loss: Loss) {
        match self.found.last_mut() {
            Some((tenths, worst)) if first <= tenths[1] + LONG_TENTHS => {
                *tenths = [tenths[0].min(first), tenths[1].max(last)];
                *worst = if loss.db > worst.db { loss } else { *worst };
            }
            _ => {
                // The song map has thousands of these lists, most with one place or none.
                self.found.reserve_exact(usize::from(self.found.is_empty()));
                self.found.push(([first, last], loss));
            }
        }
    }

    /// The places in the order of time. `start_s` gives the time at which a tenth begins.
    pub fn list(&self, start_s: impl Fn(usize) -> f64) -> Vec<Place> {
        let place = |&([first, last], loss): &([usize; 2], Loss)| Place {
            start_s: start_s(first),
            end_s: start_s(last + 1),
            loss,
        };
        self.found.iter().map(place).collect()
    }
}
