//! Reads WAV with plain samples: RIFF, BWF, RF64 and BW64. symphonia lacks the last two, and refuses or shortens a file whose
//! header was never finished, as a pipe or a crashed recorder leaves it. No size in a header is ever allocated.

use std::io::{self, Read};

use anyhow::{Context, Result, bail, ensure};

use super::Stream;

const BLOCK_BYTES: usize = 1 << 15;
/// So much of a chunk is read, which is all that the longest `fmt ` chunk needs.
const CHUNK_START_BYTES: u64 = 40;
pub const PCM: u16 = 1;
pub const FLOAT: u16 = 3;
const EXTENSIBLE: u16 = 0xfffe;
/// A program that does not know the size yet writes 0, or a number that is this near to 2 or 4 GB.
const NEAR_LIMIT_BYTES: u64 = 1 << 17;

pub fn begins(start: &[u8]) -> bool {
    matches!(start.get(..4), Some(b"RIFF" | b"RF64" | b"BW64")) && start.get(8..12) == Some(b"WAVE")
}

/// The little-endian number in these bytes of a chunk, as far as it has them.
fn number(chunk: &[u8], at: usize, bytes: usize) -> u64 {
    chunk.iter().skip(at).take(bytes).rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

#[derive(Clone, Copy)]
struct Format {
    is_float: bool,
    sample_bytes: usize,
    channels: usize,
    sample_rate_hz: u32,
}

impl Format {
    /// Reads the samples' layout from a `fmt ` chunk. Returns none if they are compressed.
    fn of(chunk: &[u8]) -> Result<Option<Self>> {
        ensure!(chunk.len() >= 16, "its WAV header is damaged: the format is cut short");
        let tag = number(chunk, if number(chunk, 0, 2) == u64::from(EXTENSIBLE) { 24 } else { 0 }, 2) as u16;
        if tag != PCM && tag != FLOAT {
            return Ok(None);
        }
        let [channels, frame_bytes, bits] = [2, 12, 14].map(|at| number(chunk, at, 2) as usize);
        ensure!(channels > 0, "its WAV header is damaged: it gives no channels");
        // 24 bits may lie in the top of four bytes. A frame's size that fits no such layout is wrong, and is passed over.
        let is_padded = frame_bytes == 4 * channels && (17..32).contains(&bits);
        let (is_float, sample_bytes) = (tag == FLOAT, if is_padded { 4 } else { bits.div_ceil(8) });
        let is_known = matches!((is_float, sample_bytes), (false, 1..=4) | (true, 4 | 8));
        ensure!(is_known, "its WAV header gives samples of {bits} bits, which StereoFX cannot read");
        Ok(Some(Self { is_float, sample_bytes, channels, sample_rate_hz: number(chunk, 4, 4) as u32 }))
    }

    fn frame_bytes(self) -> usize {
        self.sample_bytes * self.channels
    }

    fn convert(self, bytes: &[u8], samples: &mut Vec<f32>) {
        fn each<const N: usize>(bytes: &[u8], samples: &mut Vec<f32>, convert: impl Fn([u8; N]) -> f32) {
            samples.extend(bytes.as_chunks::<N>().0.iter().map(|&sample| convert(sample)));
        }
        let scaled = |top_aligned: [u8; 4]| i32::from_le_bytes(top_aligned) as f32 / 2_147_483_648.0;
        match (self.is_float, self.sample_bytes) {
            (true, 4) => each(bytes, samples, f32::from_le_bytes),
            (true, _) => each(bytes, samples, |sample| f64::from_le_bytes(sample) as f32),
            (false, 1) => each(bytes, samples, |[a]| scaled([0, 0, 0, a ^ 0x80])),
            (false, 2) => each(bytes, samples, |[a, b]| scaled([0, 0, a, b])),
            (false, 3) => each(bytes, samples, |[a, b, c]| scaled([0, a, b, c])),
            (false, _) => each(bytes, samples, scaled),
        }
    }
}

pub struct Reader<R> {
    source: R,
    format: Format,
    /// The size of the samples by the header, or none once that has proved unfinished.
    stated_bytes: Option<u64>,
    /// How many bytes the file has after its header. For a pipe that is not known.
    present_bytes: Option<u64>,
    read_bytes: u64,
    /// Bytes that have been read, but not yet handed over.
    bytes: Vec<u8>,
}

impl<R: Read> Reader<R> {
    /// Reads the header. Returns none if the samples are compressed.
    pub fn new(mut source: R, file_bytes: Option<u64>) -> Result<Option<Self>> {
        let mut position = 0;
        // Passes over the next `count` bytes, and returns the first of them.
        let mut take = |count: u64| {
            let mut start = Vec::new();
            let kept = source.by_ref().take(count.min(CHUNK_START_BYTES)).read_to_end(&mut start)? as u64;
            if kept + io::copy(&mut source.by_ref().take(count - kept), &mut io::sink())? < count {
                bail!("its WAV header is cut short or damaged: the file ends before the sound begins");
            }
            position += count;
            Ok(start)
        };
        ensure!(begins(&take(12)?), "it is no WAV file");
        let (mut format, mut long_size) = (None, None);
        let size = loop {
            let head = take(8)?;
            let size = number(&head, 4, 4);
            match &head[..4] {
                b"data" => break long_size.filter(|_| size == u64::from(u32::MAX)).unwrap_or(size),
                b"fmt " => format = Some(Format::of(&take(size.next_multiple_of(2))?)?),
                b"ds64" => long_size = Some(number(&take(size.next_multiple_of(2))?, 8, 8)),
                name if is_name(name) => drop(take(size.next_multiple_of(2))?),
                _ => bail!("its WAV header is damaged: no sound follows it"),
            }
        };
        let Some(format) = format.context("its WAV header is damaged: it gives no format")? else {
            return Ok(None);
        };
        let present_bytes = file_bytes.map(|all| all.saturating_sub(position));
        let is_near_limit =
            [1 << 31, 1 << 32, u64::MAX].iter().any(|limit| size.abs_diff(*limit) <= NEAR_LIMIT_BYTES);
        let stated_bytes =
            Some(size).filter(|&size| !is_near_limit || present_bytes.is_some_and(|all| size <= all));
        Ok(Some(Self { source, format, stated_bytes, present_bytes, read_bytes: 0, bytes: Vec::new() }))
    }

    fn fill(&mut self, count: u64) -> io::Result<usize> {
        let read = self.source.by_ref().take(count).read_to_end(&mut self.bytes)?;
        self.read_bytes += read as u64;
        Ok(read)
    }

    /// Is asked at the stated end of the samples, and says whether more of them follow where another chunk or a tag
    /// should.
    fn samples_go_on(&mut self, stated_bytes: u64) -> io::Result<bool> {
        let (kept, rest) =
            (self.bytes.len(), self.present_bytes.unwrap_or(u64::MAX).saturating_sub(stated_bytes));
        self.fill(9)?;
        let is_more = |next: &[u8]| {
            let is_chunk = next.len() >= 8 && is_name(&next[..4]) && number(next, 4, 4) <= rest;
            !is_chunk && !next.starts_with(b"ID3") && !next.starts_with(b"TAG") && !next.starts_with(b"APET")
        };
        // Programs pad a file to a block of the disk, and not all of them pad an odd chunk.
        let least_bytes = if stated_bytes == 0 { 0 } else { BLOCK_BYTES as u64 };
        let goes_on = rest > least_bytes
            && (0..=stated_bytes % 2)
                .all(|pad| is_more(self.bytes.get(kept + pad as usize..).unwrap_or_default()));
        if !goes_on {
            self.bytes.truncate(kept);
        }
        Ok(goes_on)
    }
}

fn is_name(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| (b' '..=b'~').contains(byte))
}

impl<R: Read> Stream for Reader<R> {
    fn format(&self) -> (u32, usize) {
        (self.format.sample_rate_hz, self.format.channels)
    }

    fn next(&mut self, samples: &mut Vec<f32>) -> Result<bool> {
        if self.stated_bytes == Some(self.read_bytes) && self.samples_go_on(self.read_bytes)? {
            self.stated_bytes = None;
        }
        let left_bytes = self.stated_bytes.map_or(u64::MAX, |stated| stated.saturating_sub(self.read_bytes));
        let read = self.fill(left_bytes.min(BLOCK_BYTES as u64))?;
        let whole_frames = self.bytes.len() - self.bytes.len() % self.format.frame_bytes();
        samples.clear();
        self.format.convert(&self.bytes[..whole_frames], samples);
        self.bytes.drain(..whole_frames);
        Ok(read > 0 || whole_frames > 0)
    }

    fn promised_frames(&self) -> Option<u64> {
        Some(self.stated_bytes.or(self.present_bytes)? / self.format.frame_bytes() as u64)
    }

    fn notes(&mut self) -> Vec<String> {
        let note = "The file's header was never finished, so all that follows it is taken as sound.";
        self.stated_bytes.is_none().then(|| note.to_owned()).into_iter().collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn chunk(name: &[u8], size: u32, body: &[u8]) -> Vec<u8> {
        [name, &size.to_le_bytes(), body, &vec![0; body.len() % 2]].concat()
    }

    /// A WAV file of 16 bits in stereo at 48 kHz, with a junk chunk of this length before the samples.
    fn file(junk_bytes: usize, stated_bytes: u32, samples: &[i16], after: &[u8]) -> Vec<u8> {
        let format = chunk(b"fmt ", 16, b"\x01\0\x02\0\x80\xbb\0\0\0\xee\x02\0\x04\0\x10\0");
        let data: Vec<u8> = samples.iter().flat_map(|sample| sample.to_le_bytes()).collect();
        let junk = chunk(b"bext", junk_bytes as u32, &vec![7; junk_bytes]);
        [b"RIFF\0\0\0\0WAVE", &junk[..], &format, &chunk(b"data", stated_bytes, &data), after].concat()
    }

    fn read(bytes: &[u8]) -> Result<Vec<f32>> {
        let mut reader = Reader::new(bytes, Some(bytes.len() as u64))?.context("compressed")?;
        let (mut all, mut samples) = (Vec::new(), Vec::new());
        while reader.next(&mut samples)? {
            assert!(reader.bytes.capacity() < 1 << 20);
            all.extend(&samples);
        }
        Ok(all)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::with_cases(300) })]

        #[test]
        fn every_sample_is_read_whatever_size_an_unfinished_header_gives(
            seed: u64, frames in 10_000..20_000usize, junk_bytes in 0..99usize, way in 0..7usize,
        ) {
            let mut random = fastrand::Rng::with_seed(seed);
            let samples: Vec<i16> = (0..2 * frames).map(|_| random.i16(..)).collect();
            let size = 4 * frames as u32;
            let long_list = chunk(b"LIST", 40_000, &[1; 40_000]);
            let ways: [(u32, &[u8]); 7] =
                [(size, b""), (size, &long_list), (0, b""), (u32::MAX, b""), (0x7fff_f000, b""), (4002, b""), (2 * size, b"")];
            let expected: Vec<f32> = samples.iter().map(|&sample| f32::from(sample) / 32_768.0).collect();
            prop_assert!(read(&file(junk_bytes, ways[way].0, &samples, ways[way].1)).unwrap() == expected);
        }

        #[test]
        fn a_damaged_header_gives_an_error_or_no_more_samples_than_the_file_has_bytes(
            damage in prop::collection::vec((0..70usize, prop_oneof![Just(0u8), Just(255u8), any::<u8>()]), 1..6),
            length in 0..500usize,
        ) {
            let mut bytes = file(4, 400, &[1000; 200], b"");
            damage.into_iter().for_each(|(at, byte)| bytes[at] = byte);
            bytes.truncate(length);
            prop_assert!(read(&bytes).map_or(0, |samples| samples.len()) <= bytes.len());
        }
    }
}
