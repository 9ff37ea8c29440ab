//! Reads the record: as columns to draw, as a list of places, and as the findings for a report.

use super::entry::Point;
use super::record::{Cause, PAGE_TENTHS, Record, Sheet, number_at, time_s};
use crate::Settings;
use crate::analysis::band_analyser::TENTH_S;
use crate::analysis::loss::{Delivered, Thirds};
use crate::analysis::map::Map;
use crate::analysis::places::Places;
use crate::analysis::stretch::{self, Stretch};
use crate::analysis::verdict::{Strictness, decide};
use crate::analysis::{Findings, Place, Statement};

/// A cause goes on across a pause of this length, and is not listed if it is no longer than that.
const LONGEST_PAUSE_S: f64 = 1.0;

#[derive(Clone, Debug, PartialEq)]
pub struct MappedPlace {
    pub place: Place,
    /// Most of the place was heard before the user last changed a control.
    pub is_old: bool,
    /// The stretch that this stands for, if a cause has been found here.
    pub stretch: Option<Stretch>,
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
    pub fn places(&self, sheet: Sheet, point: Point) -> Vec<Place> {
        let mut places = Places::default();
        self.pages(sheet).values().for_each(|page| places.append(&page.digests[point as usize].places));
        let (whole, sounding_s) = self.whole(sheet, point);
        places.list(whole.energy() * TENTH_S / sounding_s.max(TENTH_S), time_s)
    }

    /// The stretches that the verdict has found a cause for, in the order of time. One whose ends are not known
    /// reaches as far as the `places` that it lies in.
    fn stretches(&self, sheet: Sheet, point: Point, places: &[Place]) -> Vec<(Stretch, Thirds)> {
        let mut stretches: Vec<(Stretch, Thirds)> = Vec::new();
        for (&key, page) in self.pages(sheet) {
            let Some(causes) = &page.causes else { continue };
            for (number, tenth) in page.sounding(key, point) {
                let Some(&Cause { verdict, is_open }) =
                    self.causes.get(usize::from(causes[number % PAGE_TENTHS]).wrapping_sub(1))
                else {
                    continue;
                };
                let own_s = [number, number + 1].map(time_s);
                let place = places.get(places.partition_point(|place| place.end_s <= own_s[0]));
                let place = place.filter(|place| is_open && place.start_s <= own_s[0]);
                let span_s = place.map_or(own_s, |place| [place.start_s, place.end_s]);
                match stretches.last_mut().filter(|(it, _)| {
                    span_s[0] < it.span_s[1] + LONGEST_PAUSE_S && it.verdict.is_same_fault(verdict)
                }) {
                    Some((stretch, sum)) => {
                        (stretch.span_s[1], stretch.verdict, *sum) =
                            (span_s[1].max(stretch.span_s[1]), verdict, *sum + tenth.thirds())
                    }
                    None => stretches
                        .push((Stretch { span_s, verdict, loss_db: 0.0, cures: Vec::new() }, tenth.thirds())),
                }
            }
        }
        stretches.retain(|(it, _)| it.span_s[1] > it.span_s[0] + LONGEST_PAUSE_S);
        stretches.iter_mut().for_each(|(stretch, sum)| stretch.loss_db = sum.worst_db());
        stretches
    }

    /// What the map lists: each stretch that has a cause, and each place outside those, the worst first. Call
    /// [`Self::digest`] first.
    pub fn list(&self, sheet: Sheet, point: Point) -> Vec<MappedPlace> {
        let mut places = self.places(sheet, point);
        let stretches = self.stretches(sheet, point, &places);
        places.retain(|place| !stretches.iter().any(|it| it.0.covers(place)));
        let named = stretches.into_iter().filter_map(|(stretch, sum)| {
            let place =
                Place { start_s: stretch.span_s[0], end_s: stretch.span_s[1], loss: sum.worst_octave()? };
            Some(MappedPlace { stretch: Some(stretch), ..self.mapped(sheet, point, place) })
        });
        let mut list: Vec<MappedPlace> =
            named.chain(places.into_iter().map(|it| self.mapped(sheet, point, it))).collect();
        list.sort_by(|a, b| {
            b.stretch.is_some().cmp(&a.stretch.is_some()).then(b.place.loss.db.total_cmp(&a.place.loss.db))
        });
        list
    }

    fn mapped(&self, sheet: Sheet, point: Point, place: Place) -> MappedPlace {
        let [from, to] = [place.start_s, place.end_s].map(number_at);
        let old_in = |key: usize| {
            let [skipped, kept] =
                [from, to].map(|number| number.saturating_sub(key * PAGE_TENTHS).min(PAGE_TENTHS));
            ((self.old_tenths(sheet, point, key) & ((1 << kept) - 1)) >> skipped).count_ones() as usize
        };
        let old: usize = (from / PAGE_TENTHS..to.div_ceil(PAGE_TENTHS)).map(old_in).sum();
        MappedPlace { place, is_old: 2 * old > to - from, stretch: None }
    }

    /// The sum of a sheet, and how long it is without its silences.
    fn whole(&self, sheet: Sheet, point: Point) -> (Thirds, f64) {
        let digests = self.pages(sheet).values().map(|page| &page.digests[point as usize]);
        digests.fold(Default::default(), |(sum, seconds), it| {
            (sum + it.sum.thirds(), seconds + TENTH_S * f64::from(it.tenths))
        })
    }

    /// What the command would find in this sound. A cause and its cures take the sound itself, so they are those of the
    /// verdict's `statement`, if that is of the same sound. An empty sheet has none. Call [`Self::digest`] first.
    pub fn findings(&self, sheet: Sheet, point: Point, statement: Option<&Statement>) -> Option<Findings> {
        let span_s = self.span_s(sheet)?;
        let map = self.map(sheet, point, span_s);
        let places = self.places(sheet, point);
        let stretches: Vec<Stretch> =
            self.stretches(sheet, point, &places).into_iter().map(|it| it.0).collect();
        let (whole, sounding_s) = self.whole(sheet, point);
        let (whole, found) = (Delivered::of_views([whole; 2]), statement.map(|it| it.verdict));
        let found = found
            .filter(|it| it.names_a_cause())
            .or(stretch::worst(stretches.iter()).map(|it| it.verdict))
            .or(found);
        let verdict = decide(&whole, &places, sounding_s, found, &Settings::default(), Strictness::WholeSong);
        let cures = statement
            .filter(|it| it.verdict.is_same_fault(verdict))
            .map_or(Vec::new(), |it| it.cures.clone());
        Some(Findings {
            seconds: span_s[1] - map.start_s,
            verdict,
            whole,
            places,
            cures,
            stretches,
            mends: Default::default(),
            changes: Vec::new(),
            map,
            end: whole,
        })
    }
}
