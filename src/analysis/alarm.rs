//! Decides, hop by hop, whether an octave is being lost in mono. Silence does not count as time here.

use std::collections::VecDeque;

use super::loss::{Delivered, Energies, Loss, OCTAVES, Thirds};
use crate::dsp::parts::MovingSum;

/// The alarm sounds when an audible octave has lost more than this over the long window.
pub const LIMIT_DB: f64 = 6.0;
/// The long window, three seconds. Finished music often loses more than the limit for a note or two.
pub const LONG_HOPS: usize = 30;
/// Less sound than this is not judged by [`LIMIT_DB`], unless no more will come.
pub const FEWEST_HOPS: usize = 12;
/// The short window, 0.6 s. It catches gross cancelling early: octaves that lose over [`GROSS_DB`] and together
/// hold [`GROSS_SHARE`] of the energy.
pub const SHORT_HOPS: usize = 6;
const GROSS_SHARE: f64 = 0.2;
pub const GROSS_DB: f64 = 14.0;

/// Why the alarm sounds.
#[derive(Clone, Copy)]
pub struct Trigger {
    pub loss: Loss,
    /// The numbers of the first and the last hop in the window that lose this octave by themselves. The window
    /// reaches back across silence, but these do not reach across more than the window's own length.
    pub hops: [usize; 2],
    /// Whether the source has the loss already. If not, our own settings make it.
    pub is_in_source: bool,
}

pub struct Alarm {
    /// The hops of the long window, each with its number.
    hops: VecDeque<(usize, Delivered)>,
    short: MovingSum<Delivered>,
    long: MovingSum<Delivered>,
}

impl Default for Alarm {
    fn default() -> Self {
        Self { hops: VecDeque::new(), short: MovingSum::new(SHORT_HOPS), long: MovingSum::new(LONG_HOPS) }
    }
}

impl Alarm {
    /// Takes a hop that is not silent.
    pub fn hear(&mut self, number: usize, hop: Delivered) {
        if self.hops.len() == LONG_HOPS {
            self.hops.pop_front();
        }
        self.hops.push_back((number, hop));
        self.short.push(hop);
        self.long.push(hop);
    }

    /// How many hops the long window holds.
    pub fn hops(&self) -> usize {
        self.hops.len()
    }

    pub fn long_window(&self) -> Delivered {
        self.long.sum()
    }

    pub fn trigger(&self) -> Option<Trigger> {
        let is_gross = |view: &Thirds| {
            let lost =
                (0..OCTAVES).map(|octave| view.octave(octave)).filter(|octave| octave.loss_db() > GROSS_DB);
            self.hops() >= SHORT_HOPS && lost.sum::<Energies>().whole() > GROSS_SHARE * view.energy()
        };
        let gross =
            self.over(&self.short, GROSS_DB).filter(|_| self.short.sum().views().into_iter().any(is_gross));
        self.lasting().filter(|_| self.hops() >= FEWEST_HOPS).or(gross)
    }

    /// Judges the long window, however little it holds.
    pub fn lasting(&self) -> Option<Trigger> {
        self.over(&self.long, LIMIT_DB)
    }

    fn over(&self, window: &MovingSum<Delivered>, limit_db: f64) -> Option<Trigger> {
        let sum = window.sum();
        let loss = sum.worst_octave().filter(|loss| loss.db > limit_db)?;
        let loses = |hop: &&(usize, Delivered)| {
            hop.1.views().into_iter().zip(sum.views()).any(|(now, all)| {
                let (now, mean) =
                    (now.octave(loss.octave), all.octave(loss.octave).whole() / window.count() as f64);
                now.loss_db() > LIMIT_DB && now.whole() > 0.1 * mean
            })
        };
        let mut losing = self.hops.iter().skip(self.hops() - window.count()).filter(loses).map(|hop| hop.0);
        let last = losing.next_back()?;
        let first = losing.rfold(last, |first, hop| if first <= hop + LONG_HOPS { hop } else { first });
        // A source whose own loss is near the limit gets the blame, since any widening takes it over.
        let is_in_source = sum.source.octave(loss.octave).loss_db() > LIMIT_DB.min(loss.db - 1.0);
        Some(Trigger { loss, hops: [first, last], is_in_source })
    }
}
