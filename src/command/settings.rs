//! The settings that `--preset` and `--set` ask for, with the files of `--eq` and `--response`.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use clap::Args;

use super::print::{options, remark};
use crate::dsp::settings::Id;
use crate::dsp::settings::control::{Control, Kind};
use crate::parameters::files::{has_extension, read_at_most};
use crate::parameters::library::{Library, data_folder, read_preset};
use crate::parameters::{presets, response, text};
use crate::setup::Setup;
use crate::{EqProfile, Mode, Phase, RoomResponse, Settings};

#[derive(Args)]
pub struct Choices {
    /// Start from a factory preset, one of yours, or a preset's file
    #[arg(long, value_name = "NAME|FILE")]
    pub preset: Option<PathBuf>,
    /// Set a control, with its value as it could be typed in the editor. May be repeated
    #[arg(long, value_name = "ID=VALUE")]
    pub set: Vec<String>,
    /// Correct your headphones by this profile, in Equalizer APO's text form
    #[arg(long, value_name = "FILE")]
    pub eq: Option<PathBuf>,
    /// Play through this measured room or head: a WAV with 4, 7 or 14 channels, or a SOFA file
    #[arg(long, value_name = "FILE")]
    pub response: Option<PathBuf>,
}

/// The settings that the options ask for. It says on standard error whatever will not sound as the user may expect.
pub fn chosen(choices: &Choices) -> Result<Setup> {
    let mut settings = choices.preset.as_deref().map_or(Ok(Settings::default()), preset)?;
    let parsed = choices.set.iter().map(|it| parse(it).with_context(|| format!("--set {it}")));
    let files = [(Id::HeadphoneEq, &choices.eq, "--eq"), (Id::MeasuredRoom, &choices.response, "--response")];
    let switches = files.iter().filter(|(_, file, _)| file.is_some()).map(|&(id, ..)| Ok((id, 1.0)));
    let changes = switches.chain(parsed).collect::<Result<Vec<_>>>()?;
    if choices.preset.is_none() && (choices.eq.is_some() || choices.response.is_some()) {
        settings.mode = Mode::Headphones;
    }
    settings = settings.with(&changes);
    for (id, file, flag) in files {
        if file.is_none() && settings.number(id) > 0.0 {
            remark(&format!("{} does nothing without {flag} FILE", id.control().name));
            settings = settings.with(&[(id, 0.0)]);
        }
    }
    let is_set = |id: Id| changes.iter().any(|change| change.0 == id);
    // A file has no latency to mind.
    if settings.mono_repair_percent > 0.0 && !is_set(Id::Phase) {
        settings.phase = Phase::Linear;
    }
    let is_off = |id: Id| settings.number(id) == 0.0 && id.control().default == 0.0;
    let picks_angle = |id: Id| {
        id == Id::SpeakerAngle && choices.response.as_deref().is_some_and(|file| has_extension(file, "sofa"))
    };
    for id in Id::ALL
        .into_iter()
        .filter(|&id| (is_set(id) || id == Id::MonoRepair) && !is_off(id) && !picks_angle(id))
    {
        if let needed @ [_, ..] = &needed_changes(settings, id)[..] {
            remark(&format!("{} does nothing without {}", id.control().name, options(needed)));
        }
    }
    if settings.listen_only {
        remark("Listen Only is on, so a file gets the input unchanged");
    }
    let not_loaded = |file: &Path| format!("{} was not loaded", file.display());
    let profile =
        choices.eq.as_deref().map(|file| profile(file).with_context(|| not_loaded(file))).transpose()?;
    let response = |file| {
        response::read(file, settings.speaker_angle_degrees)
            .map_err(anyhow::Error::msg)
            .with_context(|| not_loaded(file))
    };
    let response = choices.response.as_deref().map(response).transpose()?;
    if response.as_ref().is_some_and(RoomResponse::is_shortened) {
        remark(response::SHORTENED);
    }
    Ok(Setup { settings, profile, response })
}

fn profile(file: &Path) -> Result<(EqProfile, Vec<u8>)> {
    let text = read_at_most(file, EqProfile::MOST_BYTES as u64)?;
    Ok((EqProfile::parse(&text)?, text))
}

/// The changes that would let a control be heard.
fn needed_changes(mut settings: Settings, id: Id) -> Vec<(Id, f32)> {
    let next = || settings.lack(id).inspect(|&change| settings = settings.with(&[change]));
    std::iter::from_fn(next).take(Id::ALL.len()).collect()
}

fn preset(wanted: &Path) -> Result<Settings> {
    let (name, own) = (wanted.to_string_lossy(), Library { data_folder: data_folder() }.list());
    let all: Vec<_> = presets::factory().into_iter().chain(own.presets).collect();
    let (settings, caveat) = match all.iter().find(|preset| preset.name.to_lowercase() == name.to_lowercase())
    {
        Some(preset) => (preset.settings, preset.caveat.clone()),
        None if wanted.exists() => {
            let read = read_preset(wanted).map_err(|reason| anyhow!("{name} is no preset: {reason}"))?;
            let has_caveat = !read.caveat.is_empty();
            (
                read.settings,
                if has_caveat { format!("{name} may sound different: {}", read.caveat) } else { read.caveat },
            )
        }
        None => {
            own.problems.iter().for_each(|problem| remark(problem));
            let names: Vec<String> = all.iter().map(|preset| format!("\"{}\"", preset.name)).collect();
            bail!("no preset or file is named \"{name}\". The presets are {}", names.join(", "))
        }
    };
    if !caveat.is_empty() {
        remark(&caveat);
    }
    Ok(settings)
}

fn parse(assignment: &str) -> Result<(Id, f32)> {
    let (key, value) =
        assignment.split_once('=').context("it takes a control's ID, = and a value, such as width=140")?;
    let id = Id::ALL.into_iter().find(|id| id.control().id.eq_ignore_ascii_case(key.trim()));
    let id =
        id.with_context(|| format!("no control has the ID \"{key}\". `stereofx render --help` lists them"))?;
    let control = id.control();
    let number =
        text::parse(control, value).with_context(|| format!("{} takes {}", control.name, range(control)))?;
    let unlimited = Control { min: f32::MIN, max: f32::MAX, ..*control };
    if (number == control.min || number == control.max)
        && text::parse_from_file(&unlimited, value) != Some(number)
    {
        remark(&format!(
            "{} takes {}, and is set to {}",
            control.name,
            range(control),
            text::show_exactly(id, number)
        ));
    }
    Ok((id, number))
}

fn range(control: &Control) -> String {
    match control.kind {
        Kind::Number { unit, .. } => format!("{} to {}{}", control.min, control.max, unit.suffix()),
        Kind::Choice(names) => names.join(", "),
        Kind::Switch => "Off, On".to_owned(),
    }
}

/// The controls and the factory's presets, for `--help`.
pub fn lists() -> String {
    let control = |id: Id| {
        let control = id.control();
        format!(
            "  {:<18}{} (default {})\n",
            control.id,
            range(control),
            text::show_exactly(id, control.default)
        )
    };
    let presets: Vec<String> =
        presets::factory().into_iter().map(|preset| format!("  {}", preset.name)).collect();
    format!(
        "Controls for --set:\n{}\nFactory presets:\n{}",
        Id::ALL.map(control).concat(),
        presets.join("\n")
    )
}
