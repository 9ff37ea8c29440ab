//! Finds which frames of an MP4's audio are meant to be played. An AAC encoder puts silence before them and after them, and
//! says so in the track's edit list (ISO/IEC 14496-12), which symphonia does not apply.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

/// At most so many boxes are read at each level. A sound file has few, and a damaged one could seem to have millions.
const MOST_BOXES: usize = 256;

/// The frames that the track with this ID plays, if it has an edit list with one piece of sound.
pub fn played_frames(
    file: &mut (impl Read + Seek),
    track_id: u32,
    sample_rate_hz: u32,
) -> Option<Range<u64>> {
    let whole = 0..file.seek(SeekFrom::End(0)).ok()?;
    let movie = find(file, whole, &[b"moov"])?;
    let tracks = boxes(file, movie.clone(), b"trak");
    let is_ours = |track: &Range<u64>| {
        header(file, track.clone(), &[b"tkhd"]).is_some_and(|it| it.0 == u64::from(track_id))
    };
    let track = tracks.into_iter().find(is_ours)?;
    let (movie_scale, _) = header(file, movie, &[b"mvhd"])?;
    let (media_scale, media_length) = header(file, track.clone(), &[b"mdia", b"mdhd"])?;

    let list = find(file, track, &[b"edts", b"elst"])?.start;
    let width = width_at(file, list)?;
    let mut pieces = Vec::new();
    for entry in 0..number(file, list + 4, 4)?.min(MOST_BOXES as u64) {
        let at = list + 8 + entry * (2 * width + 4);
        // A piece that starts at -1 is a pause.
        pieces.extend(
            Some((number(file, at, width)?, number(file, at + width, width)?))
                .filter(|it| it.1 >> (8 * width - 1) == 0),
        );
    }
    let [(length, start)] = pieces[..] else { return None };
    let frames = |time: u64, scale: u64| time.checked_mul(sample_rate_hz.into())?.checked_div(scale);
    let (start, media_end) = (frames(start, media_scale)?, frames(media_length, media_scale)?);
    // The list's length is rounded to the movie's coarser clock, so the media's own end counts if that is as near.
    let end = start.checked_add(frames(length, movie_scale)?)?;
    let end = if end.abs_diff(media_end) <= frames(1, movie_scale)? { media_end } else { end };
    Some(start..if length == 0 { u64::MAX } else { end }).filter(|frames| !frames.is_empty())
}

/// Reads a big-endian number of so many bytes.
fn number(file: &mut (impl Read + Seek), at: u64, bytes: u64) -> Option<u64> {
    let mut number = [0; 8];
    file.seek(SeekFrom::Start(at)).and_then(|_| file.read_exact(&mut number[8 - bytes as usize..])).ok()?;
    Some(u64::from_be_bytes(number))
}

/// How many bytes a time has in the box whose contents begin here. That depends on its version.
fn width_at(file: &mut (impl Read + Seek), at: u64) -> Option<u64> {
    Some(if number(file, at, 1)? == 1 { 8 } else { 4 })
}

/// The two numbers that follow a header's dates: a track's ID, or a clock's ticks in a second and the length in those.
fn header(file: &mut (impl Read + Seek), within: Range<u64>, path: &[&[u8; 4]]) -> Option<(u64, u64)> {
    let start = find(file, within, path)?.start;
    let width = width_at(file, start)?;
    Some((number(file, start + 4 + 2 * width, 4)?, number(file, start + 8 + 2 * width, width)?))
}

/// The contents of the first box at this path.
fn find(file: &mut (impl Read + Seek), within: Range<u64>, path: &[&[u8; 4]]) -> Option<Range<u64>> {
    path.iter().try_fold(within, |within, name| boxes(file, within, name).into_iter().next())
}

/// The contents of each box of this name.
fn boxes(file: &mut (impl Read + Seek), within: Range<u64>, name: &[u8; 4]) -> Vec<Range<u64>> {
    let mut at = within.start;
    let next = || {
        let (head_bytes, size) = match number(file, at, 4)? {
            0 => (8, within.end - at),
            1 => (16, number(file, at + 8, 8)?),
            size => (8, size),
        };
        let is_wanted = number(file, at + 4, 4)? == u64::from(u32::from_be_bytes(*name));
        let contents =
            at + head_bytes..at.checked_add(size).filter(|&end| size >= head_bytes && end <= within.end)?;
        at = contents.end;
        Some(is_wanted.then_some(contents))
    };
    std::iter::from_fn(next).take(MOST_BOXES).flatten().collect()
}

#[cfg(test)]
mod tests {
    use std::io::Cursor;

    use super::*;

    fn boxed(name: &[u8], contents: &[u8]) -> Vec<u8> {
        [&(8 + contents.len() as u32).to_be_bytes(), name, contents].concat()
    }

    /// A movie whose clock counts milliseconds, with one track at 48 kHz that has a pause before its sound.
    fn movie(start: u32, length: u32) -> Vec<u8> {
        let words = |name, words: &[u32]| {
            boxed(name, &words.iter().flat_map(|word| word.to_be_bytes()).collect::<Vec<_>>())
        };
        let list = words(b"elst", &[0, 2, 5, u32::MAX, 1 << 16, length.div_ceil(48), start, 1 << 16]);
        let media = boxed(b"mdia", &words(b"mdhd", &[0, 0, 0, 48_000, start + length]));
        let track =
            boxed(b"trak", &[words(b"tkhd", &[0, 0, 0, 7, 0]), boxed(b"edts", &list), media].concat());
        [boxed(b"mdat", &[9; 30]), boxed(b"moov", &[words(b"mvhd", &[0, 0, 0, 1000, 0]), track].concat())]
            .concat()
    }

    #[test]
    fn an_edit_list_gives_its_frames_and_a_damaged_one_no_panic_or_hang() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let (start, length) = (random.u32(..5000), random.u32(1..100_000_000));
            let mut bytes = movie(start, length);
            let played = |bytes: &[u8], track_id| played_frames(&mut Cursor::new(bytes), track_id, 48_000);
            assert_eq!(
                (played(&bytes, 7), played(&bytes, 8)),
                (Some(start.into()..(start + length).into()), None)
            );
            for _ in 0..random.usize(1..6) {
                let at = random.usize(..bytes.len());
                bytes[at] = [0, 1, 255, random.u8(..)][random.usize(..4)];
            }
            assert!(played(&bytes, 7).is_none_or(|frames| !frames.is_empty()));
        }
    }
}
