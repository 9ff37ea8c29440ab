//! Reads WAV, AIFF and CAF with plain samples. symphonia lacks RF64, BW64 and RIFX, and refuses or shortens a file whose
//! header was never finished, as a pipe or a crashed recorder leaves it.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::chunks::{Chunks, Container, PADDING_BYTES, bytes_at, number};
use super::{Format, SampleFormat, Source, needs_ffmpeg};
use crate::dsp::parts::vectorised;

const BLOCK_BYTES: u64 = 1 << 15;
/// How a Dolby or DTS stream begins that poses as 16-bit samples: IEC 61937's preamble, and DTS's sync words.
const BITSTREAMS: [&[u8]; 3] = [b"\x72\xf8\x1f\x4e", b"\xff\x1f\x00\xe8", b"\xfe\x7f\x01\x80"];

#[derive(Clone, Copy, PartialEq)]
enum Coding {
    Signed,
    Unsigned,
    Float,
    ALaw,
    MuLaw,
}

#[derive(Clone, Copy)]
struct Layout {
    coding: Coding,
    sample_bytes: u64,
    is_big_endian: bool,
    channels: u64,
    sample_rate_hz: f64,
}

impl Layout {
    fn of_wav(chunk: &[u8], is_big_endian: bool) -> Result<Self> {
        let [tag, channels, frame_bytes, bits, more, first] =
            [0, 2, 12, 14, 16, 18].map(|at| number(chunk, at, 2, is_big_endian));
        let is_extensible = tag == 0xfffe;
        // In a big-endian file, programs differ on which half of its four bytes the true tag takes.
        let inner_tag = number(chunk, 24, 2, is_big_endian).max(number(chunk, 26, 2, is_big_endian));
        let coding = match if is_extensible { inner_tag } else { tag } {
            1 if bits <= 8 => Coding::Unsigned,
            1 => Coding::Signed,
            3 => Coding::Float,
            6 => Coding::ALaw,
            7 => Coding::MuLaw,
            _ => return Err(needs_ffmpeg("it is a WAV file with compressed samples")),
        };
        let is_padded = frame_bytes == 4 * channels && (17..=24).contains(&bits);
        ensure!(
            tag != 1 || !(is_padded || (bits, more, first) == (32, 2, 1)),
            "its header does not say what its samples of four bytes hold, as with arecord's S24_LE and Cool Edit's \
             float. Save it again as standard WAV"
        );
        // A frame's size that fits no layout is wrong, and is passed over.
        let sample_bytes = if is_padded { 4 } else { bits.div_ceil(8) };
        let sample_rate_hz = number(chunk, 4, 4, is_big_endian) as f64;
        Ok(Self { coding, sample_bytes, is_big_endian, channels, sample_rate_hz })
    }

    fn of_aiff(chunk: &[u8]) -> Result<Self> {
        let [channels, bits, exponent] = [0, 6, 8].map(|at| number(chunk, at, 2, true));
        let sample_rate_hz = number(chunk, 10, 8, true) as f64 * (exponent as f64 - 16_446.0).exp2();
        let kind = chunk.get(18..22).unwrap_or(b"none").to_ascii_lowercase();
        let (coding, sample_bytes) = match &kind[..] {
            b"none" | b"twos" | b"sowt" => (Coding::Signed, bits.div_ceil(8)),
            b"in24" => (Coding::Signed, 3),
            b"in32" => (Coding::Signed, 4),
            b"raw " => (Coding::Unsigned, 1),
            b"fl32" => (Coding::Float, 4),
            b"fl64" => (Coding::Float, 8),
            b"alaw" => (Coding::ALaw, 1),
            b"ulaw" => (Coding::MuLaw, 1),
            _ => return Err(needs_ffmpeg("it is an AIFF file with compressed samples")),
        };
        Ok(Self { coding, sample_bytes, is_big_endian: kind != b"sowt", channels, sample_rate_hz })
    }

    fn of_caf(chunk: &[u8]) -> Result<Self> {
        let [flags, frame_bytes, channels, bits] = [12, 16, 24, 28].map(|at| number(chunk, at, 4, true));
        let coding = match chunk.get(8..12).filter(|_| 8 * frame_bytes == channels * bits) {
            Some(b"lpcm") if flags & 1 == 1 => Coding::Float,
            Some(b"lpcm") => Coding::Signed,
            Some(b"alaw") => Coding::ALaw,
            Some(b"ulaw") => Coding::MuLaw,
            _ => return Err(needs_ffmpeg("it is a CAF file with compressed samples")),
        };
        let sample_rate_hz = f64::from_bits(number(chunk, 0, 8, true));
        Ok(Self { coding, sample_bytes: bits / 8, is_big_endian: flags & 2 == 0, channels, sample_rate_hz })
    }

    fn convert(self, bytes: &mut [u8], samples: &mut Vec<f64>) {
        fn each<const N: usize>(bytes: &[u8], samples: &mut Vec<f64>, convert: impl Fn([u8; N]) -> f64) {
            samples.resize(bytes.len() / N, 0.0);
            let pairs = samples.iter_mut().zip(bytes.as_chunks::<N>().0);
            vectorised!(move |_| for (sample, &bytes) in pairs {
                *sample = convert(bytes);
            });
        }
        if self.is_big_endian {
            bytes.chunks_exact_mut(self.sample_bytes as usize).for_each(<[u8]>::reverse);
        }
        let scaled = |top_aligned: [u8; 4]| f64::from(i32::from_le_bytes(top_aligned)) / 2_147_483_648.0;
        // The two laws of ITU-T G.711 have a sign, three bits for the octave, and four for the step within that.
        let by_law = |byte: u8, size: fn(i32, u8) -> i32| {
            let size = f64::from(size(i32::from(byte & 15), byte >> 4 & 7)) / 32_768.0;
            if byte & 0x80 == 0 { -size } else { size }
        };
        let a_law = |step, octave| if octave == 0 { 16 * step + 8 } else { (8 * step + 132) << octave };
        let mu_law = |step, octave| ((8 * step + 132) << octave) - 132;
        match (self.coding, self.sample_bytes) {
            (Coding::Float, 4) => each(bytes, samples, |sample| f32::from_le_bytes(sample).into()),
            (Coding::Float, _) => each(bytes, samples, f64::from_le_bytes),
            (Coding::ALaw, _) => each(bytes, samples, |[a]| by_law(a ^ 0x55, a_law)),
            (Coding::MuLaw, _) => each(bytes, samples, |[a]| by_law(a ^ 0x7f, mu_law)),
            (Coding::Unsigned, _) => each(bytes, samples, |[a]| scaled([0, 0, 0, a ^ 0x80])),
            (Coding::Signed, 1) => each(bytes, samples, |[a]| scaled([0, 0, 0, a])),
            (Coding::Signed, 2) => each(bytes, samples, |[a, b]| scaled([0, 0, a, b])),
            (Coding::Signed, 3) => each(bytes, samples, |[a, b, c]| scaled([0, a, b, c])),
            (Coding::Signed, _) => each(bytes, samples, scaled),
        }
    }
}

pub fn open(path: &Path, chunks: &Chunks) -> Result<Source> {
    let (file, container) = (File::open(path)?, chunks.container);
    let header = |name: &[u8; 4]| {
        let body = chunks.find(name).filter(|body| body.end - body.start >= 16);
        let body = body.context("its header is cut short or damaged: it gives no format")?;
        anyhow::Ok(bytes_at(&file, body.start, (body.end - body.start).min(40))?)
    };
    let sound = chunks.find(container.sound_name());
    let (layout, skipped_bytes) = match container {
        Container::Wav | Container::Rifx => {
            (Layout::of_wav(&header(b"fmt ")?, container == Container::Rifx)?, 0)
        }
        Container::Aiff => {
            let offset = bytes_at(&file, sound.as_ref().map_or(0, |sound| sound.start), 4)?;
            (Layout::of_aiff(&header(b"COMM")?)?, 8 + number(&offset, 0, 4, true))
        }
        Container::Caf => (Layout::of_caf(&header(b"desc")?)?, 4),
    };
    let sound = sound.context("its header is cut short or damaged: no sound follows it")?;
    let (start, bits) = (sound.start + skipped_bytes, 8 * layout.sample_bytes as u32);
    ensure!(
        (1..=1024).contains(&layout.channels),
        "its header is damaged: it gives {} channels",
        layout.channels
    );
    let samples = match (layout.coding, bits) {
        (Coding::Float, 32 | 64) => SampleFormat::Float { bits },
        (Coding::Signed, 8..=32) | (Coding::Unsigned, 8) => SampleFormat::Integer { bits },
        (Coding::ALaw | Coding::MuLaw, 8) => SampleFormat::Lossy,
        _ => bail!("its header gives samples of {bits} bits, which StereoFX cannot read"),
    };
    let first = bytes_at(&file, start, BLOCK_BYTES)?;
    let first = &first[first.iter().position(|&byte| byte != 0).unwrap_or(0)..];
    if container == Container::Wav && bits == 16 && BITSTREAMS.iter().any(|sync| first.starts_with(sync)) {
        return Err(needs_ffmpeg("it is a Dolby or DTS stream in a WAV file"));
    }

    let frame_bytes = layout.sample_bytes * layout.channels;
    let mut frames = sound.end.saturating_sub(start) / frame_bytes;
    if container == Container::Aiff {
        // An AIFF's sound may be padded to whole blocks.
        let counted = number(&header(b"COMM")?, 2, 4, true);
        frames = if counted > 0 && frames.abs_diff(counted) * frame_bytes < PADDING_BYTES {
            counted
        } else {
            frames
        };
    }
    // CAF's specification allows a sound of no stated size.
    let is_unfinished = chunks.is_unfinished && container != Container::Caf;
    let (sample_rate_hz, channels) = (layout.sample_rate_hz.round() as u32, layout.channels as usize);
    let mut source = Source::new(Format { sample_rate_hz, channels, samples }, Some(frames), {
        let path = path.to_owned();
        move |timeline| {
            let (mut file, mut bytes, mut samples) = (File::open(&path)?, Vec::new(), Vec::new());
            let present = frames.min(file.metadata()?.len().saturating_sub(start) / frame_bytes);
            file.seek(SeekFrom::Start(start))?;
            while timeline.frames() < present {
                let count = (present - timeline.frames()).min(BLOCK_BYTES.div_ceil(frame_bytes));
                bytes.resize((count * frame_bytes) as usize, 0);
                file.read_exact(&mut bytes)?;
                layout.convert(&mut bytes, &mut samples);
                timeline.push(&samples)?;
            }
            if present < frames {
                timeline.note_cut(Some(frames));
            }
            if is_unfinished {
                timeline.note(
                    "The file's header was never finished, so all that follows it is taken as sound.".into(),
                );
            }
            Ok(())
        }
    });
    source.tags = caf_tags(&file, chunks)?;
    Ok(source)
}

/// A CAF's `info` chunk is a count, and then names and values that each end in a zero.
pub fn caf_tags(file: &File, chunks: &Chunks) -> Result<Vec<(String, String)>> {
    let Some(info) = chunks.find(b"info").filter(|_| chunks.container == Container::Caf) else {
        return Ok(vec![]);
    };
    let bytes = bytes_at(file, info.start + 4, (info.end - info.start).saturating_sub(4))?;
    let words: Vec<String> = String::from_utf8_lossy(&bytes).split('\0').map(str::to_owned).collect();
    Ok(words.as_chunks().0.iter().cloned().map(Into::into).collect())
}
