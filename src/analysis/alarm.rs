//! Decides, tenth by tenth, whether an octave is being lost in mono. Silence does not count as time here.

use std::collections::VecDeque;

use super::loss::{Delivered, Energies, Loss, OCTAVES, Thirds};
use crate::dsp::parts::MovingSum;

/// The alarm sounds when an audible octave has lost more than this over the long window.
pub const LIMIT_DB: f64 = 6.0;
/// The long window, three seconds. Finished music often loses more than the limit for a note or two.
pub const LONG_TENTHS: usize = 30;
/// Less sound than this is not judged by [`LIMIT_DB`], unless no more will come.
pub const FEWEST_TENTHS: usize = 12;
/// The short window, 0.6 s. It catches gross cancelling early: octaves that lose over [`GROSS_DB`] and together
/// hold [`GROSS_SHARE`] of the energy.
pub const SHORT_TENTHS: usize = 6;
const GROSS_SHARE: f64 = 0.2;
pub const GROSS_DB: f64 = 14.0;

/// Why the alarm sounds.
#[derive(Clone, Copy)]
pub struct Trigger {
    pub loss: Loss,
    /// The numbers of the first and the last tenth in the window that lose this octave by themselves. The window
    /// reaches back across silence, but these do not reach across more than the window's own length.
    pub tenths: [usize; 2],
    /// Whether the source has the loss already. If not, our own settings make it.
    pub is_in_source: bool,
    /// The mean energy of the window.
    pub energy: f64,
}

pub struct Alarm {
    /// The tenths of the long window, each with its number.
    tenths: VecDeque<(usize, Delivered)>,
    short: MovingSum<Delivered>,
    long: MovingSum<Delivered>,
}

impl Default for Alarm {
    fn default() -> Self {
        Self {
            tenths: VecDeque::new(),
            short: MovingSum::new(SHORT_TENTHS),
            long: MovingSum::new(LONG_TENTHS),
        }
    }
}

impl Alarm {
    /// Takes a tenth that is not silent.
    pub fn push(&mut self, number: usize, tenth: Delivered) {
        if self.tenths.len() == LONG_TENTHS {
            self.tenths.pop_front();
        }
        self.tenths.push_back((number, tenth));
        self.short.push(tenth);
        self.long.push(tenth);
    }

    /// How many tenths the long window holds.
    pub fn tenths(&self) -> usize {
        self.tenths.len()
    }

    pub fn long_window(&self) -> Delivered {
        self.long.sum()
    }

    pub fn trigger(&self) -> Option<Trigger> {
        let is_gross = |view: &Thirds| {
            let lost =
                (0..OCTAVES).map(|octave| view.octave(octave)).filter(|octave| octave.loss_db() > GROSS_DB);
            self.tenths() >= SHORT_TENTHS && lost.sum::<Energies>().whole() > GROSS_SHARE * view.energy()
        };
        let gross =
            self.over(&self.short, GROSS_DB).filter(|_| self.short.sum().views().into_iter().any(is_gross));
        self.lasting().filter(|_| self.tenths() >= FEWEST_TENTHS).or(gross)
    }

    /// Judges the long window, however little it holds.
    pub fn lasting(&self) -> Option<Trigger> {
        self.over(&self.long, LIMIT_DB)
    }

    fn over(&self, window: &MovingSum<Delivered>, limit_db: f64) -> Option<Trigger> {
        let sum = window.sum();
        let loss = sum.worst_octave().filter(|loss| loss.db > limit_db)?;
        let loses = |tenth: &&(usize, Delivered)| {
            tenth.1.views().into_iter().zip(sum.views()).any(|(now, all)| {
                let (now, mean) =
                    (now.octave(loss.octave), all.octave(loss.octave).whole() / window.count() as f64);
                now.loss_db() > LIMIT_DB && now.whole() > 0.1 * mean
            })
        };
        let mut losing =
            self.tenths.iter().skip(self.tenths() - window.count()).filter(loses).map(|tenth| tenth.0);
        let last = losing.next_back()?;
        let first =
            losing.rfold(last, |first, tenth| if first <= tenth + LONG_TENTHS { tenth } else { first });
        // A source whose own loss is near the limit gets the blame, since any widening takes it over.
        let is_in_source = sum.source.octave(loss.octave).loss_db() > LIMIT_DB.min(loss.db - 1.0);
        Some(Trigger {
            loss,
            tenths: [first, last],
            is_in_source,
            energy: sum.energy() / window.count() as f64,
        })
    }
}
