//! Plays a file through the engine and the limiter, in time with the input, and round its seam if it is a loop.

use std::collections::VecDeque;
use std::fs::File;

use anyhow::Result;

use super::{Delivery, Order};
use crate::Engine;
use crate::analysis::Mender;
use crate::command::audio::chunks::{Chunks, Container, bytes_at, number};
use crate::command::audio::{AudioFile, Decoding};
use crate::dsp::parts::{Limiter, ms_to_frames};
use crate::setup::Setup;

/// So much of a loop's end is played before its start, which lets every effect settle.
const LEAD_IN_MS: f64 = 3000.0;
/// A loop's end fades into the end of that lead-in, from which its start goes on without a step.
const SEAM_MS: f64 = 20.0;
/// A tail is heard if its peak is over this share of the sound's.
const HEARD_TAIL: f32 = 0.01;
/// A tail has ended when it is under this share of the sound's peak.
const ENDED_TAIL: f32 = 1e-5;
/// A tail is played in pieces that are longer than any effect's delay, and so many at most.
const TAIL_PIECE_MS: f64 = 250.0;
const MOST_TAIL_PIECES: usize = 240;

type Channels = [Vec<f32>; 2];

/// The mender, the engine and the limiter, without their latency.
struct Chain {
    mender: Option<Mender>,
    engine: Engine,
    limiter: Option<Limiter>,
    /// How much of the latency is still to be dropped.
    early_frames: usize,
    /// The energy before the limiter and after it.
    energies: [f64; 2],
}

impl Chain {
    fn latency_frames(&self) -> usize {
        self.mender.as_ref().map_or(0, Mender::latency_frames)
            + self.engine.latency_frames()
            + self.limiter.as_ref().map_or(0, Limiter::latency_frames)
    }

    fn process<'a>(&mut self, left: &'a mut [f32], right: &'a mut [f32]) -> [&'a [f32]; 2] {
        self.mender.iter_mut().for_each(|mender| mender.process(left, right));
        self.engine.process(left, right);
        if let Some(limiter) = &mut self.limiter {
            self.energies[0] += energy(left) + energy(right);
            limiter.process(left, right);
            self.energies[1] += energy(left) + energy(right);
        }
        let early = self.early_frames.min(left.len());
        self.early_frames -= early;
        [&left[early..], &right[early..]]
    }

    fn process_all(&mut self, [mut left, mut right]: Channels) -> Channels {
        self.process(&mut left, &mut right).map(<[f32]>::to_vec)
    }

    /// What the effects play after the input has ended, up to where that falls under `floor`.
    fn tail(&mut self, piece_frames: usize, pieces: usize, floor: f32) -> Channels {
        let mut tail = Channels::default();
        for _ in 0..pieces {
            let piece = self.process_all([vec![0.0; piece_frames], vec![0.0; piece_frames]]);
            if peak(&piece[0]).max(peak(&piece[1])) <= floor {
                break;
            }
            tail.iter_mut().zip(piece).for_each(|(tail, piece)| tail.extend(piece));
        }
        let last = tail[0].iter().zip(&tail[1]).rposition(|(l, r)| l.abs().max(r.abs()) > floor);
        tail.iter_mut().for_each(|tail| tail.truncate(last.map_or(0, |last| last + 1)));
        tail
    }
}

fn peak(samples: &[f32]) -> f32 {
    // Without its sign, a float's bits rise with its size. Integers are compared many at a time.
    f32::from_bits(samples.iter().fold(0, |most, it| most.max(it.abs().to_bits() as i32)) as u32)
}

fn energy(samples: &[f32]) -> f64 {
    let (groups, rest) = samples.as_chunks::<8>();
    let sums = groups.iter().fold([0.0f32; 8], |sums, it| std::array::from_fn(|i| sums[i] + it[i] * it[i]));
    sums.into_iter().chain(rest.iter().map(|it| it * it)).map(f64::from).sum()
}

/// Takes the chain's output, and hands the file's own part of it to the writer.
struct Outlet<'a> {
    write: &'a mut dyn FnMut(&[[f64; 2]]) -> Result<()>,
    /// The frame of the file that comes next. It is negative in a loop's lead-in.
    position: i64,
    /// A loop's length, how many frames its seam has, and those frames of the lead-in.
    loop_frames: i64,
    seam_frames: i64,
    seam: Vec<[f64; 2]>,
    /// The input's frames that are still in the chain, if they are finer than the chain's `f32`.
    originals: VecDeque<[f64; 2]>,
    frames: Vec<[f64; 2]>,
    peak: f32,
}

impl Outlet<'_> {
    fn take(&mut self, [left, right]: [&[f32]; 2]) -> Result<()> {
        self.frames.clear();
        self.frames.extend(left.iter().zip(right).map(|(&l, &r)| [l.into(), r.into()]));
        let (start, end) = (self.position, self.position + left.len() as i64);
        let at = |position: i64| (position.clamp(start, end) - start) as usize;
        self.position = end;
        self.seam.extend(&self.frames[at(-self.seam_frames)..at(0)]);
        let seam_start = self.loop_frames - self.seam_frames;
        for i in at(seam_start)..at(self.loop_frames) {
            let step = (start + i as i64 - seam_start) as usize;
            let share = (step + 1) as f64 / self.seam_frames as f64;
            self.frames[i].iter_mut().zip(self.seam[step]).for_each(|(it, next)| *it += share * (next - *it));
        }
        let frames = &mut self.frames[at(0)..];
        let originals = self.originals.drain(..frames.len().min(self.originals.len())).flatten();
        for (sample, original) in frames.as_flattened_mut().iter_mut().zip(originals) {
            if sample.abs() == f64::from(original as f32).abs() {
                *sample = original.copysign(*sample);
            }
        }
        self.peak = self.peak.max(peak(&left[at(0)..])).max(peak(&right[at(0)..]));
        (self.write)(frames)
    }
}

pub fn play(
    input: &mut AudioFile,
    setup: &Setup,
    order: &Order,
    write: &mut dyn FnMut(&[[f64; 2]]) -> Result<()>,
) -> Result<Delivery> {
    let rate_hz = f64::from(input.format().sample_rate_hz);
    let mut engine = setup.engine(rate_hz)?;
    engine.set_offline(true);
    let limiter = order.ceiling.map(|ceiling| Limiter::new(rate_hz, ceiling));
    let is_loop = !order.has_tail && is_whole_loop(input)?;
    let lead_in_frames = if is_loop { ms_to_frames(LEAD_IN_MS, rate_hz) } else { 0 };
    let mender = order.mends.map(|mends| Mender::new(mends, -(lead_in_frames as i64)));
    let mut chain = Chain { mender, engine, limiter, early_frames: 0, energies: [0.0; 2] };
    chain.early_frames = chain.latency_frames();

    let [lead_in, lead_out] = if is_loop {
        round_the_seam(input, lead_in_frames, chain.latency_frames())?
    } else {
        [0, chain.latency_frames()].map(|frames| [vec![0.0; frames], vec![0.0; frames]])
    };
    let loop_frames = if is_loop { input.heard.frames as i64 } else { 0 };
    let (seam_frames, position) =
        (loop_frames.min(ms_to_frames(SEAM_MS, rate_hz) as i64), -(lead_in[0].len() as i64));
    let (seam, originals, frames) = Default::default();
    let mut outlet = Outlet { write, position, loop_frames, seam_frames, seam, originals, frames, peak: 0.0 };

    let is_fine = input.format().samples.is_fine();
    outlet.take(chain.process_all(lead_in).each_ref().map(Vec::as_slice))?;
    input.read(Decoding::Ahead, &mut |block| {
        if is_fine {
            outlet.originals.extend(block.exact());
        }
        outlet.take(chain.process(block.left, block.right))
    })?;
    outlet.take(chain.process_all(lead_out).each_ref().map(Vec::as_slice))?;

    let pieces = if order.has_tail { MOST_TAIL_PIECES } else { usize::from(!is_loop) };
    let [left, right] = chain.tail(ms_to_frames(TAIL_PIECE_MS, rate_hz), pieces, ENDED_TAIL * outlet.peak);
    let tail_share = peak(&left).max(peak(&right)) / outlet.peak.max(f32::MIN_POSITIVE);
    if order.has_tail {
        outlet.take([&left, &right])?;
    }
    let under_db = |share: f64| -20.0 * share.min(1.0).log10() + 0.0;
    let least_gain = chain.limiter.map(|limiter| limiter.least_gain).filter(|&gain| gain < 1.0);
    Ok(Delivery {
        peak: outlet.peak,
        cut_tail_db: (!order.has_tail && tail_share > HEARD_TAIL).then(|| under_db(tail_share.into())),
        limited_db: least_gain
            .map(|it| [under_db(it.into()).max(0.1), under_db(chain.energies[1] / chain.energies[0]) / 2.0]),
        left_out: Vec::new(),
    })
}

/// Whether a WAV file's `smpl` chunk has a loop that runs forward over all of it.
fn is_whole_loop(input: &AudioFile) -> Result<bool> {
    let file = File::open(&input.path)?;
    let Some(chunks) = Chunks::of(&file)? else { return Ok(false) };
    let (Some(body), Some(frames)) = (chunks.find(b"smpl"), input.likely_frames()) else { return Ok(false) };
    let bytes = bytes_at(&file, body.start, (body.end - body.start).min(4096))?;
    let field = |at: usize| number(&bytes, at, 4, chunks.container == Container::Rifx);
    // A loop's end is its last frame, but some programs give the one after that.
    let is_whole = |at: usize| field(at + 4) == 0 && field(at + 8) == 0 && field(at + 12) + 1 >= frames;
    Ok((36..bytes.len()).step_by(24).take(field(28) as usize).any(is_whole))
}

/// So many frames that a loop plays before its start, and so many after its end.
fn round_the_seam(input: &mut AudioFile, before_frames: usize, after_frames: usize) -> Result<[Channels; 2]> {
    let (mut ends, mut starts) = (<[VecDeque<f32>; 2]>::default(), Channels::default());
    input.read(Decoding::Ahead, &mut |block| {
        for ((end, start), samples) in ends.iter_mut().zip(&mut starts).zip([&*block.left, block.right]) {
            start.extend(samples.iter().take(after_frames - start.len()));
            end.extend(samples);
            end.drain(..end.len().saturating_sub(before_frames));
        }
        Ok(())
    })?;
    let before = |end: VecDeque<f32>| {
        let skipped = before_frames.next_multiple_of(end.len()) - before_frames;
        end.iter().cycle().skip(skipped).take(before_frames).copied().collect()
    };
    Ok([ends.map(before), starts.map(|start| start.iter().cycle().take(after_frames).copied().collect())])
}
