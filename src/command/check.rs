//! `stereofx check`: examines files, and prints what each loses in mono.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::mpsc;
use std::thread;

use anyhow::{Context, Result, ensure};
use rayon::iter::{ParallelBridge, ParallelIterator};

use super::arguments::Check;
use super::audio::{AudioFile, NoAudio};
use super::folders::{self, Entry};
use super::progress::Progress;
use super::{Outcome, print, settings};
use crate::Settings;
use crate::analysis::map::Map;
use crate::analysis::{Strictness, examine};
use crate::parameters::files::write_atomically;
use crate::report::{self, Song};

pub fn run(check: &Check) -> Result<Outcome> {
    let settings = settings::chosen(&check.choices)?;
    if let Some(file) = &check.report {
        let is_page = folders::has_extension(file, "html htm");
        ensure!(is_page, "--report {}: the name must end in .html", file.display());
    }
    let mut songs = Vec::new();
    check_in_order(folders::expand(&check.paths), &settings, |mut song| {
        match &mut song.findings {
            Err(cause) => print::remark(&format!("{}: {cause}", song.name)),
            // A map is kept only for a report, since it takes a quarter of a megabyte and an archive has thousands of
            // files.
            Ok(findings) if check.report.is_none() => findings.map = Map::default(),
            Ok(_) => {}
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
    if let Some(file) = &check.report {
        let page = report::page(&songs, &settings)?;
        write_atomically(file, &page).with_context(|| format!("{} could not be written", file.display()))?;
    }
    let outcome = |song: &Song| match &song.findings {
        Ok(findings) if findings.warns() => Outcome::Warns,
        Ok(_) => Outcome::Fine,
        Err(_) => Outcome::Failed,
    };
    Ok(songs.iter().map(outcome).max().unwrap_or(Outcome::Fine))
}

/// Checks the files on all cores, and hands each song to `take` as soon as those before it are done.
fn check_in_order(
    entries: Vec<Entry>,
    settings: &Settings,
    mut take: impl FnMut(Song) -> Result<()>,
) -> Result<()> {
    let (progress, (sender, receiver)) = (&Progress::new("Checking", entries.len()), mpsc::channel());
    thread::scope(|scope| {
        scope.spawn(move || {
            entries.into_iter().enumerate().par_bridge().try_for_each(|(number, entry)| {
                let mut advance = progress.of_file();
                let checked = entry.access.and_then(|()| check_file(&entry.path, settings, &mut advance));
                advance(1.0);
                let song = match checked {
                    Err(error) if entry.is_found && error.is::<NoAudio>() => None,
                    Err(error) => Some(Song::unreadable(name_of(&entry.path), format!("{error:#}"))),
                    Ok(song) => Some(song),
                };
                sender.send((number, song)).ok()
            })
        });
        let (mut waiting, mut next) = (BTreeMap::new(), 0);
        for (number, song) in receiver {
            waiting.insert(number, song);
            while let Some(song) = waiting.remove(&next) {
                next += 1;
                song.map_or(Ok(()), |song| progress.aside(|| take(song)))?;
            }
        }
        Ok(())
    })
}

pub fn check_file(path: &Path, settings: &Settings, advance: &mut dyn FnMut(f64)) -> Result<Song> {
    // Whether cures must be tried is not known until the first play has ended, so each play gets half of what is left.
    let mut advance = |plays: f64| advance(1.0 - 0.5f64.powi(plays as i32) * (1.0 - 0.5 * plays.fract()));
    let mut file = AudioFile::open(path, &mut advance)?;
    let findings = examine(&mut file, settings, Strictness::WholeSong)?;
    Ok(Song { name: name_of(path), findings: Ok(findings), notes: file.notes, is_mapped: false })
}

fn name_of(path: &Path) -> String {
    path.display().to_string()
}
