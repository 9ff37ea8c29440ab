//! `stereofx fix`: writes files with their cures.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};

use super::arguments::Fix;
use super::audio::{AudioFile, SampleFormat};
use super::check::{check_file, examine_file, name_of, share_of_work};
use super::delivery::{Form, Order};
use super::folders::Entry;
use super::{Outcome, batch, page, print, settings, targets};
use crate::dsp::parts::db_to_gain;
use crate::report::{self, Origin, Song};
use crate::setup::Setup;

/// A cured file may peak this high, or as high as it did before.
const CEILING_DB: f64 = -1.0;

/// What has been done with one file.
struct Fixed {
    outcome: Outcome,
    text: String,
    is_written: bool,
    /// For a report: the file before, and after if it was written.
    songs: Vec<Song>,
}

pub fn run(fix: &Fix) -> Result<Outcome> {
    let setup = settings::chosen(&fix.files.choices)?;
    fix.report.iter().try_for_each(|file| page::refuse_bad_name(file, fix.files.force))?;
    let work = |(entry, output): (Entry, PathBuf), advance: &mut dyn FnMut(f64)| {
        let fixed = entry.open(|input| fix_file(input, &output, fix, &setup, advance))?;
        Some(fixed.map_err(|error| (name_of(&entry.path), format!("{error:#}"))))
    };
    let (mut outcome, mut songs, mut counts) = (Outcome::Fine, Vec::new(), [0; 2]);
    batch::in_order("Fixing", targets::pairs(&fix.files)?, work, |fixed| {
        let fixed = match fixed {
            None => return Ok(()),
            Some(Ok(fixed)) => fixed,
            Some(Err((name, cause))) => {
                print::remark(&format!("{name}: {cause}"));
                let songs = vec![Song::unreadable(name, cause)];
                Fixed { outcome: Outcome::Failed, text: String::new(), is_written: false, songs }
            }
        };
        outcome = outcome.max(fixed.outcome);
        counts = [counts[0] + usize::from(fixed.is_written), counts[1] + 1];
        songs.extend(fixed.songs.into_iter().filter(|_| fix.report.is_some()));
        print::out(&fixed.text)
    })?;
    if let [written, all @ (2..)] = counts {
        print::out(&format!("\nWrote {written} of {all} files.\n"))?;
    }
    fix.report.iter().try_for_each(|file| page::write(file, &songs, &setup.settings))?;
    Ok(outcome)
}

fn fix_file(
    input: &Path,
    output: &Path,
    fix: &Fix,
    setup: &Setup,
    advance: &mut dyn FnMut(f64),
) -> Result<Fixed> {
    let (files, mut advance) = (&fix.files, |plays| advance(share_of_work(plays)));
    let mut file = AudioFile::open(input, &files.selection, &mut advance)?;
    let song = examine_file(&mut file, setup)?;
    let findings = song.findings.as_ref().map_err(|cause| anyhow!("{cause}"))?;
    let mut text = print::treatment(&song);
    if !findings.can_be_fixed() {
        let (reason, outcome) = if findings.warns() {
            ("No cure helps", Outcome::Warns)
        } else {
            ("Nothing to cure", Outcome::Fine)
        };
        text += &format!("{reason}, so nothing was written.\n");
        return Ok(Fixed { outcome, text, is_written: false, songs: vec![song] });
    }

    targets::refuse_bad_output(input, output, files)?;
    let samples = Form::of(output)?.nearest(files.bits.map_or(file.format().samples, Into::into));
    let ceiling = file.heard.peak.max(db_to_gain(CEILING_DB) as f32);
    let ceiling = if matches!(samples, SampleFormat::Float { .. }) { ceiling } else { ceiling.min(1.0) };
    let order = Order {
        output,
        force: files.force,
        samples,
        mends: Some(&findings.mends),
        ceiling: Some(ceiling),
        has_tail: false,
    };
    let delivery = order
        .deliver(&mut file, &Setup { settings: setup.settings.with(&findings.changes), ..setup.clone() });
    let delivery = delivery.with_context(|| format!("{} was not written", output.display()))?;
    let cured = check_file(output, &Default::default(), &Setup::default(), &mut |_| ())?;
    let left = cured.findings.as_ref().map_err(|cause| anyhow!("{cause}"))?;
    let [before, after] = [findings, left].map(|findings| report::decibels(findings.loss_db()));
    text += &print::wrote(output);
    text += &format!("Over the whole file, the worst band lost {before} in mono, and now loses {after}.\n");
    text.extend(delivery.remarks().map(|remark| print::harmless(&remark) + "\n"));
    let outcome = if left.warns() { Outcome::Warns } else { Outcome::Fine };
    if left.warns() {
        text += &format!("This is left:\n{}", print::diagnosis(&cured));
    }
    let cured =
        Song { name: song.name.clone(), notes: delivery.remarks().collect(), origin: Origin::Cured, ..cured };
    Ok(Fixed { outcome, text, is_written: true, songs: vec![song, cured] })
}
