//! Cuts what an engine shows its meters into batches of a few seconds. Each is measured by itself, so any core can do it.

use std::sync::mpsc;

use crate::analysis::alignment::{MOMENT_TENTHS, Matcher};
use crate::analysis::band_analyser::{BandAnalyser, INPUT, SOURCE, WINDOW_TENTHS};
use crate::analysis::bands::frequency_hz;
use crate::analysis::bins::{Bins, LANES, mid_and_side};
use crate::analysis::inversion::InversionEvidence;
use crate::analysis::loss::Delivered;
use crate::dsp::Probe;
use crate::dsp::input::bad_samples;
use crate::dsp::parts::{CHUNK, Scratch, vectorised};
use crate::{Engine, Settings};

/// A batch has as many whole moments as fit in so many frames, and one at least.
const BATCH_FRAMES: usize = 150_000;

/// The sound at the three points of the path. Without an engine only the input is kept, since the others are the same.
type Points = [[Vec<f32>; 2]; 3];

/// Work that may be done on another core.
pub type Job = Box<dyn FnOnce() + Send>;

/// A tenth that is not silent.
pub struct Tenth {
    pub number: usize,
    pub delivered: Delivered,
    pub is_opposed: bool,
    /// The source's energy in the bins whose side has over ten times the energy of their mid.
    pub lost_energy: f64,
}

/// Some seconds of sound, with what it takes to measure them, and afterwards with what has been found.
pub struct Batch {
    pub analyser: BandAnalyser<3>,
    pub tenth_s: f64,
    /// The sound begins with the analyser's lead-in.
    points: Points,
    /// How many tenths have ended before the batch.
    earlier_tenths: usize,
    settings: Settings,
    pub tenths: Vec<Tenth>,
    pub evidence: Option<(Matcher, InversionEvidence)>,
}

impl Batch {
    pub fn new(sample_rate_hz: f64) -> Self {
        let analyser = BandAnalyser::new(sample_rate_hz);
        let tenth_s = analyser.tenth_frames as f64 / sample_rate_hz;
        let (points, earlier_tenths, settings, tenths, evidence) = Default::default();
        Self { analyser, tenth_s, points, earlier_tenths, settings, tenths, evidence }
    }

    /// Returns the job of measuring this batch, and where the batch arrives after that.
    pub fn into_job(mut self) -> (Job, mpsc::Receiver<Self>) {
        let (sender, receiver) = mpsc::sync_channel(1);
        let job = move || {
            self.measure();
            let _ = sender.send(self);
        };
        (Box::new(job), receiver)
    }

    fn measure(&mut self) {
        let mut points = std::mem::take(&mut self.points);
        let has_engine = !points[SOURCE][0].is_empty();
        if let (false, [left, right]) = (has_engine, &mut points[INPUT]) {
            left.chunks_mut(CHUNK)
                .zip(right.chunks_mut(CHUNK))
                .for_each(|(l, r)| _ = bad_samples::input(l, r));
        }
        let sound = std::array::from_fn(|point| {
            points[if has_engine { point } else { INPUT }].each_ref().map(Vec::as_slice)
        });
        let (mut frames, lead_frames) = (0..points[INPUT][0].len(), self.analyser.lead_frames());
        self.analyser.restart(-(lead_frames as i64));
        while !frames.is_empty() {
            if self.analyser.push(sound, &mut frames) && frames.start > lead_frames {
                // The middle of a window lies in the tenth before the one that ends it.
                self.measure_tenth(self.earlier_tenths.saturating_sub(1));
                self.earlier_tenths += 1;
            }
        }
        self.evidence.iter_mut().for_each(|(matcher, _)| matcher.end_moment());
        self.points = points;
    }

    fn measure_tenth(&mut self, number: usize) {
        let (delivered, bin_hz) = (self.analyser.delivered(&self.settings), self.analyser.bin_hz);
        if delivered.is_silent() {
            return;
        }
        let is_opposed = delivered.source.total().width_db() > 0.0;
        if let Some((matcher, inversion)) = &mut self.evidence {
            let (thirds, span_s) =
                (self.analyser.thirds(INPUT), [number, number + 1].map(|it| it as f64 * self.tenth_s));
            matcher.push(self.analyser.bins(INPUT), thirds.channels, span_s);
            if is_opposed {
                inversion.push(self.analyser.bins(SOURCE), bin_hz, delivered.source.energy());
            }
        }
        let lost_energy = lost_energy(self.analyser.bins(SOURCE), bin_hz);
        self.tenths.push(Tenth { number, delivered, is_opposed, lost_energy });
    }
}

fn lost_energy([left, right]: &[Bins; 2], bin_hz: f64) -> f64 {
    let first = (frequency_hz(0.0) / bin_hz) as usize;
    let groups = left.groups(first).zip(right.groups(first));
    let sums = vectorised!(|_| {
        let mut sums = [0.0f32; LANES];
        for (l, r) in groups {
            for (i, sum) in sums.iter_mut().enumerate() {
                let [mid, side] = mid_and_side((l(i), r(i)));
                *sum += if side > 10.0 * mid { mid + side } else { 0.0 };
            }
        }
        sums
    });
    0.25 * f64::from(sums.into_iter().sum::<f32>())
}

/// Plays a passage through an engine, and keeps the sound until it fills a batch.
pub struct Recorder {
    /// At the defaults the engine would change nothing, so there is none.
    engine: Option<Engine>,
    settings: Settings,
    chunk: [Scratch; 2],
    kept: Kept,
    lead_frames: usize,
    batch_tenths: usize,
    tenth_frames: usize,
    earlier_tenths: usize,
    /// So much silence after the passage brings all of it out of the engine and the analyser's window.
    pub tail_frames: usize,
}

struct Kept {
    points: Points,
    /// How much of the engine's latency is still to be dropped.
    early_frames: usize,
}

impl Recorder {
    pub fn new(engine: Option<Engine>, settings: Settings, early_frames: usize, like: &Batch) -> Self {
        let (lead_frames, tenth_frames) = (like.analyser.lead_frames(), like.analyser.tenth_frames);
        let mut points = Points::default();
        let used = &mut points[..if engine.is_some() { 3 } else { 1 }];
        used.as_flattened_mut().fill(vec![0.0; lead_frames]);
        Self {
            engine,
            settings,
            chunk: Default::default(),
            kept: Kept { points, early_frames },
            lead_frames,
            batch_tenths: MOMENT_TENTHS * (BATCH_FRAMES / (MOMENT_TENTHS * tenth_frames)).max(1),
            tenth_frames,
            earlier_tenths: 0,
            tail_frames: early_frames + WINDOW_TENTHS * tenth_frames,
        }
    }

    /// Takes at most a chunk. Returns whether there is enough for a batch.
    pub fn play(&mut self, left: &[f32], right: &[f32]) -> bool {
        if let Some(engine) = &mut self.engine {
            let [l, r] = &mut self.chunk;
            engine.process_probed(l.copy(left), r.copy(right), &mut self.kept);
        } else {
            self.kept.points[INPUT].iter_mut().zip([left, right]).for_each(|(kept, new)| kept.extend(new));
        }
        self.kept.points[INPUT][0].len() >= self.lead_frames + self.batch_tenths * self.tenth_frames
    }

    /// Moves the sound into a batch, but for the next batch's lead-in and what follows that.
    pub fn fill(&mut self, batch: &mut Batch) {
        let batch_frames = self.batch_tenths * self.tenth_frames;
        std::mem::swap(&mut self.kept.points, &mut batch.points);
        for (kept, given) in
            self.kept.points.as_flattened_mut().iter_mut().zip(batch.points.as_flattened_mut())
        {
            kept.clear();
            kept.extend(given.get(batch_frames..).unwrap_or_default());
            given.truncate(self.lead_frames + batch_frames);
        }
        (batch.earlier_tenths, batch.settings) = (self.earlier_tenths, self.settings);
        self.earlier_tenths += self.batch_tenths;
    }
}

impl Probe for Kept {
    fn is_open(&self) -> bool {
        true
    }

    fn push(&mut self, input: [&[f32]; 2], source: [&[f32]; 2], output: [&[f32]; 2]) {
        let early = self.early_frames.min(input[0].len());
        self.early_frames -= early;
        for (kept, new) in
            self.points.as_flattened_mut().iter_mut().zip([input, source, output].as_flattened())
        {
            kept.extend(&new[early..]);
        }
    }

    fn push_silence(&mut self, frames: usize) {
        let silence = [&[0.0; CHUNK][..frames]; 2];
        self.push(silence, silence, silence);
    }
}
