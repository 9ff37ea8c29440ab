//! Reads the record: as columns to draw, as a list of places, and as the findings for a report.

use super::entry::Point;
use super::record::{PAGE_TENTHS, Record, Sheet, number_at, time_s};
use crate::Settings;
use crate::analysis::band_analyser::TENTH_S;
use crate::analysis::loss::{Delivered, Thirds};
use crate::analysis::map::Map;
use crate::analysis::places::Places;
use crate::analysis::verdict::{Strictness, decide};
use crate::analysis::{Findings, Place, Statement};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MappedPlace {
    pub place: Place,
    /// Most of the place was heard before the user last changed a control.
    pub is_old: bool,
}

impl Record {
    /// The map between two times. Call [`Self::digest`] first.
    pub fn map(&self, sheet: Sheet, point: Point, span_s: [f64; 2]) -> Map {
        let [from, to] = span_s.map(number_at);
        // The columns lie on a grid from 0:00, so that they stay as they are while the view moves.
        let column_tenths = Map::column_tenths(to - from + Map::column_tenths(to - from));
        let first = from - from % column_tenths;
        let mut map = Map::new(time_s(first), column_tenths, to - first);
        for (&key, page) in self.pages(sheet).range(first / PAGE_TENTHS..to.div_ceil(PAGE_TENTHS)) {
            let old = self.old_tenths(sheet, point, key);
            if column_tenths >= PAGE_TENTHS {
                let is_old = 2 * old.count_ones() > page.played.count_ones();
                map.add(key * PAGE_TENTHS - first, page.digests[point as usize].sum.thirds(), is_old);
                continue;
            }
            for (number, tenth) in page.sounding(key, point).filter(|tenth| (first..to).contains(&tenth.0)) {
                map.add(number - first, tenth.thirds(), old >> (number % PAGE_TENTHS) & 1 == 1);
            }
        }
        map
    }

    /// A bit for each old tenth of a page. No control changes the input, so that is never old.
    fn old_tenths(&self, sheet: Sheet, point: Point, key: usize) -> u64 {
        let page = self.pages(sheet).get(&key).filter(|_| point == Point::Output);
        page.map_or(0, |page| page.old(self.settings_revision))
    }

    /// The places in the order of time. Call [`Self::digest`] first.
    pub fn places(&self, sheet: Sheet, point: Point) -> Vec<MappedPlace> {
        let mut places = Places::default();
        self.pages(sheet).values().for_each(|page| places.append(&page.digests[point as usize].places));
        let mapped = |place: Place| {
            let [from, to] = [place.start_s, place.end_s].map(number_at);
            let old_in = |key: usize| {
                let [skipped, kept] =
                    [from, to].map(|number| number.saturating_sub(key * PAGE_TENTHS).min(PAGE_TENTHS));
                ((self.old_tenths(sheet, point, key) & ((1 << kept) - 1)) >> skipped).count_ones() as usize
            };
            let old: usize = (from / PAGE_TENTHS..to.div_ceil(PAGE_TENTHS)).map(old_in).sum();
            MappedPlace { place, is_old: 2 * old > to - from }
        };
        places.list(time_s).into_iter().map(mapped).collect()
    }

    /// What the command would find in this sound. A cause and its cures take the sound itself, so they are those of the
    /// verdict's `statement`, if that is of the same sound. An empty sheet has none. Call [`Self::digest`] first.
    pub fn findings(&self, sheet: Sheet, point: Point, statement: Option<&Statement>) -> Option<Findings> {
        let span_s = self.span_s(sheet)?;
        let map = self.map(sheet, point, span_s);
        let places: Vec<Place> = self.places(sheet, point).iter().map(|it| it.place).collect();
        let (mut whole, mut sounding_s) = (Thirds::default(), 0.0);
        for (&key, page) in self.pages(sheet) {
            whole = whole + page.digests[point as usize].sum.thirds();
            sounding_s += TENTH_S * page.sounding(key, point).count() as f64;
        }
        let (whole, found) = (Delivered::untouched(whole), statement.map(|it| it.verdict));
        let verdict = decide(&whole, &places, sounding_s, found, &Settings::default(), Strictness::WholeSong);
        let cures = statement.filter(|_| verdict.needs_attention()).map_or(Vec::new(), |it| it.cures.clone());
        Some(Findings { seconds: span_s[1] - map.start_s, verdict, whole, places, cures, map, end: whole })
    }
}
