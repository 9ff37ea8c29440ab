//! One line of a profile as words and numbers, however they are spaced and spelled.

use std::collections::VecDeque;

use crate::dsp::text_file::MINUS_SIGNS;

/// The highest frequency in which a mark may group thousands. Room EQ Wizard writes none higher, so `31.250 Hz` has
/// decimals and `8.000 Hz` has thousands.
const HIGHEST_GROUPED_HZ: f64 = 24_000.0;

#[derive(Clone)]
pub struct Words(VecDeque<String>);

fn is_numeric(c: char) -> bool {
    c.is_ascii_digit() || matches!(c, '.' | ',' | '+' | '-')
}

impl Words {
    /// Splits a line into words in lower case. A run of letters is a word, and so is a run of what numbers are made
    /// of.
    pub fn of(line: &str) -> Self {
        let (mut words, mut before) = (VecDeque::<String>::new(), ' ');
        for c in line.to_lowercase().replace(MINUS_SIGNS, "-").chars() {
            let goes_on =
                (c.is_alphabetic() && before.is_alphabetic()) || (is_numeric(c) && is_numeric(before));
            match words.back_mut() {
                _ if c.is_whitespace() => {}
                Some(word) if goes_on || matches!(word.as_str(), "+" | "-") => word.push(c),
                _ => words.push_back(c.into()),
            }
            before = c;
        }
        Self(words)
    }

    pub fn next(&mut self) -> Option<String> {
        self.0.pop_front()
    }

    /// The word so far ahead of the next one, which is empty past the line's end.
    pub fn peek(&self, ahead: usize) -> &str {
        self.0.get(ahead).map_or("", |word| word)
    }

    pub fn rest(&self) -> impl Iterator<Item = &str> + Clone {
        self.0.iter().map(String::as_str)
    }

    pub fn has(&self, word: &str) -> bool {
        self.rest().any(|other| other == word)
    }

    /// Takes the next word if it is this one.
    pub fn skip(&mut self, word: &str) -> bool {
        self.0.pop_front_if(|next| next == word).is_some()
    }

    fn digits(&mut self) -> Option<String> {
        let digits = self.0.pop_front_if(|next| next.chars().all(is_numeric))?;
        let has_exponent = self.peek(0) == "e" && is_number(self.peek(1));
        Some(digits + &self.0.drain(..if has_exponent { 2 } else { 0 }).collect::<String>())
    }

    pub fn number(&mut self) -> Option<f64> {
        decimal(&self.digits()?)
    }

    /// Takes a frequency, with its unit if it has one. The `decimal_marks` never group thousands.
    pub fn frequency_hz(&mut self, decimal_marks: &[char]) -> Option<f64> {
        let mut digits = self.digits()?;
        let is_group = |next: &mut String| {
            next.starts_with(is_numeric)
                && next.split(is_separator).next().is_some_and(|whole| whole.len() == 3)
        };
        if digits.len() <= 2 {
            digits.extend(self.0.pop_front_if(is_group));
        }
        if self.skip("khz") || self.skip("k") {
            self.skip("hz");
            return Some(1000.0 * decimal(&digits)?);
        }
        self.skip("hz");
        match digits.split_once(is_separator) {
            Some((thousands, rest)) if rest.find(is_separator) == Some(3) => {
                decimal(&format!("{thousands}{rest}"))
            }
            _ => grouped_hz(&digits).filter(|_| !digits.contains(decimal_marks)).or(decimal(&digits)),
        }
    }

    /// Takes a gain, with its unit if it has one, from the end.
    pub fn take_last_gain_db(&mut self) -> Option<f64> {
        self.0.pop_back_if(|last| last == "db");
        let has_exponent = self.0.len() > 2 && self.0[self.0.len() - 2] == "e";
        Self(self.0.split_off(self.0.len().checked_sub(if has_exponent { 3 } else { 1 })?)).number()
    }

    /// The runs of words between the marks, leaving out empty runs.
    pub fn split_at_each(&self, mark: &str) -> Vec<Self> {
        let words = Vec::from(self.0.clone());
        let runs = words.split(|word| word == mark).filter(|run| !run.is_empty());
        runs.map(|run| Self(run.to_vec().into())).collect()
    }

    /// [`Self::decimal_marks`] for a GraphicEQ's point, which is a frequency and a gain without their names.
    pub fn decimal_marks_of_point(&self) -> Vec<char> {
        let words = Vec::from(self.0.clone());
        let (frequency, gain) = words.split_at(words.iter().rposition(|word| is_number(word)).unwrap_or(0));
        Self([&["fc".to_owned()], frequency, &["gain".to_owned()], gain].concat().into())
            .decimal_marks()
            .collect()
    }

    /// The marks that this line shows to be decimal even in a frequency such as `21.500`. A program that groups
    /// thousands does so in every frequency, and gives neither a frequency nor a gain three decimals.
    pub fn decimal_marks(&self) -> impl Iterator<Item = char> {
        self.rest().zip(self.rest().skip(1)).enumerate().filter_map(|(i, (field, digits))| {
            let (whole, rest) =
                digits.split_once(is_separator).filter(|parts| !parts.1.contains(is_separator))?;
            let is_sure = match field {
                "fc" if self.peek(i + 2).starts_with('k') => false,
                "fc" => whole.len() > 3 || (rest.len() >= 3 && grouped_hz(digits).is_none()),
                _ => field == "gain" && rest.len() >= 3,
            };
            digits.chars().find(|&c| is_sure && is_separator(c))
        })
    }
}

pub fn is_number(word: &str) -> bool {
    word.chars().all(is_numeric) && word.contains(|c: char| c.is_ascii_digit())
}

fn is_separator(c: char) -> bool {
    c == '.' || c == ','
}

/// The frequency that digits such as `8.000` stand for if their mark groups thousands. It is none if the mark cannot.
fn grouped_hz(digits: &str) -> Option<f64> {
    let (thousands, rest) = digits.split_once(is_separator)?;
    let is_group = rest.len() == 3 && !thousands.is_empty() && !thousands.starts_with('0');
    decimal(&format!("{thousands}{rest}")).filter(|hz| is_group && *hz <= HIGHEST_GROUPED_HZ)
}

fn decimal(digits: &str) -> Option<f64> {
    digits.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
}
