//! Writes FLAC (RFC 9639). A FLAC input gives all of its blocks of metadata, but for those that describe its old samples.

use std::fs::File;
use std::io::{BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use anyhow::{Result, bail, ensure};
use flac_codec::encode::{FlacSampleWriter, Options};

use super::samples::Quantiser;
use super::tags::{Tags, describes_old_samples};
use super::{Order, Piece, Writer, write_pieces};
use crate::command::audio::chunks::{bytes_at, flac_blocks, number, without_tags};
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
    /// The tags before the stream, its blocks, and the tags after it.
    metadata: [Vec<Piece>; 3],
}

pub fn begin<'a>(
    mut output: &'a File,
    order: &Order,
    input: &AudioFile,
    left_out: &mut Vec<String>,
) -> Result<Box<dyn Writer + 'a>> {
    let SampleFormat::Integer { bits } = order.samples else { bail!("FLAC holds only integers") };
    let (file, rate_hz) = (File::open(&input.path)?, input.format().sample_rate_hz);
    let span = without_tags(&file)?;
    let metadata = if let Some(blocks) = flac_blocks(&file)? {
        let [head, tail] =
            [0..span.start, span.end..file.metadata()?.len()].map(|span| vec![Piece::Copied(span)]);
        [head, copied(&file, blocks, left_out)?, tail]
    } else {
        let (comments, pictures) = Tags::of(input, left_out)?.vorbis(left_out)?;
        let mut blocks = Vec::new();
        for (kind, body) in
            [(COMMENTS, comments)].into_iter().chain(pictures.into_iter().map(|it| (PICTURE, it)))
        {
            match block(kind, Piece::New(body)) {
                Some(block) => blocks.extend(block),
                None => left_out.push("a picture or tags of over 16 MB".to_owned()),
            }
        }
        [vec![], blocks, vec![]]
    };
    // The encoder begins after room for the metadata, and `finish` moves its start to before the blocks.
    output.seek(SeekFrom::Start(metadata[..2].iter().flatten().map(Piece::bytes).sum()))?;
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
        metadata,
    }))
}

/// Returns none if the body is too long for a block.
fn block(kind: u8, body: Piece) -> Option<[Piece; 2]> {
    let [0, 0, 0, 0, 0, a, b, c] = body.bytes().to_be_bytes() else { return None };
    Some([Piece::New(vec![kind, a, b, c]), body])
}

fn copied(file: &File, blocks: Vec<(u8, Range<u64>)>, left_out: &mut Vec<String>) -> Result<Vec<Piece>> {
    let mut pieces = Vec::new();
    for (kind, body) in blocks {
        let body = match kind {
            STREAM_INFO | PADDING | SEEK_TABLE => continue,
            COMMENTS => {
                Piece::New(lasting_comments(&bytes_at(file, body.start, body.end - body.start)?, left_out))
            }
            _ => Piece::Copied(body),
        };
        pieces.extend(block(kind, body).into_iter().flatten());
    }
    Ok(pieces)
}

/// A block of Vorbis comments without those that describe the old samples. The others keep their bytes, in any encoding.
fn lasting_comments(body: &[u8], left_out: &mut Vec<String>) -> Vec<u8> {
    // The vendor and each comment begin with their length. The number of comments follows the vendor.
    fn field(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
        bytes.split_at_checked(4 + number(bytes, 0, 4, false) as usize)
    }
    let Some((vendor, (count, mut rest))) =
        field(body).and_then(|it| Some((it.0, it.1.split_at_checked(4)?)))
    else {
        return body.to_vec();
    };
    let mut kept = Vec::new();
    for _ in 0..number(count, 0, 4, false) {
        let Some((comment, next)) = field(rest) else { break };
        let key =
            String::from_utf8_lossy(comment[4..].split(|&byte| byte == b'=').next().unwrap_or_default());
        if !describes_old_samples(&key, left_out) {
            kept.push(comment);
        }
        rest = next;
    }
    [vendor, &(kept.len() as u32).to_le_bytes(), &kept.concat()].concat()
}

impl Writer for FlacWriter<'_> {
    fn write(&mut self, frames: &[[f64; 2]]) -> Result<()> {
        Ok(self.encoder.write(self.quantiser.round(frames))?)
    }

    fn finish(self: Box<Self>) -> Result<()> {
        let Self { mut output, encoder, input, metadata: [head, blocks, tail], .. } = *self;
        encoder.finalize()?;
        let mut start = [0; START_BYTES];
        output.seek(SeekFrom::Start(head.iter().chain(&blocks).map(Piece::bytes).sum()))?;
        output.read_exact(&mut start)?;
        // The encoder's buffer cannot report a full disk as it is dropped, but then the stream info lacks its checksum.
        ensure!(start[START_BYTES - 16..] != [0; 16], "its end could not be written");
        output.rewind()?;
        write_pieces(&head, &input, &mut output)?;
        output.write_all(&start)?;
        write_pieces(&blocks, &input, &mut output)?;
        output.seek(SeekFrom::End(0))?;
        write_pieces(&tail, &input, &mut output)
    }
}
