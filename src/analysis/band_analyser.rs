//! Measures the thirds of an octave for each *tenth* of a second, at some points of the path. The command, the verdict and
//! the song map all measure with this. Only [`BandAnalyser::new`] allocates, so it can run on the audio thread.

use std::f32::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use super::bands::frequency_hz;
use super::bins::{Bins, mid_and_side};
use super::loss::{Delivered, Thirds};
use crate::Settings;
use crate::dsp::parts::{Aligned, CHUNK, Moments, ms_to_frames, vectorised};

pub const TENTH_S: f64 = 0.1;
/// A window spans so many tenths, which is ten times Align's longest delay. Three Hann windows that overlap weigh every
/// instant alike.
pub const WINDOW_TENTHS: usize = 3;
/// At twice this rate or more, the sound is decimated. The transforms are then no longer than at 88.2 kHz.
const LOWEST_RATE_HZ: f64 = 44_100.0;
/// The decimator's low-pass spans so many samples of its output. It is 90 dB down wherever an alias would fall under 16 kHz.
const LOW_PASS_SAMPLES: usize = 24;

/// A Hann window, scaled so that a full-scale sine has an energy of 1.
pub fn window(length: usize) -> Vec<f32> {
    let scale = (32.0f32 / 3.0).sqrt() / length as f32;
    (0..length).map(|i| scale * (PI * i as f32 / length as f32).sin().powi(2)).collect()
}

/// A sinc under a Blackman-Harris window that reaches so far to either side. It keeps this share of the frequencies.
pub fn sinc(x: f32, share: f32, reach: f32) -> f32 {
    let terms = [0.35875, 0.48829, 0.14128, 0.01168].into_iter().zip(0u8..);
    terms.map(|(size, k)| size * (PI * f32::from(k) * x / reach).cos()).sum::<f32>() * (share * PI * x).sin()
        / (PI * x)
}

fn low_pass(step: usize) -> Vec<f32> {
    let reach = (LOW_PASS_SAMPLES * step / 2) as f32;
    (0..LOW_PASS_SAMPLES * step).map(|i| sinc(i as f32 + 0.5 - reach, 0.96 / step as f32, reach)).collect()
}

/// The sound at one point of the path. Each sample has the left as its real part, and the right as its imaginary one.
struct Signal {
    /// The tenths of a window, oldest first, each with whether it is the same as at the point before.
    tenths: [(Aligned<Complex32>, bool); WINDOW_TENTHS],
    /// What the decimator still needs of the sound, and room for a chunk.
    recent: Aligned<Complex32>,
    /// The last whole window, until it is measured.
    windowed: Aligned<Complex32>,
    /// The point that has this window's sound: this one, or the first of those that have the same.
    owner: usize,
    bins: [Bins; 2],
    thirds: Option<Thirds>,
}

pub struct BandAnalyser<const POINTS: usize> {
    pub tenth_frames: usize,
    pub bin_hz: f64,
    /// So many frames make one sample.
    step: usize,
    low_pass: Vec<f32>,
    window: Aligned<f32>,
    fft: Arc<dyn Fft<f32>>,
    scratch: Aligned<Complex32>,
    signals: [Signal; POINTS],
    /// How many frames the present tenth has.
    filled_frames: usize,
}

impl<const POINTS: usize> BandAnalyser<POINTS> {
    pub fn new(sample_rate_hz: f64) -> Self {
        let step = ((sample_rate_hz / LOWEST_RATE_HZ) as usize).max(1);
        let tenth_samples = ms_to_frames(1000.0 * TENTH_S, sample_rate_hz / step as f64).next_multiple_of(2);
        let (length, zeros) = (WINDOW_TENTHS * tenth_samples, Aligned::zeros);
        let weights = window(length);
        let fft = FftPlanner::new().plan_fft_forward(length);
        Self {
            tenth_frames: step * tenth_samples,
            bin_hz: sample_rate_hz / (step * length) as f64,
            step,
            low_pass: low_pass(step),
            window: Aligned::from_fn(length, |i| weights[i]),
            scratch: zeros(fft.get_inplace_scratch_len()),
            fft,
            signals: std::array::from_fn(|owner| Signal {
                tenths: std::array::from_fn(|_| (zeros(tenth_samples), true)),
                recent: zeros(LOW_PASS_SAMPLES * step + CHUNK),
                windowed: zeros(length),
                owner,
                bins: [length / 2 + 1; 2].map(Bins::zeros),
                thirds: None,
            }),
            filled_frames: 0,
        }
    }

    /// How many samples a window has.
    pub fn length(&self) -> usize {
        self.window.len()
    }

    /// How many of the frames before a tenth count in the window that ends with it.
    pub fn lead_frames(&self) -> usize {
        (WINDOW_TENTHS - 1) * self.tenth_frames + self.low_pass.len()
    }

    /// How many frames the present tenth still lacks.
    pub fn frames_left(&self) -> usize {
        self.tenth_frames - self.filled_frames
    }

    /// Whether the thirds of a point are known already.
    pub fn is_measured(&self, point: usize) -> bool {
        self.signals[self.signals[point].owner].thirds.is_some()
    }

    /// Forgets the sound, and goes on at this frame. Tenths begin at frame 0. The last window can still be measured.
    pub fn restart(&mut self, position_frames: i64) {
        self.filled_frames = position_frames.rem_euclid(self.tenth_frames as i64) as usize;
        for Signal { tenths, recent, .. } in &mut self.signals {
            tenths
                .iter_mut()
                .map(|tenth| &mut tenth.0)
                .chain([recent])
                .for_each(|it| it.fill(Complex32::ZERO));
        }
    }

    /// Takes these frames of each point, up to the end of the present tenth or of a chunk, and leaves the rest in `frames`.
    /// Returns whether the tenth has ended.
    pub fn push(&mut self, points: [[&[f32]; 2]; POINTS], frames: &mut Range<usize>) -> bool {
        let (first, step, taps) = (self.filled_frames, self.step, self.low_pass.len());
        let length = frames.len().min(self.frames_left()).min(CHUNK);
        let points = points.map(|channels| channels.map(|samples| &samples[frames.start..][..length]));
        for (point, Signal { tenths: [.., (samples, is_same)], recent, .. }) in
            self.signals.iter_mut().enumerate()
        {
            let bits = |point: usize| points[point].map(bytemuck::cast_slice::<f32, u32>);
            let is_alike = |point| {
                bits(point).into_iter().zip(bits(point - 1)).all(|(a, b)| std::ptr::eq(a, b) || a == b)
            };
            *is_same = point > 0 && (*is_same || first == 0) && is_alike(point);
            let room = if step == 1 { &mut samples[first..] } else { &mut recent[taps..] };
            let frames = points[point][0].iter().zip(points[point][1]);
            vectorised!(|_| room
                .iter_mut()
                .zip(frames)
                .for_each(|(it, (&l, &r))| *it = Complex32::new(l, r)));
            if step > 1 {
                for sample in first / step..(first + length) / step {
                    samples[sample] =
                        filtered(&recent[(sample + 1) * step - first..][..taps], &self.low_pass);
                }
                recent.copy_within(length..length + taps, 0);
            }
        }
        (frames.start, self.filled_frames) = (frames.start + length, (first + length) % self.tenth_frames);
        let has_ended = first + length == self.tenth_frames;
        if has_ended {
            self.take_windows();
        }
        has_ended
    }

    fn take_windows(&mut self) {
        let mut owner = 0;
        for (point, signal) in self.signals.iter_mut().enumerate() {
            if point == 0 || signal.tenths.iter().any(|tenth| !tenth.1) {
                let length = signal.tenths[0].0.len();
                for ((room, weights), (samples, _)) in
                    signal.windowed.chunks_mut(length).zip(self.window.chunks(length)).zip(&signal.tenths)
                {
                    let weighted = samples.iter().zip(weights).map(|(sample, weight)| sample * weight);
                    vectorised!(|_| room.iter_mut().zip(weighted).for_each(|(it, value)| *it = value));
                }
                owner = point;
            }
            (signal.owner, signal.thirds) = (owner, None);
            signal.tenths.rotate_left(1);
        }
    }

    /// The thirds of a point in the last whole window. The transform is done when they are first asked for.
    pub fn thirds(&mut self, point: usize) -> Thirds {
        let Signal { windowed, bins, thirds, .. } = &mut self.signals[self.signals[point].owner];
        *thirds.get_or_insert_with(|| {
            if windowed.iter().any(|sample| *sample != Complex32::ZERO) {
                self.fft.process_with_scratch(windowed, &mut self.scratch);
            }
            // The spectrum of a real part is the same at opposite frequencies but for its conjugate, and that of an
            // imaginary part is opposed too. That takes the channels apart again.
            let [left, right] = bins;
            let (pairs, above_0) = (windowed[1..].iter().zip(windowed.iter().rev()), 1..left.len());
            vectorised!(|_| {
                for ((l, r), (bin, opposite)) in
                    left.slots(above_0.clone()).zip(right.slots(above_0)).zip(pairs)
                {
                    l.set(0.5 * Complex32::new(bin.re + opposite.re, bin.im - opposite.im));
                    r.set(0.5 * Complex32::new(bin.im + opposite.im, opposite.re - bin.re));
                }
            });
            drop_rumble(left, right, self.bin_hz);
            Thirds::of(left.len(), self.bin_hz, |bins| {
                let of = |parts: [&[f32]; 2]| Moments::of(parts.map(|it| &it[bins.clone()]));
                of([&left.re, &right.re]) + of([&left.im, &right.im])
            })
        })
    }

    /// The spectra of left and right behind the [`Self::thirds`] that were last asked for at this point.
    pub fn bins(&self, point: usize) -> &[Bins; 2] {
        &self.signals[self.signals[point].owner].bins
    }
}

/// The points at which the verdict measures: the sound as it came in, after Polarity, Align and Mono Repair, and after Output.
pub const INPUT: usize = 0;
pub const SOURCE: usize = 1;
const OUTPUT: usize = 2;

impl BandAnalyser<3> {
    pub fn delivered(&mut self, settings: &Settings) -> Delivered {
        Delivered::new(self.thirds(SOURCE), self.thirds(OUTPUT), settings)
    }
}

fn filtered(samples: &[Complex32], taps: &[f32]) -> Complex32 {
    let groups = samples.as_chunks::<4>().0.iter().zip(taps.as_chunks::<4>().0);
    let add = |sums: [Complex32; 4], (it, taps): (&[Complex32; 4], &[f32; 4])| {
        std::array::from_fn(|i| sums[i] + it[i] * taps[i])
    };
    vectorised!(|_| groups.fold([Complex32::ZERO; 4], add).iter().sum())
}

/// Takes out what cancels under the third at 31.5 Hz, which no loudspeaker would miss, and its leak into the bins above.
fn drop_rumble(left: &mut Bins, right: &mut Bins, bin_hz: f64) {
    let (end, mut below) = ((frequency_hz(1.0) / bin_hz) as usize, 0.0);
    for (k, (l, r)) in left.slots(0..2 * end).zip(right.slots(0..2 * end)).enumerate() {
        let [mid, side] = mid_and_side((l.get(), r.get()));
        let is_rumble = side > mid && (k <= end || side < below);
        below = if is_rumble { side } else { 0.0 };
        if is_rumble {
            l.set(Complex32::ZERO);
            r.set(Complex32::ZERO);
        }
    }
}
