//! Reads FLAC, AAC and ALAC in MP4, and ALAC in CAF through symphonia.

use std::fs::File;
use std::io::{BufReader, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Once;

use anyhow::{Context, Result, anyhow, bail, ensure};
use symphonia::core::codecs::audio::well_known::{CODEC_ID_AAC, CODEC_ID_ALAC, CODEC_ID_FLAC};
use symphonia::core::codecs::audio::{AudioCodecParameters, AudioDecoder};
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};
use symphonia::core::packet::Packet;
use symphonia::default::formats::{CafReader, FlacReader, IsoMp4Reader};

use super::chunks::{Chunks, number};
use super::timeline::Timeline;
use super::{Format, SampleFormat, Source, Unread, VIDEO, edit_list, needs_ffmpeg, pcm};

/// No real file has more channels or longer packets.
const MOST_CHANNELS: usize = 64;
const LONGEST_PACKET_FRAMES: u64 = 1 << 16;
/// A stream that does not know its length gives 0, or a number that is past this, which is over a day.
const UNKNOWN_FRAMES: u64 = 1 << 36;
/// Timestamps may be off by this much without a gap. Some containers count milliseconds, and a lost packet is longer.
pub const JITTER_S: f64 = 0.015;
/// An MP4 or a CAF may end so many frames early without being called short, since some encoders count their last packet as
/// whole. That is ALAC's packet, the longest that is usual.
const ROUNDING_FRAMES: u64 = 4096;

/// Turns a decoder's panic on a damaged file into an error, so that the other files are still checked.
pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    static QUIETEN: Once = Once::new();
    QUIETEN.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            let is_theirs =
                |file: &str| ["symphonia", "ogg-", "lofty"].iter().any(|name| file.contains(name));
            if !panic.location().is_some_and(|place| is_theirs(place.file())) {
                report(panic);
            }
        }));
    });
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err(anyhow!("its decoder failed on it")))
}

pub fn stream(source: impl MediaSource + 'static) -> MediaSourceStream<'static> {
    MediaSourceStream::new(Box::new(source), Default::default())
}

pub struct Decoder {
    codec: Box<dyn AudioDecoder>,
    samples: Vec<f64>,
}

impl Decoder {
    pub fn new(parameters: &AudioCodecParameters) -> Result<Self> {
        let codec = symphonia::default::get_codecs().make_audio_decoder(parameters, &Default::default())?;
        Ok(Self { codec, samples: Vec::new() })
    }

    pub fn reset(&mut self) {
        self.codec.reset();
    }

    /// The interleaved samples of a packet, unless it is damaged.
    pub fn decode(&mut self, packet: &[u8]) -> Option<&mut Vec<f64>> {
        let sound = self.codec.decode(&Packet::new(0, 0.into(), 0u64.into(), packet)).ok()?;
        sound.copy_to_vec_interleaved(&mut self.samples);
        Some(&mut self.samples)
    }
}

type Reader = Box<dyn FormatReader>;

pub fn open_flac(path: &Path, span: Range<u64>) -> Result<Source> {
    let path = path.to_owned();
    let reader = move || {
        let mut file = File::open(&path)?;
        file.seek(SeekFrom::Start(span.start))?;
        let source = stream(ReadOnlySource::new(file.take(span.end - span.start)));
        Ok(Box::new(FlacReader::try_new(source, Default::default())?) as Reader)
    };
    open(reader, |_| Ok(0..u64::MAX))
        .map_err(|error| needs_ffmpeg(format!("it is a damaged or unusual FLAC ({error})")))
}

pub fn open_caf(path: &Path) -> Result<Source> {
    let (file, path) = (File::open(path)?, path.to_owned());
    let reader =
        move || Ok(Box::new(CafReader::try_new(stream(File::open(&path)?), Default::default())?) as Reader);
    let source =
        open(reader, |_| Ok(0..u64::MAX)).map_err(|_| needs_ffmpeg("it is a compressed or damaged CAF"))?;
    let tags = Chunks::of(&file)?.map(|chunks| pcm::caf_tags(&file, &chunks)).transpose()?;
    Ok(Source { tags: tags.unwrap_or_default(), ..source })
}

pub fn open_mp4(path: &Path) -> Result<Source> {
    let (mut file, path) = (BufReader::new(File::open(path)?), path.to_owned());
    let is_cut = edit_list::is_cut_short(&mut file);
    let reader = move || {
        // Where it can seek, symphonia refuses an MP4 that is cut short. Where it cannot, it reads what is there.
        let file = File::open(&path)?;
        let source = if is_cut { stream(ReadOnlySource::new(file)) } else { stream(file) };
        Ok(Box::new(IsoMp4Reader::try_new(source, Default::default())?) as Reader)
    };
    let has_picture = !edit_list::tracks(&mut file, b"vide").is_empty();
    let source = match &edit_list::tracks(&mut file, b"soun")[..] {
        [] if has_picture => bail!(Unread::NoAudio),
        [] => Err(anyhow!("is damaged")),
        [track] => open(reader, |rate| edit_list::played_frames(&mut file, track, rate).context("has edits")),
        _ => Err(anyhow!("has several audio tracks")),
    };
    let source = source.map_err(|error| needs_ffmpeg(format!("it is an MP4 or MOV file that {error}")))?;
    let has_text = !edit_list::tracks(&mut file, b"text").is_empty();
    let other_contents =
        has_picture.then_some(VIDEO).into_iter().chain(has_text.then_some("the chapters")).collect();
    Ok(Source { other_contents, ..source })
}

/// Opens the one audio track. `played` says which of its frames are the sound, at a sample rate. An error's text goes on
/// from "a file that".
fn open(
    reader: impl Fn() -> Result<Reader> + Sync + 'static,
    played: impl FnOnce(u32) -> Result<Range<u64>>,
) -> Result<Source> {
    let first = reader().context("is damaged or unusual")?;
    let track = first.default_track(TrackType::Audio).context("has an unusual codec")?.clone();
    let parameters =
        track.codec_params.as_ref().and_then(|it| it.audio()).context("has an unusual codec")?.clone();
    let extra = parameters.extra_data.as_deref().unwrap_or_default();
    let samples = match parameters.codec {
        CODEC_ID_FLAC => SampleFormat::Integer { bits: parameters.bits_per_sample.unwrap_or(24) },
        CODEC_ID_ALAC => {
            // The decoder allocates a packet's room at once, so the sizes that the file states are checked first.
            let cookie =
                extra.get(if extra.get(4..8) == Some(b"frma") { 24 } else { 0 }..).unwrap_or_default();
            ensure!(number(cookie, 0, 4, true) <= LONGEST_PACKET_FRAMES, "is damaged");
            SampleFormat::Integer { bits: number(cookie, 5, 1, true) as u32 }
        }
        CODEC_ID_AAC if !extra.is_empty() => SampleFormat::Lossy,
        _ => bail!("has another codec than AAC or ALAC"),
    };
    ensure!(parameters.channels.as_ref().is_none_or(|it| it.count() <= MOST_CHANNELS), "is damaged");
    let decoder = Decoder::new(&parameters).context("has HE-AAC, surround sound or a damaged header")?;
    let spec = decoder.codec.last_decoded().spec().clone();
    let format = Format { sample_rate_hz: spec.rate(), channels: spec.channels().count(), samples };
    let time_base = track.time_base.context("is damaged")?;
    let frames_per_tick =
        f64::from(spec.rate()) * f64::from(time_base.numer.get()) / f64::from(time_base.denom.get());
    // symphonia plays only the core of HE-AAC, which has half of the rate and may be mono. A header need not say that it
    // is HE-AAC, but can say that it is not.
    let may_be_core = (spec.rate() <= 24_000 || frames_per_tick == 0.5) && !extra.ends_with(b"\x56\xe5\0");
    ensure!(
        samples != SampleFormat::Lossy || !may_be_core,
        "has HE-AAC, or AAC at a low rate that may be HE-AAC"
    );

    let played = played(spec.rate())?;
    let stated =
        track.duration.map(|ticks| (ticks.get() as f64 * frames_per_tick) as u64).or(track.num_frames);
    let promised = stated
        .filter(|all| (1..UNKNOWN_FRAMES).contains(all))
        .map(|all| all.min(played.end).saturating_sub(played.start));
    let track = Track { id: track.id, parameters, format, frames_per_tick, played, promised };
    Ok(Source::new(format, promised, move |timeline| track.play(reader()?, timeline)))
}

struct Track {
    id: u32,
    parameters: AudioCodecParameters,
    format: Format,
    frames_per_tick: f64,
    played: Range<u64>,
    promised: Option<u64>,
}

impl Track {
    fn play(&self, mut reader: Reader, timeline: &mut Timeline) -> Result<()> {
        let (mut decoder, channels) = (Decoder::new(&self.parameters)?, self.format.channels);
        let is_flac = self.parameters.codec == CODEC_ID_FLAC;
        let jitter_frames = if is_flac { 0.0 } else { JITTER_S * f64::from(self.format.sample_rate_hz) };
        // How far the sound has come, and where by its timestamps the next packet is due.
        let (mut position, mut due, mut is_cut) = (0, None, false);
        let mut advance = |frames: u64| {
            let [start, end] =
                [self.played.start, self.played.end].map(|at| at.saturating_sub(position).min(frames));
            position = position.saturating_add(frames);
            start..end
        };
        loop {
            let packet = match reader.next_packet() {
                Ok(Some(packet)) if packet.track_id == self.id => packet,
                Ok(Some(_)) => continue,
                Ok(None) => break,
                Err(Error::IoError(error)) if error.kind() != ErrorKind::UnexpectedEof => bail!(error),
                Err(_) => {
                    is_cut = true;
                    break;
                }
            };
            let [start, length] =
                [packet.pts.get() as f64, packet.dur.get() as f64].map(|it| it * self.frames_per_tick);
            // A FLAC that gives no length may be a recording of a stream, which begins at any time.
            let late = start - due.unwrap_or(if is_flac && self.promised.is_some() { 0.0 } else { start });
            let gap = advance(if late > jitter_frames { late.round() as u64 } else { 0 });
            timeline.fill_gap(gap.end - gap.start)?;
            let samples = decoder.decode(&packet.data);
            let frames = samples.as_ref().map_or(length as u64, |samples| (samples.len() / channels) as u64);
            let kept = advance(frames);
            match samples {
                Some(samples) => {
                    timeline.push(&samples[kept.start as usize * channels..kept.end as usize * channels])?
                }
                None => timeline.fill_gap(kept.end - kept.start)?,
            }
            due = Some(start + frames as f64);
        }
        let rounding_frames = if is_flac { 0 } else { ROUNDING_FRAMES };
        if is_cut || self.promised.is_some_and(|all| timeline.frames() + rounding_frames < all) {
            timeline.note_cut(self.promised);
        }
        Ok(())
    }
}
