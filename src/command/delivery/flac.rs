//! Writes FLAC (RFC 9639). A FLAC input gives all of its blocks of metadata, but for those that describe its old samples.

use std::fs::File;
use std::io::{BufWriter, Read, Seek, SeekFrom, Write};

use anyhow::{Result, bail, ensure};
use flac_codec::encode::{FlacSampleWriter, Options};

use super::samples::Quantiser;
use super::tags::{Tags, describes_old_samples};
use super::{Order, Piece, Writer, write_pieces};
use crate::command::audio::chunks::{bytes_at, flac_blocks, number};
use crate::command::audio::{AudioFile, SampleFormat};

const STREAM_INFO: u8 = 0;
const PADDING: u8 = 1;
const SEEK_TABLE: u8 = 3;
const COMMENTS: u8 = 4;
const PICTURE: u8 = 6;
/// `fLaC` and the stream info, which must come first.
const START_BYTES: usize = 42;
/// Padding leaves room for more tags, and for the seek table, which takes so much for each ten seconds.
const SPARE_BYTES: u64 = 4096;
const SEEK_POINT_BYTES: u64 = 18;

struct FlacWriter<'a> {
    output: &'a File,
    encoder: FlacSampleWriter<BufWriter<&'a File>>,
    quantiser: Quantiser,
    input: File,
    blocks: Vec<Piece>,
}

pub fn begin<'a>(
    mut output: &'a File,
    order: &Order,
    input: &AudioFile,
    left_out: &mut Vec<String>,
) -> Result<Box<dyn Writer + 'a>> {
    let SampleFormat::Integer { bits } = order.samples else { bail!("FLAC holds only integers") };
    let (file, rate_hz) = (File::open(&input.path)?, input.format().sample_rate_hz);
    let old_blocks = flac_blocks(&file)?;
    let tags =
        if old_blocks.is_some() { Tags::round_flac(&file, left_out) } else { Tags::of(input, left_out) };
    let (mut comments, pictures) = tags?.vorbis(left_out)?;
    let mut bodies = Vec::new();
    for (kind, body) in old_blocks.into_iter().flatten() {
        match kind {
            STREAM_INFO | PADDING | SEEK_TABLE => {}
            COMMENTS => {
                comments = merged(&bytes_at(&file, body.start, body.end - body.start)?, &comments, left_out)
            }
            _ => bodies.push((kind, Piece::Copied(body))),
        }
    }
    let pictures = pictures.into_iter().map(|picture| (PICTURE, Piece::New(picture)));
    let mut blocks = Vec::new();
    for (kind, body) in [(COMMENTS, Piece::New(comments))].into_iter().chain(bodies).chain(pictures) {
        match body.bytes().to_be_bytes() {
            [0, 0, 0, 0, 0, a, b, c] => blocks.extend([Piece::New(vec![kind, a, b, c]), body]),
            _ => left_out.push("a picture or tags of over 16 MB".to_owned()),
        }
    }
    // The encoder begins after room for the blocks, and `finish` moves its start to before the blocks.
    output.seek(SeekFrom::Start(blocks.iter().map(Piece::bytes).sum()))?;
    let seek_points = input.likely_frames().unwrap_or(0) / (10 * u64::from(rate_hz.max(1)));
    let options =
        Options::default().padding((SPARE_BYTES + SEEK_POINT_BYTES * seek_points.min(1 << 14)) as u32)?;
    let encoder =
        FlacSampleWriter::new(BufWriter::with_capacity(1 << 16, output), options, rate_hz, bits, 2, None)?;
    Ok(Box::new(FlacWriter {
        output,
        encoder,
        quantiser: Quantiser::new(bits, order.ceiling),
        input: file,
        blocks,
    }))
}

/// The vendor and the comments in a block, each with the length that it begins with.
fn fields(block: &[u8]) -> (&[u8], Vec<&[u8]>) {
    fn next<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
        bytes.split_off(..4 + number(bytes, 0, 4, false) as usize)
    }
    let mut rest = block;
    let vendor = next(&mut rest).unwrap_or(&[0; 4]);
    let count = rest.split_off(..4).map_or(0, |count| number(count, 0, 4, false));
    (vendor, std::iter::from_fn(|| next(&mut rest)).take(count as usize).collect())
}

/// The `old` block of comments, with those of the `other` whose names it lacks, and without those that describe the old
/// samples. Each comment keeps its bytes, in any encoding.
fn merged(old: &[u8], other: &[u8], left_out: &mut Vec<String>) -> Vec<u8> {
    let name = |comment: &[u8]| {
        String::from_utf8_lossy(&comment[4..]).split('=').next().unwrap_or_default().to_uppercase()
    };
    let (vendor, mut comments) = fields(old);
    let names: Vec<String> = comments.iter().map(|comment| name(comment)).collect();
    comments.extend(fields(other).1.into_iter().filter(|comment| !names.contains(&name(comment))));
    comments.retain(|comment| !describes_old_samples(&name(comment), left_out));
    [vendor, &(comments.len() as u32).to_le_bytes(), &comments.concat()].concat()
}

impl Writer for FlacWriter<'_> {
    fn write(&mut self, frames: &[[f64; 2]]) -> Result<()> {
        Ok(self.encoder.write(self.quantiser.round(frames))?)
    }

    fn finish(self: Box<Self>) -> Result<()> {
        let Self { mut output, encoder, input, blocks, .. } = *self;
        encoder.finalize()?;
        let mut start = [0; START_BYTES];
        output.seek(SeekFrom::Start(blocks.iter().map(Piece::bytes).sum()))?;
        output.read_exact(&mut start)?;
        // The encoder's buffer cannot report a full disk as it is dropped, but then the stream info lacks its checksum.
        ensure!(start[START_BYTES - 16..] != [0; 16], "its end could not be written");
        output.rewind()?;
        output.write_all(&start)?;
        write_pieces(&blocks, &input, &mut output)
    }
}
