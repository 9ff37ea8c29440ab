//! Takes what a reader plays, hands it on as left and right, and keeps the notes on what was wrong with it.

use std::ops::Range;

use anyhow::{Result, ensure};

use super::Format;
use crate::analysis::clock;
use crate::command::signals;
use crate::dsp::input::bad_samples::LOUDEST_INPUT;
use crate::dsp::parts::vectorised;

/// Timestamps that jump by more than this in all are taken for damage. So much silence would take long to play.
const MOST_SILENCE_S: u64 = 3600;
/// A note lists only so many gaps.
const MOST_GAPS: usize = 5;
const SILENT_BLOCK_FRAMES: u64 = 4096;

pub struct Block<'a> {
    pub left: &'a mut [f32],
    pub right: &'a mut [f32],
    pub(super) interleaved: &'a [f64],
    pub(super) pair: [usize; 2],
}

impl Block<'_> {
    /// The frames as the file has them. Ask only if its samples are finer than `f32`.
    pub fn exact(&self) -> impl Iterator<Item = [f64; 2]> {
        let channels = self.interleaved.len() / self.left.len();
        self.interleaved.chunks_exact(channels).map(|frame| self.pair.map(|channel| frame[channel]))
    }
}

/// Copies a pair of so many channels. With constants for those, the loop is vectorised.
#[inline(always)]
fn pick([left, right]: &mut [Vec<f32>; 2], interleaved: &[f64], count: usize, pair: [usize; 2]) {
    for ((l, r), frame) in left.iter_mut().zip(right).zip(interleaved.chunks_exact(count)) {
        (*l, *r) = (frame[pair[0]] as f32, frame[pair[1]] as f32);
    }
}

/// What one play of a file has found.
#[derive(Default, PartialEq)]
pub struct Heard {
    pub frames: u64,
    pub peak: f32,
    checksum: u32,
    /// Sentences on what was wrong with the file, and on what was left out of it.
    pub notes: Vec<String>,
}

pub struct Timeline<'a> {
    format: Format,
    pair: [usize; 2],
    take: &'a mut dyn FnMut(Block) -> Result<()>,
    channels: [Vec<f32>; 2],
    heard: Heard,
    /// The first gaps, in frames.
    gaps: Vec<Range<u64>>,
    /// How many gaps there are in all, and how many frames they have.
    gap_count: usize,
    gap_frames: u64,
    bad_samples: usize,
}

impl<'a> Timeline<'a> {
    pub fn new(format: Format, pair: [usize; 2], take: &'a mut dyn FnMut(Block) -> Result<()>) -> Self {
        let (channels, heard, gaps) = Default::default();
        Self { format, pair, take, channels, heard, gaps, gap_count: 0, gap_frames: 0, bad_samples: 0 }
    }

    pub fn frames(&self) -> u64 {
        self.heard.frames
    }

    pub fn time(&self, frames: u64) -> String {
        clock(frames as f64 / f64::from(self.format.sample_rate_hz))
    }

    pub fn push(&mut self, interleaved: &[f64]) -> Result<()> {
        signals::ensure_none()?;
        let Self { format: Format { channels: count, .. }, pair, .. } = *self;
        self.channels.iter_mut().for_each(|samples| samples.resize(interleaved.len() / count, 0.0));
        vectorised!(|_| match (count, pair) {
            (2, [0, 1]) => pick(&mut self.channels, interleaved, 2, [0, 1]),
            _ => pick(&mut self.channels, interleaved, count, pair),
        });
        for samples in &self.channels {
            let (most, sum) = vectorised!(|_| {
                // Without its sign, a float's bits rise with its size, and are highest for a NaN.
                samples.iter().fold((0, 0u32), |(most, sum), sample| {
                    ((sample.abs().to_bits() as i32).max(most), sum.wrapping_add(sample.to_bits()))
                })
            });
            let mut peak = f32::from_bits(most as u32);
            if peak > LOUDEST_INPUT || peak.is_nan() {
                let good = || samples.iter().map(|sample| sample.abs()).filter(|&size| size <= LOUDEST_INPUT);
                self.bad_samples += samples.len() - good().count();
                peak = good().fold(0.0, f32::max);
            }
            self.heard.peak = self.heard.peak.max(peak);
            self.heard.checksum = self.heard.checksum.rotate_left(1) ^ sum;
        }
        let [left, right] = &mut self.channels;
        self.heard.frames += left.len() as u64;
        if left.is_empty() {
            Ok(())
        } else {
            (self.take)(Block { left, right, interleaved, pair: self.pair })
        }
    }

    /// Plays silence in place of so many frames that are missing or damaged.
    pub fn fill_gap(&mut self, frames: u64) -> Result<()> {
        self.note_gap(self.frames(), frames)?;
        (0..frames).step_by(SILENT_BLOCK_FRAMES as usize).try_for_each(|done| {
            self.push(&vec![0.0; (frames - done).min(SILENT_BLOCK_FRAMES) as usize * self.format.channels])
        })
    }

    /// Notes a gap that the reader fills by itself.
    pub fn note_gap(&mut self, start: u64, frames: u64) -> Result<()> {
        let rate = u64::from(self.format.sample_rate_hz);
        self.gap_frames = self.gap_frames.saturating_add(frames);
        self.ensure_short_silence(self.gap_frames)?;
        let has_room = self.gaps.len() < MOST_GAPS;
        match self.gaps.last_mut() {
            _ if frames == 0 => {}
            // Two tracks have the same gap, and damaged packets come in runs.
            Some(last) if start <= last.end + rate / 10 => last.end = last.end.max(start + frames),
            _ => {
                self.gaps.extend(has_room.then_some(start..start + frames));
                self.gap_count += 1;
            }
        }
        Ok(())
    }

    pub fn has_gaps(&self) -> bool {
        self.gap_count > 0
    }

    pub fn ensure_short_silence(&self, frames: u64) -> Result<()> {
        let most_frames = MOST_SILENCE_S * u64::from(self.format.sample_rate_hz);
        ensure!(frames <= most_frames, "it is damaged: its gaps come to over an hour");
        Ok(())
    }

    /// Refuses a file whose next part has another rate or other channels than its first.
    pub fn ensure_format(&self, sample_rate_hz: u32, channels: usize) -> Result<()> {
        let name = |(rate, channels)| match channels {
            1 => format!("mono at {rate} Hz"),
            2 => format!("stereo at {rate} Hz"),
            _ => format!("{channels} channels at {rate} Hz"),
        };
        let (first, next) = ((self.format.sample_rate_hz, self.format.channels), (sample_rate_hz, channels));
        let time = || self.time(self.frames());
        ensure!(
            first == next,
            "it changes from {} to {} at {}. Split it there",
            name(first),
            name(next),
            time()
        );
        Ok(())
    }

    pub fn note(&mut self, sentence: String) {
        self.heard.notes.push(sentence);
    }

    /// Notes that the sound has ended early, with the length that the file gives, if it gives one.
    pub fn note_cut(&mut self, promised_frames: Option<u64>) {
        let now = self.time(self.frames());
        let whole = promised_frames.map(|frames| self.time(frames)).filter(|whole| *whole != now);
        let whole = whole.map_or(String::new(), |whole| format!(" of {whole}"));
        self.heard.notes.insert(0, format!("The file is cut short: it ends at {now}{whole}."));
    }

    pub fn finish(mut self) -> Result<Heard> {
        ensure!(self.frames() > 0, "it has a header, but no sound");
        ensure!(self.heard.peak > 0.0 || !self.has_gaps(), "it is damaged: none of its sound can be decoded");
        ensure!(
            self.bad_samples as u64 <= self.frames(),
            "most of its samples are no numbers, or lie over +120 dBFS"
        );
        if self.has_gaps() {
            let gap = |gap: &Range<u64>| {
                let seconds = (gap.end - gap.start) as f64 / f64::from(self.format.sample_rate_hz);
                format!("{:.2} s at {}", seconds.max(0.01), self.time(gap.start))
            };
            let more = Some(self.gap_count - self.gaps.len()).filter(|&count| count > 0);
            let gaps = self.gaps.iter().map(gap).chain(more.map(|count| format!("and {count} more")));
            let gaps = gaps.collect::<Vec<_>>().join(", ");
            self.note(format!("The file has a gap or is damaged: silence stands in for {gaps}."));
        }
        if let count @ 1.. = self.bad_samples {
            self.note(format!(
                "Samples that are no numbers or lie over +120 dBFS count as silence: it has {count}."
            ));
        }
        if let (count @ 3.., [left, right]) = (self.format.channels, self.pair) {
            self.note(format!("Only channels {} and {} of its {count} were read.", left + 1, right + 1));
        }
        Ok(self.heard)
    }
}
