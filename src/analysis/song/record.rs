//! Keeps the song map's entries in pages of four seconds, wherever in the song they lie.

use std::collections::BTreeMap;

use super::clock::Basis;
use super::entry::{Entry, Point};
use crate::analysis::alarm::{Alarm, LONG_TENTHS};
use crate::analysis::band_analyser::TENTH_S;
use crate::analysis::loss::{Delivered, Thirds};
use crate::analysis::packed::Packed;
use crate::analysis::places::Places;
use crate::analysis::verdict::Verdict;

pub(super) const PAGE_TENTHS: usize = 40;
/// The record holds so many pages, a little over three hours. After that the page that was written longest ago goes.
const MOST_PAGES: usize = 2720;
/// The time heard gives up its pages before the song does, down to so many, which are ten minutes.
const FEWEST_HEARD_PAGES: usize = 150;
/// The record's number for the tenth at 0:00. It leaves room for any negative position, and begins a column at every scale.
pub(super) const ORIGIN: usize = PAGE_TENTHS << 18;
/// The alarm hears back through silence for at most so many pages.
const LONGEST_PAUSE_PAGES: usize = 16;
/// The time heard takes the song's place in the editor after so many tenths over this level. A room's tail after Stop, or
/// an amplifier's hiss, must not.
const LIVE_TENTHS: usize = 60;
const LIVE_DB: f64 = -55.0;

/// The song and the time heard are kept apart, so that what sounds after Stop replaces nothing of the song.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sheet {
    Song,
    Heard,
}

/// What the verdict has found for a tenth.
#[derive(Clone, Copy, PartialEq)]
pub struct Cause {
    pub verdict: Verdict,
    /// The fault filled all that the verdict had heard, so it may reach further.
    pub is_open: bool,
}

/// What is worked out from one point of a page.
pub(super) struct Digest {
    pub sum: Packed,
    /// How many of its tenths sound.
    pub tenths: u8,
    /// The places of the alarm's triggers during this page. They may begin in an earlier one.
    pub places: Places,
}

pub(super) struct Page {
    tenths: [[Packed; 2]; PAGE_TENTHS],
    /// A bit for each tenth that was played, and for each that was played at the page's revision of the settings.
    pub played: u64,
    current: u64,
    settings_revision: u32,
    /// The record's count of entries when the page was last written.
    written_at: u64,
    pub digests: [Digest; 2],
    is_digested: [bool; 2],
    /// The number of each tenth's cause in the record, from 1 on, if any has one.
    pub causes: Option<Box<[u16; PAGE_TENTHS]>>,
}

impl Page {
    fn new() -> Self {
        Self {
            tenths: [[Packed::SILENCE; 2]; PAGE_TENTHS],
            played: 0,
            current: 0,
            settings_revision: 0,
            written_at: 0,
            digests: [(); 2].map(|()| Digest { sum: Packed::SILENCE, tenths: 0, places: Places::default() }),
            is_digested: [false; 2],
            causes: None,
        }
    }

    /// The tenths that are not silent, each with its number in the record. `key` is the page's own number.
    pub fn sounding(&self, key: usize, point: Point) -> impl DoubleEndedIterator<Item = (usize, &Packed)> {
        let tenths = self.tenths.iter().map(move |points| &points[point as usize]).enumerate();
        tenths.filter(|tenth| !tenth.1.is_silent()).map(move |(i, tenth)| (key * PAGE_TENTHS + i, tenth))
    }

    /// A bit for each tenth that was played before this revision of the settings.
    pub fn old(&self, settings_revision: u32) -> u64 {
        if self.settings_revision == settings_revision { self.played & !self.current } else { self.played }
    }
}

#[derive(Default)]
pub struct Record {
    sheets: [BTreeMap<usize, Box<Page>>; 2],
    /// How often the user has changed a control. The output's tenths of an earlier revision are old.
    pub settings_revision: u32,
    entries: u64,
    heard_tenths: usize,
    /// How many tenths of the time heard have been loud since the song was last written.
    live_tenths: usize,
    /// The basis of the last entry.
    pub basis: Basis,
    /// Where the last entry lies.
    last: Option<(Sheet, usize)>,
    /// The causes that tenths have been given, and how often a tenth's has changed.
    pub(super) causes: Vec<Cause>,
    namings: u64,
}

impl Record {
    /// Keeps an entry, in place of what was played there before.
    pub fn add(&mut self, entry: &Entry) {
        let (sheet, number) = if entry.basis == Basis::Position {
            self.live_tenths = 0;
            (Sheet::Song, ORIGIN.saturating_add_signed(entry.number as isize))
        } else {
            self.live_tenths += usize::from(entry.points[0].loudest_db() > LIVE_DB);
            self.heard_tenths += 1;
            (Sheet::Heard, ORIGIN + self.heard_tenths - 1)
        };
        (self.entries, self.basis) = (self.entries + 1, entry.basis);
        let (key, bit) = (number / PAGE_TENTHS, 1 << (number % PAGE_TENTHS));
        if !self.pages(sheet).contains_key(&key) {
            self.make_room();
        }
        let pages = &mut self.sheets[sheet as usize];
        let page = pages.entry(key).or_insert_with(|| Box::new(Page::new()));
        page.tenths[number % PAGE_TENTHS] = entry.points;
        page.causes.iter_mut().for_each(|causes| causes[number % PAGE_TENTHS] = 0);
        self.last = Some((sheet, number));
        page.current = bit | if page.settings_revision == entry.settings_revision { page.current } else { 0 };
        (page.played, page.settings_revision, page.written_at) =
            (page.played | bit, entry.settings_revision, self.entries);

        // The alarm hears this tenth for three seconds of sound, which may reach into later pages.
        for (&later, page) in pages.range_mut(key..=key + LONGEST_PAUSE_PAGES) {
            page.is_digested = [false; 2];
            if later > key && page.sounding(later, Point::Output).count() >= LONG_TENTHS {
                break;
            }
        }
    }

    /// Where the sound is that arrives now. An entry comes two to three tenths after its own.
    pub fn now(&self) -> Option<(Sheet, f64)> {
        self.last.map(|(sheet, number)| (sheet, time_s(number + 2) + TENTH_S / 2.0))
    }

    /// Gives the tenth at this time a cause, or none. It keeps that until it is played again.
    pub fn name(&mut self, (sheet, time_s): (Sheet, f64), cause: Option<Cause>) {
        let number = number_at(time_s - TENTH_S / 4.0);
        let Some(page) = self.sheets[sheet as usize].get_mut(&(number / PAGE_TENTHS)) else { return };
        let index = cause.map_or(0, |cause| {
            1 + self.causes.iter().rposition(|known| *known == cause).unwrap_or_else(|| {
                self.causes.push(cause);
                self.causes.len() - 1
            })
        });
        if index > 0 || page.causes.is_some() {
            let named = &mut page.causes.get_or_insert_with(|| Box::new([0; _]))[number % PAGE_TENTHS];
            let index = index.try_into().unwrap_or(0);
            self.namings += u64::from(std::mem::replace(named, index) != index);
        }
    }

    fn make_room(&mut self) {
        if self.sheets.iter().map(BTreeMap::len).sum::<usize>() >= MOST_PAGES {
            let has_spare = self.pages(Sheet::Heard).len() > FEWEST_HEARD_PAGES;
            let pages = &mut self.sheets[if has_spare { Sheet::Heard } else { Sheet::Song } as usize];
            let oldest = pages.iter().min_by_key(|page| page.1.written_at).map(|page| *page.0);
            oldest.and_then(|key| pages.remove(&key));
        }
    }

    pub fn clear(&mut self) {
        *self = Self {
            settings_revision: self.settings_revision,
            entries: self.entries + self.namings + 1,
            basis: self.basis,
            ..Self::default()
        };
    }

    pub(super) fn pages(&self, sheet: Sheet) -> &BTreeMap<usize, Box<Page>> {
        &self.sheets[sheet as usize]
    }

    /// A number that changes whenever the map does.
    pub fn revision(&self) -> u64 {
        self.entries + self.namings + u64::from(self.settings_revision)
    }

    /// The sheet that the user is likelier to want: the song, unless live sound has been played since.
    pub fn likelier_sheet(&self) -> Sheet {
        let is_live =
            self.live_tenths >= LIVE_TENTHS || (self.basis == Basis::Erratic && self.live_tenths > 0);
        if is_live || self.span_s(Sheet::Song).is_none() { Sheet::Heard } else { Sheet::Song }
    }

    /// Whether there is a song, and more of the time heard than the tails after Stop.
    pub fn has_both_sheets(&self) -> bool {
        let is_live = self.likelier_sheet() == Sheet::Heard || self.heard_tenths > 5 * LIVE_TENTHS;
        is_live && self.span_s(Sheet::Song).is_some()
    }

    /// When a sheet's first sound begins and its last ends, if it has any.
    pub fn span_s(&self, sheet: Sheet) -> Option<[f64; 2]> {
        let mut tenths = self.pages(sheet).iter().flat_map(|(&key, page)| page.sounding(key, Point::Input));
        // The window of the tenth before a whole second reaches into a sound that starts on that second.
        let ends_a_second = |tenth: usize| (tenth + 1).is_multiple_of(number_at(1.0) - ORIGIN);
        let first = tenths.next().map(|tenth| tenth.0 + usize::from(ends_a_second(tenth.0)))?;
        Some([first, tenths.next_back().map_or(first, |tenth| tenth.0) + 1].map(time_s))
    }

    /// Works out the places of at most so many of the pages that have changed. Returns whether all are up to date.
    pub fn digest(&mut self, sheet: Sheet, point: Point, most_pages: usize) -> bool {
        let changed = self.pages(sheet).iter().filter(|page| !page.1.is_digested[point as usize]);
        let keys: Vec<usize> = changed.map(|page| *page.0).collect();
        for &key in keys.iter().take(most_pages) {
            let digest = self.digest_of(sheet, key, point);
            if let Some(page) = self.sheets[sheet as usize].get_mut(&key) {
                (page.digests[point as usize], page.is_digested[point as usize]) = (digest, true);
            }
        }
        keys.len() <= most_pages
    }

    fn digest_of(&self, sheet: Sheet, key: usize, point: Point) -> Digest {
        let sounding = |key: usize| self.pages(sheet).get(&key).map(|page| page.sounding(key, point));
        let before = (1..=LONGEST_PAUSE_PAGES).map_while(|back| sounding(key.checked_sub(back)?));
        let before: Vec<_> = before.flat_map(Iterator::rev).take(LONG_TENTHS).collect();
        let (mut alarm, mut total, mut places) = (Alarm::default(), Thirds::default(), Places::default());
        for (number, tenth) in before.into_iter().rev().chain(sounding(key).into_iter().flatten()) {
            let thirds = tenth.thirds();
            alarm.push(number, Delivered::of_views([thirds; 2]));
            if number / PAGE_TENTHS == key {
                total = total + thirds;
                alarm.trigger().into_iter().for_each(|trigger| places.add(trigger));
            }
        }
        Digest { sum: Packed::new(&total), tenths: sounding(key).map_or(0, Iterator::count) as u8, places }
    }
}

/// The time at which the tenth with this number in the record begins.
pub(super) fn time_s(number: usize) -> f64 {
    (number as f64 - ORIGIN as f64) * TENTH_S
}

/// Undoes [`time_s`].
pub(super) fn number_at(time_s: f64) -> usize {
    ((time_s / TENTH_S).round() + ORIGIN as f64) as usize
}
