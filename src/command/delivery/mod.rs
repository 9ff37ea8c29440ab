//! Writes a file that can be delivered in the original's place: with its length, timing and metadata, and no clipping.
//!
//! `sound` plays the input through the engine and the limiter. `samples` rounds that, and `chunked` or `flac` writes it. Those
//! two copy the metadata of an input of their own form, and take `tags` from any other.

mod chunked;
mod flac;
mod samples;
mod sound;
mod tags;

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::Path;

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;

use super::audio::{AudioFile, SampleFormat};
use super::signals;
use crate::analysis::Mends;
use crate::parameters::files::{Existing, fill_atomically, has_extension};
use crate::setup::Setup;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Bits {
    #[value(name = "16")]
    Sixteen,
    #[value(name = "24")]
    TwentyFour,
    Float,
}

impl From<Bits> for SampleFormat {
    fn from(bits: Bits) -> Self {
        match bits {
            Bits::Sixteen => Self::Integer { bits: 16 },
            Bits::TwentyFour => Self::Integer { bits: 24 },
            Bits::Float => Self::Float { bits: 32 },
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Wav,
    Flac,
    Aiff,
}

impl Form {
    pub fn of(path: &Path) -> Result<Self> {
        Ok(match path {
            _ if has_extension(path, "wav wave bwf rf64") => Self::Wav,
            _ if has_extension(path, "flac") => Self::Flac,
            _ if has_extension(path, "aiff aif aifc") => Self::Aiff,
            _ => bail!(
                "{} is no name that can be written. Give one that ends in .wav, .flac or .aiff",
                path.display()
            ),
        })
    }

    pub fn refuse_bad_bits(self, bits: Option<Bits>) -> Result<()> {
        ensure!(
            self == Self::Wav || bits != Some(Bits::Float),
            "--bits float needs a name that ends in .wav"
        );
        Ok(())
    }

    /// The sample format in this form that is nearest to the wanted one.
    pub fn nearest(self, wanted: SampleFormat) -> SampleFormat {
        match (self, wanted) {
            (Self::Wav, SampleFormat::Float { .. })
            | (Self::Flac, SampleFormat::Integer { bits: 8..=32 }) => wanted,
            (_, SampleFormat::Integer { bits }) => {
                SampleFormat::Integer { bits: bits.next_multiple_of(8).clamp(8, 32) }
            }
            _ => SampleFormat::Integer { bits: 24 },
        }
    }
}

pub struct Order<'a> {
    pub output: &'a Path,
    pub force: bool,
    pub samples: SampleFormat,
    /// What is done to the stretches before the engine.
    pub mends: Option<&'a Mends>,
    /// The highest peak that the limiter lets through. Without one, there is no limiter.
    pub ceiling: Option<f32>,
    /// Whether the file goes on until the effects have died away.
    pub has_tail: bool,
}

/// What has been written.
#[derive(Default)]
pub struct Delivery {
    pub peak: f32,
    /// How far under the sound's peak the tail begins, if one was cut off that could be heard.
    pub cut_tail_db: Option<f64>,
    /// The most that the limiter has turned the sound down, and what that has cost over the whole file.
    limited_db: Option<[f64; 2]>,
    /// The names of what the input has and the output lacks.
    left_out: Vec<String>,
}

impl Delivery {
    pub fn remarks(&self) -> impl Iterator<Item = String> {
        let limited = self.limited_db.map(|[most_db, level_db]| {
            format!("A limiter took up to {most_db:.1} dB off the peaks, and {level_db:.1} dB off the whole file's level.")
        });
        let left_out =
            (!self.left_out.is_empty()).then(|| format!("Not carried over: {}.", self.left_out.join(", ")));
        limited.into_iter().chain(left_out)
    }
}

/// A file of some form whose header has been begun.
trait Writer {
    fn write(&mut self, frames: &[[f64; 2]]) -> Result<()>;
    fn finish(self: Box<Self>) -> Result<()>;
}

impl Order<'_> {
    /// Writes the output whole or not at all.
    pub fn deliver(&self, input: &mut AudioFile, setup: &Setup) -> Result<Delivery> {
        let existing = if self.force { Existing::Replace } else { Existing::Keep };
        fill_atomically(self.output, existing, |file| {
            let mut left_out: Vec<String> =
                input.other_contents().iter().map(|&name| name.to_owned()).collect();
            let mut writer = match Form::of(self.output)? {
                Form::Flac => flac::begin(file, self, input, &mut left_out)?,
                form => chunked::begin(file, form, self, input, &mut left_out)?,
            };
            let delivery = sound::play(input, setup, self, &mut |frames| writer.write(frames))?;
            writer.finish()?;
            input.ensure_unchanged()?;
            signals::ensure_none()?;
            let mut seen = std::collections::BTreeSet::new();
            left_out.retain(|name| seen.insert(name.clone()));
            Ok(Delivery { left_out, ..delivery })
        })
    }
}

/// Bytes for the output. Those that the input has stay there until they are written, since they may be many.
enum Piece {
    New(Vec<u8>),
    Copied(Range<u64>),
}

impl Piece {
    fn bytes(&self) -> u64 {
        match self {
            Self::New(bytes) => bytes.len() as u64,
            Self::Copied(span) => span.end - span.start,
        }
    }
}

fn write_pieces(pieces: &[Piece], mut input: &File, output: &mut impl Write) -> Result<()> {
    for piece in pieces {
        match piece {
            Piece::New(bytes) => output.write_all(bytes)?,
            Piece::Copied(span) => {
                input.seek(SeekFrom::Start(span.start))?;
                ensure!(
                    io::copy(&mut input.take(piece.bytes()), output)? == piece.bytes(),
                    "its metadata is cut short"
                );
            }
        }
    }
    Ok(())
}
