//! Writes stereo WAV in 32-bit float. A file that grows past 4 GB becomes RF64 (EBU Tech 3306).

use std::io::{self, BufWriter, Seek, Write};

use super::wav::FLOAT;

const FRAME_BYTES: u16 = 8;
const HEADER_BYTES: u64 = 94;

pub struct WavWriter<W: Write> {
    file: BufWriter<W>,
    sample_rate_hz: u32,
    frames: u64,
}

impl<W: Write + Seek> WavWriter<W> {
    pub fn new(file: W, sample_rate_hz: u32) -> io::Result<Self> {
        let mut file = BufWriter::with_capacity(1 << 16, file);
        file.write_all(&header(sample_rate_hz, 0))?;
        Ok(Self { file, sample_rate_hz, frames: 0 })
    }

    pub fn write(&mut self, left: &[f32], right: &[f32]) -> io::Result<()> {
        self.frames += left.len() as u64;
        let frames = left.iter().zip(right).map(|(l, r)| [l.to_le_bytes(), r.to_le_bytes()]);
        self.file.write_all(frames.collect::<Vec<_>>().as_flattened().as_flattened())
    }

    pub fn finish(mut self) -> io::Result<()> {
        self.file.rewind()?;
        self.file.write_all(&header(self.sample_rate_hz, self.frames))?;
        self.file.flush()
    }
}

/// The header for so many frames. In a short file, a `JUNK` chunk stands where a long one has its 64-bit sizes.
fn header(sample_rate_hz: u32, frames: u64) -> Vec<u8> {
    let data_bytes = frames * u64::from(FRAME_BYTES);
    let riff_bytes = data_bytes + HEADER_BYTES - 8;
    let is_long = riff_bytes >= u32::MAX.into();
    let short = |size: u64| if is_long { u32::MAX } else { size as u32 }.to_le_bytes();
    let long = |size: u64| if is_long { size } else { 0 }.to_le_bytes();
    let chunk = |name: &[u8], parts: &[&[u8]]| {
        [name, &(parts.concat().len() as u32).to_le_bytes(), &parts.concat()].concat()
    };
    let [rate, bytes_per_s] = [sample_rate_hz, sample_rate_hz * u32::from(FRAME_BYTES)].map(u32::to_le_bytes);
    let [tag, channels, frame_bytes, bits, more] = [FLOAT, 2, FRAME_BYTES, 32, 0].map(u16::to_le_bytes);
    [
        if is_long { b"RF64" } else { b"RIFF" },
        &short(riff_bytes)[..],
        b"WAVE",
        &chunk(
            if is_long { b"ds64" } else { b"JUNK" },
            &[&long(riff_bytes), &long(data_bytes), &long(frames), &[0; 4]],
        ),
        &chunk(b"fmt ", &[&tag, &channels, &rate, &bytes_per_s, &frame_bytes, &bits, &more]),
        &chunk(b"fact", &[&short(frames)]),
        b"data",
        &short(data_bytes),
    ]
    .concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[ignore = "needs FFmpeg, so `cargo xtask test-hosts` runs it"]
    fn ffmpeg_reads_the_length_of_a_file_on_either_side_of_4_gb() {
        for frames in [536_870_000, 600_000_000] {
            // The samples are a hole in the file, and take no room.
            let mut file = tempfile::NamedTempFile::new().unwrap();
            file.write_all(&header(48_000, frames)).unwrap();
            file.as_file().set_len(HEADER_BYTES + 8 * frames).unwrap();
            let mut ffprobe =
                rig::programs::command("ffprobe -v warning -show_entries stream=duration_ts -of csv=p=0");
            assert_eq!(rig::programs::run(ffprobe.arg(file.path())).trim(), frames.to_string());
        }
    }
}
