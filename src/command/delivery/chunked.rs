//! Writes WAV and AIFF. An input of the same form gives all of its chunks, in their order. A WAV that grows past 4 GB becomes
//! RF64 (EBU Tech 3306).

use std::fs::File;
use std::io::{BufWriter, Seek, Write};

use anyhow::{Result, ensure};

use super::samples::Quantiser;
use super::tags::Tags;
use super::{Form, Order, Piece, Writer, write_pieces};
use crate::command::audio::chunks::{Chunk, Chunks, Container, bytes_at, number, tag_bytes, without_tags};
use crate::command::audio::{AudioFile, SampleFormat};

/// The chunks that describe the old samples: peaks, a checksum, and programs' pictures of the wave.
const OF_OLD_SAMPLES: [&[u8; 4]; 6] = [b"PEAK", b"levl", b"MD5 ", b"ovwf", b"DGDA", b"LGWV"];
/// The chunks that say what each channel is for.
const OF_CHANNELS: [&[u8; 4]; 2] = [b"chna", b"CHAN"];
/// Where `bext` has its version, and the five figures of loudness that came with version 2 (EBU Tech 3285).
const BEXT_VERSION_AT: u64 = 346;
const BEXT_LOUDNESS_AT: u64 = 412;
/// Room for RF64's sizes is kept unless the sound is likely to stay under this, which allows for a bad guess.
const SURELY_SHORT_BYTES: u64 = 1 << 28;

/// What the file has beside its format and its sound.
#[derive(Default)]
struct Metadata {
    /// What stands before the container, before the format, before the sound, after it, and after the container.
    pieces: [Vec<Piece>; 5],
    /// The input's `fmt ` chunk, if that is right for the output too.
    format: Option<Vec<u8>>,
    /// The input's first four bytes, if it has 64-bit sizes.
    long_name: Option<Vec<u8>>,
}

struct ChunkedWriter<'a> {
    output: BufWriter<&'a mut File>,
    input: File,
    is_aiff: bool,
    sample_rate_hz: u32,
    sample_bytes: u64,
    /// There is none for float.
    quantiser: Option<Quantiser>,
    metadata: Metadata,
    may_be_long: bool,
    frames: u64,
    bytes: Vec<u8>,
}

pub fn begin<'a>(
    output: &'a mut File,
    form: Form,
    order: &Order,
    input: &AudioFile,
    left_out: &mut Vec<String>,
) -> Result<Box<dyn Writer + 'a>> {
    let (bits, quantiser) = match order.samples {
        SampleFormat::Integer { bits } => (bits, Some(Quantiser::new(bits, order.ceiling))),
        SampleFormat::Float { bits } => (bits, None),
        SampleFormat::Lossy => unreachable!("no form is lossy"),
    };
    let sample_bytes = u64::from(bits / 8);
    let mut writer = ChunkedWriter {
        output: BufWriter::with_capacity(1 << 18, output),
        input: File::open(&input.path)?,
        is_aiff: form == Form::Aiff,
        sample_rate_hz: input.format().sample_rate_hz,
        sample_bytes,
        quantiser,
        metadata: Metadata::default(),
        may_be_long: input
            .likely_frames()
            .is_none_or(|frames| frames > SURELY_SHORT_BYTES / (2 * sample_bytes)),
        frames: 0,
        bytes: Vec::new(),
    };
    let container = if writer.is_aiff { Container::Aiff } else { Container::Wav };
    writer.metadata = match Chunks::of(&writer.input)?.filter(|chunks| chunks.container == container) {
        Some(chunks) => writer.copied(&chunks, input, order.samples, left_out)?,
        None => writer.converted(Tags::of(input, left_out)?, left_out)?,
    };
    writer.write_header(false)?;
    Ok(Box::new(writer))
}

impl ChunkedWriter<'_> {
    fn number(&self, value: u64, bytes: usize) -> Vec<u8> {
        if self.is_aiff {
            value.to_be_bytes()[8 - bytes..].into()
        } else {
            value.to_le_bytes()[..bytes].into()
        }
    }

    fn chunk(&self, name: &[u8; 4], body: Vec<Piece>) -> Vec<Piece> {
        let size: u64 = body.iter().map(Piece::bytes).sum();
        let head = Piece::New([&name[..], &self.number(size, 4)].concat());
        [head].into_iter().chain(body).chain([Piece::New(vec![0; size as usize % 2])]).collect()
    }

    fn copied(
        &self,
        chunks: &Chunks,
        input: &AudioFile,
        samples: SampleFormat,
        left_out: &mut Vec<String>,
    ) -> Result<Metadata> {
        let (mut metadata, mut part, end) = (Metadata::default(), 1, self.input.metadata()?.len());
        let (start, is_stereo) = (without_tags(&self.input)?.start, input.format().channels == 2);
        metadata.pieces[0].push(Piece::Copied(0..start));
        for chunk @ Chunk { name, body } in &chunks.list {
            let (size, first) =
                (body.end - body.start, bytes_at(&self.input, body.start, (body.end - body.start).min(512))?);
            match name {
                b"ds64" => metadata.long_name = Some(bytes_at(&self.input, start, 4)?),
                b"fmt " | b"COMM" => {
                    let [frame_bytes, bits, valid_bits] = [12, 14, 18].map(|at| number(&first, at, 2, false));
                    let is_alike = is_stereo
                        && input.format().samples == samples
                        && frame_bytes == 2 * self.sample_bytes;
                    let is_full = bits == 8 * self.sample_bytes && (size < 40 || valid_bits == bits);
                    (metadata.format, part) = ((is_alike && is_full).then_some(first), part.max(2));
                }
                _ if name == chunks.container.sound_name() && part < 3 => part = 3,
                b"fact" | b"FVER" => {}
                _ if body.end > end => left_out.push(format!("{} (cut short)", chunk.label())),
                _ if OF_OLD_SAMPLES.contains(&name) => {
                    left_out.push(format!("{} (of the old samples)", chunk.label()))
                }
                _ if OF_CHANNELS.contains(&name) && !is_stereo => left_out.push(chunk.label()),
                b"bext"
                    if size >= BEXT_LOUDNESS_AT + 10
                        && number(&first, BEXT_VERSION_AT as usize, 2, false) >= 2 =>
                {
                    let (at, unmeasured) = (body.start + BEXT_LOUDNESS_AT, [0xff, 0x7f].repeat(5));
                    if first[BEXT_LOUDNESS_AT as usize..][..10] != unmeasured {
                        left_out.push("the loudness in bext (of the old samples)".to_owned());
                    }
                    let body = vec![
                        Piece::Copied(body.start..at),
                        Piece::New(unmeasured),
                        Piece::Copied(at + 10..body.end),
                    ];
                    metadata.pieces[part].extend(self.chunk(name, body));
                }
                _ => metadata.pieces[part].extend(self.chunk(name, vec![Piece::Copied(body.clone())])),
            }
        }
        let rest = bytes_at(&self.input, chunks.rest.start, 4096)?;
        if tag_bytes(&rest).is_some() {
            metadata.pieces[4].push(Piece::Copied(chunks.rest.clone()));
        } else if rest.iter().any(|&byte| byte != 0) {
            left_out.push(format!("{} bytes after the last chunk", chunks.rest.end - chunks.rest.start));
        }
        Ok(metadata)
    }

    fn converted(&self, tags: Tags, left_out: &mut Vec<String>) -> Result<Metadata> {
        let mut metadata = Metadata::default();
        // More programs read a WAV's INFO list than its ID3 tag, but FFmpeg passes over the tag if there is a list too.
        if let Some(list) = tags.riff_info()?.filter(|_| !self.is_aiff) {
            metadata.pieces[2].push(Piece::New(list));
        } else if let Some(id3) = tags.id3(left_out)? {
            metadata.pieces[2]
                .extend(self.chunk(if self.is_aiff { b"ID3 " } else { b"id3 " }, vec![Piece::New(id3)]));
        }
        Ok(metadata)
    }

    /// The chunks that give the format.
    fn format(&self, is_long: bool) -> Vec<Piece> {
        let (rate, bits, frame_bytes) =
            (u64::from(self.sample_rate_hz), 8 * self.sample_bytes, 2 * self.sample_bytes);
        let fields = |fields: &[(u64, usize)]| -> Vec<u8> {
            fields.iter().flat_map(|it| self.number(it.0, it.1)).collect()
        };
        let chunk = |name, body| self.chunk(name, vec![Piece::New(body)]);
        if self.is_aiff {
            // The rate is a float of 80 bits.
            let [exponent, mantissa] =
                [16_446 - u64::from(rate.leading_zeros()), rate.unbounded_shl(rate.leading_zeros())];
            return chunk(
                b"COMM",
                fields(&[(2, 2), (self.frames, 4), (bits, 2), (exponent, 2), (mantissa, 8)]),
            );
        }
        let is_float = self.quantiser.is_none();
        let [tag, more_bytes] = if is_float { [3, 2] } else { [1, 0] };
        let new = [
            (tag, 2),
            (2, 2),
            (rate, 4),
            (rate * frame_bytes, 4),
            (frame_bytes, 2),
            (bits, 2),
            (0, more_bytes as usize),
        ];
        let mut pieces = chunk(b"fmt ", self.metadata.format.clone().unwrap_or_else(|| fields(&new)));
        if is_float {
            pieces.extend(chunk(b"fact", self.number(if is_long { u64::MAX } else { self.frames }, 4)));
        }
        pieces
    }

    /// Writes all that stands before the sound. Its length is the same for any number of frames.
    fn write_header(&mut self, is_final: bool) -> Result<()> {
        let Metadata { pieces: [head, first, second, after, _], long_name, .. } = &self.metadata;
        let has_long_sizes = !self.is_aiff && (self.may_be_long || long_name.is_some());
        let sound_bytes = 2 * self.sample_bytes * self.frames + if self.is_aiff { 8 } else { 0 };
        let others: u64 =
            [first, &self.format(false), second, after].into_iter().flatten().map(Piece::bytes).sum();
        let all_bytes = 4 + if has_long_sizes { 36 } else { 0 } + others + 8 + sound_bytes;
        let is_long = all_bytes >= u32::MAX.into() || long_name.is_some();
        ensure!(
            !is_final || !is_long || has_long_sizes,
            "it would pass 4 GB. Give it a name that ends in .flac"
        );

        let short = |size: u64| self.number(if is_long { u64::MAX } else { size }, 4);
        let (name, kind, sound_name): (&[u8], _, _) = match long_name {
            _ if self.is_aiff => (b"FORM", b"AIFF", b"SSND"),
            Some(name) if name == b"BW64" => (name, b"WAVE", b"data"),
            _ => (if is_long { b"RF64" } else { b"RIFF" }, b"WAVE", b"data"),
        };
        let mut start = vec![Piece::New([name, &short(all_bytes), kind].concat())];
        if has_long_sizes {
            let sizes = [all_bytes, sound_bytes, self.frames]
                .map(|size| self.number(if is_long { size } else { 0 }, 8));
            let body = vec![Piece::New(sizes.concat()), Piece::New(vec![0; 4])];
            start.extend(self.chunk(if is_long { b"ds64" } else { b"JUNK" }, body));
        }
        // An AIFF's sound begins with an offset and a block size, which are both 0.
        let sound = vec![Piece::New(
            [sound_name, &short(sound_bytes)[..], &vec![0; 8 * usize::from(self.is_aiff)]].concat(),
        )];
        let format = self.format(is_long);
        [head, &start, first, &format, second, &sound]
            .iter()
            .try_for_each(|it| write_pieces(it, &self.input, &mut self.output))
    }
}

impl Writer for ChunkedWriter<'_> {
    fn write(&mut self, frames: &[[f64; 2]]) -> Result<()> {
        fn each<T: Copy, const N: usize>(samples: &[T], bytes: &mut Vec<u8>, convert: impl Fn(T) -> [u8; N]) {
            bytes.resize(N * samples.len(), 0);
            bytes
                .as_chunks_mut()
                .0
                .iter_mut()
                .zip(samples)
                .for_each(|(room, &sample)| *room = convert(sample));
        }
        let bytes = &mut self.bytes;
        match (self.quantiser.as_mut().map(|it| it.round(frames)), self.sample_bytes) {
            (None, 4) => each(frames.as_flattened(), bytes, |it| (it as f32).to_le_bytes()),
            (None, _) => each(frames.as_flattened(), bytes, f64::to_le_bytes),
            // WAV's samples of one byte have no sign.
            (Some(integers), 1) => {
                each(integers, bytes, |it| [it as u8 ^ if self.is_aiff { 0 } else { 0x80 }])
            }
            (Some(integers), 2) => each(integers, bytes, |it| (it as i16).to_le_bytes()),
            (Some(integers), 3) => each(integers, bytes, |it| [it as u8, (it >> 8) as u8, (it >> 16) as u8]),
            (Some(integers), _) => each(integers, bytes, i32::to_le_bytes),
        }
        if self.is_aiff {
            bytes.chunks_exact_mut(self.sample_bytes as usize).for_each(<[u8]>::reverse);
        }
        self.frames += frames.len() as u64;
        Ok(self.output.write_all(bytes)?)
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.metadata.pieces[3..]
            .iter()
            .try_for_each(|pieces| write_pieces(pieces, &self.input, &mut self.output))?;
        self.output.rewind()?;
        self.write_header(true)?;
        Ok(self.output.flush()?)
    }
}
