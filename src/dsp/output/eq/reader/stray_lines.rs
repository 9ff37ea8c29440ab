//! Tells a heading or a note, which is passed over, from a line that is no command but was meant to change the sound.

use super::words::{Words, is_number};

const LEVEL_WORDS: &str = "db gain preamp pregain volume";
const FILTER_WORDS: &str = "hz khz ms fc q bw freq frequency pk peq peak peaking bell ls lsc hs hsc shelf lowshelf \
    highshelf notch lp hp pass b biquad";
/// A table of filters has these words too, but so has many a heading.
const TABLE_WORDS: &str = "band filter type on off true false auto manual low high oct k a delay";
const SIDE_WORDS: &str = "left right l r";
const CHANNEL_WORDS: &str = "channel ch ear side speaker filters eq only";

fn is_among(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|listed| listed == word.trim_start_matches('-'))
}

/// Refuses a line that has a filter or a preamp behind a typing error, a bullet or a line number.
pub fn refuse_hidden_command(words: &Words) -> Result<(), String> {
    let mut after_first = words.rest().skip(1);
    let has_preamp = after_first
        .clone()
        .zip(words.rest().skip(2))
        .any(|(word, next)| word.ends_with("preamp") && next == ":");
    if has_preamp || (after_first.any(|word| word == "on") && after_first.any(|word| word == "fc")) {
        return Err(format!(
            "it starts with “{}”, and not with Filter or Preamp",
            words.peek(0).escape_debug()
        ));
    }
    Ok(())
}

/// Refuses a line that is nearly all numbers, units and types of filter, or that only names a side.
pub fn refuse_other_layout(words: &Words) -> Result<(), String> {
    let count = |list: &str| words.rest().filter(|word| is_among(list, word)).count();
    let numbers = words.rest().filter(|word| is_number(word)).count();
    let lettered = words.rest().filter(|word| word.contains(char::is_alphabetic)).count();
    let (levels, filters) = (count(LEVEL_WORDS), count(FILTER_WORDS));
    let known = levels + filters + count(TABLE_WORDS);
    let is_terse = numbers + known >= 3 * (lettered - known);
    let is_date_or_time = words.has("/") || words.has(":");

    if numbers == 0 && count(SIDE_WORDS) == 1 && count(CHANNEL_WORDS) + 1 == lettered {
        Err("it names a side, but not as a command. Write “Channel: L” or “Channel: R”".to_owned())
    } else if numbers >= 2 && ((is_terse && levels + filters > 0) || (lettered == 0 && !is_date_or_time)) {
        Err("these filters are in a layout that is not read. Write “Filter: ON PK Fc 900 Hz Gain -2 dB Q 1”"
            .to_owned())
    } else if numbers >= 1 && ((is_terse && levels > 0) || (words.has("preamp") && words.has("db"))) {
        Err("this gain is in a layout that is not read. Write “Preamp: -6 dB”".to_owned())
    } else {
        Ok(())
    }
}
