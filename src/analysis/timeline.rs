//! What a passage delivers in each half second, and the test of harm between two such records.

use std::ops::Range;

use super::band_analyser::TENTH_S;
use super::cure::HARMLESS_DB;
use super::loss::{AUDIBLE_SHARE, Delivered, Thirds};
use super::packed::Packed;
use super::places::QUIET_SHARE;

const CELL_TENTHS: usize = 5;
/// Harm is judged over three seconds.
const HARM_CELLS: usize = 6;
/// A cure does harm if an audible third ends over [`HARMLESS_DB`], and this much worse than it was.
const WORSE_DB: f64 = 1.0;
/// A cure does harm if the mono sum gets this much quieter.
const QUIETER_DB: f64 = 0.5;
/// Three seconds are judged only from each half second on, so the limits of harm are this much stricter.
const MARGIN_DB: f64 = 0.3;
/// In the test of harm, a third is audible from this part of [`AUDIBLE_SHARE`] on.
const MARGIN_SHARE: f64 = 0.8;
/// The thirds under 45 Hz have three bins or fewer, and leak into each other, so their margin is wider.
const NARROW_THIRDS: usize = 3;
const NARROW_MARGIN_DB: f64 = 0.8;

#[derive(Default)]
pub struct Timeline {
    /// The two views of each half second.
    cells: Vec<[Packed; 2]>,
    /// The sum of the last half second, until it is packed.
    last: Delivered,
}

impl Timeline {
    /// Adds a tenth. [`Self::pack_last`] must follow the last.
    pub fn add(&mut self, number: usize, delivered: Delivered) {
        let cell = number / CELL_TENTHS;
        if cell >= self.cells.len() {
            self.pack_last();
            self.cells.resize(cell + 1, [Packed::SILENCE; 2]);
        }
        self.last = self.last + delivered;
    }

    pub fn pack_last(&mut self) {
        if let Some(cell) = self.cells.last_mut() {
            *cell = std::mem::take(&mut self.last).views().map(Packed::new);
        }
    }

    fn sum(&self, cells: Range<usize>) -> Delivered {
        let cells = self.cells.iter().take(cells.end).skip(cells.start);
        let views =
            cells.fold([Thirds::default(); 2], |[a, b], cell| [a + cell[0].thirds(), b + cell[1].thirds()]);
        Delivered::of_views(views)
    }

    /// The half seconds that lie within a span, or else the one at its middle.
    fn within(span_s: [f64; 2]) -> Range<usize> {
        let [start, end] = span_s.map(|time_s| time_s / (CELL_TENTHS as f64 * TENTH_S));
        // A cell's windows reach a tenth past its ends.
        let (first, middle) =
            (if start > 0.0 { (start + 0.2).ceil() as usize } else { 0 }, ((start + end) / 2.0) as usize);
        first.min(middle)..((end - 0.2) as usize).max(middle + 1)
    }

    pub fn between(&self, span_s: [f64; 2]) -> Delivered {
        self.sum(Self::within(span_s))
    }

    /// Where a change to `after` does harm in any three seconds of a span, or of the whole passage. Sound that is too quiet
    /// for a place, beside a passage of this `mean_energy`, does not count.
    pub fn harm(&self, after: &Self, span_s: Option<[f64; 2]>, mean_energy: f64) -> Vec<[f64; 2]> {
        let cells = span_s.map_or(0..self.cells.len(), Self::within);
        let harmed = (cells.start..=cells.end.saturating_sub(HARM_CELLS).max(cells.start)).filter(|&first| {
            let [was, is] =
                [self, after].map(|timeline| timeline.sum(first..cells.end.min(first + HARM_CELLS)));
            let is_worse = |(was, is): (&Thirds, &Thirds)| {
                let least_db = |band: usize| {
                    HARMLESS_DB.max(was.bands[band].loss_db() + WORSE_DB)
                        - if band < NARROW_THIRDS { NARROW_MARGIN_DB } else { MARGIN_DB }
                };
                let least = MARGIN_SHARE * AUDIBLE_SHARE * is.energy();
                is.bands
                    .iter()
                    .enumerate()
                    .any(|(band, it)| it.whole() > least && it.loss_db() > least_db(band))
            };
            let quieter_db = 10.0 * (was.output.total().mid / is.output.total().mid.max(1e-30)).log10();
            was.output.energy() > QUIET_SHARE * mean_energy * (HARM_CELLS * CELL_TENTHS) as f64
                && (quieter_db > QUIETER_DB - MARGIN_DB / 3.0
                    || was.views().into_iter().zip(is.views()).any(is_worse))
        });
        let harmed: Vec<usize> = harmed.collect();
        let runs = harmed.chunk_by(|a, b| b - a <= HARM_CELLS + 2);
        runs.map(|run| {
            [run[0], run[run.len() - 1] + HARM_CELLS].map(|cell| (cell * CELL_TENTHS) as f64 * TENTH_S)
        })
        .collect()
    }
}
