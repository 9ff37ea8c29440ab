//! Reads text as people's editors and other programs save it.

use encoding_rs::{
    BIG5, EUC_KR, Encoding, GBK, IBM866, KOI8_R, MACINTOSH, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1252,
};

/// The signs that stand for `-` in typeset text, and in the text of East Asian code pages.
pub const MINUS_SIGNS: [char; 3] = ['−', '–', '－'];

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, or an older code page.
pub fn decode(bytes: &[u8]) -> String {
    let read_as = |encoding: &'static Encoding| encoding.decode_without_bom_handling(bytes).0.into_owned();
    // Text that is mostly ASCII has a zero in every other byte as UTF-16, and none otherwise.
    let is_half_zero = |first: usize| {
        4 * bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() > bytes.len()
    };
    // Presets and profiles have too few letters to tell a code page by. The right one shows in the signs beside
    // numbers.
    let has_only_signs = |text: &String| {
        let is_sign = |c: char| c.is_ascii() || c.is_whitespace() || c == '°' || MINUS_SIGNS.contains(&c);
        lines(text).all(|line| line.1.chars().all(is_sign))
    };
    let text = match (Encoding::for_bom(bytes), std::str::from_utf8(bytes)) {
        (Some((encoding, _)), _) => read_as(encoding),
        _ if is_half_zero(1) => read_as(UTF_16LE),
        _ if is_half_zero(0) => read_as(UTF_16BE),
        (_, Ok(text)) => text.to_owned(),
        _ => [WINDOWS_1252, SHIFT_JIS, GBK, EUC_KR, BIG5, MACINTOSH, IBM866, KOI8_R]
            .into_iter()
            .map(read_as)
            .find(has_only_signs)
            .unwrap_or_else(|| read_as(WINDOWS_1252)),
    };
    // Files that were joined have byte-order marks in the middle, and DOS ends a file with Ctrl-Z.
    text.replace(['\u{feff}', '\u{1a}'], "")
}

/// Each line that has more than a `#` comment, with its number. The line is trimmed and has lost its comment. Any
/// kind of line end serves.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let all = text.split("\r\n").flat_map(|part| part.split(['\r', '\n']));
    (1..)
        .zip(all.map(|line| line.split('#').next().unwrap_or_default().trim()))
        .filter(|line| !line.1.is_empty())
}
