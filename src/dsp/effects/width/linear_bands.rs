//! Low, Mid and High Width in Linear: the gains of `bands.rs` without its phase shift.
//!
//! The bands work ahead of the effects, and hand Width what they add to the side. They hand Spread the same for the mid,
//! because Spread makes more side from the mid, and filtering the mid comes to the same as filtering Spread's copy.

use std::ops::Range;

use super::bands;
use crate::dsp::Mode;
use crate::dsp::parts::spectral::{Change, MID, Response, SIDE, Segment, SpectralEffect, padded_bins};
use crate::dsp::parts::{Scratch, StageSettings, map_samples};

/// The mid or the side is filtered for so long after it was last wanted, by when whatever used it has faded out.
const HOLD_HOPS: usize = 20;

/// What the bands add to the mid and to the side, for up to a chunk.
pub type BandChanges = [Scratch; 2];

/// Each array here is for the mid and then the side.
pub struct LinearBands {
    sample_rate_hz: f64,
    response: Response<5>,
    /// The gains that take a segment from the old response to the new one.
    correction: Box<[f32]>,
    /// Whether Spread wants the mid, and whether Width runs at all and so wants the side.
    is_wanted: [bool; 2],
    hops_left: [usize; 2],
    changes: [Change; 2],
    played: BandChanges,
}

impl LinearBands {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            response: Response::new(sample_rate_hz),
            correction: vec![1.0; padded_bins(sample_rate_hz)].into(),
            is_wanted: [false; 2],
            hops_left: [0; 2],
            changes: [(); 2].map(|()| Change::new(sample_rate_hz)),
            played: Default::default(),
        }
    }

    pub fn set(&mut self, settings: &StageSettings) {
        let runs_width = settings.runs(Mode::Width) && settings.mix_percent > 0.0 && !settings.is_hidden;
        self.is_wanted = [settings.spread_percent > 0.0, runs_width];
        self.hops_left =
            [MID, SIDE].map(|part| if self.is_wanted[part] { HOLD_HOPS } else { self.hops_left[part] });
    }

    pub fn reset(&mut self) {
        self.changes.iter_mut().for_each(Change::clear);
    }

    /// Fills this piece of [`Self::changes`].
    pub fn play(&mut self, piece: Range<usize>) {
        for (change, played) in self.changes.iter_mut().zip(&mut self.played) {
            let played = &mut played[piece.clone()];
            played.fill(0.0);
            change.play(played.len(), |change| played.copy_from_slice(change));
        }
    }

    pub fn changes(&self) -> &BandChanges {
        &self.played
    }
}

impl SpectralEffect for LinearBands {
    /// Filters one segment. Settings that are overdue reach the segment before it too.
    fn process_segment(&mut self, segment: &mut Segment, settings: &StageSettings) {
        let gains = bands::gains(settings).map(|gain| gain as f32);
        let controls = [gains[0], gains[1], gains[2], settings.split_low_hz, settings.split_high_hz];
        let formula = || bands::response(settings, self.sample_rate_hz);
        let [to_mid, to_side] = &mut self.changes;
        if segment.is_overdue && !self.response.is_for(controls) {
            self.correction.copy_from_slice(self.response.last_gains());
            let new = self.response.gains(controls, formula);
            map_samples(&mut self.correction, [new; 2], |old, new, _| 1.0 + new - old);
            if self.hops_left[SIDE] > 0 {
                segment.filter_previous(SIDE, &self.correction, to_side);
            }
        }
        if gains != [1.0; 3] && self.hops_left[SIDE] > 0 {
            let gains = self.response.gains(controls, formula);
            segment.filter(SIDE, gains, 1.0, to_side);
            // For Spread's scrambled copy, every other segment will do.
            if self.hops_left[MID] > 0 && segment.is_even() {
                segment.filter(MID, gains, 2.0, to_mid);
            }
        }
        self.hops_left =
            [MID, SIDE].map(|part| self.hops_left[part].saturating_sub((!self.is_wanted[part]).into()));
    }
}
