//! The report: one page that needs no script and no network, and prints well. This module reads and writes no file.

#![cfg_attr(not(feature = "command"), allow(dead_code, reason = "the editor reads no files"))]

mod picture;
mod words;

use std::path::MAIN_SEPARATOR;

use askama::Template;
use picture::{COLOURS, Picture};
#[cfg(feature = "command")]
pub use words::{balance_db, decibels, sentence};
pub use words::{headline, milder_places, more_stretches, summary, worst_places};

use crate::Settings;
use crate::analysis::map::SHADES_DB;
use crate::analysis::{Findings, GRAVE_DB, LIMIT_DB, Verdict, clock};
use crate::dsp::settings::Id;
use crate::parameters::text;

/// A song's section lists only so many of its places, the worst ones. Its map marks them all.
const MOST_PLACES: usize = 8;
const MOST_STRETCHES: usize = 50;
/// The name of a mapped song whose host does not name its track.
pub const UNNAMED_TRACK: &str = "This track";

pub struct Song {
    pub name: String,
    /// What the analysis found, or why the song could not be read.
    pub findings: Result<Findings, String>,
    /// Sentences on what was wrong with the song's file.
    pub notes: Vec<String>,
    pub origin: Origin,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    File,
    /// What `fix` has written of the song before this one.
    Cured,
    /// The song map, which keeps no sound. So its cures are the verdict's, of the last minute.
    #[cfg_attr(not(feature = "plugin"), allow(dead_code, reason = "only the editor has a song map"))]
    Map,
}

impl Song {
    fn tried_on(&self) -> &'static str {
        if self.origin == Origin::Map { "the last minute that was played" } else { "this file" }
    }

    pub fn unreadable(name: String, cause: String) -> Self {
        Self { name, findings: Err(cause), notes: Vec::new(), origin: Origin::File }
    }
}

#[derive(Template)]
#[template(path = "page.html", config = "src/report/askama.toml")]
struct Page<'a> {
    songs: &'a [Song],
    /// The folder that all songs are in, with its last separator. Their names are shown without it.
    folder: &'a str,
    /// The controls that are heard and are not at their defaults, in words.
    settings: String,
}

impl Page<'_> {
    fn short_name(&self, song: &Song) -> String {
        format!(
            "{}{}",
            &song.name[self.folder.len()..],
            if song.origin == Origin::Cured { ", after the cure" } else { "" }
        )
    }

    /// The page's title, which names the innermost folder alone, since the rest of its path is the sender's business.
    fn title(&self) -> &str {
        match self.songs {
            [Song { origin: Origin::Map, name, .. }] if name == UNNAMED_TRACK => "",
            [only] | [only, Song { origin: Origin::Cured, .. }] => &only.name[self.folder.len()..],
            _ => self.folder.rsplit(['/', MAIN_SEPARATOR]).nth(1).unwrap_or_default().trim_matches('.'),
        }
    }
}

/// Whether a page that begins so is a report.
pub fn is_ours(start: &str) -> bool {
    start.contains("style-src 'unsafe-inline'\">") && start.contains("<title>Mono check")
}

/// The report on these songs as HTML. `settings` are those at which the songs were checked.
pub fn page(songs: &[Song], settings: &Settings) -> askama::Result<String> {
    let first = songs.first().filter(|song| song.origin != Origin::Map).map_or("", |song| &song.name);
    let mut folders = first.rmatch_indices(['/', MAIN_SEPARATOR]).map(|(at, _)| &first[..=at]);
    let folder =
        folders.find(|folder| songs.iter().all(|song| song.name.starts_with(folder))).unwrap_or_default();
    let changes: Vec<(Id, f32)> =
        text::audible_changes(settings).map(|id| (id, settings.number(id))).collect();
    Page { songs, folder, settings: text::show_changes(&changes) }.render()
}
