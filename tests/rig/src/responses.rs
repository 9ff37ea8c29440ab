//! Made-up responses from two loudspeakers to two ears, and their convolution by its definition.

use base64::Engine;

use crate::signal::Stereo;

#[derive(Clone)]
pub struct Response {
    pub rate: f64,
    /// Left to the left ear, left to the right, right to the left, and right to the right.
    pub paths: [Vec<f32>; 4],
}

impl Response {
    /// A direct sound in the first millisecond, and noise that falls by 40 dB. No two paths are alike.
    pub fn room(rate: f64, seconds: f64, seed: u64) -> Self {
        let (frames, mut random) = ((rate * seconds) as usize, fastrand::Rng::with_seed(seed));
        let paths = [(0.0, 0.7), (0.3, 0.3), (0.35, 0.25), (0.05, 0.6)].map(|(delay_ms, gain)| {
            let tail = |i: usize| {
                (random.f32() - 0.5) * 0.01f32.powf(i as f32 / frames as f32) * 3.0 / (frames as f32).sqrt()
            };
            let mut path: Vec<f32> = (0..frames).map(tail).collect();
            path[((delay_ms * rate / 1000.0) as usize).min(frames - 1)] += gain;
            path
        });
        Self { rate, paths }
    }

    /// As floats, with the paths in these channels. The other channels hold something else.
    pub fn to_wav_in(&self, channels: u16, places: &[usize]) -> Vec<u8> {
        let sample = |frame: usize, channel: usize| {
            places.iter().position(|&it| it == channel).map_or(0.01, |path| self.paths[path][frame])
        };
        let samples = (0..self.paths[0].len())
            .flat_map(|frame| (0..channels.into()).map(move |channel| sample(frame, channel)));
        let data: Vec<u8> = samples.flat_map(f32::to_le_bytes).collect();
        let (rate, frame_bytes, size) = (self.rate as u32, 4 * u32::from(channels), data.len() as u32);
        let format = [16, 3 | u32::from(channels) << 16, rate, rate * frame_bytes, frame_bytes | 32 << 16]
            .map(u32::to_le_bytes);
        [
            b"RIFF",
            &(size + 36).to_le_bytes()[..],
            b"WAVEfmt ",
            format.as_flattened(),
            b"data",
            &size.to_le_bytes(),
            &data,
        ]
        .concat()
    }

    pub fn to_wav(&self) -> Vec<u8> {
        self.to_wav_in(4, &[0, 1, 2, 3])
    }

    /// As a project saves it.
    pub fn to_field(&self) -> String {
        base64::prelude::BASE64_STANDARD.encode(self.to_wav())
    }

    /// The sum in `f64`, cut to the sound's length. Silent frames cost nothing.
    pub fn convolve(&self, sound: &Stereo) -> Stereo {
        let mut ears = [vec![0.0; sound.left.len()], vec![0.0; sound.left.len()]];
        for (number, path) in self.paths.iter().enumerate() {
            let samples = [&sound.left, &sound.right][number / 2].iter().enumerate();
            for (frame, &sample) in samples.filter(|(_, sample)| **sample != 0.0) {
                ears[number % 2][frame..]
                    .iter_mut()
                    .zip(path)
                    .for_each(|(sum, &tap)| *sum += f64::from(sample) * f64::from(tap));
            }
        }
        Stereo::from_frames(sound.rate, ears[0].iter().zip(&ears[1]).map(|(&l, &r)| (l as f32, r as f32)))
    }
}

/// The null between a sound and a reference, after the one gain that matches them best and this shift of the reference.
pub fn null_after_a_gain_db(sound: &Stereo, reference: &Stereo, earlier_frames: usize) -> f64 {
    let pairs = || sound.samples_by_frame().zip(reference.samples_by_frame().skip(2 * earlier_frames));
    let gain = pairs().map(|(a, b)| a * b).sum::<f64>() / pairs().map(|(_, b)| b * b).sum::<f64>();
    crate::measure::db(
        crate::measure::largest(pairs().map(|(a, b)| (a - gain * b).abs()))
            / (2.0 * crate::measure::peak(sound)),
    )
}

impl Stereo {
    fn samples_by_frame(&self) -> impl Iterator<Item = f64> {
        self.frames().flat_map(|(l, r)| [l.into(), r.into()])
    }
}

/// What is left of a response between 200 Hz and 4 kHz, where a room is judged.
fn in_the_midrange(ears: &Stereo) -> Stereo {
    let [left, right] =
        [&ears.left, &ears.right].map(|ear| crate::signal::band(ear, ears.rate, 200.0, 4000.0));
    Stereo { rate: ears.rate, left, right }
}

/// The direct sound over the reverberant, of the ears' response to the left loudspeaker. The direct sound ends 2.5 ms after the peak.
pub fn direct_over_reverberant_db(ears: &Stereo) -> f64 {
    let peak =
        (0..ears.left.len()).max_by(|&a, &b| ears.left[a].abs().total_cmp(&ears.left[b].abs())).unwrap();
    let end_s = peak as f64 / ears.rate + 0.0025;
    let direct = ears.between(0.0, end_s).then(&ears.after(end_s).map(|_, _| (0.0, 0.0)));
    crate::measure::gain_db(&in_the_midrange(&direct), &in_the_midrange(&ears.minus(&direct)))
}

/// The peak of the ears' normalised cross-correlation within a millisecond.
pub fn iacc(ears: &Stereo) -> f64 {
    use crate::measure::{dot, largest};
    let Stereo { left, right, .. } = &in_the_midrange(ears);
    let at =
        |lag: usize| [(left, right), (right, left)].map(|(a, b)| dot(&a[lag..], &b[..b.len() - lag]).abs());
    largest((0..=ears.frame_at(0.001)).flat_map(at)) / (dot(left, left) * dot(right, right)).sqrt()
}
