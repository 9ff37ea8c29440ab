//! Reads audio files. They are known by their content, and read block by block, so that any length takes the same memory.
//!
//! Our own readers take only the forms that they are known to read rightly: `pcm`, `mp3`, `vorbis`, and FLAC, AAC and ALAC
//! in `decoded`. All else goes to `ffmpeg`, or is refused by name. Each of them plays into a `timeline`.

mod ahead;
pub mod chunks;
mod decoded;
mod edit_list;
mod ffmpeg;
mod mp3;
mod pcm;
mod selection;
mod timeline;
mod vorbis;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::SystemTime;
use std::{error, fmt};

use anyhow::{Context, Result, anyhow, bail, ensure};
use chunks::{Chunks, Container, bytes_at, without_tags};
pub use decoded::guarded;
use infer::MatcherType;
pub use selection::Selection;
pub use timeline::Block;
use timeline::{Heard, Timeline};

pub const COVER: &str = "the cover";
const VIDEO: &str = "the video";
/// A file with fewer frames than this is not decoded ahead.
const WORTH_A_THREAD: u64 = 100_000;

#[derive(Clone, Copy, PartialEq)]
pub enum SampleFormat {
    Integer { bits: u32 },
    Float { bits: u32 },
    Lossy,
}

impl SampleFormat {
    /// Whether an `f32` cannot hold such a sample.
    pub fn is_fine(self) -> bool {
        matches!(self, Self::Integer { bits: 25.. } | Self::Float { bits: 64 })
    }
}

#[derive(Clone, Copy)]
pub struct Format {
    pub sample_rate_hz: u32,
    pub channels: usize,
    pub samples: SampleFormat,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Decoding {
    /// On a core of its own, if one is idle and the file is long.
    Ahead,
    /// In turn with the work on each block, which saves a copy where that work is light.
    InTurn,
}

/// Plays a sound from its start.
type Play = dyn Fn(&mut Timeline) -> Result<()> + Sync;

/// A file whose header has been read.
struct Source {
    format: Format,
    /// About how many frames it has, for the progress bar.
    likely_frames: Option<u64>,
    play: Box<Play>,
    /// The tags, if the reader has come across them.
    tags: Vec<(String, String)>,
    /// The names of what the file holds beside this sound and the tags.
    other_contents: Vec<&'static str>,
}

impl Source {
    fn new(
        format: Format,
        likely_frames: Option<u64>,
        play: impl Fn(&mut Timeline) -> Result<()> + Sync + 'static,
    ) -> Self {
        Self { format, likely_frames, play: Box::new(play), tags: Vec::new(), other_contents: Vec::new() }
    }
}

/// Why our own readers have not opened a file.
#[derive(Debug)]
pub enum Unread {
    /// The file is of a known form, such as video, but has no sound.
    NoAudio,
    /// Only FFmpeg may read the file. The text says what it is.
    NeedsFfmpeg(String),
}

impl fmt::Display for Unread {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoAudio => write!(f, "it has no audio track"),
            Self::NeedsFfmpeg(what) => {
                write!(f, "{what}. With FFmpeg installed, StereoFX reads that and most other forms")
            }
        }
    }
}

impl error::Error for Unread {}

fn needs_ffmpeg(what: impl fmt::Display) -> anyhow::Error {
    anyhow!(Unread::NeedsFfmpeg(what.to_string()))
}

pub struct AudioFile<'a> {
    pub path: PathBuf,
    source: Source,
    /// Which channels are left and right, counted from 0.
    pair: [usize; 2],
    /// The file's length and its time of change, when it was opened.
    stamp: (u64, Option<SystemTime>),
    plays: u32,
    /// Is told how many times the file has been played, with the fraction of the present play.
    advance: &'a mut dyn FnMut(f64),
    /// What the first play has found.
    pub heard: Heard,
}

impl<'a> AudioFile<'a> {
    pub fn open(path: &Path, selection: &Selection, advance: &'a mut dyn FnMut(f64)) -> Result<Self> {
        let stamp = stamp(path)?;
        ensure!(stamp.0 > 0, "it is empty");
        let source = match guarded(|| open_by_ourselves(path)).map_err(|error| error.downcast()) {
            Ok(_) if selection.track > Some(1) => bail!("it has only one audio track"),
            Ok(source) => source,
            Err(Ok(reason @ Unread::NeedsFfmpeg(_))) => ffmpeg::open(path, selection.track, reason)?,
            Err(Ok(reason)) => bail!(reason),
            Err(Err(error)) => return Err(error),
        };
        let pair = match (source.format.channels, selection.channels) {
            (count, Some(pair)) if pair.iter().all(|&channel| channel <= count) => pair.map(|it| it - 1),
            (count, Some([left, right])) => bail!("it has no channel {}, only {count}", left.max(right)),
            (count @ (1 | 2), None) => [0, count - 1],
            (count, None) => bail!("it has {count} channels. Choose two of them, as with --channels 1,2"),
        };
        Ok(Self { path: path.to_owned(), source, pair, stamp, plays: 0, advance, heard: Heard::default() })
    }

    pub fn format(&self) -> Format {
        self.source.format
    }

    pub fn likely_frames(&self) -> Option<u64> {
        Some(self.heard.frames).filter(|_| self.plays > 0).or(self.source.likely_frames)
    }

    pub fn tags(&self) -> &[(String, String)] {
        &self.source.tags
    }

    pub fn other_contents(&self) -> &[&'static str] {
        &self.source.other_contents
    }

    /// Hands over all of the sound, block by block.
    pub fn read(&mut self, decoding: Decoding, take: &mut dyn FnMut(Block) -> Result<()>) -> Result<()> {
        let (plays, mut frames) = (f64::from(self.plays), 0);
        let mut take = |block: Block| {
            frames += block.left.len();
            let share = self.source.likely_frames.map_or(0.0, |all| frames as f64 / (all as f64 + 1.0));
            (self.advance)(plays + share.min(0.999));
            take(block)
        };
        let (Source { format, play, likely_frames, .. }, pair) = (&self.source, self.pair);
        let decode = |take: &mut dyn FnMut(Block) -> Result<()>| {
            let mut timeline = Timeline::new(*format, pair, take);
            guarded(|| play(&mut timeline)).and_then(|()| timeline.finish())
        };
        let is_long = likely_frames.is_none_or(|frames| frames > WORTH_A_THREAD);
        let heard = if decoding == Decoding::Ahead && is_long && super::batch::idle_cores() > 0 {
            ahead::play(decode, format.samples.is_fine(), &mut take)
        } else {
            decode(&mut take)
        };
        self.plays += 1;
        if self.plays == 1 {
            self.heard = heard.or_else(|error| self.ensure_unchanged().and(Err(error)))?;
            return Ok(());
        }
        self.ensure_unchanged()?;
        ensure!(heard? == self.heard, CHANGED);
        Ok(())
    }

    pub fn ensure_unchanged(&self) -> Result<()> {
        ensure!(stamp(&self.path).context(CHANGED)? == self.stamp, CHANGED);
        Ok(())
    }
}

const CHANGED: &str = "it has changed while it was being read";

fn stamp(path: &Path) -> Result<(u64, Option<SystemTime>)> {
    let about = fs::metadata(path)?;
    // Only a plain file is taken, because a pipe could block for ever and cannot be played twice.
    ensure!(about.is_file(), "it is not a file");
    Ok((about.len(), about.modified().ok()))
}

/// Whether a file begins like audio, or like video that may have some.
pub fn begins_like_audio(path: &Path) -> bool {
    let start = File::open(path).and_then(|file| bytes_at(&file, 0, 256)).unwrap_or_default();
    Container::of(&start).is_some() || infer::get(&start).is_some_and(is_media)
}

fn is_media(kind: infer::Type) -> bool {
    matches!(kind.matcher_type(), MatcherType::Audio | MatcherType::Video) && kind.extension() != "midi"
}

fn open_by_ourselves(path: &Path) -> Result<Source> {
    let file = File::open(path)?;
    let span = without_tags(&file)?;
    let start = bytes_at(&file, span.start, 256)?;
    if let Some(chunks) = Chunks::of(&file)? {
        return pcm::open(path, &chunks).or_else(|error| match error.downcast_ref() {
            Some(Unread::NeedsFfmpeg(_)) if chunks.container == Container::Caf => decoded::open_caf(path),
            _ => Err(error),
        });
    }
    match (&start[..], infer::get(&start)) {
        ([b'f', b'L', b'a', b'C', ..], _) => decoded::open_flac(path, span),
        ([b'O', b'g', b'g', b'S', ..], _) => vorbis::open(path),
        ([_, _, _, _, b'f', b't', b'y', b'p', ..], _) => decoded::open_mp4(path),
        _ if let Some(source) = mp3::open(path, span)? => Ok(source),
        (_, Some(kind)) => {
            let name = kind.extension().to_uppercase();
            ensure!(is_media(kind), "it is not audio, but a file of the type {name}");
            Err(needs_ffmpeg(format!("it is a file of the type {name}")))
        }
        (_, None) => Err(needs_ffmpeg("it is damaged, or in a form that StereoFX does not know")),
    }
}
