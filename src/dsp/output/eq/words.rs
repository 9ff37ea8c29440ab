//! One line of a profile as words and numbers, however they are spaced and spelled.

use std::collections::VecDeque;

/// Room EQ Wizard writes no higher frequency, so `31.250 Hz` has decimals and `8.000 Hz` has thousands.
const HIGHEST_GROUPED_HZ: f64 = 24_000.0;

pub struct Words(VecDeque<String>);

fn is_numeric(c: char) -> bool {
    c.is_ascii_digit() || matches!(c, '.' | ',' | '+' | '-')
}

impl Words {
    /// In lower case. A run of letters is a word, and so is a run of what numbers are made of.
    pub fn of(line: &str) -> Self {
        let (mut words, mut before) = (VecDeque::<String>::new(), ' ');
        for c in line.to_lowercase().replace(['−', '–'], "-").chars() {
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

    pub fn is_next(&self, word: &str) -> bool {
        self.0.front().is_some_and(|next| next == word)
    }

    /// Takes the next word if it is this one.
    pub fn skip(&mut self, word: &str) -> bool {
        self.0.pop_front_if(|next| next == word).is_some()
    }

    fn digits(&mut self) -> Option<String> {
        self.0.pop_front_if(|next| next.chars().all(is_numeric))
    }

    pub fn has_number_next(&self) -> bool {
        self.0.front().is_some_and(|next| next.starts_with(is_numeric))
    }

    pub fn number(&mut self) -> Option<f64> {
        decimal(&self.digits()?)
    }

    /// With its unit, if it has one.
    pub fn frequency_hz(&mut self) -> Option<f64> {
        let mut digits = self.digits()?;
        let is_separator = |c: char| c == '.' || c == ',';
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
            Some((thousands, rest))
                if rest.len() == 3 && !thousands.is_empty() && !thousands.starts_with('0') =>
            {
                decimal(&format!("{thousands}{rest}"))
                    .filter(|hz| *hz <= HIGHEST_GROUPED_HZ)
                    .or(decimal(&digits))
            }
            _ => decimal(&digits),
        }
    }
}

fn decimal(digits: &str) -> Option<f64> {
    digits.replace(',', ".").parse().ok().filter(|number: &f64| number.is_finite())
}
