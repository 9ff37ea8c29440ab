//! Values as people read and type them.

use crate::Settings;
use crate::dsp::settings::Id;
use crate::dsp::settings::control::{Control, Curve, Kind, Unit};
use crate::dsp::text_file::MINUS_SIGNS;

const OFF_ON: &[&str] = &["Off", "On"];

fn decimals(control: &Control, number: f32) -> usize {
    match control.kind {
        Kind::Number { unit: Unit::Hertz, .. } => 0,
        Kind::Number { unit: Unit::Plain, .. } => 2,
        Kind::Number { unit: Unit::Milliseconds, curve: Curve::AroundDefault } => {
            if number.abs() < 9.9995 {
                3
            } else {
                2
            }
        }
        _ => 1,
    }
}

/// The smallest step of the arrow keys, which is one of the last digit that is shown. From 1 kHz up it is 10 Hz.
#[cfg(feature = "plugin")]
pub fn fine_step(control: &Control, number: f32) -> f32 {
    if number >= 999.5 { 10.0 } else { 10f32.powi(-(decimals(control, number) as i32)) }
}

impl Unit {
    /// The unit as it is written after a number.
    pub fn suffix(self) -> &'static str {
        match self {
            Self::Percent => " %",
            Self::Hertz => " Hz",
            Self::Milliseconds => " ms",
            Self::Decibels => " dB",
            Self::Degrees => "°",
            Self::Cents => " cents",
            Self::Plain => "",
        }
    }
}

/// Writes a control's value without its unit.
pub fn show(control: &Control, number: f32) -> String {
    let decimals = match control.kind {
        Kind::Choice(names) => return names[(number as usize).min(names.len() - 1)].to_owned(),
        Kind::Switch => return OFF_ON[usize::from(number != 0.0)].to_owned(),
        Kind::Number { .. } => decimals(control, number),
    };
    let text = format!("{number:.decimals$}");
    if text.parse() == Ok(0.0) { text.replace('-', "") } else { text }
}

/// A value with its unit, and with only those decimals that are not zero.
pub fn show_briefly(control: &Control, number: f32) -> String {
    let Kind::Number { unit, .. } = control.kind else { return show(control, number) };
    let digits = show(control, number).replace('-', "−");
    let digits =
        if digits.contains('.') { digits.trim_end_matches('0').trim_end_matches('.') } else { &digits };
    format!("{digits}{}", unit.suffix())
}

/// The controls that are heard, and do not read as their defaults do. A host may hand a default back with another last digit.
pub fn audible_changes(settings: &Settings) -> impl Iterator<Item = Id> {
    Id::ALL.into_iter().filter(|&id| {
        let (control, number) = (id.control(), settings.number(id));
        number != control.default
            && settings.is_audible(id)
            && show(control, number) != show(control, control.default)
    })
}

/// A value with its unit, with all of its digits and no needless zeros, as presets and `--set` have it.
pub fn show_exactly(id: Id, number: f32) -> String {
    match id.control().kind {
        Kind::Number { unit, .. } => format!("{number}{}", unit.suffix()),
        _ => show(id.control(), number),
    }
}

/// Writes changes of controls as a phrase, such as "Mono Repair to 100 % and Phase to Linear".
pub fn show_changes(changes: &[(Id, f32)]) -> String {
    let change = |&(id, number): &(Id, f32)| {
        format!("{} to {}", id.control().name, show_briefly(id.control(), number))
    };
    match &changes.iter().map(change).collect::<Vec<_>>()[..] {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        one_or_none => one_or_none.concat(),
    }
}

/// Lists these names, short enough for a menu. Returns none if there are no names.
pub fn few(names: &[&str]) -> Option<String> {
    match names {
        [] => None,
        [only] => Some((*only).to_owned()),
        [first, second] => Some(format!("{first} and {second}")),
        [first, rest @ ..] => Some(format!("{first} and {} more", rest.len())),
    }
}

/// Reads a typed value. Returns the nearest value in range, or none if the text is no value of this control.
pub fn parse(control: &Control, typed: &str) -> Option<f32> {
    parse_grouping_by(&['.', ','], control, typed)
}

/// Reads a value as [`parse`] does, but from a file, where a point is always a decimal one.
pub fn parse_from_file(control: &Control, text: &str) -> Option<f32> {
    parse_grouping_by(&[','], control, text)
}

fn parse_grouping_by(marks: &[char], control: &Control, typed: &str) -> Option<f32> {
    let typed = typed.to_lowercase().replace(char::is_whitespace, "").replace(MINUS_SIGNS, "-");
    let names = match control.kind {
        Kind::Number { unit, .. } => {
            let other_spellings: &[&str] = match unit {
                Unit::Degrees => &["deg"],
                Unit::Cents => &["cent", "ct", "c"],
                _ => &[],
            };
            let suffix = unit.suffix().trim().to_lowercase();
            let units = [&[&*suffix], other_spellings].concat();
            let digits = units.iter().fold(&*typed, |text, unit| text.strip_suffix(unit).unwrap_or(text));
            let decimal = number(digits);
            // A number such as `20,000 Hz` is read in thousands even past the top of the range, if 20 Hz would be
            // under its bottom.
            let is_meant = |thousands: &f32| {
                (control.min..=control.max).contains(thousands) || decimal.is_none_or(|it| it < control.min)
            };
            return control.clamp(grouped(marks, digits).filter(is_meant).or(decimal)?);
        }
        Kind::Choice(names) => names,
        Kind::Switch => OFF_ON,
    };
    match names.iter().position(|name| name.eq_ignore_ascii_case(&typed)) {
        Some(index) => Some(index as f32),
        None => control.accept(number(&typed)?.round()),
    }
}

/// The number that `4,000` or `4.000,5` stands for if its first mark groups thousands. It is none if that mark
/// cannot.
fn grouped(marks: &[char], text: &str) -> Option<f32> {
    let (thousands, rest) = text.split_once(['.', ','])?;
    let (mark, leading) = (text[thousands.len()..].chars().next()?, thousands.trim_start_matches(['+', '-']));
    let is_group = rest.split(['.', ',']).next()?.len() == 3 && !rest.contains(char::is_alphabetic);
    let can_lead = (1..=3).contains(&leading.len()) && !leading.starts_with('0');
    number(&format!("{thousands}{rest}"))
        .filter(|_| is_group && can_lead && marks.contains(&mark) && !rest.contains(mark))
}

fn number(text: &str) -> Option<f32> {
    let (digits, scale) = text.strip_suffix('k').map_or((text, 1.0), |digits| (digits, 1000.0));
    // Rust would also take "nan" and "infinity" for numbers.
    let number: f64 =
        digits.replace(',', ".").parse().ok().filter(|_| digits.contains(|c: char| c.is_ascii_digit()))?;
    Some((number * scale) as f32)
}
