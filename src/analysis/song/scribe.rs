//! Measures the input and the output for the song map, on the audio thread. Its windows are the `ear`'s, on a grid that
//! starts at the song's 0:00, so the map has the figures that the command finds in the export.

use std::sync::Arc;

use rustfft::num_complex::Complex32;
use rustfft::{Fft, FftPlanner};

use super::clock::{Basis, Clock, Cue};
use super::entry::{Entry, Packed};
use crate::analysis::alarm::LONG_HOPS;
use crate::analysis::cause::is_one_sided;
use crate::analysis::ear::{HOP_S, WINDOW_HOPS, hop_frames};
use crate::analysis::loss::Thirds;
use crate::analysis::short_time::window;
use crate::dsp::parts::{CHUNK, Sums, vectorised};

/// At twice this rate or more, neighbouring frames are averaged. The transforms are then no longer than at 48 kHz, and
/// still reach the highest third.
const LOWEST_RATE_HZ: f64 = 44_100.0;

/// The sound at one point of the path. Each sample has `l + r` as its real part, and `l - r` as its imaginary one.
struct Track {
    /// The hops of a window, as a ring, each with its sums.
    hops: [(Box<[Complex32]>, Sums); WINDOW_HOPS],
    /// The last whole window, while it waits for its transform.
    windowed: Box<[Complex32]>,
    windowed_sums: Sums,
}

impl Track {
    fn new(hop_samples: usize) -> Self {
        let zeros = |length| vec![Complex32::ZERO; length].into();
        Self {
            hops: std::array::from_fn(|_| (zeros(hop_samples), Sums::default())),
            windowed: zeros(WINDOW_HOPS * hop_samples),
            windowed_sums: Sums::default(),
        }
    }

    fn clear(&mut self) {
        for (samples, sums) in &mut self.hops {
            samples.fill(Complex32::ZERO);
            *sums = Sums::default();
        }
    }

    /// Writes frames into the newest hop from its frame `first` on. So many frames as `step` make one sample.
    fn write(&mut self, [left, right]: [&[f32]; 2], first: usize, step: usize) {
        let [.., (samples, sums)] = &mut self.hops;
        *sums = Sums::of(left, right) + if first == 0 { Sums::default() } else { *sums };
        let frames = left.iter().zip(right).map(|(l, r)| Complex32::new(l + r, l - r));
        if step == 1 {
            return samples[first..].iter_mut().zip(frames).for_each(|(sample, frame)| *sample = frame);
        }
        for (i, frame) in (first..).zip(frames) {
            let sample = &mut samples[i / step];
            *sample = frame / step as f32 + if i % step == 0 { Complex32::ZERO } else { *sample };
        }
    }

    fn take_window(&mut self, window: &[f32]) {
        let length = self.hops[0].0.len();
        let parts = self.windowed.chunks_mut(length).zip(window.chunks(length));
        for ((windowed, weights), (samples, _)) in parts.zip(&self.hops) {
            let weighted = samples.iter().zip(weights).map(|(sample, weight)| sample * weight);
            vectorised!(|_| windowed.iter_mut().zip(weighted).for_each(|(it, value)| *it = value));
        }
        self.windowed_sums = self.hops.iter().fold(Sums::default(), |all, hop| all + hop.1);
    }

    fn measure(&mut self, fft: &dyn Fft<f32>, scratch: &mut [Complex32], bin_hz: f64) -> Packed {
        let moments = self.windowed_sums.centred();
        if moments.energy() <= 0.0 {
            return Packed::SILENCE;
        }
        fft.process_with_scratch(&mut self.windowed, scratch);
        // The spectrum of a real part is the same at opposite frequencies but for its conjugate, and that of an imaginary
        // part is opposed too. That takes the mid and the side apart again.
        let (bins, half) = (&*self.windowed, self.windowed.len() / 2);
        let energies = &mut scratch[..=half];
        let pairs = bins[1..].iter().zip(bins.iter().rev());
        vectorised!(|_| {
            for (energy, (bin, opposite)) in energies[1..].iter_mut().zip(pairs) {
                *energy =
                    Complex32::new((bin + opposite.conj()).norm_sqr(), (bin - opposite.conj()).norm_sqr());
            }
        });
        energies[0] = Complex32::ZERO;
        let thirds =
            Thirds::of(half + 1, bin_hz, |k| [energies[k].re, energies[k].im].map(|it| f64::from(it) / 16.0));
        let is_single = is_one_sided([moments.left, moments.right]);
        Packed::new(&thirds, if is_single { 0.0 } else { moments.correlation() })
    }
}

/// An entry whose window has ended. Its two transforms come a third of a hop apart, so no block has to do both.
struct Waiting {
    entry: Entry,
    points_done: usize,
    frames_left: usize,
    /// The output's window is the input's, and needs no transform of its own.
    is_untouched: bool,
}

/// Only [`Scribe::new`] allocates.
pub struct Scribe {
    sample_rate_hz: f64,
    step: usize,
    hop_frames: usize,
    window: Vec<f32>,
    fft: Arc<dyn Fft<f32>>,
    scratch: Box<[Complex32]>,
    tracks: [Track; 2],
    clock: Clock,
    /// The position of the next frame, and that at which the sound has last begun to follow on without a jump.
    now_frames: i64,
    run_start_frames: i64,
    /// How many of the next frames are still from before a jump.
    stale_frames: usize,
    edition: u32,
    /// The editions at the ends of the last hops, oldest first. The oldest is from before the window's sound came in.
    editions: [u32; WINDOW_HOPS + 2],
    waiting: Option<Waiting>,
    /// How many hops of silence have followed each other.
    silent_hops: usize,
}

impl Scribe {
    pub fn new(sample_rate_hz: f64) -> Self {
        let step = ((sample_rate_hz / LOWEST_RATE_HZ) as usize).max(1);
        let hop_samples = hop_frames(sample_rate_hz / step as f64);
        let fft = FftPlanner::new().plan_fft_forward(WINDOW_HOPS * hop_samples);
        Self {
            sample_rate_hz,
            step,
            hop_frames: step * hop_samples,
            window: window(fft.len()),
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len().max(fft.len())].into(),
            fft,
            tracks: [(); 2].map(|()| Track::new(hop_samples)),
            clock: Clock::new(sample_rate_hz),
            now_frames: 0,
            run_start_frames: 0,
            stale_frames: 0,
            edition: 0,
            editions: [0; _],
            waiting: None,
            silent_hops: LONG_HOPS,
        }
    }

    /// Is called before each block. `edition` counts the user's changes of a control.
    pub fn follow(&mut self, cue: Cue, frames: usize, edition: u32) {
        self.edition = edition;
        if self.clock.follow(cue, frames) {
            let position = cue.position_frames.filter(|_| self.clock.basis == Basis::Position).unwrap_or(0);
            (self.now_frames, self.run_start_frames, self.stale_frames) =
                (position, position, cue.lag_frames);
            self.editions.fill(edition);
            self.tracks.iter_mut().for_each(Track::clear);
        }
    }

    /// Takes the input and the output in step, and hands each finished entry to `send`.
    pub fn hear(&mut self, points: [[&[f32]; 2]; 2], send: &mut impl FnMut(Entry)) {
        let frames = points[0][0].len();
        let mut start = self.stale_frames.min(frames);
        self.stale_frames -= start;
        while start < frames {
            let first = self.now_frames.rem_euclid(self.hop_frames as i64) as usize;
            let until_work = self.waiting.as_ref().map_or(usize::MAX, |waiting| waiting.frames_left);
            let length = (frames - start).min(self.hop_frames - first).min(until_work);
            for (track, channels) in self.tracks.iter_mut().zip(points) {
                track.write(channels.map(|samples| &samples[start..][..length]), first, self.step);
            }
            (start, self.now_frames) = (start + length, self.now_frames + length as i64);
            self.work(length, send);
            if first + length == self.hop_frames {
                self.end_hop();
            }
        }
    }

    pub fn hear_silence(&mut self, frames: usize, send: &mut impl FnMut(Entry)) {
        for start in (0..frames).step_by(CHUNK) {
            self.hear([[&[0.0; CHUNK][..CHUNK.min(frames - start)]; 2]; 2], send);
        }
    }

    fn end_hop(&mut self) {
        // The window belongs to its middle hop, and counts if at least half of that was heard.
        let middle_frames = self.now_frames - 2 * self.hop_frames as i64;
        if middle_frames + self.hop_frames as i64 / 2 >= self.run_start_frames {
            let [input, output] = &mut self.tracks;
            let is_untouched =
                input.hops.iter().zip(&output.hops).all(|(a, b)| {
                    bytemuck::cast_slice::<_, u32>(&a.0) == bytemuck::cast_slice::<_, u32>(&b.0)
                });
            input.take_window(&self.window);
            if !is_untouched {
                output.take_window(&self.window);
            }
            let number = (middle_frames as f64 / self.sample_rate_hz / HOP_S).round() as i32;
            let (basis, edition) = (self.clock.basis, self.editions[0]);
            let entry = Entry { basis, number, edition, points: [Packed::SILENCE; 2] };
            self.waiting =
                Some(Waiting { entry, points_done: 0, frames_left: self.hop_frames / 3, is_untouched });
        }
        self.editions[0] = self.edition;
        self.editions.rotate_left(1);
        self.tracks.iter_mut().for_each(|track| track.hops.rotate_left(1));
    }

    /// Counts frames towards the waiting entry's next transform, and does that when it is due.
    fn work(&mut self, frames: usize, send: &mut impl FnMut(Entry)) {
        let Some(waiting) = &mut self.waiting else { return };
        waiting.frames_left -= frames;
        if waiting.frames_left > 0 {
            return;
        }
        let (point, bin_hz) =
            (waiting.points_done, self.sample_rate_hz / (WINDOW_HOPS * self.hop_frames) as f64);
        let measured = self.tracks[point].measure(&*self.fft, &mut self.scratch, bin_hz);
        waiting.entry.points[point..].fill(measured);
        (waiting.points_done, waiting.frames_left) = (point + 1, self.hop_frames / 3);
        if let Some(Waiting { entry, .. }) = self.waiting.take_if(|it| it.is_untouched || it.points_done == 2)
        {
            self.silent_hops =
                if entry.points.iter().all(Packed::is_silent) { self.silent_hops + 1 } else { 0 };
            // A stopped host plays silence for hours, of which the time heard counts only the first seconds.
            if entry.basis == Basis::Position || self.silent_hops <= LONG_HOPS {
                send(entry);
            }
        }
    }
}
