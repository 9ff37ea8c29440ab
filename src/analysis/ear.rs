//! Turns frames into a measurement for every tenth of a second, a *hop*.

use realfft::num_complex::Complex32;

use super::loss::{Delivered, Thirds};
use super::short_time::ShortTime;
use crate::dsp::parts::ms_to_frames;
use crate::{Mode, Settings};

pub const HOP_S: f64 = 0.1;
/// A window spans so many hops, which is ten times Align's longest delay. Three Hann windows that overlap weigh every
/// instant alike.
pub const WINDOW_HOPS: usize = 3;

pub fn hop_frames(sample_rate_hz: f64) -> usize {
    ms_to_frames(1000.0 * HOP_S, sample_rate_hz).next_multiple_of(2)
}

/// Left and right at three points of the path, in step.
#[derive(Clone, Copy, Default)]
pub struct Frame {
    /// The sound as it came in.
    pub input: [f32; 2],
    /// The sound after Polarity, Align and Mono Repair.
    pub source: [f32; 2],
    /// The sound after Output.
    pub output: [f32; 2],
}

impl Frame {
    /// Makes frames of the channels that the engine hands its probe.
    pub fn zip<'a>(
        input: [&'a [f32]; 2],
        source: [&'a [f32]; 2],
        output: [&'a [f32]; 2],
    ) -> impl Iterator<Item = Self> {
        let pairs = |[left, right]: [&'a [f32]; 2]| left.iter().zip(right).map(|(&l, &r)| [l, r]);
        let all = pairs(input).zip(pairs(source)).zip(pairs(output));
        all.map(|((input, source), output)| Self { input, source, output })
    }
}

/// What the window that ends with one hop holds.
pub struct Hop<'a> {
    pub input: Thirds,
    pub delivered: Delivered,
    /// The input's spectra of left and right. The next two fields have the same for the source and the output.
    pub input_bins: &'a [Vec<Complex32>; 2],
    pub source_bins: &'a [Vec<Complex32>; 2],
    pub output_bins: &'a [Vec<Complex32>; 2],
    pub bin_hz: f64,
}

pub struct Ear {
    pub hop_frames: usize,
    frames_left: usize,
    /// The spectra of the input, the source and the output.
    spectra: [ShortTime<2>; 3],
    /// Which of the spectra stand for the source and for the output.
    judged: [usize; 2],
}

impl Ear {
    pub fn new(sample_rate_hz: f64) -> Self {
        let hop_frames = hop_frames(sample_rate_hz);
        let spectra = [(); 3].map(|()| ShortTime::new(WINDOW_HOPS * hop_frames, sample_rate_hz));
        Self { hop_frames, frames_left: hop_frames, spectra, judged: [1, 2] }
    }

    /// Chooses what counts as delivered. Under Listen Only that is the input.
    pub fn follow(&mut self, settings: &Settings) {
        self.judged = match settings {
            Settings { listen_only: true, .. } => [0, 0],
            _ if brings_side_into_mono(settings) => [2, 2],
            _ => [1, 2],
        };
    }

    /// Takes frames up to the end of the present hop, and returns that hop if it has ended.
    pub fn hear(&mut self, frames: &mut &[Frame]) -> Option<Hop<'_>> {
        let now = frames.split_off(..self.frames_left.min(frames.len()))?;
        self.spectra[0].hear(now.iter().map(|frame| frame.input));
        self.spectra[1].hear(now.iter().map(|frame| frame.source));
        self.spectra[2].hear(now.iter().map(|frame| frame.output));
        self.frames_left -= now.len();
        (self.frames_left == 0).then(|| self.end_hop())
    }

    /// The frames of the input in the hop that has just ended.
    pub fn last_input(&self) -> &[[f32; 2]] {
        &self.spectra[0].frames()[(WINDOW_HOPS - 1) * self.hop_frames..]
    }

    fn end_hop(&mut self) -> Hop<'_> {
        self.frames_left = self.hop_frames;
        // A point of the path that has the same sound as the point before it shares that one's transform.
        let (mut shared, mut thirds) = ([0, 1, 2], [Thirds::default(); 3]);
        for point in 0..3 {
            let bits = |point: usize| bytemuck::cast_slice::<_, u32>(self.spectra[point].frames());
            if point > 0 && bits(point) == bits(point - 1) {
                shared[point] = shared[point - 1];
            } else {
                self.spectra[point].transform();
                thirds[point] = Thirds::of_channels(&self.spectra[point].bins, self.spectra[point].bin_hz);
            }
        }
        let [source, output] = self.judged.map(|point| shared[point]);
        Hop {
            input: thirds[0],
            delivered: Delivered { source: thirds[source], output: thirds[output] },
            input_bins: &self.spectra[0].bins,
            source_bins: &self.spectra[source].bins,
            output_bins: &self.spectra[output].bins,
            bin_hz: self.spectra[0].bin_hz,
        }
    }
}

/// Whether Rotate or Balance moves some of the side into the mono sum, which then lacks less than the source's does.
/// They do not if a stage before them has narrowed the side away.
fn brings_side_into_mono(settings: &Settings) -> bool {
    let Settings { width_percent, width_low_percent, width_mid_percent, width_high_percent, .. } = *settings;
    let runs_width = settings.runs(Mode::Width);
    let narrowest = width_low_percent.min(width_mid_percent).min(width_high_percent) * width_percent / 100.0;
    let narrowest = narrowest * settings.attack_width_percent.min(settings.sustain_width_percent) / 100.0;
    let narrows = settings.bass_mono || settings.runs(Mode::Headphones) || (runs_width && narrowest < 100.0);
    !narrows && (settings.balance_percent != 0.0 || (runs_width && settings.rotate_degrees != 0.0))
}
