//! `stereofx render` and `stereofx fix`, which each write one file through the engine.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use anyhow::{Context, Result, anyhow, ensure};

use super::arguments::Files;
use super::audio::{AudioFile, WavWriter};
use super::check::check_file;
use super::folders::{has_audio_extension, has_extension};
use super::progress::Progress;
use super::{Outcome, print, settings};
use crate::analysis::Passage;
use crate::parameters::files::fill_atomically;
use crate::{Engine, Settings, report};

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub fn render(files: &Files) -> Result<Outcome> {
    let settings = settings::chosen(&files.choices)?;
    refuse_bad_output(files)?;
    for note in write(files, &settings)? {
        print::remark(&format!("{}: {note}", files.input.display()));
    }
    Ok(Outcome::Fine)
}

pub fn fix(files: &Files) -> Result<Outcome> {
    let settings = settings::chosen(&files.choices)?;
    refuse_bad_output(files)?;
    let song = check_file(&files.input, &settings, &mut Progress::new("Checking", 1).of_file());
    let song = song.with_context(|| files.input.display().to_string())?;
    let findings = song.findings.as_ref().map_err(|cause| anyhow!("{cause}"))?;
    print::out(&print::diagnosis(&song))?;
    let Some(cure) = findings.cures.first() else {
        let (reason, outcome) = if findings.warns() {
            ("No cure helps", Outcome::Warns)
        } else {
            ("Nothing to cure", Outcome::Fine)
        };
        print::out(&format!("{reason}, so nothing was written.\n"))?;
        return Ok(outcome);
    };
    print::out(&print::cure(cure))?;
    write(files, &settings.with(&cure.changes))?;
    let [before, after] = cure.loss_db.map(report::decibels);
    print::out(&format!(
        "Over the whole file, the worst band lost {before} in mono, and now loses {after}.\n"
    ))?;
    Ok(Outcome::Fine)
}

fn refuse_bad_output(Files { input, output, force, .. }: &Files) -> Result<()> {
    let name = output.display();
    let is_wav = has_extension(output, "wav wave bwf rf64");
    if output.exists() {
        ensure!(output.is_file(), "{name} is not a file");
        let is_input = input.is_file() && same_file::is_same_file(input, output).unwrap_or(false);
        ensure!(!is_input, "{name} is the input, which is never overwritten. Choose another name");
        ensure!(force, "{name} exists already. Add --force to overwrite it");
    }
    ensure!(
        is_wav || !has_audio_extension(output),
        "{name} would be a WAV file, so give it a name that ends in .wav"
    );
    Ok(())
}

/// Writes the output file whole or not at all, and says so. Returns the notes on the input file.
fn write(files: &Files, settings: &Settings) -> Result<Vec<String>> {
    let (input, output) = (files.input.display(), files.output.display());
    let progress = Progress::new("Writing", 1);
    let mut advance = progress.of_file();
    let mut file = AudioFile::open(&files.input, &mut advance).with_context(|| input.to_string())?;
    let mut engine = Engine::new(file.sample_rate_hz()).with_context(|| input.to_string())?;
    engine.set(settings);
    engine.set_offline(true);
    // Ctrl+C is caught so that it leaves no partial file. If the signal cannot be caught, all else still works.
    let _ = ctrlc::set_handler(|| IS_INTERRUPTED.store(true, Relaxed));

    let written = fill_atomically(&files.output, |partial| {
        let mut writer = WavWriter::new(partial, file.sample_rate_hz() as u32)?;
        let (latency, mut peak) = (engine.latency_frames(), 0f32);
        let mut early_frames = latency;
        let mut process = |left: &mut [f32], right: &mut [f32]| {
            ensure!(!IS_INTERRUPTED.load(Relaxed), "it was interrupted");
            engine.process(left, right);
            let early = early_frames.min(left.len());
            early_frames -= early;
            let (left, right) = (&left[early..], &right[early..]);
            peak = left.iter().chain(right).fold(peak, |peak, sample| sample.abs().max(peak));
            Ok(writer.write(left, right)?)
        };
        file.read(&mut process)?;
        process(&mut vec![0.0; latency], &mut vec![0.0; latency])?;
        writer.finish()?;
        anyhow::Ok(peak)
    });
    let peak = written.with_context(|| format!("{output} was not written from {input}"))?;
    progress.aside(|| {
        print::out(&format!("Wrote {}\n", print::harmless(&output.to_string())))?;
        if peak > 1.0 {
            let over_db = (200.0 * peak.log10()).ceil() / 10.0;
            print::remark(&format!(
                "the peak is {over_db:.1} dB over full scale. The file holds that, but will clip when it is played or \
                 converted. --set output={:.1} would prevent that",
                settings.output_db - over_db
            ));
        }
        Ok(file.notes)
    })
}
