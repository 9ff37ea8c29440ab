//! A measured room or head: the four responses from two loudspeakers to two ears, read from a file and made ready to play.

mod resample;
#[cfg(feature = "sofa")]
mod sofa;
mod wav;

use std::fmt;

use num_complex::Complex64;
use rustfft::FftPlanner;

/// A longer response is faded out over the time before this.
const LONGEST_S: f64 = 2.0;
const FADE_S: f64 = 0.1;
/// A response begins where this share of its energy has come, and so much of what lies before that is kept.
const ONSET_SHARE: f64 = 1e-4;
const LEAD_S: f64 = 0.0008;
const FILE_RATES_HZ: std::ops::RangeInclusive<f64> = 8_000.0..=768_000.0;
/// The energy of finished music's side, as a share of its mid's.
const SIDE_SHARE: f64 = 0.2;

/// Left to the left ear, left to the right, right to the left, and right to the right.
type Paths = [Vec<f32>; 4];

/// The responses from two loudspeakers to two ears, at a level that leaves music about as loud as it came.
#[derive(Clone, Debug, PartialEq)]
pub struct RoomResponse {
    sample_rate_hz: f64,
    paths: Paths,
    is_shortened: bool,
}

/// Why a file is no response. Its text is for the user.
#[derive(Clone, Debug, PartialEq)]
pub struct ResponseError(String);

impl fmt::Display for ResponseError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for ResponseError {}

fn refuse<T>(cause: impl fmt::Display) -> Result<T, ResponseError> {
    Err(ResponseError(cause.to_string()))
}

impl RoomResponse {
    /// A longer file is refused.
    pub const MOST_BYTES: usize = 300_000_000;

    /// Reads a WAV file with 4 channels, or HeSuVi's with 7 or 14. With the feature `sofa` it also reads a SOFA file, and
    /// takes the two measurements that are nearest to this angle on either side.
    #[cfg_attr(not(feature = "sofa"), allow(unused_variables, reason = "only a SOFA file has angles"))]
    pub fn read(file: &[u8], speaker_angle_degrees: f32) -> Result<Self, ResponseError> {
        Self::refuse_size(file.len() as u64)?;
        let (sample_rate_hz, paths) = match file {
            [] => return refuse("it is empty"),
            [b'R', b'I', b'F', b'F', ..] | [b'R', b'F', b'6', b'4', ..] => wav::read(file)?,
            #[cfg(feature = "sofa")]
            [0x89, b'H', b'D', b'F', ..] => sofa::read(file, speaker_angle_degrees.into())?,
            _ => return refuse(format!("it is neither a WAV nor a SOFA file. {}", wav::ADVICE)),
        };
        let mut response = Self::checked(sample_rate_hz, paths)?;
        response.trim();
        response.level()?;
        Ok(response)
    }

    pub(crate) fn refuse_size(bytes: u64) -> Result<(), ResponseError> {
        if bytes > Self::MOST_BYTES as u64 { refuse("it is larger than 300 MB") } else { Ok(()) }
    }

    /// How long the response lasts.
    pub fn seconds(&self) -> f64 {
        self.paths[0].len() as f64 / self.sample_rate_hz
    }

    /// Whether the file's response lasted over two seconds, and was faded out there.
    pub fn is_shortened(&self) -> bool {
        self.is_shortened
    }

    /// The response as a WAV file with four channels of floats, which [`Self::from_stored`] reads back exactly.
    pub fn to_stored(&self) -> Vec<u8> {
        wav::write(self.sample_rate_hz, &self.paths)
    }

    /// Reads what [`Self::to_stored`] has made, and changes neither its level nor its start.
    pub fn from_stored(file: &[u8]) -> Result<Self, ResponseError> {
        let (sample_rate_hz, paths) = wav::read(file)?;
        let response = Self::checked(sample_rate_hz, paths)?;
        if response.seconds() > LONGEST_S || response.peak() > 1000.0 {
            return refuse("it is too long or too loud");
        }
        Ok(response)
    }

    fn checked(sample_rate_hz: f64, paths: Paths) -> Result<Self, ResponseError> {
        if !FILE_RATES_HZ.contains(&sample_rate_hz) {
            return refuse(format!("its sample rate of {sample_rate_hz} Hz is not between 8 and 768 kHz"));
        }
        if !paths.iter().flatten().all(|sample| sample.is_finite()) {
            return refuse("some of its samples are not finite numbers");
        }
        let is_silent = |path: usize| paths[path].iter().all(|&sample| sample == 0.0);
        match [is_silent(0) && is_silent(1), is_silent(2) && is_silent(3)] {
            [true, true] => refuse("it is silent"),
            [true, false] => refuse("its left loudspeaker is silent"),
            [false, true] => refuse("its right loudspeaker is silent"),
            [false, false] => Ok(Self { sample_rate_hz: sample_rate_hz.round(), paths, is_shortened: false }),
        }
    }

    fn peak(&self) -> f32 {
        self.paths.iter().flatten().fold(0.0, |peak, sample| sample.abs().max(peak))
    }

    fn energy_at(&self, frame: usize) -> f64 {
        self.paths.iter().map(|path| f64::from(path[frame]).powi(2)).sum()
    }

    /// The frame at which the earliest of the four begins.
    fn onset(&self) -> usize {
        let frames = 0..self.paths[0].len();
        let mut rest = ONSET_SHARE * frames.clone().map(|frame| self.energy_at(frame)).sum::<f64>();
        let has_begun = |&frame: &usize| {
            rest -= self.energy_at(frame);
            rest < 0.0
        };
        { frames }.find(has_begun).unwrap_or(0)
    }

    /// Cuts the silence before and after, and fades out what is too long.
    fn trim(&mut self) {
        let [lead, longest, fade] =
            [LEAD_S, LONGEST_S, FADE_S].map(|seconds| (seconds * self.sample_rate_hz) as usize);
        let start = self.onset().saturating_sub(lead);
        let end = (0..self.paths[0].len())
            .rfind(|&frame| self.energy_at(frame) > 0.0)
            .map_or(start, |last| last + 1);
        self.is_shortened = end - start > longest;
        for path in &mut self.paths {
            *path = path[start..end.min(start + longest)].to_vec();
            for (i, sample) in
                path.iter_mut().rev().take(if self.is_shortened { fade } else { 0 }).enumerate()
            {
                *sample *= (0.5 - 0.5 * (std::f64::consts::PI * i as f64 / fade as f64).cos()) as f32;
            }
        }
    }

    /// Scales the response so that it leaves the loudness of a model of finished music as it is.
    fn level(&mut self) -> Result<(), ResponseError> {
        let length = self.paths[0].len().max(self.sample_rate_hz as usize / 10).next_power_of_two();
        let fft = FftPlanner::new().plan_fft_forward(length);
        let [ll, lr, rl, rr] = self.paths.each_ref().map(|path| {
            let mut bins: Vec<Complex64> = path.iter().map(|&sample| f64::from(sample).into()).collect();
            bins.resize(length, Complex64::ZERO);
            fft.process(&mut bins);
            bins
        });
        let (mut before, mut after) = (0.0, 0.0);
        for bin in 1..length / 2 {
            // After K-weighting, music has about the same energy in each octave from 60 Hz to 2.5 kHz, and its bass is centred.
            let hz = bin as f64 * self.sample_rate_hz / length as f64;
            let weight = 1.0 / (hz * (1.0 + (60.0 / hz).powi(4)) * (1.0 + (hz / 2500.0).powi(2)));
            let side_share = SIDE_SHARE / (1.0 + (150.0 / hz).powi(2));
            let at_ears =
                |sign: f64| (ll[bin] + sign * rl[bin]).norm_sqr() + (lr[bin] + sign * rr[bin]).norm_sqr();
            before += weight * 2.0 * (1.0 + side_share);
            after += weight * (at_ears(1.0) + side_share * at_ears(-1.0));
        }
        let gain = (before / after).sqrt();
        if gain * f64::from(self.peak()) > 100.0 {
            return refuse("it passes next to nothing of music");
        }
        for sample in self.paths.iter_mut().flatten() {
            // Products of a smaller tap could be subnormal, which is slow.
            *sample = Some((gain * f64::from(*sample)) as f32).filter(|it| it.abs() > 1e-12).unwrap_or(0.0);
        }
        Ok(())
    }
}
