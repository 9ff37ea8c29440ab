//! Plays a passage through an engine, and measures what is delivered.

mod batch;
mod run;

pub use batch::Job;
use run::Run;

use super::alignment::Alignment;
use super::band_analyser::TENTH_S;
use super::inversion::InversionEvidence;
use super::loss::Delivered;
use super::map::Map;
use super::places::{self, Place};
use super::timeline::Timeline;
use crate::{RoomResponse, Settings, UnsupportedSampleRate};

/// A part is lost if this share of the energy cancels, over at least this much sound. Unrelated channels have 3 % by chance,
/// and an opposed voice that is 6 dB under a mix about 17.
const LOST_PART_SHARE: f64 = 0.13;
const LOST_PART_S: f64 = 8.0;

/// Sound that can be played more than once, the same each time.
pub trait Passage {
    type Error: From<UnsupportedSampleRate>;

    fn sample_rate_hz(&self) -> f64;

    /// The response that Measured Room plays the sound through.
    fn response(&self) -> Option<&RoomResponse> {
        None
    }

    /// What sees to it that a job is done: at once, or on another core.
    fn starter(&self) -> fn(Job) {
        |job| job()
    }

    /// Hands over all of the sound, as blocks of left and right.
    fn play(&mut self, take: &mut dyn FnMut(&[f32], &[f32])) -> Result<(), Self::Error>;
}

/// The measurements that say why a sound cancels. The trial of a cure needs none of them.
pub struct Evidence {
    pub alignment: Alignment,
    pub inversion: InversionEvidence,
}

/// What a passage delivers at some settings.
#[derive(Default)]
pub struct Survey {
    pub seconds: f64,
    pub whole: Delivered,
    pub places: Vec<Place>,
    /// The most that an audible octave loses over three seconds, or in a place.
    pub worst_moment_db: f64,
    pub map: Map,
    pub timeline: Timeline,
    /// What was delivered in the last three seconds of sound.
    pub end: Delivered,
    /// How long the passage is without its silences.
    pub sounding_s: f64,
    /// For how much of the sounding time the source's side outweighs its mid.
    pub opposed_s: f64,
    /// The source's energy in the bins that lose over 10 dB, while the alarm is silent.
    lost_energy: f64,
    /// How long the alarm sounds for a loss that our settings make, and for one that the source has.
    pub alarm_s: [f64; 2],
}

impl Survey {
    /// Surveys the passage at these settings, and gathers the evidence of a cause.
    pub fn with_evidence<P: Passage>(
        passage: &mut P,
        settings: &Settings,
    ) -> Result<(Self, Evidence), P::Error> {
        let mut run = Run::new(passage, &[*settings], true)?;
        passage.play(&mut |left, right| run.play(left, right))?;
        let (mut surveys, evidence) = run.finish();
        Ok((surveys.remove(0), evidence.expect("the run was asked for it")))
    }

    /// Surveys the passage at each of these settings, and plays it only once for all.
    pub fn each<P: Passage>(passage: &mut P, all: &[Settings]) -> Result<Vec<Self>, P::Error> {
        if all.is_empty() {
            return Ok(Vec::new());
        }
        let mut run = Run::new(passage, all, false)?;
        passage.play(&mut |left, right| run.play(left, right))?;
        Ok(run.finish().0)
    }

    pub fn worst_place(&self) -> Option<&Place> {
        places::worst(&self.places)
    }

    pub fn loses_too_much(&self) -> bool {
        places::too_much(&self.places, self.sounding_s).next().is_some()
    }

    pub fn is_still_losing(&self) -> bool {
        self.loses_too_much() || self.loses_a_part()
    }

    /// Where the change to `after` does harm, within a span or anywhere.
    pub fn harm(&self, after: &Self, span_s: Option<[f64; 2]>) -> Vec<[f64; 2]> {
        self.timeline.harm(&after.timeline, span_s, self.mean_energy())
    }

    /// The mean energy of the tenths that sound, which stands for the passage's level.
    pub fn mean_energy(&self) -> f64 {
        self.whole.energy() * TENTH_S / self.sounding_s.max(TENTH_S)
    }

    /// The share of the source's energy that cancels bin by bin and moment by moment, unseen by the alarm.
    pub fn lost_share(&self) -> f64 {
        self.lost_energy / self.whole.source.energy().max(1e-30)
    }

    /// Whether one part cancels under the others, which may leave every band looking safe.
    pub fn loses_a_part(&self) -> bool {
        self.sounding_s >= LOST_PART_S && self.lost_share() > LOST_PART_SHARE
    }

    /// Whether it is mostly our own effects that sound the alarm.
    pub fn is_our_loss(&self) -> bool {
        self.alarm_s[0] > self.alarm_s[1]
    }
}
