//! Reads the points of one `GraphicEQ` line.

use super::words::{Words, is_number};

/// Reads a frequency in Hz and a gain in dB for each point that follows `GraphicEQ:`. The `decimal_marks` never group
/// thousands.
pub fn read(words: &Words, decimal_marks: &[char]) -> Result<Vec<[f64; 2]>, String> {
    let points = words.split_at_each(";");
    let shown_decimal = points.iter().flat_map(Words::decimal_marks_of_point);
    let marks: Vec<char> = shown_decimal.chain(decimal_marks.iter().copied()).collect();
    let read_with = |marks: &[char]| -> Result<Vec<[f64; 2]>, String> {
        let refusal = |number| format!("point {number} is not a frequency, a gain within 120 dB and a “;”");
        (1..)
            .zip(&points)
            .map(|(number, words)| point(words.clone(), marks).ok_or_else(|| refusal(number)))
            .collect()
    };
    // Programs write the points in order, which also shows whether `12.500` is 12.5 Hz.
    let is_in_order = |points: &[[f64; 2]]| points.is_sorted_by_key(|point| point[0]);
    let (grouped, decimal) = (read_with(&marks)?, read_with(&['.', ','])?);
    Ok(if is_in_order(&decimal) && !is_in_order(&grouped) { decimal } else { grouped })
}

fn point(mut words: Words, decimal_marks: &[char]) -> Option<[f64; 2]> {
    // The gain is taken first, so that `20 -12` is not read as one frequency with a space among its digits.
    let gain_db = words.take_last_gain_db().filter(|gain_db| gain_db.abs() <= 120.0)?;
    let hz = words.frequency_hz(decimal_marks).filter(|hz| *hz >= 0.0)?;
    words.peek(0).is_empty().then_some([hz.max(1.0), gain_db])
}

/// Joins a GraphicEQ that has been wrapped, as in a mail. The lines after it belong to it if they hold nothing but a
/// point or more, even where one begins with the `;` of a comment.
pub fn unwrap_lines(lines: &[(usize, &str)]) -> Vec<(usize, String)> {
    let numbers = |line: &str| {
        let words = Words::of(line);
        let is_one = |word: &&str| is_number(word) && word.replace(',', ".").parse::<f64>().is_ok();
        words.rest().all(|word| word == ";" || is_one(&word)).then(|| words.rest().filter(is_one).count())
    };
    let (mut joined, mut rest) = (Vec::new(), lines);
    while let [(number, line), later @ ..] = rest {
        let is_curve = Words::of(line).peek(0).starts_with("graphic");
        let counts: Vec<usize> = later.iter().map_while(|line| is_curve.then(|| numbers(line.1))?).collect();
        let wrapped;
        (wrapped, rest) = later.split_at(if counts.iter().sum::<usize>() >= 2 { counts.len() } else { 0 });
        joined.push((*number, wrapped.iter().fold((*line).to_owned(), |text, line| text + " " + line.1)));
    }
    joined
}
