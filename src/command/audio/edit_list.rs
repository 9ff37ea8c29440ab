//! Finds an MP4's tracks, and which frames of its audio are meant to be played. An AAC encoder puts silence before them and
//! after them, and says so in the track's edit list (ISO/IEC 14496-12), which symphonia does not apply.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

/// At most so many boxes are read at each level. A sound file has few, and a damaged one could seem to have millions.
const MOST_BOXES: usize = 256;

/// The contents of each track of this kind, such as `soun` or `vide`.
pub fn tracks(file: &mut (impl Read + Seek), kind: &[u8; 4]) -> Vec<Range<u64>> {
    let mut tracks = movie(file).map_or(Vec::new(), |movie| boxes(file, movie, b"trak"));
    tracks.retain(|track| {
        let handler = find(file, track.clone(), &[b"mdia", b"hdlr"]);
        handler.and_then(|it| number(file, it.start + 8, 4)) == Some(u32::from_be_bytes(*kind).into())
    });
    tracks
}

/// The frames that a track plays. It is none if the track has a pause or several pieces.
pub fn played_frames(
    file: &mut (impl Read + Seek),
    track: &Range<u64>,
    sample_rate_hz: u32,
) -> Option<Range<u64>> {
    let Some(list) = find(file, track.clone(), &[b"edts", b"elst"]) else { return Some(0..u64::MAX) };
    let (movie_scale, _) = movie(file).and_then(|movie| header(file, movie, &[b"mvhd"]))?;
    let (media_scale, media_length) = header(file, track.clone(), &[b"mdia", b"mdhd"])?;
    let (at, width) = (list.start + 8, width_at(file, list.start)?);
    let (length, start) = (number(file, at, width)?, number(file, at + width, width)?);
    // A piece that starts at -1 is a pause.
    if number(file, list.start + 4, 4)? != 1 || start >> (8 * width - 1) == 1 {
        return None;
    }
    let frames = |time: u64, scale: u64| time.checked_mul(sample_rate_hz.into())?.checked_div(scale);
    let (start, media_end) = (frames(start, media_scale)?, frames(media_length, media_scale)?);
    // The list's length is rounded to the movie's coarser clock, so the media's own end counts if that is as near.
    let end = start.checked_add(frames(length, movie_scale)?)?;
    let end = if end.abs_diff(media_end) <= frames(1, movie_scale)? { media_end } else { end };
    Some(start..if length == 0 { u64::MAX } else { end }).filter(|frames| !frames.is_empty())
}

/// Whether the file ends within its samples.
pub fn is_cut_short(file: &mut (impl Read + Seek)) -> bool {
    file.seek(SeekFrom::End(0)).is_ok_and(|end| find(file, 0..end, &[b"mdat"]).is_none())
}

fn movie(file: &mut (impl Read + Seek)) -> Option<Range<u64>> {
    let whole = 0..file.seek(SeekFrom::End(0)).ok()?;
    find(file, whole, &[b"moov"])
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

/// The two numbers that follow a header's dates: a clock's ticks in a second, and the length in those.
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
