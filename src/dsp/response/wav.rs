//! Responses in WAV files.

use std::io::Cursor;

use rubato::audioadapter_buffers::direct::SequentialSliceOfVecs;
use waveadapter::{SampleFormat, WavError, WavReader, WavSpec, WavWriter};

use super::{Paths, ResponseError, refuse};

pub const ADVICE: &str = "Load a WAV with 4 channels, one of HeSuVi's with 7 or 14, or a SOFA file";
/// Only so much of a file is kept, which leaves room for a long silence before the response.
const MOST_S: usize = 20;

impl From<WavError> for ResponseError {
    fn from(error: WavError) -> Self {
        Self(match error {
            WavError::Io(_) => "it is cut short".to_owned(),
            WavError::UnsupportedFormat(_) => {
                "its samples are compressed. Save it with plain ones".to_owned()
            }
            WavError::InvalidHeader(cause) | WavError::InvalidSpec(cause) => {
                format!("it is damaged ({cause})")
            }
        })
    }
}

/// Returns the sample rate and the four paths.
pub fn read(file: &[u8]) -> Result<(f64, Paths), ResponseError> {
    let mut reader = WavReader::new(Cursor::new(file))?;
    let channels = reader.channels();
    let chosen = match channels {
        4 => [0, 1, 2, 3],
        14 => [0, 1, 8, 7],
        7 => [0, 1, 1, 0],
        1 | 2 => {
            return refuse(format!(
                "it is mono or stereo, as an EQ is, and so lacks the paths to the far ears. {ADVICE}"
            ));
        }
        _ => return refuse(format!("it has {channels} channels. {ADVICE}")),
    };
    // A file that was written to a pipe states the greatest size.
    if (file.len() as u64..0x7fff_0000)
        .contains(&(reader.params().data_offset + reader.params().data_length - 1))
    {
        return refuse("it is cut short");
    }
    let (frames, sample_rate) = (reader.frames().min(file.len() / channels), reader.sample_rate());
    let frames = frames.min(MOST_S * sample_rate.min(768_000));
    let mut all = vec![vec![0.0; frames]; channels];
    let read = reader.read_into_float(
        &mut SequentialSliceOfVecs::new_mut(&mut all, channels, frames).expect("each has the frames"),
    )?;
    Ok((sample_rate as f64, chosen.map(|channel| all[channel][..read].to_vec())))
}

pub fn write(sample_rate_hz: f64, paths: &Paths) -> Vec<u8> {
    let spec = WavSpec {
        channels: 4,
        sample_rate: sample_rate_hz as usize,
        sample_format: SampleFormat::F32,
        channel_mask: None,
    };
    let samples = SequentialSliceOfVecs::new(paths, 4, paths[0].len()).expect("the paths are of one length");
    let written = WavWriter::new(Cursor::new(Vec::new()), spec).and_then(|mut writer| {
        writer.write_float_buffer(&samples)?;
        writer.finalize()
    });
    written.expect("memory takes any write").into_inner()
}
