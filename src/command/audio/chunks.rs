//! Finds the chunks of a WAV, AIFF, CAF or FLAC file, and the tags round any file. No size in a header is ever allocated.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;

use anyhow::{Result, ensure};

/// A program that does not know the size yet writes 0, or a number that is this near to one of [`SIZE_LIMITS`].
const NEAR_LIMIT_BYTES: u64 = 1 << 17;
const SIZE_LIMITS: [u64; 4] = [0x7f00_0000, 1 << 31, 1 << 32, u64::MAX];
/// Programs pad a file to a block of the disk, which is at most this long.
pub const PADDING_BYTES: u64 = 1 << 15;
const MOST_CHUNKS: usize = 1 << 16;

/// At most `count` bytes, from this place on.
pub fn bytes_at(mut file: &File, at: u64, count: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(count.min(1 << 16) as usize);
    file.seek(SeekFrom::Start(at))?;
    file.take(count).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The number in these bytes, as far as there are any.
pub fn number(bytes: &[u8], at: usize, count: usize, is_big_endian: bool) -> u64 {
    let (digits, append) = (bytes.iter().skip(at).take(count), |number, &byte| number << 8 | u64::from(byte));
    if is_big_endian { digits.fold(0, append) } else { digits.rev().fold(0, append) }
}

/// The length of the ID3 or APE tag that begins with these bytes, if one does.
pub fn tag_bytes(start: &[u8]) -> Option<u64> {
    match *start {
        [b'I', b'D', b'3', 2..=4, _, flags, a, b, c, d, ..] => {
            let size = [a, b, c, d].into_iter().fold(0, |size, byte| size << 7 | u64::from(byte));
            Some(size + if flags & 0x10 == 0 { 10 } else { 20 })
        }
        [b'T', b'A', b'G', ..] => Some(128),
        _ => start.starts_with(b"APETAGEX").then(|| 32 + number(start, 12, 4, false)),
    }
}

/// The part of a file that lies after its leading ID3 tags, and before its last APE and ID3 tags.
pub fn without_tags(file: &File) -> io::Result<Range<u64>> {
    let (mut start, mut end) = (0, file.metadata()?.len());
    while let Some(length) = tag_bytes(&bytes_at(file, start, 16)?) {
        start += length;
    }
    if end >= 128 && bytes_at(file, end - 128, 3)? == b"TAG" {
        end -= 128;
    }
    let footer = bytes_at(file, end.saturating_sub(32), 32)?;
    if footer.starts_with(b"APETAGEX") {
        end = end.saturating_sub(number(&footer, 12, 4, false) + 32 * (number(&footer, 23, 1, false) >> 7));
    }
    Ok(start..end.max(start))
}

/// The kind of a FLAC's block of metadata, and where its contents lie.
type FlacBlock = (u8, Range<u64>);

/// Returns none for another file.
pub fn flac_blocks(file: &File) -> io::Result<Option<Vec<FlacBlock>>> {
    let (mut at, mut blocks, mut is_last) = (without_tags(file)?.start + 4, Vec::new(), false);
    if bytes_at(file, at - 4, 4)? != b"fLaC" {
        return Ok(None);
    }
    while !is_last
        && blocks.len() < MOST_CHUNKS
        && let [kind, size @ ..] = &bytes_at(file, at, 4)?[..]
    {
        let body = at + 4..at + 4 + number(size, 0, 3, true);
        (at, is_last) = (body.end, kind & 0x80 != 0);
        blocks.push((kind & 0x7f, body));
    }
    Ok(Some(blocks))
}

#[derive(Clone, Copy, PartialEq)]
pub enum Container {
    /// RIFF, BWF, RF64 or BW64.
    Wav,
    /// WAV with big-endian numbers.
    Rifx,
    Aiff,
    Caf,
}

impl Container {
    pub fn of(start: &[u8]) -> Option<Self> {
        match (start.get(..4)?, start.get(8..12)?) {
            (b"RIFF" | b"RF64" | b"BW64", b"WAVE") => Some(Self::Wav),
            (b"RIFX", b"WAVE") => Some(Self::Rifx),
            (b"FORM", b"AIFF" | b"AIFC") => Some(Self::Aiff),
            (b"caff", _) => Some(Self::Caf),
            _ => None,
        }
    }

    pub fn sound_name(self) -> &'static [u8; 4] {
        if self == Self::Aiff { b"SSND" } else { b"data" }
    }
}

pub struct Chunk {
    pub name: [u8; 4],
    /// Where its contents lie. That may reach past the end of a file that is cut short.
    pub body: Range<u64>,
}

impl Chunk {
    pub fn label(&self) -> String {
        String::from_utf8_lossy(&self.name).trim().to_owned()
    }
}

pub struct Chunks {
    pub container: Container,
    pub list: Vec<Chunk>,
    /// The header gave no true size for the sound, which is taken to run to the end of the file.
    pub is_unfinished: bool,
    /// What follows the last chunk.
    pub rest: Range<u64>,
}

impl Chunks {
    /// Returns none if the file is not made of chunks.
    pub fn of(file: &File) -> Result<Option<Self>> {
        let (start, end) = (without_tags(file)?.start, file.metadata()?.len());
        let header = bytes_at(file, start, 12)?;
        let Some(container) = Container::of(&header) else { return Ok(None) };
        let (is_big_endian, is_caf) = (container != Container::Wav, container == Container::Caf);
        let (mut at, head_bytes) = if is_caf { (start + 8, 12) } else { (start + 12, 8) };
        let stated_end = Some(number(&header, 4, 4, is_big_endian)).filter(|&it| !is_caf && !is_unknown(it));
        let stated_end = stated_end.map_or(end, |size| end.max(start + 8 + size));
        let chunk_at = |at: u64| {
            let head = bytes_at(file, at, head_bytes).ok().filter(|head| head.len() as u64 == head_bytes)?;
            let name = *head.first_chunk().filter(|name| name.iter().all(|it| (b' '..=b'~').contains(it)))?;
            let body = at + head_bytes..number(&head, 4, 8, is_big_endian).saturating_add(at + head_bytes);
            (body.end <= stated_end || name == *container.sound_name()).then_some(Chunk { name, body })
        };
        // Not all programs pad a chunk of an odd size.
        let after = |body: &Range<u64>| {
            let (bare, pad) = (body.end.min(end), if is_caf { 0 } else { (body.end - body.start) % 2 });
            if pad == 1 && chunk_at(bare + 1).is_none() && chunk_at(bare).is_some() {
                bare
            } else {
                bare + pad
            }
        };
        let (mut list, mut long_size, mut is_unfinished) = (Vec::new(), None, false);
        while let Some(Chunk { name, mut body }) = chunk_at(at) {
            ensure!(list.len() < MOST_CHUNKS, "its header is damaged: it has no end of chunks");
            ensure!(
                Container::of(&bytes_at(file, at, 12)?).is_none(),
                "it is several files that were joined"
            );
            if name == *b"ds64" {
                long_size = Some(number(&bytes_at(file, body.start, 16)?, 8, 8, false));
            } else if name == *container.sound_name() {
                let size = body.end - body.start;
                let size = long_size.filter(|_| size == u64::from(u32::MAX)).unwrap_or(size);
                body.end = body.start.saturating_add(size);
                let next = after(&body);
                is_unfinished = if body.end > end {
                    is_unknown(size)
                } else {
                    chunk_at(next).is_none() && is_more_sound(file, next..end, size <= 8)?
                };
                body.end = if is_unfinished { end } else { body.end };
            }
            at = after(&body);
            list.push(Chunk { name, body });
        }
        Ok(Some(Self { container, list, is_unfinished, rest: at.min(end)..end }))
    }

    pub fn find(&self, name: &[u8; 4]) -> Option<Range<u64>> {
        self.list.iter().find(|chunk| chunk.name == *name).map(|chunk| chunk.body.clone())
    }
}

fn is_unknown(size: u64) -> bool {
    SIZE_LIMITS.iter().any(|limit| size.abs_diff(*limit) <= NEAR_LIMIT_BYTES)
}

/// Whether a file ends before its container says that it does. FFmpeg plays such a file without a word.
pub fn ends_early(file: &File) -> Result<bool> {
    let (start, end) = (bytes_at(file, 0, 1 << 12)?, file.metadata()?.len());
    if let Some(chunks) = Chunks::of(file)? {
        return Ok(chunks.find(chunks.container.sound_name()).is_some_and(|sound| sound.end > end));
    }
    Ok(match start.get(..4) {
        Some(name @ (b"RIFF" | b"FORM")) => {
            Some(number(&start, 4, 4, name == b"FORM")).is_some_and(|size| size > end && !is_unknown(size))
        }
        // ASF has the file's size in its object of properties.
        Some(b"\x30\x26\xb2\x75") => {
            let properties = start.array_windows().position(|it| it == b"\xa1\xdc\xab\x8c\x47\xa9");
            properties.is_some_and(|at| number(&start, at + 40, 8, false) > end)
        }
        Some(b"OggS") => last_ogg_page(file)?.is_none_or(|page| {
            let lengths = page.iter().skip(27).take(number(&page, 26, 1, false) as usize);
            let is_whole = page.len() >= 27 + lengths.map(|&length| 1 + usize::from(length)).sum::<usize>();
            !is_whole || page[5] & 4 == 0
        }),
        _ => false,
    })
}

/// An Ogg file's bytes from the start of its last page on.
pub fn last_ogg_page(file: &File) -> io::Result<Option<Vec<u8>>> {
    let mut end = bytes_at(file, file.metadata()?.len().saturating_sub(1 << 16), 1 << 16)?;
    Ok(end.array_windows().rposition(|name| name == b"OggS\0").map(|at| end.split_off(at)))
}

/// Whether these bytes, which follow the stated end of the sound and are no chunk, are more of the sound.
fn is_more_sound(file: &File, rest: Range<u64>, has_none_so_far: bool) -> io::Result<bool> {
    if rest.is_empty() || tag_bytes(&bytes_at(file, rest.start, 16)?).is_some() {
        return Ok(false);
    }
    let mut reader = BufReader::new(file);
    reader.seek(SeekFrom::Start(rest.start))?;
    let is_long = rest.end - rest.start > PADDING_BYTES;
    Ok(has_none_so_far || (is_long && reader.bytes().map_while(Result::ok).any(|byte| byte != 0)))
}
