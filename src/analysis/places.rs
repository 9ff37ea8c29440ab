//! A *place* is a span over which the alarm sounds.

use std::fmt;

use super::alarm::{LONG_TENTHS, Trigger};
use super::loss::Loss;

/// One place that loses more than this makes a whole passage warn. Finished songs often have milder ones.
pub const GRAVE_DB: f64 = 10.0;

/// Sound with under this share of a passage's mean energy, -30 dB, makes no place.
pub const QUIET_SHARE: f64 = 1e-3;
/// Energies within this ratio of each other are at about one level.
const LIKE_LEVELS: f64 = 10.0;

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

/// The places that make a passage warn: the grave ones, or all if they cover over half of the sound.
pub fn too_much(places: &[Place], sounding_s: f64) -> impl Iterator<Item = &Place> {
    let covered_s: f64 = places.iter().map(|place| place.end_s - place.start_s).sum();
    places.iter().filter(move |place| covered_s > 0.5 * sounding_s || place.loss.db > GRAVE_DB)
}

/// Writes a time as minutes and seconds, with the hours if there are any. A count-in lies before 0:00.
pub fn clock(time_s: f64) -> String {
    let sign = if time_s.round() < 0.0 { "−" } else { "" };
    match time_s.round().abs() as u64 {
        seconds @ ..3600 => format!("{sign}{}:{:02}", seconds / 60, seconds % 60),
        seconds => format!("{sign}{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60),
    }
}

/// Triggers of the alarm that follow each other at about one level.
#[derive(Clone, Copy)]
struct Run {
    tenths: [u32; 2],
    loss: Loss,
    energy: f64,
}

/// Joins the alarm's triggers into places.
#[derive(Default)]
pub struct Places {
    /// Runs of unlike levels are kept apart, since what is too quiet shows only when all has been heard.
    runs: Vec<Run>,
}

impl Places {
    pub fn add(&mut self, Trigger { loss, tenths, energy, .. }: Trigger) {
        self.join(Run { tenths: tenths.map(|number| number as u32), loss, energy }, LIKE_LEVELS);
    }

    /// Adds the places of the sound that follows.
    pub fn append(&mut self, later: &Self) {
        later.runs.iter().for_each(|&run| self.join(run, LIKE_LEVELS));
    }

    /// Runs become one if they lie closer together than the time for which a warning stands, and their energies within this
    /// ratio.
    fn join(&mut self, new: Run, ratio: f64) {
        let is_near = |run: &&mut Run| {
            new.tenths[0] <= run.tenths[1] + LONG_TENTHS as u32
                && (new.energy / run.energy).ln().abs() < ratio.ln()
        };
        if let Some(run) = self.runs.last_mut().filter(is_near) {
            run.tenths = [run.tenths[0].min(new.tenths[0]), run.tenths[1].max(new.tenths[1])];
            run.loss = if new.loss.db > run.loss.db { new.loss } else { run.loss };
        } else {
            // The song map has thousands of these lists, most with one run or none.
            self.runs.reserve_exact(usize::from(self.runs.is_empty()));
            self.runs.push(new);
        }
    }

    /// The places of a passage with this mean energy, in the order of time. `start_s` gives the time at which a tenth begins.
    pub fn list(&self, mean_energy: f64, start_s: impl Fn(usize) -> f64) -> Vec<Place> {
        let mut places = Self::default();
        self.runs
            .iter()
            .filter(|run| run.energy > QUIET_SHARE * mean_energy)
            .for_each(|&run| places.join(run, f64::MAX));
        let place = |&Run { tenths: [first, last], loss, .. }: &Run| Place {
            start_s: start_s(first as usize),
            end_s: start_s(last as usize + 1),
            loss,
        };
        places.runs.iter().map(place).collect()
    }
}
