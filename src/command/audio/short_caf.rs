//! Shows symphonia a CAF file that is cut short, or whose header was never finished, as a whole one. It refuses both.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use symphonia::core::io::MediaSource;

/// At most so many chunks are read. A sound file has few before its sound, and a damaged one could seem to have
/// millions.
const MOST_CHUNKS: usize = 64;

/// A file in which the size of the sound's chunk reads as the size that is really there.
pub struct ShortCaf {
    file: File,
    length: u64,
    /// Where the size of the sound's chunk stands. The chunk follows those eight bytes, and runs to the end of the
    /// file.
    size_at: u64,
    /// Whether the header gave a size at all.
    pub is_cut: bool,
}

impl ShortCaf {
    /// Returns none unless the file is a CAF whose sound reaches past its end.
    pub fn new(mut file: File) -> Option<Self> {
        let (size_at, size) = overlong_sound(&mut file)?;
        file.rewind().ok()?;
        Some(Self { length: file.metadata().ok()?.len(), file, size_at, is_cut: size != u64::MAX })
    }
}

/// Where the size of the sound's chunk stands, and that size, if it reaches past the end of the file.
fn overlong_sound(file: &mut (impl Read + Seek)) -> Option<(u64, u64)> {
    let length = file.seek(SeekFrom::End(0)).ok()?;
    let mut head = |at: u64| {
        let mut head = [0; 12];
        file.seek(SeekFrom::Start(at)).and_then(|_| file.read_exact(&mut head)).ok().map(|()| head)
    };
    let mut at = head(0)?.starts_with(b"caff").then_some(8)?;
    for _ in 0..MOST_CHUNKS {
        let head = head(at)?;
        let size = u64::from_be_bytes(*head.last_chunk()?);
        if head.starts_with(b"data") {
            return (size > length - at - 12).then_some((at + 4, size));
        }
        at = size.checked_add(at + 12)?;
    }
    None
}

impl Read for ShortCaf {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (start, count) = (self.file.stream_position()?, self.file.read(buffer)?);
        for (at, byte) in (self.size_at..).zip((self.length - self.size_at - 8).to_be_bytes()) {
            if (start..start + count as u64).contains(&at) {
                buffer[(at - start) as usize] = byte;
            }
        }
        Ok(count)
    }
}

impl Seek for ShortCaf {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}

impl MediaSource for ShortCaf {
    fn is_seekable(&self) -> bool {
        true
    }

    fn byte_len(&self) -> Option<u64> {
        Some(self.length)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cut_sound_is_found_after_any_chunks_and_damage_leads_nowhere_outside_the_file() {
        let mut random = fastrand::Rng::with_seed(1);
        let chunk = |name: &[u8], size: usize| [name, &(size as u64).to_be_bytes(), &vec![1; size]].concat();
        let find = |bytes: &[u8]| overlong_sound(&mut io::Cursor::new(bytes));
        for _ in 0..3000 {
            let before: Vec<u8> =
                (0..random.usize(..4)).flat_map(|_| chunk(b"free", random.usize(..20))).collect();
            let mut bytes = [b"caff\0\x01\0\0", &before[..], &chunk(b"data", 40)].concat();
            assert_eq!(find(&bytes), None);
            bytes.truncate(bytes.len() - random.usize(1..=40));
            assert_eq!(find(&bytes), Some((before.len() as u64 + 12, 40)));
            let at = random.usize(..bytes.len());
            bytes[at] = random.u8(..);
            assert!(find(&bytes).is_none_or(|(size_at, _)| size_at + 8 <= bytes.len() as u64));
        }
    }
}
