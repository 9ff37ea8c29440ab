//! What the command prints: text, JSON and CSV.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use anyhow::{Context, Result};
use serde::Serialize;

use crate::analysis::{Cure, Findings, Place, Stretch, Verdict};
use crate::dsp::settings::Id;
use crate::parameters::text::show_exactly;
use crate::report::{self, Song};

/// The text lists only so many of a file's places, the worst ones.
const MOST_PLACES: usize = 5;
/// The text and the CSV list only so many stretches, the first ones.
const MOST_STRETCHES: usize = 50;

/// Writes to standard output. A reader that has had enough, such as `head`, is no error.
pub fn out(text: &str) -> Result<()> {
    match io::stdout().lock().write_all(text.as_bytes()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("the output could not be written"),
    }
}

/// Writes a line to standard error.
pub fn remark(text: &str) {
    let _ = writeln!(io::stderr(), "stereofx: {}", harmless(text));
}

/// The text without the control characters that a file's name may hold, and that a terminal would obey.
pub fn harmless(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}

/// A file's line, with its notes, places, stretches and cures under it. A file that could not be read has none.
pub fn text(song: &Song) -> String {
    let cures = song.findings.iter().flat_map(|findings| &findings.cures);
    lines(song, |stretch| stretch.verdict.names_a_cause(), true) + &cures.map(cure).collect::<String>()
}

/// A file's line, with its notes, places and stretches but no cures.
pub fn diagnosis(song: &Song) -> String {
    lines(song, |stretch| stretch.verdict.names_a_cause(), false)
}

/// A file's line and its notes, and each stretch with the cure that `fix` gives it.
pub fn treatment(song: &Song) -> String {
    let Ok(findings) = &song.findings else { return String::new() };
    let whole = findings.stretches.iter().filter(|stretch| stretch.span_s == [0.0, findings.seconds]);
    lines(song, |_| true, true)
        + &whole.filter_map(|stretch| stretch.cures.first()).map(cure).collect::<String>()
}

/// A stretch that `is_listed` takes the place of the places in it, unless it is the whole file.
fn lines(song: &Song, is_listed: fn(&Stretch) -> bool, has_cures: bool) -> String {
    let Ok(findings) = &song.findings else { return String::new() };
    let stretches: Vec<&Stretch> = findings
        .stretches
        .iter()
        .filter(|it| is_listed(it) && it.span_s != [0.0, findings.seconds])
        .collect();
    let (worst, others) = report::worst_places(findings, &stretches, MOST_PLACES);
    let stretch = |it: &&Stretch| {
        let cure = it.cures.first().filter(|_| has_cures).map_or(String::new(), cure);
        format!("     {it}\n{}", cure.replacen(' ', "   ", 1))
    };
    let more = report::more_stretches(stretches.len().saturating_sub(MOST_STRETCHES));
    let places = worst.into_iter().map(Place::to_string).chain(report::milder_places(others));
    let indented = |line: String| format!("     {line}\n");
    let mark = if findings.warns() { "WARN" } else { "ok  " };
    let mut text = format!("{mark} {}: {}\n", harmless(&song.name), report::headline(findings));
    text.extend(song.notes.iter().cloned().map(indented));
    text.extend(stretches.iter().take(MOST_STRETCHES).map(stretch));
    text.extend(more.into_iter().chain(places).map(indented));
    text
}

pub fn wrote(file: &Path) -> String {
    format!("Wrote {}\n", harmless(&file.display().to_string()))
}

fn cure(cure: &Cure) -> String {
    let terms: Vec<String> = [cure.forecast.to_string()].into_iter().chain(cure.side_effects()).collect();
    format!("     {}: {}, with {}\n", cure.label, terms.join(", "), options(&cure.changes))
}

/// Changes of controls as options that any shell passes on unchanged.
pub fn options(changes: &[(Id, f32)]) -> String {
    let option = |&(id, number): &(_, f32)| {
        let value = show_exactly(id, number);
        format!("--set {}={}", id.control().id, value.split([' ', '°']).next().unwrap_or_default())
    };
    changes.iter().map(option).collect::<Vec<_>>().join(" ")
}

/// The word for a verdict in JSON and CSV. Scripts rely on these, so none may change.
fn key(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Silent | Verdict::Listening => "silent",
        Verdict::Mono => "mono",
        Verdict::Safe | Verdict::Coloured => "safe",
        Verdict::OneSided { .. } => "one_sided",
        Verdict::Inverted { .. } => "inverted",
        Verdict::Opposed { .. } => "opposed",
        Verdict::Late { .. } => "late",
        Verdict::Drifting { .. } => "drifting",
        Verdict::Loses { .. } | Verdict::LosesAPart { .. } => "loses",
    }
}

fn rounded(number: f64, decimals: i32) -> f64 {
    (number * 10f64.powi(decimals)).round() / 10f64.powi(decimals)
}

/// The names of the fields here are the keys of the JSON. More may come, but none may change.
#[derive(Serialize)]
#[serde(untagged)]
enum JsonFile<'a> {
    Checked {
        file: &'a str,
        seconds: f64,
        verdict: &'static str,
        warns: bool,
        text: String,
        loss_db: f64,
        places: Vec<JsonPlace>,
        cures: Vec<JsonCure<'a>>,
        notes: &'a [String],
        stretches: Vec<JsonStretch<'a>>,
        mono_lu: f64,
        balance_db: f64,
    },
    Unreadable {
        file: &'a str,
        error: &'a str,
    },
}

#[derive(Serialize)]
struct JsonPlace {
    start_s: f64,
    end_s: f64,
    frequency_hz: u32,
    loss_db: f64,
}

#[derive(Serialize)]
struct JsonStretch<'a> {
    start_s: f64,
    end_s: f64,
    verdict: &'static str,
    text: String,
    loss_db: f64,
    cures: Vec<JsonCure<'a>>,
}

#[derive(Serialize)]
struct JsonCure<'a> {
    label: &'a str,
    settings: BTreeMap<&'static str, String>,
    loss_db: f64,
}

impl<'a> JsonFile<'a> {
    fn of(Song { name, findings, notes, .. }: &'a Song) -> Self {
        let findings = match findings {
            Ok(findings) => findings,
            Err(error) => return Self::Unreadable { file: name, error },
        };
        let place = |place: &Place| JsonPlace {
            start_s: rounded(place.start_s, 1),
            end_s: rounded(place.end_s, 1),
            frequency_hz: place.loss.frequency_hz() as u32,
            loss_db: rounded(place.loss.db, 1),
        };
        let cure = |cure: &'a Cure| JsonCure {
            label: &cure.label,
            settings: cure
                .changes
                .iter()
                .map(|&(id, number)| (id.control().id, show_exactly(id, number)))
                .collect(),
            loss_db: rounded(cure.loss_db[1], 1),
        };
        let stretch = |stretch: &'a Stretch| JsonStretch {
            start_s: rounded(stretch.span_s[0], 3),
            end_s: rounded(stretch.span_s[1], 3),
            verdict: key(stretch.verdict),
            text: stretch.verdict.to_string(),
            loss_db: rounded(stretch.loss_db, 1),
            cures: stretch.cures.iter().map(cure).collect(),
        };
        Self::Checked {
            file: name,
            seconds: rounded(findings.seconds, 3),
            verdict: key(findings.verdict),
            warns: findings.warns(),
            text: report::sentence(findings),
            loss_db: rounded(findings.loss_db(), 1),
            places: findings.places.iter().map(place).collect(),
            cures: findings.cures.iter().map(cure).collect(),
            notes,
            stretches: findings.stretches.iter().map(stretch).collect(),
            mono_lu: rounded(findings.whole.output.mono_lu(), 1),
            balance_db: rounded(report::balance_db(findings), 1),
        }
    }
}

pub fn json(songs: &[Song]) -> Result<String> {
    Ok(serde_json::to_string_pretty(&songs.iter().map(JsonFile::of).collect::<Vec<_>>())? + "\n")
}

/// The names of the fields here are the headings of the CSV. New ones go at the end.
#[derive(Default, Serialize)]
struct Row<'a> {
    file: String,
    seconds: Option<f64>,
    verdict: &'static str,
    warns: Option<bool>,
    text: String,
    loss_db: Option<f64>,
    places: Option<usize>,
    worst_place: String,
    cure: &'a str,
    cure_settings: String,
    cure_loss_db: Option<f64>,
    notes: String,
    error: &'a str,
    stretch_count: Option<usize>,
    stretches: String,
    mono_lu: Option<f64>,
    balance_db: Option<f64>,
}

impl<'a> Row<'a> {
    fn of(findings: &'a Findings) -> Self {
        let cure = findings.cures.first();
        Self {
            seconds: Some(rounded(findings.seconds, 3)),
            verdict: key(findings.verdict),
            warns: Some(findings.warns()),
            text: report::sentence(findings),
            loss_db: Some(rounded(findings.loss_db(), 1)),
            places: Some(findings.places.len()),
            worst_place: report::worst_places(findings, &[], 1).0.into_iter().map(Place::to_string).collect(),
            cure: cure.map_or("", |cure| &cure.label),
            // The settings go without their dashes, which would begin a formula in a spreadsheet.
            cure_settings: cure.map(|cure| options(&cure.changes)).unwrap_or_default().replace("--set ", ""),
            cure_loss_db: cure.map(|cure| rounded(cure.loss_db[1], 1)),
            stretch_count: Some(findings.stretches.len()),
            stretches: findings
                .stretches
                .iter()
                .take(MOST_STRETCHES)
                .map(Stretch::to_string)
                .collect::<Vec<_>>()
                .join("; "),
            mono_lu: Some(rounded(findings.whole.output.mono_lu(), 1)),
            balance_db: Some(rounded(report::balance_db(findings), 1)),
            ..Self::default()
        }
    }
}

pub fn csv(songs: &[Song]) -> Result<String> {
    let mut writer =
        csv::WriterBuilder::new().quote_style(csv::QuoteStyle::NonNumeric).from_writer(Vec::new());
    for song in songs {
        let row = song.findings.as_ref().map_or_else(|error| Row { error, ..Row::default() }, Row::of);
        writer.serialize(Row { file: as_text(&song.name), notes: song.notes.join(" "), ..row })?;
    }
    let text = String::from_utf8(writer.into_inner()?)?;
    // Excel reads UTF-8 only after a byte-order mark, which plain ASCII is spared.
    Ok(if text.is_ascii() { text } else { format!("\u{feff}{text}") })
}

/// A file's name as a CSV cell. A spreadsheet takes `=a.wav` for a formula, and `1-2` for a date. With `./` before
/// it, the name is text and still the path.
fn as_text(name: &str) -> String {
    let is_formula =
        name.starts_with(|c: char| "=+-@'＝＋－＠".contains(c) || c.is_whitespace() || c.is_control());
    let has_extension = name.rsplit_once('.').is_some_and(|(_, end)| end.starts_with(char::is_alphabetic));
    let is_path = Path::new(name).has_root();
    if !is_path && (is_formula || !has_extension) { format!("./{name}") } else { name.to_owned() }
}
