//! `stereofx check`: examines files, and prints what each loses in mono.

use std::path::Path;

use anyhow::Result;

use super::arguments::Check;
use super::audio::{AudioFile, Decoding, Selection};
use super::folders::{self, Entry};
use super::{Outcome, batch, page, print, settings};
use crate::analysis::map::Map;
use crate::analysis::{Job, Passage, Strictness, examine};
use crate::report::{self, Origin, Song};
use crate::setup::Setup;
use crate::{RoomResponse, Settings};

pub fn run(check: &Check) -> Result<Outcome> {
    let setup = settings::chosen(&check.choices)?;
    check.report.iter().try_for_each(|file| page::refuse_bad_name(file, check.force))?;
    let work = |entry: Entry, advance: &mut dyn FnMut(f64)| {
        let checked = entry.open(|path| check_file(path, &check.selection, &setup, advance))?;
        let song =
            checked.unwrap_or_else(|error| Song::unreadable(name_of(&entry.path), format!("{error:#}")));
        Some(if check.report.is_some() { song } else { without_map(song) })
    };
    let mut songs = Vec::new();
    batch::in_order("Checking", folders::expand(&check.paths), work, |song| {
        let Some(song) = song else { return Ok(()) };
        if let Err(cause) = &song.findings {
            print::remark(&format!("{}: {cause}", song.name));
        }
        if !check.json && !check.csv {
            print::out(&print::text(&song))?;
        }
        songs.push(song);
        Ok(())
    })?;
    if check.json {
        print::out(&print::json(&songs)?)?;
    } else if check.csv {
        print::out(&print::csv(&songs)?)?;
    } else if songs.len() > 1 {
        print::out(&format!("\n{}\n", report::summary(&songs)))?;
    }
    check.report.iter().try_for_each(|file| page::write(file, &songs, &setup.settings))?;
    let outcome = |song: &Song| match &song.findings {
        Ok(findings) if findings.warns() => Outcome::Warns,
        Ok(_) => Outcome::Fine,
        Err(_) => Outcome::Failed,
    };
    Ok(songs.iter().map(outcome).max().unwrap_or(Outcome::Fine))
}

pub fn check_file(
    path: &Path,
    selection: &Selection,
    setup: &Setup,
    advance: &mut dyn FnMut(f64),
) -> Result<Song> {
    let mut advance = |plays| advance(share_of_work(plays));
    examine_file(&mut AudioFile::open(path, selection, &mut advance)?, setup)
}

/// How far a file's work has come after so many plays. Their number is not known ahead, so each gets half of what is left.
pub fn share_of_work(plays: f64) -> f64 {
    1.0 - 0.5f64.powi(plays as i32) * (1.0 - 0.5 * plays.fract())
}

struct FilePassage<'a, 'b> {
    file: &'a mut AudioFile<'b>,
    response: Option<&'a RoomResponse>,
    /// How the next play decodes the file.
    decoding: Decoding,
}

impl Passage for FilePassage<'_, '_> {
    type Error = anyhow::Error;

    fn sample_rate_hz(&self) -> f64 {
        self.file.format().sample_rate_hz.into()
    }

    fn response(&self) -> Option<&RoomResponse> {
        self.response
    }

    fn starter(&self) -> fn(Job) {
        batch::start_on_an_idle_core
    }

    fn play(&mut self, take: &mut dyn FnMut(&[f32], &[f32])) -> Result<()> {
        self.file.read(std::mem::replace(&mut self.decoding, Decoding::Ahead), &mut |block| {
            take(block.left, block.right);
            Ok(())
        })
    }
}

pub fn examine_file(file: &mut AudioFile, setup: &Setup) -> Result<Song> {
    // At the defaults, the first play runs no engine.
    let decoding = if setup.settings == Settings::default() { Decoding::InTurn } else { Decoding::Ahead };
    let mut passage = FilePassage { file, response: setup.response.as_ref(), decoding };
    let findings = Ok(examine(&mut passage, &setup.settings, Strictness::WholeSong)?);
    Ok(Song { name: name_of(&file.path), findings, notes: file.heard.notes.clone(), origin: Origin::File })
}

/// Only a report needs a song's map, which takes a quarter of a megabyte, and an archive has thousands of songs.
pub fn without_map(mut song: Song) -> Song {
    song.findings.iter_mut().for_each(|findings| findings.map = Map::default());
    song
}

pub fn name_of(path: &Path) -> String {
    path.display().to_string()
}
