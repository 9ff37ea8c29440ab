//! Audio files. They are known by their content, and read block by block, so that any length takes the same memory.
//!
//! Plain WAV is read by `wav`, the other usual forms by symphonia in `decoded`, and anything else by `ffmpeg`.

mod decoded;
mod edit_list;
mod ffmpeg;
mod short_caf;
mod wav;
mod wav_writer;

use std::fs::{self, File};
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};
use std::{error, fmt};

use anyhow::{Result, bail, ensure};
use infer::MatcherType;
pub use wav_writer::WavWriter;

use crate::analysis::{Passage, clock};

/// One pass through a file's sound.
trait Stream {
    /// The sample rate in Hz, and the number of channels.
    fn format(&self) -> (u32, usize);

    /// Replaces `samples` by the next frames, interleaved. Returns false at the end.
    fn next(&mut self, samples: &mut Vec<f32>) -> Result<bool>;

    /// How many frames the file says that it has.
    fn promised_frames(&self) -> Option<u64>;

    /// Whether the file has shown that it ends early. `frames` is how many it has given.
    fn is_cut_short(&self, frames: u64) -> bool {
        self.promised_frames().is_some_and(|all| frames < all)
    }

    /// Sentences on what else was wrong with the file. Call this once the stream has ended.
    fn notes(&mut self) -> Vec<String>;
}

/// The file is of a known form, such as video, but has no sound.
#[derive(Debug)]
pub struct NoAudio;

impl fmt::Display for NoAudio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "it has no audio track")
    }
}

impl error::Error for NoAudio {}

pub struct AudioFile<'a> {
    path: PathBuf,
    sample_rate_hz: u32,
    /// The stream that was opened to learn the rate, until the first play takes it.
    opened: Option<Box<dyn Stream>>,
    plays: u32,
    /// Is told how many times the file has been played, with the fraction of the present play.
    advance: &'a mut dyn FnMut(f64),
    /// Sentences on what was wrong with the file, as of the last play.
    pub notes: Vec<String>,
}

impl<'a> AudioFile<'a> {
    pub fn open(path: &Path, advance: &'a mut dyn FnMut(f64)) -> Result<Self> {
        let stream = open(path)?;
        let (sample_rate_hz, opened) = (stream.format().0, Some(stream));
        Ok(Self { path: path.to_owned(), sample_rate_hz, opened, plays: 0, advance, notes: Vec::new() })
    }

    /// Hands over all of the sound, as blocks of left and right. A single channel is on both.
    pub fn read(&mut self, hear: &mut impl FnMut(&mut [f32], &mut [f32]) -> Result<()>) -> Result<()> {
        let mut stream = self.opened.take().map_or_else(|| open(&self.path), Ok)?;
        let (sample_rate_hz, channels) = stream.format();
        ensure!(sample_rate_hz == self.sample_rate_hz, "it has changed while it was being read");
        let ([mut samples, mut left, mut right], mut frames, mut bad_samples) = (Default::default(), 0, 0);
        while stream.next(&mut samples)? {
            bad_samples += samples.iter().filter(|sample| !sample.is_finite()).count();
            for (channel, part) in [(0, &mut left), (channels - 1, &mut right)] {
                part.clear();
                part.extend(samples.chunks_exact(channels).map(|frame| frame[channel]));
            }
            hear(&mut left, &mut right)?;
            frames += left.len() as u64;
            let share = stream.promised_frames().map_or(0.0, |all| frames as f64 / (all + 1) as f64);
            (self.advance)(f64::from(self.plays) + share.min(0.999));
        }
        self.plays += 1;
        self.notes = stream.notes();
        ensure!(frames > 0, "it has a header, but no sound");
        if stream.is_cut_short(frames) {
            let time = |frames: u64| clock(frames as f64 / f64::from(sample_rate_hz));
            let whole = stream.promised_frames().map(time).filter(|whole| *whole != time(frames));
            let whole = whole.map_or(String::new(), |whole| format!(" of {whole}"));
            self.notes.insert(0, format!("The file is cut short: it ends at {}{whole}.", time(frames)));
        }
        if bad_samples > 0 {
            self.notes.push(format!("Samples that are not numbers count as silence: it has {bad_samples}."));
        }
        Ok(())
    }
}

impl Passage for AudioFile<'_> {
    type Error = anyhow::Error;

    fn sample_rate_hz(&self) -> f64 {
        self.sample_rate_hz.into()
    }

    fn play(&mut self, hear: &mut dyn FnMut(&[f32], &[f32])) -> Result<()> {
        self.read(&mut |left, right| {
            hear(left, right);
            Ok(())
        })
    }
}

/// Reads as much of a file's start as it takes to tell its form.
pub fn first_bytes(path: &Path) -> Result<Vec<u8>> {
    let mut start = Vec::new();
    File::open(path)?.take(256).read_to_end(&mut start)?;
    Ok(start)
}

/// Whether a file with these first bytes is audio, or video that may have some.
pub fn begins_like_audio(start: &[u8]) -> bool {
    let is_media = |kind: infer::Type| {
        matches!(kind.matcher_type(), MatcherType::Audio | MatcherType::Video) && kind.extension() != "midi"
    };
    wav::begins(start)
        || start.starts_with(b"caff")
        || start.get(8..12) == Some(b"AIFC")
        || infer::get(start).is_some_and(is_media)
}

fn open(path: &Path) -> Result<Box<dyn Stream>> {
    // Only a plain file is taken, because a pipe could block for ever and cannot be played twice.
    let about = fs::metadata(path)?;
    ensure!(about.is_file(), "it is not a file");
    ensure!(about.len() > 0, "it is empty");
    let start = first_bytes(path)?;
    if let Some(kind) = infer::get(&start).filter(|_| !begins_like_audio(&start)) {
        bail!("it is not audio, but a file of the type {}", kind.extension().to_uppercase());
    }
    let plain =
        wav::begins(&start).then(|| wav::Reader::new(BufReader::new(File::open(path)?), Some(about.len())));
    let stream: Box<dyn Stream> = match plain.transpose()?.flatten() {
        Some(reader) => Box::new(reader),
        None => match decoded::Decoded::open(path) {
            Ok(decoded) => Box::new(decoded),
            Err(reason) => Box::new(ffmpeg::Ffmpeg::open(path, reason)?),
        },
    };
    match stream.format().1 {
        1 | 2 => Ok(stream),
        channels => bail!("it has {channels} channels, and StereoFX takes one or two"),
    }
}
