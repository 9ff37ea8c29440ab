//! Reads a profile in Equalizer APO's text form. `docs/headphones.md` says what is understood.

mod filter;
mod other_files;
mod points;
mod scope;
mod stray_lines;
mod words;

use std::fmt;

use super::graphic::{Curve, Fit};
use super::profile::{COMMON_RATES_HZ, EqProfile, MOST_FILTERS, Section};
use crate::dsp::text_file;
use scope::Devices;
use words::{Words, is_number};

const LOUDEST_DB: f64 = 30.0;
/// The most that a channel's filters may boost in all. A boost that later filters undo must still fit an `f32` in
/// between.
const MOST_BOOST_DB: f64 = 200.0;
/// The most points that all GraphicEQ lines together may have. AutoEq writes 127.
const MOST_POINTS: usize = 2000;
/// Equalizer APO's commands that would change the sound and that StereoFX lacks, so a profile with one is refused.
const UNSUPPORTED: [&str; 8] =
    ["Convolution", "Delay", "Copy", "VSTPlugin", "LoudnessCorrection", "If", "ElseIf", "Else"];

/// Why a profile was refused.
#[derive(Clone, Debug, PartialEq)]
pub struct EqError {
    line: Option<usize>,
    cause: String,
}

impl EqError {
    /// The line that is at fault, counted from 1. It is none if no one line is.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for EqError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.line.iter().try_for_each(|line| write!(f, "line {line}: "))?;
        f.write_str(&self.cause)
    }
}

impl std::error::Error for EqError {}

impl EqProfile {
    /// The longest file that is read.
    pub const MOST_BYTES: usize = 1_000_000;

    /// Reads the text, or the bytes of the file, that AutoEq, Room EQ Wizard or Peace wrote for Equalizer APO.
    /// Fitting a GraphicEQ takes too long for an audio thread.
    pub fn parse(file: impl AsRef<[u8]>) -> Result<Self, EqError> {
        let whole = |cause: &str| EqError { line: None, cause: cause.to_owned() };
        let bytes = file.as_ref();
        let text = text_file::decode(&bytes[..bytes.len().min(Self::MOST_BYTES)]);
        if let Some(cause) = other_files::recognise(&text) {
            return Err(whole(cause));
        } else if bytes.len() > Self::MOST_BYTES {
            return Err(whole("it is larger than 1 MB, which no profile is"));
        }

        let lines = text_file::lines(&text)
            .map(|(number, line)| (number, line.split("//").next().unwrap_or_default()));
        let lines = points::unwrap_lines(&lines.collect::<Vec<_>>());
        let lines = lines.iter().filter(|(_, line)| !line.starts_with(';'));
        let lines: Vec<_> = lines.map(|(number, line)| (*number, line, Words::of(line))).collect();
        let mut decimal_marks: Vec<_> = lines.iter().flat_map(|line| line.2.decimal_marks()).collect();
        decimal_marks.sort();
        decimal_marks.dedup();

        let mut reader = Reader { applies: [true; 2], decimal_marks, ..Reader::default() };
        for (number, line, words) in lines {
            let refusal = |cause| EqError { line: Some(number), cause: text_file::with_advice(cause, line) };
            if reader.read(number, line, words).map_err(refusal)? {
                let line = Some(reader.devices.line);
                reader.devices.add_content().map_err(|cause| EqError { line, cause })?;
            }
        }
        if !reader.devices.has_content() {
            let cause = "it has no Filter, GraphicEQ or Preamp line for playback".to_owned();
            return Err(whole(&text_file::with_advice(cause, text.matches('\0').next().unwrap_or_default())));
        }
        reader.fit_curves()?;
        (0..2).try_for_each(|channel| reader.check_level(channel))?;
        Ok(reader.profile)
    }
}

#[derive(Default)]
struct Reader {
    profile: EqProfile,
    decimal_marks: Vec<char>,
    /// Whether the lines being read apply to the left and to the right channel.
    applies: [bool; 2],
    is_capture: bool,
    devices: Devices,
    /// The number of the last line of Room EQ Wizard's heading, where people write what they like.
    heading_end: usize,
    curves: [Vec<Curve>; 2],
    points: usize,
    /// For each channel, the number of the line that each of its filters came from.
    filter_lines: [Vec<usize>; 2],
    preamp_lines: [usize; 2],
    curve_lines: [usize; 2],
}

/// Takes the command's name in its usual spelling, and whatever stands between that and its colon.
fn take_command(words: &mut Words) -> String {
    let mut name = words.next().unwrap_or_default();
    if matches!(&*name, "pre" | "graphic") {
        name += words.next().unwrap_or_default().trim_start_matches('-');
    }
    if name.starts_with("preamp") || name == "pregain" {
        while ["gain", "level", "(", "db", ")"].iter().any(|word| words.skip(word)) {}
        return "preamp".to_owned();
    }
    if name == "filter" {
        let is_switch = |i: &usize| words.peek(*i) == ":" && matches!(words.peek(i + 1), "on" | "off");
        let label_words = (0..words.rest().count()).find(is_switch).unwrap_or(0);
        (0..label_words).for_each(|_| drop(words.next()));
    }
    if name == "channels" { "channel".to_owned() } else { name }
}

impl Reader {
    fn channels(&self) -> impl Iterator<Item = usize> + use<> {
        let applies = self.applies;
        (0..2).filter(move |&channel| applies[channel])
    }

    /// Reads one line, and returns whether it changes the sound.
    fn read(&mut self, line: usize, text: &str, whole: Words) -> Result<bool, String> {
        let mut words = whole.clone();
        let command = take_command(&mut words);
        // A command that has lost its colon is still no heading, if the rest fits it.
        let has_number = is_number(words.peek(0));
        if command == "filter" {
            words.number();
        }
        let has_colon = words.skip(":") || words.skip("=");
        let is_heading = line <= self.heading_end;
        let seems_command =
            has_colon || (!is_heading && (has_number || ["=", "txt", "wav"].iter().any(|it| words.has(it))));
        match &*command {
            "device" if has_colon => self.devices.select(line, &words),
            "stage" if has_colon || scope::is_playback(&words).is_ok() => {
                self.is_capture = !scope::is_playback(&words)?;
            }
            _ if self.is_capture => {}
            "channel" if has_colon || (!is_heading && scope::channels(&words).is_ok()) => {
                self.applies = scope::channels(&words)?;
            }
            "filter" if has_colon || has_number || words.peek(0) == "on" => {
                self.heading_end = 0;
                let Some(section) = filter::read(words, &self.decimal_marks)? else { return Ok(false) };
                return self.add_filter(line, section).map(|()| true);
            }
            "preamp" if has_colon || has_number => return self.add_preamp(line, words).map(|()| true),
            "graphiceq" if has_colon || has_number => return self.add_curve(line, &words),
            "include" if seems_command => {
                let file = text.trim_start_matches(char::is_alphabetic).trim_matches([':', '=', ' ', '\t']);
                return Err(format!(
                    "Include only points to another file. Load “{file}” instead, or put its lines here"
                ));
            }
            "filter" if words.skip("settings") => self.heading_end = usize::MAX,
            // The line after `Equaliser:` has the measurement's name, and so is still part of the heading.
            "equaliser" => self.heading_end = line + 1,
            "notes" => {}
            _ => {
                if let Some(name) =
                    UNSUPPORTED.iter().find(|name| seems_command && name.eq_ignore_ascii_case(&command))
                {
                    return Err(format!(
                        "{name} is not supported, and leaving it out would change the sound"
                    ));
                }
                stray_lines::refuse_hidden_command(&whole)?;
                if !is_heading {
                    stray_lines::refuse_other_layout(&whole)?;
                }
            }
        }
        Ok(false)
    }

    fn add_filter(&mut self, line: usize, section: Section) -> Result<(), String> {
        for channel in self.channels() {
            if self.filter_lines[channel].len() == MOST_FILTERS {
                return Err(format!("a channel has more than {MOST_FILTERS} filters"));
            }
            self.push(channel, line, section);
        }
        Ok(())
    }

    fn push(&mut self, channel: usize, line: usize, section: Section) {
        self.profile.channels[channel].sections.push(section);
        self.filter_lines[channel].push(line);
    }

    fn add_preamp(&mut self, line: usize, mut words: Words) -> Result<(), String> {
        let gain_db = words.number().ok_or("Preamp has no gain, such as -6.4 dB")?;
        words.skip("db");
        words.next().map_or(Ok(()), |word| Err(format!("“{word}” is not understood")))?;
        for channel in self.channels() {
            self.profile.channels[channel].preamp_db += gain_db;
            self.preamp_lines[channel] = line;
        }
        Ok(())
    }

    /// Reads one GraphicEQ line, and returns whether it has any point.
    fn add_curve(&mut self, line: usize, words: &Words) -> Result<bool, String> {
        let points = points::read(words, &self.decimal_marks)?;
        self.points += points.len();
        if self.points > MOST_POINTS {
            return Err(format!("GraphicEQ has more than {MOST_POINTS} points"));
        }
        let Some(curve) = Curve::through(points) else { return Ok(false) };
        for channel in self.channels() {
            self.curves[channel].push(curve.clone());
            self.curve_lines[channel] = line;
        }
        Ok(true)
    }

    fn fit_curves(&mut self) -> Result<(), EqError> {
        let fit = |channel: usize| {
            let cause =
                "the curve is too steep for the filters to follow safely. Make its cuts gentler".to_owned();
            let (curves, line) = (&self.curves[channel], Some(self.curve_lines[channel]));
            (!curves.is_empty()).then(|| Fit::of(curves).ok_or(EqError { line, cause })).transpose()
        };
        let left = fit(0)?;
        let right = if self.curves[0] == self.curves[1] { left.clone() } else { fit(1)? };
        for (channel, fit) in [left, right].into_iter().enumerate() {
            let (Some(Fit { filters, closeness, trims_db }), line) = (fit, self.curve_lines[channel]) else {
                continue;
            };
            filters.sections.into_iter().for_each(|section| self.push(channel, line, section));
            self.profile.channels[channel].preamp_db += filters.level_db;
            self.profile.channels[channel].trims_db = trims_db;
            if self.preamp_lines[channel] == 0 {
                self.preamp_lines[channel] = line;
            }
            let worst = self.profile.closeness.get_or_insert_default();
            worst.error_db = worst.error_db.max(closeness.error_db);
            worst.is_eased |= closeness.is_eased;
        }
        Ok(())
    }

    /// Refuses a channel that is too loud at some frequency, and blames whatever gives the most there.
    fn check_level(&self, index: usize) -> Result<(), EqError> {
        let channel = &self.profile.channels[index];
        let sections = || channel.sections.iter();
        for rate_hz in COMMON_RATES_HZ {
            let grid = (0..=400).map(|step| (f64::from(step) / 24.0).exp2());
            for hz in sections().map(|section| section.centre_hz).chain(grid).filter(|hz| *hz < rate_hz / 2.0)
            {
                let gains_db = sections().map(|section| section.gain_db_at(hz, rate_hz));
                let mut parts: Vec<_> = gains_db.zip(self.filter_lines[index].iter().copied()).collect();
                parts.push((channel.preamp_db, self.preamp_lines[index]));
                let [total_db, boost_db] =
                    [f64::MIN, 0.0].map(|least| parts.iter().map(|part| part.0.max(least)).sum::<f64>());
                let cause = if total_db > LOUDEST_DB + 1e-6 {
                    format!(
                        "the response reaches {total_db:+.1} dB at {hz:.0} Hz, and +{LOUDEST_DB} dB is the most"
                    )
                } else if boost_db > MOST_BOOST_DB {
                    format!("the boosts at {hz:.0} Hz add up to more than {MOST_BOOST_DB} dB")
                } else {
                    continue;
                };
                let line = parts.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map(|part| part.1);
                return Err(EqError { line, cause });
            }
        }
        Ok(())
    }
}
