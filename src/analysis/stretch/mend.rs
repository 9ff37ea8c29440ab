//! Cures each stretch by itself, and leaves every other sample bit for bit.
//!
//! A channel that is late or inverted is moved or turned back. Where it broke, and where the fault has lost some of its sound,
//! the other channel stands in for a moment. Follow and Mono Repair are played by an engine, which fades in and out.

use std::collections::VecDeque;
use std::f32::consts::PI;
use std::ops::Range;

use crate::analysis::alignment::Relation;
use crate::analysis::band_analyser::sinc;
use crate::analysis::cure::Remedy;
use crate::analysis::survey::{Job, Passage};
use crate::dsp::input::bad_samples;
use crate::dsp::parts::{CHUNK, add_scaled, copy_of, ms_to_frames};
use crate::{Engine, Settings};

/// A move by a part of a frame takes a sinc of twice so many taps, which is flat up to 20 kHz.
const HALF_TAPS: i64 = 32;
/// A move that is this near to whole frames is made whole, and then changes no sample's value.
const WHOLE_FRAMES: f64 = 0.1;
/// The other channel stands in from this long before a break to as long after it.
const BREAK_MS: f64 = 1.5;
const STAND_IN_FADE_MS: f64 = 5.0;
/// An engine fades within a stretch that has a cause. Mono Repair begins before a place, whose ends are less exact.
const INNER_FADE_MS: f64 = 30.0;
const REPAIR_MARGIN_S: f64 = 0.25;
/// An engine plays this long before it is heard, so that it has settled.
const SETTLING_MS: f64 = 1000.0;
/// Stands for the passage's own ends.
const FOR_EVER: i64 = 1 << 60;

/// In `frames`, a channel plays what it has `shift_frames` later, times `sign`.
#[derive(Clone)]
struct Move {
    frames: Range<i64>,
    channel: usize,
    shift_frames: f64,
    sign: f32,
}

/// Something that is heard in `frames`, and fades for `fade_frames` on either side of those.
#[derive(Clone)]
struct Faded<T> {
    frames: Range<i64>,
    fade_frames: i64,
    what: T,
}

impl<T> Faded<T> {
    fn reach(&self) -> Range<i64> {
        self.frames.start - self.fade_frames..self.frames.end + self.fade_frames
    }

    /// Fades `samples`, which begin at this frame, into the `others`.
    fn blend(&self, start: i64, samples: &mut [f32], others: &[f32]) {
        for ((sample, other), frame) in samples.iter_mut().zip(others).zip(start..) {
            match (self.frames.start - frame).max(frame + 1 - self.frames.end) {
                ..=0 => *sample = *other,
                outside if outside < self.fade_frames => {
                    *sample += (other - *sample)
                        * (0.5 + 0.5 * (PI * outside as f32 / self.fade_frames as f32).cos());
                }
                _ => {}
            }
        }
    }
}

/// All that `fix` does to a passage before the engine. Each list is in the order of time.
#[derive(Clone, Default)]
pub struct Mends {
    pub(super) sample_rate_hz: f64,
    moves: Vec<Move>,
    /// Where the other channel stands in for this one.
    stand_ins: Vec<Faded<usize>>,
    /// Where an engine plays: Follow, and after that Mono Repair.
    patches: [Vec<Faded<Settings>>; 2],
}

fn range([start, end]: [Option<i64>; 2]) -> Range<i64> {
    start.unwrap_or(-FOR_EVER)..end.unwrap_or(FOR_EVER)
}

impl Mends {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self { sample_rate_hz, ..Self::default() }
    }

    fn frames(&self, time_ms: f64) -> i64 {
        ms_to_frames(time_ms, self.sample_rate_hz) as i64
    }

    /// Undoes a relation by changing one channel.
    pub(in crate::analysis) fn undo(&mut self, frames: [Option<i64>; 2], channel: usize, relation: Relation) {
        if relation == Relation::default() {
            return;
        }
        let exact = relation.delay_ms * self.sample_rate_hz / 1000.0 * if channel == 1 { 1.0 } else { -1.0 };
        let is_whole = (exact - exact.round()).abs() < WHOLE_FRAMES;
        let (Range { start, end }, shift) = (range(frames), exact.round() as i64);
        let (frames, sign) =
            (start.max(start - shift)..end.min(end - shift), if relation.is_inverted { -1.0 } else { 1.0 });
        let spread = if is_whole { 0 } else { HALF_TAPS };
        self.stand_in(start - spread..frames.start + spread, channel);
        self.stand_in(frames.end - spread..end + spread, channel);
        self.moves.push(Move {
            frames,
            channel,
            shift_frames: if is_whole { exact.round() } else { exact },
            sign,
        });
    }

    /// Gives a dead channel the other's sound.
    pub(super) fn copy(&mut self, frames: [Option<i64>; 2], channel: usize) {
        self.stand_in(range(frames), channel);
    }

    fn stand_in(&mut self, Range { start, end }: Range<i64>, channel: usize) {
        let (margin, fade_frames) = (self.frames(BREAK_MS), self.frames(STAND_IN_FADE_MS));
        self.stand_ins.push(Faded { frames: start - margin..end + margin, fade_frames, what: channel });
    }

    pub(super) fn follow(&mut self, frames: [Option<i64>; 2]) {
        let (Range { start, end }, fade_frames) = (range(frames), self.frames(INNER_FADE_MS));
        let what = Settings { align_follow: true, ..Settings::default() };
        self.patches[0].push(Faded { frames: start + fade_frames..end - fade_frames, fade_frames, what });
    }

    /// Applies Mono Repair to a place.
    pub(in crate::analysis) fn repair(&mut self, [start_s, end_s]: [f64; 2]) {
        self.patch_with_repair(
            [start_s - 2.0 * REPAIR_MARGIN_S, end_s + 2.0 * REPAIR_MARGIN_S],
            REPAIR_MARGIN_S,
        );
    }

    /// Applies Mono Repair to a span, and to nothing outside a stretch that has it.
    pub(in crate::analysis) fn repair_within(&mut self, [start_s, end_s]: [f64; 2], stretch_s: [f64; 2]) {
        let span_s =
            [(start_s - REPAIR_MARGIN_S).max(stretch_s[0]), (end_s + REPAIR_MARGIN_S).min(stretch_s[1])];
        self.patch_with_repair(span_s, INNER_FADE_MS / 1000.0);
    }

    /// The span has the fades in it.
    fn patch_with_repair(&mut self, span_s: [f64; 2], fade_s: f64) {
        let [start, end, fade_frames] =
            [span_s[0], span_s[1], fade_s].map(|time_s| (time_s * self.sample_rate_hz) as i64);
        let what = Remedy::repair(Settings::default()).settings;
        self.patches[1].push(Faded { frames: start + fade_frames..end - fade_frames, fade_frames, what });
        self.patches[1].sort_by_key(|patch| patch.reach().start);
    }
}

/// The last frames of two channels.
struct History {
    channels: [Vec<f32>; 2],
    /// The frame that follows the newest, and how many frames before a new chunk are kept.
    end: i64,
    kept_frames: usize,
}

impl History {
    fn new(start: i64, kept_frames: usize) -> Self {
        Self { channels: [vec![0.0; kept_frames], vec![0.0; kept_frames]], end: start, kept_frames }
    }

    fn push(&mut self, chunk: [&[f32]; 2]) {
        for (channel, samples) in self.channels.iter_mut().zip(chunk) {
            if channel.len() > 4 * self.kept_frames {
                channel.drain(..channel.len() - self.kept_frames);
            }
            channel.extend(samples);
        }
        self.end += chunk[0].len() as i64;
    }

    fn read(&self, channel: usize, start: i64, frames: usize) -> &[f32] {
        &self.channels[channel][self.channels[channel].len() - (self.end - start) as usize..][..frames]
    }
}

/// One round of patches, with the engines of those that are playing.
struct Layer {
    waiting: VecDeque<Faded<Settings>>,
    playing: Vec<(Faded<Settings>, Engine)>,
    dry: History,
}

/// Applies the mends to sound as it streams by, with a latency.
pub struct Mender {
    sample_rate_hz: f64,
    /// The moves that have not ended, each with its taps, and the stand-ins likewise.
    moves: VecDeque<(Move, Vec<f32>)>,
    stand_ins: VecDeque<Faded<usize>>,
    input: History,
    layers: Vec<Layer>,
}

impl Mender {
    /// The sound begins at the frame `start`, which may lie before the passage.
    pub fn new(mends: &Mends, start: i64) -> Self {
        let taps = |it: &Move| match it.shift_frames - it.shift_frames.floor() {
            0.0 => vec![it.sign],
            part => (1 - HALF_TAPS..=HALF_TAPS)
                .map(|i| it.sign * sinc(i as f32 - part as f32, 1.0, HALF_TAPS as f32))
                .collect(),
        };
        let reach = mends
            .moves
            .iter()
            .map(|it| it.shift_frames.abs() as usize + 1 + HALF_TAPS as usize)
            .max()
            .unwrap_or(0);
        let (mut stand_ins, mut next) = (mends.stand_ins.clone(), start - reach as i64);
        stand_ins.sort_by_key(|it| it.frames.start);
        let layer = |patches: &Vec<Faded<Settings>>| {
            let dry = History::new(next, patches.first()?.what.phase.latency_frames(mends.sample_rate_hz));
            next -= dry.kept_frames as i64;
            Some(Layer { waiting: patches.iter().cloned().collect(), playing: Vec::new(), dry })
        };
        Self {
            sample_rate_hz: mends.sample_rate_hz,
            moves: mends.moves.iter().map(|it| (it.clone(), taps(it))).collect(),
            stand_ins: stand_ins.into(),
            input: History::new(start, 2 * reach),
            layers: mends.patches.iter().filter_map(layer).collect(),
        }
    }

    pub fn latency_frames(&self) -> usize {
        self.input.kept_frames / 2 + self.layers.iter().map(|layer| layer.dry.kept_frames).sum::<usize>()
    }

    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        bad_samples::input(left, right);
        for (left, right) in left.chunks_mut(CHUNK).zip(right.chunks_mut(CHUNK)) {
            self.splice([left, right]);
            self.layers.iter_mut().for_each(|layer| layer.process([left, right], self.sample_rate_hz));
        }
    }

    fn splice(&mut self, mut chunk: [&mut [f32]; 2]) {
        let (start, length) = (self.input.end - self.input.kept_frames as i64 / 2, chunk[0].len());
        let end = start + length as i64;
        self.input.push([chunk[0], chunk[1]]);
        (0..2).for_each(|channel| chunk[channel].copy_from_slice(self.input.read(channel, start, length)));
        while self.moves.pop_front_if(|it| it.0.frames.end <= start).is_some() {}
        for (it, taps) in self.moves.iter().take_while(|it| it.0.frames.start < end) {
            let [from, to] = [it.frames.start, it.frames.end].map(|frame| frame.clamp(start, end));
            let samples = &mut chunk[it.channel][(from - start) as usize..(to.max(from) - start) as usize];
            samples.fill(0.0);
            for (&tap, first) in
                taps.iter().zip(from + it.shift_frames.floor() as i64 - (taps.len() as i64 - 1) / 2..)
            {
                add_scaled(samples, self.input.read(it.channel, first, samples.len()), tap);
            }
        }
        while self.stand_ins.pop_front_if(|it| it.reach().end <= start).is_some() {}
        for it in self.stand_ins.iter().take_while(|it| it.reach().start < end) {
            let other = copy_of(chunk[1 - it.what]);
            it.blend(start, chunk[it.what], &other);
        }
    }
}

impl Layer {
    fn process(&mut self, mut chunk: [&mut [f32]; 2], sample_rate_hz: f64) {
        let (start, length) = (self.dry.end - self.dry.kept_frames as i64, chunk[0].len());
        let due = self.dry.end + ms_to_frames(SETTLING_MS, sample_rate_hz) as i64;
        while let Some(patch) = self.waiting.pop_front_if(|patch| patch.reach().start < due) {
            let mut engine = Engine::new(sample_rate_hz).expect("the passage has been surveyed at this rate");
            engine.set(&patch.what);
            self.playing.push((patch, engine));
        }
        self.playing.retain(|(patch, _)| patch.reach().end > start);
        self.dry.push([chunk[0], chunk[1]]);
        let input = [copy_of(chunk[0]), copy_of(chunk[1])];
        (0..2).for_each(|channel| chunk[channel].copy_from_slice(self.dry.read(channel, start, length)));
        for (patch, engine) in &mut self.playing {
            let [mut left, mut right] = input;
            engine.process(&mut left[..length], &mut right[..length]);
            chunk.iter_mut().zip([left, right]).for_each(|(samples, wet)| patch.blend(start, samples, &wet));
        }
    }
}

/// A passage as it sounds with its mends.
pub struct Mended<'a, P>(pub &'a mut P, pub &'a Mends);

impl<P: Passage> Passage for Mended<'_, P> {
    type Error = P::Error;

    fn sample_rate_hz(&self) -> f64 {
        self.0.sample_rate_hz()
    }

    fn response(&self) -> Option<&crate::RoomResponse> {
        self.0.response()
    }

    fn starter(&self) -> fn(Job) {
        self.0.starter()
    }

    fn play(&mut self, take: &mut dyn FnMut(&[f32], &[f32])) -> Result<(), P::Error> {
        let mut mender = Mender::new(self.1, 0);
        let (silence, mut early_frames) = (vec![0.0; mender.latency_frames()], mender.latency_frames());
        let mut mend = |left: &[f32], right: &[f32]| {
            let (mut left, mut right, early) = (left.to_vec(), right.to_vec(), early_frames.min(left.len()));
            mender.process(&mut left, &mut right);
            early_frames -= early;
            take(&left[early..], &right[early..]);
        };
        self.0.play(&mut mend)?;
        mend(&silence, &silence);
        Ok(())
    }
}
