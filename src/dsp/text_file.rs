//! Reads text as people's editors and other programs save it.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

/// The signs that stand for `-` in typeset text, and in the text of East Asian code pages.
pub const MINUS_SIGNS: [char; 3] = ['−', '–', '－'];

/// Decodes text by its byte-order mark, or else as a web browser would.
pub fn decode(bytes: &[u8]) -> String {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    let text = detector.guess(None, Utf8Detection::Allow).decode(bytes).0;
    // Files that were joined have byte-order marks in the middle, and DOS ends a file with Ctrl-Z.
    text.replace(['\u{feff}', '\u{1a}'], "")
}

/// The cause of a refusal, with advice if the refused text has a sign that may have been decoded wrongly.
pub fn with_advice(cause: String, refused: &str) -> String {
    let is_known =
        |c: char| (c.is_ascii() && c != '\0') || c.is_whitespace() || c == '°' || MINUS_SIGNS.contains(&c);
    if refused.chars().all(is_known) {
        cause
    } else {
        format!("{cause}. Saving the file as UTF-8 may mend that")
    }
}

/// Each line that has more than a `#` comment, with its number. The line is trimmed and has lost its comment. Any
/// kind of line end serves.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let all = text.split("\r\n").flat_map(|part| part.split(['\r', '\n']));
    (1..)
        .zip(all.map(|line| line.split('#').next().unwrap_or_default().trim()))
        .filter(|line| !line.1.is_empty())
}
