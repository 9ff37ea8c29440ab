//! Text as people's editors and other programs save it.

/// UTF-8, UTF-16 or Windows-1252, with or without a byte-order mark.
pub fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    // Text that is mostly ASCII has a zero in every other byte as UTF-16, and none otherwise.
    let is_half_zero = |first: usize| {
        4 * bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() > bytes.len()
    };
    let text = match (bytes, std::str::from_utf8(bytes)) {
        ([0xff, 0xfe, ..], _) => utf16(u16::from_le_bytes),
        ([0xfe, 0xff, ..], _) => utf16(u16::from_be_bytes),
        _ if is_half_zero(1) => utf16(u16::from_le_bytes),
        _ if is_half_zero(0) => utf16(u16::from_be_bytes),
        (_, Ok(text)) => text.to_owned(),
        // It is Latin-1 but for some punctuation, of which only the dash can stand in a number.
        _ => bytes.iter().map(|&byte| if byte == 0x96 { '–' } else { byte.into() }).collect(),
    };
    // Files that were joined have marks in the middle, and DOS ends a file with Ctrl-Z.
    text.replace(['\u{feff}', '\u{1a}'], "")
}

/// Each line that has more than a `#` comment, without that and trimmed, and its number. Any line end serves.
pub fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let all = text.split("\r\n").flat_map(|part| part.split(['\r', '\n']));
    (1..)
        .zip(all.map(|line| line.split('#').next().unwrap_or_default().trim()))
        .filter(|line| !line.1.is_empty())
}
