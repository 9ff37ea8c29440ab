//! Reads Ogg Vorbis page by page, and puts each page where its granule position says. symphonia's own reader of Ogg plays the
//! page after a damaged one too early.

use std::fs::File;
use std::io::{BufReader, ErrorKind, SeekFrom};
use std::path::Path;

use anyhow::{Result, ensure};
use ogg::{OggReadError, Packet, PacketReader};
use symphonia::core::codecs::audio::AudioCodecParameters;
use symphonia::core::codecs::audio::well_known::CODEC_ID_VORBIS;

use super::chunks::{last_ogg_page, number};
use super::decoded::Decoder;
use super::timeline::Timeline;
use super::{Format, SampleFormat, Source, needs_ffmpeg};

/// Programs that copy Vorbis from another container give positions that are off by up to a long block.
const SLACK_FRAMES: i64 = 2048;

type Reader = PacketReader<BufReader<File>>;

/// Reads the rest of the three headers that begin a stream. Returns none unless they are those of Vorbis alone.
fn begin(reader: &mut Reader, first: &Packet) -> Option<(Format, Decoder)> {
    let mut next = || reader.read_packet().ok()?.filter(|it| it.stream_serial() == first.stream_serial());
    let setup = first.data.starts_with(b"\x01vorbis").then(|| next().and_then(|_comments| next()))??;
    let mut parameters = AudioCodecParameters::new();
    parameters.for_codec(CODEC_ID_VORBIS).with_extra_data([&first.data[..], &setup.data].concat().into());
    let (channels, sample_rate_hz) =
        (number(&first.data, 11, 1, false) as usize, number(&first.data, 12, 4, false) as u32);
    Some((Format { sample_rate_hz, channels, samples: SampleFormat::Lossy }, Decoder::new(&parameters).ok()?))
}

pub fn open(path: &Path) -> Result<Source> {
    let (mut reader, path) = (Reader::new(BufReader::new(File::open(path)?)), path.to_owned());
    let first = reader.read_packet().ok().flatten();
    let what = "it is an Ogg file with Opus, video or something else than Vorbis";
    let (format, _) = first.and_then(|first| begin(&mut reader, &first)).ok_or_else(|| needs_ffmpeg(what))?;
    let likely_frames = last_ogg_page(&File::open(&path)?)?.map(|page| number(&page, 6, 8, false));
    Ok(Source::new(format, likely_frames, move |timeline| play(&path, format.channels, timeline)))
}

fn play(path: &Path, channels: usize, timeline: &mut Timeline) -> Result<()> {
    let (mut reader, mut page) = (Reader::new(BufReader::new(File::open(path)?)), Vec::new());
    // `position` is the granule position that the last page has reached. It is none before a stream's first page.
    let (mut stream, mut position, mut is_damaged, mut has_ended) = (None, None, false, false);
    loop {
        let packet = match reader.read_packet() {
            Ok(Some(packet)) => packet,
            Ok(None) => break,
            Err(OggReadError::ReadError(error)) if error.kind() == ErrorKind::UnexpectedEof => break,
            Err(OggReadError::ReadError(error)) => return Err(error.into()),
            Err(_) => {
                reader.seek_bytes(SeekFrom::Current(0))?;
                stream.iter_mut().for_each(|(_, decoder): &mut (u32, Decoder)| decoder.reset());
                is_damaged = true;
                continue;
            }
        };
        if packet.data.starts_with(b"\x01vorbis") {
            let next = begin(&mut reader, &packet);
            next.iter().try_for_each(|(it, _)| timeline.ensure_format(it.sample_rate_hz, it.channels))?;
            (stream, position) = (next.map(|(_, decoder)| (packet.stream_serial(), decoder)), None);
            continue;
        }
        let decoder = stream.as_mut().filter(|stream| stream.0 == packet.stream_serial());
        ensure!(
            decoder.is_some(),
            "it changes to another codec, or is damaged, at {}",
            timeline.time(timeline.frames())
        );
        match decoder.and_then(|stream| stream.1.decode(&packet.data)) {
            Some(samples) => page.append(samples),
            None => is_damaged |= !packet.data.is_empty(),
        }
        if packet.last_in_page() {
            let (end, frames) = (packet.absgp_page() as i64, (page.len() / channels) as i64);
            // A recording of a stream begins at any position, and so does a file whose first page is lost.
            let start = position.unwrap_or(if is_damaged { 0 } else { end.saturating_sub(frames).max(0) });
            let missing = end.saturating_sub(start).saturating_sub(frames);
            let spare = missing.saturating_neg().clamp(0, frames) as usize * channels;
            has_ended = packet.last_in_stream();
            if missing > if is_damaged { 0 } else { SLACK_FRAMES } {
                timeline.fill_gap(missing as u64)?;
            } else if has_ended {
                page.truncate(page.len() - spare);
            } else if position.is_none() {
                page.drain(..spare);
            }
            timeline.push(&page)?;
            page.clear();
            (position, is_damaged) = (Some(end), false);
        }
    }
    if !has_ended {
        timeline.note_cut(None);
    }
    Ok(())
}
