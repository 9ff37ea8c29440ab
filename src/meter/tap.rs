//! The one channel from the audio thread to the editor. The audio thread never waits on it: what does
//! not fit is dropped. The song map has its own way from here, in `song_map.rs`.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU32};
use std::sync::{Arc, Mutex, PoisonError};

use rtrb::{Consumer, Producer, RingBuffer};

use super::song_map::{MapWriter, SongMap, song_map};
use crate::analysis::song::Cue;
use crate::dsp::parts::fold_in_lanes;
use crate::dsp::safety::band_guard::BANDS;
use crate::dsp::{Gains, Probe};
use crate::wake::Wake;

/// How many frames can wait for the editor: 0.68 s at 48 kHz, and at 192 kHz a sixth of a second, which is five
/// pictures.
const RING_FRAMES: usize = 1 << 15;
/// Sound under this level, -80 dBFS, counts as silence. It shows on no meter, so it need not keep the editor drawing.
const SILENCE: f32 = 1e-4;
/// Gaps of silence that are shorter than this are sent like sound, so that they keep their true length.
const LONGEST_GAP_S: f32 = 0.3;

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

/// What the audio thread and the editor tell each other beside the sound. Each number is the bits of an `f32`.
struct Status {
    is_open: AtomicBool,
    keeps_mapping: AtomicBool,
    is_mono_track: AtomicBool,
    sample_rate_hz: AtomicU32,
    guard: AtomicU32,
    guard_by_band: [AtomicU32; BANDS],
    auto_gain: AtomicU32,
    align_ms: AtomicU32,
    /// The highest sample of each channel that has left the plugin since the editor last asked.
    peaks: [AtomicU32; 2],
}

pub fn tap(wake: Wake) -> (Tap, Feed) {
    let (producer, consumer) = RingBuffer::new(RING_FRAMES);
    let unity = || 1f32.to_bits().into();
    let status = Arc::new(Status {
        is_open: false.into(),
        keeps_mapping: false.into(),
        is_mono_track: false.into(),
        sample_rate_hz: 48_000f32.to_bits().into(),
        guard: unity(),
        guard_by_band: std::array::from_fn(|_| unity()),
        auto_gain: unity(),
        align_ms: 0.into(),
        peaks: Default::default(),
    });
    let (map_writer, song_map) = song_map();
    let tap =
        Tap { producer, status: status.clone(), wake, gap_frames_left: 0, map_writer, exports_input: false };
    (tap, Feed { consumer: Arc::new(Mutex::new(consumer)), status, song_map })
}

/// The audio thread's end of the channel.
pub struct Tap {
    producer: Producer<Frame>,
    status: Arc<Status>,
    wake: Wake,
    gap_frames_left: usize,
    map_writer: MapWriter,
    /// Listen Only is on, so the song map takes the input for the output.
    pub exports_input: bool,
}

impl Tap {
    /// Prepares for a sample rate, which allocates.
    pub fn set_sample_rate(&mut self, sample_rate_hz: f32) {
        self.status.sample_rate_hz.store(sample_rate_hz.to_bits(), Relaxed);
        self.map_writer.set_sample_rate(sample_rate_hz.into());
    }

    /// Takes the host's word on where in the song the next block lies. It is needed only while the tap is open.
    pub fn update(&mut self, cue: Cue, frames: usize) {
        if self.map_writer.update(cue, frames) && self.status.is_open.load(Relaxed) {
            (self.wake)();
        }
    }

    /// Whether the song map has sound that a silence could replace.
    pub fn has_song(&self) -> bool {
        self.map_writer.has_song()
    }

    #[cfg(test)]
    pub fn has_no_entries_waiting(&self) -> bool {
        self.map_writer.has_no_entries_waiting()
    }

    pub fn set_mono_track(&mut self, is_mono_track: bool) {
        if self.status.is_mono_track.load(Relaxed) != is_mono_track {
            self.status.is_mono_track.store(is_mono_track, Relaxed);
            (self.wake)();
        }
    }
}

impl Probe for Tap {
    fn is_open(&self) -> bool {
        self.status.is_open.load(Relaxed) | self.status.keeps_mapping.load(Relaxed)
    }

    fn push_silence(&mut self, frames: usize) {
        self.map_writer.push_silence(frames);
    }

    fn push(&mut self, input: [&[f32]; 2], source: [&[f32]; 2], [left, right]: [&[f32]; 2]) {
        self.map_writer.push(input, if self.exports_input { input } else { [left, right] });
        if !self.status.is_open.load(Relaxed) {
            return;
        }
        let (channels, frames) = ([input[0], input[1], left, right], left.len());
        if channels.iter().any(|samples| samples.iter().any(|sample| sample.abs() > SILENCE)) {
            self.gap_frames_left = (LONGEST_GAP_S * load(&self.status.sample_rate_hz)) as usize;
        } else if self.gap_frames_left == 0 {
            return;
        }
        self.gap_frames_left = self.gap_frames_left.saturating_sub(frames);
        if let Ok(space) = self.producer.write_chunk_uninit(frames) {
            let pair = |[left, right]: [&[f32]; 2], i: usize| [left[i], right[i]];
            let frame =
                |i| Frame { input: pair(input, i), source: pair(source, i), output: pair([left, right], i) };
            space.fill_from_iter((0..frames).map(frame));
        }
        (self.wake)();
    }

    fn push_leaving(&mut self, channels: [&[f32]; 2]) {
        if self.status.is_open.load(Relaxed) {
            for (peak, samples) in self.status.peaks.iter().zip(channels) {
                // Positive floats are in the order of their bits.
                peak.fetch_max(fold_in_lanes(samples, f32::abs, f32::max).to_bits(), Relaxed);
            }
        }
    }

    fn show(&mut self, gains: Gains) {
        let status = &self.status;
        let wholes = [
            (&status.guard, gains.guard),
            (&status.auto_gain, gains.auto_gain),
            (&status.align_ms, gains.align_ms),
        ];
        for (bits, gain) in status.guard_by_band.iter().zip(gains.guard_by_band).chain(wholes) {
            bits.store(gain.to_bits(), Relaxed);
        }
    }
}

/// The editor's end of the channel. Only editors take its lock.
#[derive(Clone)]
pub struct Feed {
    consumer: Arc<Mutex<Consumer<Frame>>>,
    status: Arc<Status>,
    pub song_map: SongMap,
}

impl Feed {
    /// Says whether the song map fills while nobody listens.
    pub fn keep_mapping(&self, is_kept: bool) {
        self.song_map.keep(is_kept);
        self.status.keeps_mapping.store(is_kept, Relaxed);
    }

    /// Opens the tap until the listener is dropped.
    pub fn listen(&self) -> Listener {
        let listener = Listener(self.clone());
        listener.set_open(true);
        listener
    }
}

pub struct Listener(Feed);

impl Listener {
    /// Opens or closes the tap, and drops what was left in it. A closed tap costs the audio thread nothing.
    pub fn set_open(&self, is_open: bool) {
        self.read(|_| {});
        self.take_peaks();
        self.0.status.is_open.store(is_open, Relaxed);
    }

    /// Hands over what has arrived, oldest first, and returns how many frames that was.
    pub fn read(&self, mut hear: impl FnMut(&[Frame])) -> usize {
        let mut consumer = self.0.consumer.lock().unwrap_or_else(PoisonError::into_inner);
        let frames = consumer.slots();
        if let Ok(arrived) = consumer.read_chunk(frames) {
            let (older, newer) = arrived.as_slices();
            hear(older);
            hear(newer);
            arrived.commit_all();
        }
        frames
    }

    /// The highest sample of each channel that has left the plugin since the last call.
    pub fn take_peaks(&self) -> [f32; 2] {
        self.0.status.peaks.each_ref().map(|peak| f32::from_bits(peak.swap(0, Relaxed)))
    }

    pub fn sample_rate_hz(&self) -> f64 {
        load(&self.0.status.sample_rate_hz).into()
    }

    pub fn is_mono_track(&self) -> bool {
        self.0.status.is_mono_track.load(Relaxed)
    }

    pub fn gains(&self) -> Gains {
        let Status { guard, guard_by_band, auto_gain, align_ms, .. } = &*self.0.status;
        Gains {
            guard: load(guard),
            guard_by_band: guard_by_band.each_ref().map(load),
            auto_gain: load(auto_gain),
            align_ms: load(align_ms),
        }
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.set_open(false);
    }
}

fn load(bits: &AtomicU32) -> f32 {
    f32::from_bits(bits.load(Relaxed))
}
