//! Files that people take for a profile, each with what to load instead.

use super::words::{Words, is_number};
use crate::dsp::text_file;

/// The sentence that refuses this text, if it is a file that people mistake for a profile.
pub fn recognise(text: &str) -> Option<&'static str> {
    let start = text.trim_start().chars().take(2000).collect::<String>().to_lowercase();
    let lines: Vec<String> = text_file::lines(text).map(|line| line.1.to_lowercase()).collect();
    let has_line = |wanted: &[&str]| lines.iter().any(|line| wanted.contains(&&**line));
    let has_line_from =
        |starts: &[&str]| lines.iter().any(|line| starts.iter().any(|it| line.starts_with(it)));
    let is_figures =
        |line: &&String| Words::of(line).rest().all(|word| is_number(word) || word == ";" || word == "e");

    Some(if start.starts_with('<') && (start.contains("<html") || start.contains("<!doctype")) {
        "it is a web page. On that page, save the raw file, or copy the profile's text and paste it"
    } else if start.starts_with("{\\rtf") || start.starts_with("%pdf") {
        "it is a formatted document. Load a plain text file, such as AutoEq's ParametricEQ.txt"
    } else if start.starts_with("pk\u{3}\u{4}") {
        "it is a zip archive. Unpack it, and load the ParametricEQ.txt"
    } else if start.starts_with("riff") && start.contains("wave") {
        "it is a sound file, and convolution is not supported. Load the ParametricEQ.txt instead"
    } else if start.starts_with(['{', '[']) && start.contains("\":") {
        "it is JSON, such as an EasyEffects preset. Export that for APO, or load AutoEq's ParametricEQ.txt"
    } else if has_line(&["[frequencies]", "[gains]", "[qualities]", "[speakers]"]) {
        "it is Peace's own file. Select it in Peace, and load peace.txt from Equalizer APO's config folder"
    } else if has_line(&["filters:", "pipeline:"]) && has_line_from(&["type:", "- type:"]) {
        "it is a CamillaDSP configuration. Load the ParametricEQ.txt or the export that it was made from"
    } else if has_line_from(&["stereofx_preset"]) {
        "it is a StereoFX preset, which belongs in the Presets folder. Load AutoEq's ParametricEQ.txt here"
    } else if 2 * lines.iter().filter(is_figures).count() > lines.len()
        && !has_line_from(&["filter", "preamp", "graphiceq"])
    {
        "it is a measured response, and not a correction. Load the ParametricEQ.txt that AutoEq makes from it"
    } else {
        return None;
    })
}
