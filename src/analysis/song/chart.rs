//! Reads the record: as columns to draw, as a list of places, and as the findings for a report.

use super::entry::Point;
use super::record::{PAGE_HOPS, Record, Sheet, Total, number_at, time_s};
use crate::Settings;
use crate::analysis::ear::HOP_S;
use crate::analysis::examine::good_verdict;
use crate::analysis::loss::{Delivered, Thirds};
use crate::analysis::map::{FEWEST_HOPS, MOST_COLUMNS, Map};
use crate::analysis::places::{self, Places};
use crate::analysis::{Findings, Place, Verdict};

/// A stretch of the song map.
pub struct Chart {
    pub map: Map,
    /// The correlation in each of the map's columns.
    pub correlations: Vec<f64>,
    /// For each of the map's columns, whether most of it was heard before the user last changed a control.
    pub are_old: Vec<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MappedPlace {
    pub place: Place,
    /// Most of the place was heard before the user last changed a control.
    pub is_old: bool,
}

impl Record {
    /// The map between two times. Call [`Self::digest`] first.
    pub fn chart(&self, sheet: Sheet, point: Point, span_s: [f64; 2]) -> Chart {
        let [from, to] = span_s.map(number_at);
        let column_hops = FEWEST_HOPS * (to - from).div_ceil(FEWEST_HOPS * MOST_COLUMNS).next_power_of_two();
        let (first, end) = (from / column_hops, to.div_ceil(column_hops));
        // Each column has its hops added up, and by how many its old ones outnumber the others.
        let mut sums = vec![(Total::default(), 0); end - first];
        let keys = first * column_hops / PAGE_HOPS..(end * column_hops).div_ceil(PAGE_HOPS);
        for (&key, page) in self.pages(sheet).range(keys) {
            let old = self.old_hops(sheet, point, key);
            let mut add = |number: usize, hop, is_old: bool| {
                if let Some((total, lead)) =
                    (number / column_hops).checked_sub(first).and_then(|i| sums.get_mut(i))
                {
                    total.add(hop);
                    *lead += if is_old { 1 } else { -1 };
                }
            };
            if column_hops >= PAGE_HOPS {
                add(
                    key * PAGE_HOPS,
                    &page.digests[point as usize].sum,
                    2 * old.count_ones() > page.played.count_ones(),
                );
            } else {
                let is_old = |number: usize| old >> (number % PAGE_HOPS) & 1 == 1;
                page.sounding(key, point).for_each(|(number, hop)| add(number, hop, is_old(number)));
            }
        }
        let (totals, are_old): (Vec<Total>, _) =
            sums.into_iter().map(|(total, lead)| (total, lead > 0)).unzip();
        let columns = totals.iter().map(|total| total.thirds).collect();
        Chart {
            map: Map::of_columns(columns, column_hops, HOP_S, time_s(first * column_hops)),
            correlations: totals.iter().map(Total::correlation).collect(),
            are_old,
        }
    }

    /// A bit for each old hop of a page. No control changes the input, so that is never old.
    fn old_hops(&self, sheet: Sheet, point: Point, key: usize) -> u64 {
        let page = self.pages(sheet).get(&key).filter(|_| point == Point::Output);
        page.map_or(0, |page| page.old(self.edition))
    }

    /// The places in the order of time. Call [`Self::digest`] first.
    pub fn places(&self, sheet: Sheet, point: Point) -> Vec<MappedPlace> {
        let mut places = Places::default();
        self.pages(sheet).values().for_each(|page| places.append(&page.digests[point as usize].places));
        let mapped = |place: Place| {
            let [from, to] = [place.start_s, place.end_s].map(number_at);
            let old_in = |key: usize| {
                let [skipped, kept] =
                    [from, to].map(|number| number.saturating_sub(key * PAGE_HOPS).min(PAGE_HOPS));
                ((self.old_hops(sheet, point, key) & ((1 << kept) - 1)) >> skipped).count_ones() as usize
            };
            let old: usize = (from / PAGE_HOPS..to.div_ceil(PAGE_HOPS)).map(old_in).sum();
            MappedPlace { place, is_old: 2 * old > to - from }
        };
        places.list(time_s).into_iter().map(mapped).collect()
    }

    /// What the command would find in this sound, short of a cause and its cures, which take the sound itself. Returns
    /// the sheet's whole chart too, and nothing for an empty sheet. Call [`Self::digest`] first.
    pub fn findings(&self, sheet: Sheet, point: Point) -> Option<(Findings, Chart)> {
        let span_s = self.span_s(sheet)?;
        let chart = self.chart(sheet, point, span_s);
        let places: Vec<Place> = self.places(sheet, point).iter().map(|it| it.place).collect();
        let (mut whole, mut sounding_s) = (Thirds::default(), 0.0);
        for (&key, page) in self.pages(sheet) {
            whole = whole + page.digests[point as usize].sum.thirds();
            sounding_s += HOP_S * page.sounding(key, point).count() as f64;
        }
        let whole = Delivered { source: whole, output: whole };
        let verdict = match places::worst(&places) {
            Some(worst) if places::lose_too_much(&places, sounding_s) => {
                Verdict::Loses { loss: worst.loss, by: None }
            }
            _ => good_verdict(&whole, &Settings::default()),
        };
        let (seconds, map) = (span_s[1] - chart.map.start_s, chart.map.clone());
        let findings = Findings {
            seconds,
            verdict,
            loss_db: whole.worst_db(),
            places,
            cures: Vec::new(),
            map,
            end: whole,
        };
        Some((findings, chart))
    }
}
