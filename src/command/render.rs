//! `stereofx render`: writes files through the engine, as the plugin would.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::arguments::Render;
use super::audio::{AudioFile, SampleFormat};
use super::delivery::{Bits, Delivery, Form, Order};
use super::folders::Entry;
use super::{Outcome, batch, print, settings, targets};
use crate::Settings;
use crate::dsp::settings::Id;
use crate::setup::Setup;

pub fn run(render: &Render) -> Result<Outcome> {
    let (setup, mut outcome) = (settings::chosen(&render.files.choices)?, Outcome::Fine);
    let work = |(entry, output): (Entry, PathBuf), advance: &mut dyn FnMut(f64)| {
        let remarks = entry.open(|input| render_file(input, &output, render, &setup, advance))?;
        Some((entry.path, output, remarks))
    };
    batch::in_order("Writing", targets::pairs(&render.files)?, work, |done| {
        let Some((input, output, remarks)) = done else { return Ok(()) };
        match remarks {
            Ok(remarks) => {
                print::out(&print::wrote(&output))?;
                remarks.iter().for_each(|remark| print::remark(&format!("{}: {remark}", input.display())));
            }
            Err(error) => {
                print::remark(&format!("{}: {error:#}", input.display()));
                outcome = Outcome::Failed;
            }
        }
        Ok(())
    })?;
    Ok(outcome)
}

/// Returns what there is to say of the input and of the output.
fn render_file(
    input: &Path,
    output: &Path,
    Render { files, tail }: &Render,
    setup: &Setup,
    advance: &mut dyn FnMut(f64),
) -> Result<Vec<String>> {
    targets::refuse_bad_output(input, output, files)?;
    let mut file = AudioFile::open(input, &files.selection, advance)?;
    let samples = Form::of(output)?.nearest(files.bits.unwrap_or(Bits::Float).into());
    let ceiling = matches!(samples, SampleFormat::Integer { .. }).then_some(1.0);
    let order = Order { output, force: files.force, samples, mends: None, ceiling, has_tail: *tail };
    let delivery =
        order.deliver(&mut file, setup).with_context(|| format!("{} was not written", output.display()))?;
    let tail = delivery.cut_tail_db.map(|under_db| {
        format!("A tail that is {under_db:.0} dB under the sound was cut off at its end. --tail writes it.")
    });
    Ok(file
        .heard
        .notes
        .iter()
        .cloned()
        .chain(delivery.remarks())
        .chain(tail)
        .chain(overs(&delivery, &setup.settings))
        .collect())
}

/// The advice on a float file whose peak is over full scale.
fn overs(delivery: &Delivery, settings: &Settings) -> Option<String> {
    let over_db = (delivery.peak > 1.0).then(|| 20.0 * f64::from(delivery.peak).log10())?;
    // The margin is for the rounding of the gain.
    let output_db = (10.0 * (f64::from(settings.output_db) - over_db - 0.001)).floor() / 10.0;
    let is_of_use = output_db >= Id::Output.control().min.into() && !settings.bypass && !settings.listen_only;
    let advice = if is_of_use {
        format!("--set output={output_db:.1} would prevent that")
    } else {
        "--bits 24 would limit it".into()
    };
    Some(format!(
        "The peak is {:.1} dB over full scale. The file holds that, but will clip when it is played or converted. {advice}",
        (10.0 * over_db).ceil() / 10.0
    ))
}
