//! Finds the frames of an MP3 (ISO/IEC 11172-3 and 13818-3), which symphonia then decodes. Its own search passes over damage
//! without a word, takes a cover picture for frames, and stops at a length that it has guessed.

use std::fs::File;
use std::ops::Range;
use std::path::Path;

use anyhow::Result;
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::CODEC_ID_MP3;

use super::chunks::{bytes_at, number, tag_bytes};
use super::decoded::Decoder;
use super::timeline::Timeline;
use super::{Format, SampleFormat, Source};
use crate::parameters::files::has_extension;

/// So much is read at a time, which holds three of the longest frames.
const WINDOW_BYTES: u64 = 4400;
/// A recording of a stream begins within a frame. The first whole one is looked for within so many bytes.
const SEARCH_BYTES: usize = 1 << 14;
const KBPS: [[usize; 14]; 2] = [
    [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160],
    [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320],
];
/// The decoder's own delay, which an encoder's header leaves out.
const DECODER_DELAY_FRAMES: u64 = 529;

#[derive(Clone, Copy)]
struct Header {
    sample_rate_hz: u32,
    channels: usize,
    /// The length of the MP3 frame, in bytes and in frames of sound.
    bytes: usize,
    frames: u64,
}

impl Header {
    fn of(bytes: &[u8]) -> Option<Self> {
        let [0xff, kind @ (0xe2 | 0xe3 | 0xf2 | 0xf3 | 0xfa | 0xfb), rates, mode, ..] = *bytes else {
            return None;
        };
        let halvings = [2, 2, 1, 0][usize::from(kind >> 3 & 3)];
        let sample_rate_hz = [44_100, 48_000, 32_000].get(usize::from(rates >> 2 & 3))? >> halvings;
        let kbps = KBPS[usize::from(halvings == 0)].get(usize::from(rates >> 4).checked_sub(1)?)?;
        let frames = if halvings == 0 { 1152 } else { 576 };
        let bytes = 125 * frames as usize * kbps / sample_rate_hz as usize + usize::from(rates >> 1 & 1);
        Some(Self { sample_rate_hz, channels: if mode >> 6 == 3 { 1 } else { 2 }, bytes, frames })
    }

    /// The header of a frame that two more follow, or the end. Other bytes hardly do that by chance.
    fn confirmed(bytes: &[u8]) -> Option<Self> {
        let (first, mut rest) = (Self::of(bytes)?, bytes);
        for _ in 0..2 {
            rest =
                rest.get(Self::of(rest).filter(|it| it.sample_rate_hz == first.sample_rate_hz)?.bytes..)?;
            if rest.is_empty() {
                return Some(first);
            }
        }
        Self::of(rest).and(Some(first))
    }
}

/// What an encoder's header, which takes the place of the first frame, says of the frames that follow it.
#[derive(Default)]
struct Part {
    /// How many frames of sound they decode to, or 0 if it does not say.
    frames: u64,
    /// How many of those are the encoder's silence, at the start and at the end.
    padding: [u64; 2],
}

impl Part {
    fn of(frame: &[u8], header: Header) -> Option<Self> {
        if frame.get(36..40) == Some(b"VBRI") {
            return Some(Self::default());
        }
        let at = [[13, 21], [21, 36]][usize::from(header.frames == 1152)][header.channels - 1];
        let xing = frame.get(at..).filter(|it| it.starts_with(b"Xing") || it.starts_with(b"Info"))?;
        let flags = number(xing, 4, 4, true);
        let fields = [4, 4, 100, 4].into_iter().enumerate().filter(|(bit, _)| flags >> bit & 1 == 1);
        let lame = xing.get(8 + fields.map(|field| field.1).sum::<usize>()..).unwrap_or_default();
        let padding =
            matches!(lame.get(..4), Some(b"LAME" | b"Lavf" | b"Lavc")).then(|| number(lame, 21, 3, true));
        let padding = padding.map_or([0; 2], |it| {
            [(it >> 12) + DECODER_DELAY_FRAMES, (it & 0xfff).saturating_sub(DECODER_DELAY_FRAMES)]
        });
        Some(Self { frames: (flags & 1) * number(xing, 8, 4, true) * header.frames, padding })
    }
}

/// Returns none if the file is no MP3. `span` is its part between the tags.
pub fn open(path: &Path, span: Range<u64>) -> Result<Option<Source>> {
    let bytes =
        bytes_at(&File::open(path)?, span.start, (span.end - span.start).min(2 * SEARCH_BYTES as u64))?;
    // Other containers hold such frames too, so only a file that claims to be an MP3 is searched.
    let is_claimed = (span.start > 0 || has_extension(path, "mp3")) && infer::get(&bytes).is_none();
    let mut starts = 0..if is_claimed { SEARCH_BYTES } else { 1 };
    let Some((start, first)) = starts.find_map(|at| Some((at as u64, Header::confirmed(bytes.get(at..)?)?)))
    else {
        return Ok(None);
    };
    let (path, span) = (path.to_owned(), span.start + start..span.end);
    let stated =
        Part::of(&bytes[start as usize..], first).map(|part| part.frames).filter(|&frames| frames > 0);
    let likely_frames = stated.unwrap_or((span.end - span.start) / first.bytes as u64 * first.frames);
    let format = Format {
        sample_rate_hz: first.sample_rate_hz,
        channels: first.channels,
        samples: SampleFormat::Lossy,
    };
    Ok(Some(Source::new(format, Some(likely_frames), move |timeline| {
        play(&path, span.clone(), first, timeline)
    })))
}

fn play(
    path: &Path,
    Range { start: mut at, end }: Range<u64>,
    first: Header,
    timeline: &mut Timeline,
) -> Result<()> {
    let (file, mut decoder) =
        (File::open(path)?, Decoder::new(AudioCodecParameters::new().for_codec(CODEC_ID_MP3))?);
    // `position` counts the frames of sound in the present part, and `junk_bytes` what was passed over since the last.
    let (mut part, mut position, mut last, mut junk_bytes) = (Part::default(), 0, first, 0usize);
    while at < end {
        let bytes = bytes_at(&file, at, WINDOW_BYTES.min(end - at))?;
        let goes_on = |it: &Header| {
            junk_bytes == 0 && (it.sample_rate_hz, it.channels) == (last.sample_rate_hz, last.channels)
        };
        let Some(header) = Header::of(&bytes).filter(goes_on).or_else(|| Header::confirmed(&bytes)) else {
            let next =
                bytes.iter().skip(1).position(|byte| *byte == 0xff).map_or(bytes.len().max(1), |it| it + 1);
            let tag = tag_bytes(&bytes).filter(|_| junk_bytes == 0);
            (at, junk_bytes) = tag.map_or((at + next as u64, junk_bytes + next), |length| (at + length, 0));
            continue;
        };
        timeline.ensure_format(header.sample_rate_hz, header.channels)?;
        let Some(frame) = bytes.get(..header.bytes) else {
            timeline.note_cut(Some(part.frames).filter(|&frames| frames > position));
            return Ok(());
        };
        at += frame.len() as u64;
        if let Some(next) = Part::of(frame, header) {
            (part, position, junk_bytes) = (next, 0, 0);
            decoder.reset();
            continue;
        }
        // Junk before the first frame of a part or after its last is no damage.
        if junk_bytes > 0 && position > 0 && position != part.frames {
            let lost = ((junk_bytes + last.bytes / 2) / last.bytes).max(1) as u64 * last.frames;
            timeline.fill_gap(lost)?;
            position += lost;
            decoder.reset();
        }
        (last, junk_bytes) = (header, 0);
        let is_sound = |frame: u64| {
            frame >= part.padding[0]
                && !(part.frames.saturating_sub(part.padding[1])..part.frames).contains(&frame)
        };
        match decoder.decode(frame) {
            Some(samples) => {
                let mut frames = (position * header.channels as u64..).map(|it| it / header.channels as u64);
                if !is_sound(position) || !is_sound(position + header.frames - 1) {
                    samples.retain(|_| frames.next().is_some_and(is_sound));
                }
                timeline.push(samples)?;
            }
            None => timeline
                .fill_gap((position..position + header.frames).filter(|&it| is_sound(it)).count() as u64)?,
        }
        position += header.frames;
    }
    // Some encoders count their own header among the frames.
    if position + last.frames < part.frames {
        timeline.note_cut(Some(timeline.frames() + part.frames - position));
    }
    Ok(())
}
