//! Responses in WAV files.

use std::io::Cursor;

use hound::{SampleFormat, WavReader, WavSpec, WavWriter};

use super::{Paths, ResponseError, refuse};

pub const ADVICE: &str = "Load a WAV with 4 channels, one of HeSuVi's with 7 or 14, or a SOFA file";
/// Only so much of a file is kept, which leaves room for a long silence before the response.
const MOST_S: usize = 20;

impl From<hound::Error> for ResponseError {
    fn from(error: hound::Error) -> Self {
        Self(match error {
            hound::Error::IoError(_) => "it is cut short".to_owned(),
            hound::Error::FormatError(cause) => format!("it is damaged ({cause})"),
            _ => {
                "its samples are neither integers nor floats of up to 32 bits. Save it with those".to_owned()
            }
        })
    }
}

/// Returns the sample rate and the four paths.
pub fn read(file: &[u8]) -> Result<(f64, Paths), ResponseError> {
    let mut reader = WavReader::new(file)?;
    let WavSpec { channels, sample_rate, sample_format, .. } = reader.spec();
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
    let samples: Box<dyn Iterator<Item = hound::Result<f32>>> = match sample_format {
        SampleFormat::Float => Box::new(reader.samples()),
        SampleFormat::Int => Box::new(reader.samples::<i32>().map(|sample| Ok(sample? as f32))),
    };
    let (channels, most_frames) = (usize::from(channels), MOST_S * sample_rate.min(768_000) as usize);
    let samples = samples.take(most_frames * channels).collect::<hound::Result<Vec<f32>>>()?;
    Ok((
        sample_rate.into(),
        chosen.map(|channel| samples.chunks_exact(channels).map(|frame| frame[channel]).collect()),
    ))
}

pub fn write(sample_rate_hz: f64, paths: &Paths) -> Vec<u8> {
    let spec = WavSpec {
        channels: 4,
        sample_rate: sample_rate_hz as u32,
        bits_per_sample: 32,
        sample_format: SampleFormat::Float,
    };
    let mut file = Cursor::new(Vec::new());
    let written = WavWriter::new(&mut file, spec).and_then(|mut writer| {
        (0..4 * paths[0].len()).try_for_each(|i| writer.write_sample(paths[i % 4][i / 4]))?;
        writer.finalize()
    });
    written.expect("memory takes any write");
    file.into_inner()
}
