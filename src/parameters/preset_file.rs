//! A preset as text. `docs/formats.md` has the format.

use super::presets::recalled_ids;
use super::text::{self, few};
use crate::Settings;
use crate::dsp::settings::control::Kind;
use crate::dsp::settings::{Id, Tag};
use crate::dsp::text_file::{self, with_advice};

const FORMAT_KEY: &str = "stereofx_preset";
/// The number of the preset format. A change of meaning takes a new number, a migration in [`read`] and a new
/// fixture.
const FORMAT: u32 = 1;
/// Every preset has the controls up to this one, so one that lacks any has been cut short. Those that came
/// later take their defaults.
const LAST_REQUIRED: Id = Id::Balance;

pub fn write(settings: &Settings) -> String {
    format!("{FORMAT_KEY} = {FORMAT}\n") + &recalled_ids().map(|id| line(id, settings)).collect::<String>()
}

/// Returns `text` with new lines for the `changed` controls. Every other line stays, whether this version can read it
/// or not.
pub fn rewrite(text: &str, changed: &[Id], settings: &Settings) -> String {
    if changed.is_empty() {
        return text.to_owned();
    }
    let is_changed = |key: &str| changed.iter().any(|id| key.trim().eq_ignore_ascii_case(id.control().id));
    let kept = text_file::lines(text).filter(|(_, line)| !line.split('=').next().is_some_and(is_changed));
    kept.map(|(_, line)| format!("{line}\n")).chain(changed.iter().map(|&id| line(id, settings))).collect()
}

fn line(id: Id, settings: &Settings) -> String {
    format!("{} = {}\n", id.control().id, text::show_exactly(id, settings.number(id)))
}

#[derive(Debug, PartialEq)]
pub struct Reading {
    pub settings: Settings,
    /// A sentence for the user on why the preset may not sound as it was saved. It is empty if the preset does.
    pub caveat: String,
}

/// Reads a preset's text. The error is the reason for refusing it, in words for the user.
pub fn read(text: &str) -> Result<Reading, String> {
    let mut pairs = Vec::new();
    for (number, line) in text_file::lines(text) {
        let (key, value) = line
            .split_once('=')
            .ok_or_else(|| with_advice(format!("line {number} is not a name, = and a value"), line))?;
        pairs.push((number, key.trim().to_lowercase(), value.trim().trim_matches(['"', '\''])));
    }
    let find = |wanted: &str| {
        let mut found = pairs.iter().filter(|pair| pair.1 == wanted).map(|pair| (pair.0, pair.2));
        match (found.next(), found.next()) {
            (_, Some((number, _))) => Err(format!("line {number} gives {wanted} a second time")),
            (first, None) => Ok(first),
        }
    };
    let format = find(FORMAT_KEY)?.and_then(|(_, value)| value.parse::<u32>().ok());
    let format = format.ok_or(format!("it lacks the line {FORMAT_KEY} = {FORMAT}"))?;

    let mut numbers = Id::ALL.map(|id| id.control().default);
    let mut lacking = Vec::new();
    for id in Id::ALL {
        let control = id.control();
        match find(control.id)? {
            Some((number, value)) => match text::parse_from_file(control, value) {
                Some(read) => numbers[id as usize] = read,
                // An unknown choice does not spoil the preset, since a later version may have more choices.
                None if matches!(control.kind, Kind::Choice(_)) && !value.is_empty() => {
                    lacking.push(control.id)
                }
                None => {
                    return Err(with_advice(
                        format!("line {number} has no value of {}", control.name),
                        value,
                    ));
                }
            },
            // The editor saves no such control and recalls none, but the command takes one that was written in.
            None if id.is(Tag::NotRecalled) => {}
            None if format <= FORMAT && id as usize <= LAST_REQUIRED as usize => {
                return Err(format!("it lacks {}", control.id));
            }
            None if format > FORMAT => lacking.push(control.id),
            None => {}
        }
    }
    let is_ours = |key: &&str| *key == FORMAT_KEY || Id::ALL.iter().any(|id| id.control().id == *key);
    let unknown: Vec<&str> = pairs.iter().map(|pair| &*pair.1).filter(|key| !is_ours(key)).collect();
    let caveats = [
        (format > FORMAT).then(|| "it is from a later StereoFX".to_owned()),
        few(&lacking).map(|names| format!("defaults stand in for {names}")),
        few(&unknown).map(|names| format!("this version cannot set {names}")),
    ];
    let caveat = caveats.into_iter().flatten().collect::<Vec<_>>().join("; ");
    Ok(Reading { settings: Settings::from_numbers(|id| numbers[id as usize]), caveat })
}
