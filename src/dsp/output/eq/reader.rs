//! Reads a profile in Equalizer APO's text form. `docs/headphones.md` says what is understood.

use std::f64::consts::FRAC_1_SQRT_2;
use std::fmt;

use super::profile::{Breadth, EqProfile, Kind, MOST_FILTERS, Section};
use super::words::Words;
use crate::dsp::parts::db_to_gain;
use crate::dsp::text_file;

const LOUDEST_DB: f64 = 30.0;
/// Boosts that later filters undo must still fit an `f32` in between.
const MOST_BOOST_DB: f64 = 200.0;
/// They would change the sound, and we lack them.
const UNSUPPORTED: [&str; 10] = [
    "GraphicEQ",
    "Include",
    "Convolution",
    "Delay",
    "Copy",
    "VSTPlugin",
    "LoudnessCorrection",
    "If",
    "ElseIf",
    "Else",
];

/// Why a profile was refused.
#[derive(Clone, Debug, PartialEq)]
pub struct EqError {
    line: Option<usize>,
    cause: String,
}

impl EqError {
    /// Counted from 1. None if no one line is at fault.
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
    pub fn parse(file: impl AsRef<[u8]>) -> Result<Self, EqError> {
        let whole = |cause: &str| EqError { line: None, cause: cause.to_owned() };
        if file.as_ref().len() > Self::MOST_BYTES {
            return Err(whole("it is larger than 1 MB, which no profile is"));
        }
        let mut reader = Reader { applies: [true; 2], ..Reader::default() };
        for (number, line) in text_file::lines(&text_file::decode(file.as_ref())) {
            reader.read(number, Words::of(line)).map_err(|cause| EqError { line: Some(number), cause })?;
        }
        if !reader.has_content {
            return Err(whole("it has no Filter and no Preamp line"));
        }
        (0..2).try_for_each(|channel| reader.check_level(channel))?;
        Ok(reader.profile)
    }
}

#[derive(Default)]
struct Reader {
    profile: EqProfile,
    /// To left and right.
    applies: [bool; 2],
    has_content: bool,
    has_device: bool,
    /// For each channel, that of each filter.
    filter_lines: [Vec<usize>; 2],
    preamp_lines: [usize; 2],
}

impl Reader {
    fn read(&mut self, line: usize, mut words: Words) -> Result<(), String> {
        let command = words.next().unwrap_or_default();
        // A command that has lost its colon is still no heading.
        let is_numbered = command == "filter" && words.number().is_some();
        let is_command = words.skip(":") || is_numbered || (command == "preamp" && words.has_number_next());
        let applying = {
            let applies = self.applies;
            (0..2).filter(move |&channel| applies[channel])
        };
        match &*command {
            "filter" if is_command || words.is_next("on") => {
                let Some(section) = filter(words)? else { return Ok(()) };
                for channel in applying {
                    let free =
                        self.profile.channels[channel].sections.get_mut(self.filter_lines[channel].len());
                    *free.ok_or(format!("a channel has more than {MOST_FILTERS} filters"))? = Some(section);
                    self.filter_lines[channel].push(line);
                    self.has_content = true;
                }
            }
            _ if !is_command => refuse_hidden_command(&command, words)?,
            "preamp" => {
                let gain_db = words.number().ok_or("Preamp has no gain, such as -6.4 dB")?;
                words.skip("db");
                words.next().map_or(Ok(()), |word| Err(format!("“{word}” is not understood")))?;
                for channel in applying {
                    self.profile.channels[channel].preamp_db += gain_db;
                    (self.preamp_lines[channel], self.has_content) = (line, true);
                }
            }
            "channel" => self.applies = channels(words)?,
            "device" if self.has_device && self.has_content => {
                return Err("this begins the settings of a second device. Keep those of one".to_owned());
            }
            "device" => self.has_device = true,
            "graphiceq" => {
                return Err("GraphicEQ is not supported. Take AutoEq's ParametricEQ.txt instead".to_owned());
            }
            _ => {
                if let Some(name) = UNSUPPORTED.iter().find(|name| name.eq_ignore_ascii_case(&command)) {
                    return Err(format!(
                        "{name} is not supported, and leaving it out would change the sound"
                    ));
                }
                refuse_hidden_command(&command, words)?;
            }
        }
        Ok(())
    }

    /// Blames whatever gives the most at a frequency that is too loud.
    fn check_level(&self, index: usize) -> Result<(), EqError> {
        let channel = &self.profile.channels[index];
        let sections = || channel.sections.iter().flatten();
        for rate_hz in [44_100.0, 48_000.0, 96_000.0, 192_000.0] {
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

/// A filter or a preamp behind a typing error, a bullet or a line number must not pass for a heading.
fn refuse_hidden_command(first: &str, mut words: Words) -> Result<(), String> {
    let mut is_on = false;
    while let Some(word) = words.next().filter(|_| first != "notes") {
        is_on |= word == "on";
        if (is_on && word == "fc") || (word.ends_with("preamp") && words.skip(":")) {
            return Err(format!("it starts with “{}”, and not with Filter or Preamp", first.escape_debug()));
        }
    }
    Ok(())
}

fn channels(mut words: Words) -> Result<[bool; 2], String> {
    let mut applies = None;
    for word in std::iter::from_fn(|| words.next())
        .collect::<Vec<_>>()
        .iter()
        .flat_map(|word| word.split_terminator(','))
    {
        let [left, right] = applies.get_or_insert([false; 2]);
        match word {
            "l" | "1" => *left = true,
            "r" | "2" => *right = true,
            "all" => (*left, *right) = (true, true),
            // Those of surround sound.
            "" | "c" | "sub" | "lfe" | "rl" | "rr" | "rc" | "sl" | "sr" | "3" | "4" | "5" | "6" | "7"
            | "8" => {}
            _ => return Err(format!("“{word}” is no channel. Write L, R or all")),
        }
    }
    applies.ok_or("Channel names no channel".to_owned())
}

/// What follows `Filter 1:`. None for a filter that is off or of no type.
fn filter(mut words: Words) -> Result<Option<Section>, String> {
    if words.skip("off") {
        return Ok(None);
    }
    let name = words
        .skip("on")
        .then(|| words.next())
        .flatten()
        .ok_or("a filter begins with ON and its type, or with OFF")?;
    let kind = match &*name {
        "none" => return Ok(None),
        "pk" | "peq" | "modal" => Kind::Peak,
        "ls" | "lsc" | "lsq" => Kind::LowShelf,
        "hs" | "hsc" | "hsq" => Kind::HighShelf,
        "lp" | "lpq" => Kind::LowPass,
        "hp" | "hpq" => Kind::HighPass,
        "bp" => Kind::BandPass,
        "no" => Kind::Notch,
        "ap" => Kind::AllPass,
        _ => return Err(format!("{} is no type of filter that is supported", name.to_uppercase())),
    };
    let is_shelf = matches!(kind, Kind::LowShelf | Kind::HighShelf);
    let slope = is_shelf.then(|| words.number()).flatten().map(|db_per_octave| db_per_octave / 12.0);
    let Fields { mut centre_hz, gain_db, breadth } = fields(words, slope.is_some())?;
    let gain_db = if is_shelf || kind == Kind::Peak { gain_db.ok_or("the filter has no Gain")? } else { 0.0 };

    let of_slope = |slope: f64| {
        let a = db_to_gain(gain_db / 2.0);
        let q = ((a + 1.0 / a) * (1.0 / slope - 1.0) + 2.0).sqrt().recip();
        Some(Breadth::Q(q)).filter(|_| slope > 0.0 && q < 1e3).ok_or("no shelf has this slope at this gain")
    };
    let breadth = match (breadth, slope, kind) {
        (Some(_), Some(_), _) => return Err("the shelf has both a slope and a width".to_owned()),
        (Some(breadth), None, _) => breadth,
        (None, Some(slope), _) => of_slope(slope)?,
        (None, None, Kind::LowShelf | Kind::HighShelf) => of_slope(0.9)?,
        (None, None, Kind::Peak) => return Err("the filter has no Q and no BW Oct".to_owned()),
        (None, None, Kind::Notch) => Breadth::Q(30.0),
        (None, None, _) => Breadth::Q(FRAC_1_SQRT_2),
    };
    // These two give the corner, and not the centre.
    match (slope, &*name) {
        (Some(slope), "ls") => centre_hz *= 10f64.powf(gain_db.abs() / 80.0 / slope),
        (Some(slope), "hs") => centre_hz /= 10f64.powf(gain_db.abs() / 80.0 / slope),
        _ => {}
    }
    if centre_hz < 1.0 {
        return Err("the filter's frequency is under 1 Hz".to_owned());
    }
    Ok(Some(Section { kind, centre_hz, gain_db, breadth }))
}

struct Fields {
    centre_hz: f64,
    gain_db: Option<f64>,
    breadth: Option<Breadth>,
}

/// In any order.
fn fields(mut words: Words, follows_slope: bool) -> Result<Fields, String> {
    let (mut centre_hz, mut gain_db, mut breadth) = (None, None, None);
    if follows_slope {
        words.skip("db");
    }
    while let Some(word) = words.next() {
        let mut within = |name: &str, least: f64, most: f64| {
            words.skip("oct");
            words
                .number()
                .filter(|number| (least..=most).contains(number))
                .ok_or(format!("{name} is no number from {least} to {most}"))
        };
        let was_given = match &*word {
            "gain" => gain_db.replace(within("Gain", -120.0, 120.0)?).is_some(),
            "q" => breadth.replace(Breadth::Q(within("Q", 0.001, 1000.0)?)).is_some(),
            "bw" | "bwoct" => breadth.replace(Breadth::Octaves(within("BW Oct", 0.001, 20.0)?)).is_some(),
            "fc" => centre_hz.replace(words.frequency_hz().ok_or("Fc is no frequency")?).is_some(),
            // Room EQ Wizard's note on a modal filter.
            "t" if words.skip("60") => break,
            _ => return Err(format!("“{word}” is not understood")),
        };
        if was_given {
            return Err(format!("{} is given twice", word.to_uppercase()));
        }
        if word == "gain" {
            words.skip("db");
        }
    }
    Ok(Fields { centre_hz: centre_hz.ok_or("the filter has no Fc")?, gain_db, breadth })
}
