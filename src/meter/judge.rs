//! Listens for what mono loses, and for why.

use super::Frame;
use super::alignment::{Alignment, Match, Relation};
use super::loss::{AUDIBLE_SHARE, LIMIT_DB, Thirds};
use super::short_time::ShortTime;
use super::spectrum::frequency_hz;
use super::verdict::{Culprit, Verdict};
use crate::dsp::parts::{MovingSum, ms_to_frames};
use crate::dsp::settings::Id;
use crate::{Mode, Settings};

/// A window is three hops, and ten times Align's longest delay.
const HOP_MS: f64 = 100.0;
const WINDOW_HOPS: usize = 3;
/// Three seconds. Finished music often loses more than the limit for a note or two.
const LONG_HOPS: usize = 30;
/// Less sound than this is not judged by [`LIMIT_DB`].
const FEWEST_HOPS: usize = 12;
/// For the display, and for gross cancelling: an octave with this share of the energy that loses so much.
const SHORT_HOPS: usize = 6;
const GROSS_SHARE: f64 = 0.1;
const GROSS_DB: f64 = 14.0;
/// That of noise whose channels correlate by a half. A weaker match may be only a wide mix. This one is named whatever
/// the octaves lose, since a long delay cuts notches too narrow to show in them.
const CLEAR_MATCH: f64 = 0.35;
/// A shorter delay loses under 2 dB at 10 kHz.
const SHORTEST_MS: f64 = 0.02;
/// After one of these has moved, what was heard before says nothing.
const CURES: [Id; 6] = [Id::Polarity, Id::Align, Id::MonoRepair, Id::Guard, Id::Phase, Id::Bypass];

pub struct Judge {
    hop_frames: usize,
    frames_left: usize,
    /// Left and right of the input, and of the output.
    spectra: ShortTime<4>,
    alignment: Alignment,
    /// Of the input and the output.
    short: [MovingSum<Thirds>; 2],
    /// Of the output.
    long: MovingSum<Thirds>,
    settings: Settings,
    /// Hops that still hold sound from before a cure.
    stale_hops: usize,
    warning: Option<Verdict>,
}

impl Judge {
    pub fn new(sample_rate_hz: f64) -> Self {
        let hop_frames = ms_to_frames(HOP_MS, sample_rate_hz).next_multiple_of(2);
        Self {
            hop_frames,
            frames_left: hop_frames,
            spectra: ShortTime::new(WINDOW_HOPS * hop_frames, sample_rate_hz),
            alignment: Alignment::new(WINDOW_HOPS * hop_frames, sample_rate_hz),
            short: [(); 2].map(|()| MovingSum::new(SHORT_HOPS)),
            long: MovingSum::new(LONG_HOPS),
            settings: Settings::default(),
            stale_hops: 0,
            warning: None,
        }
    }

    pub fn follow(&mut self, settings: &Settings) {
        if CURES.iter().any(|&id| settings.number(id) != self.settings.number(id)) {
            self.long.clear();
            (self.stale_hops, self.warning) = (WINDOW_HOPS + 2, None);
        }
        self.settings = *settings;
    }

    pub fn hear(&mut self, mut frames: &[Frame]) {
        while !frames.is_empty() {
            let (now, later) = frames.split_at(self.frames_left.min(frames.len()));
            self.spectra.hear(now.iter().map(|&Frame { input: [a, b], output: [c, d] }| [a, b, c, d]));
            (self.frames_left, frames) = (self.frames_left - now.len(), later);
            if self.frames_left == 0 {
                self.frames_left = self.hop_frames;
                self.end_hop();
            }
        }
    }

    fn end_hop(&mut self) {
        self.spectra.transform();
        let ([left, right, left_out, right_out], bin_hz) = (&self.spectra.bins, self.spectra.bin_hz);
        let [input, output] =
            [(left, right), (left_out, right_out)].map(|(l, r)| Thirds::of_channels(l, r, bin_hz));
        if input.sounding > 0 {
            self.alignment.hear(left, right, 2.0 / LONG_HOPS as f32);
        }
        self.short[0].push(input);
        self.short[1].push(output);
        self.long.push(if self.stale_hops > 0 { Thirds::default() } else { output });
        self.stale_hops = self.stale_hops.saturating_sub(1);
        self.warning = self.find_warning();
    }

    /// The worst octave and its loss, if that is too much.
    fn loss(&self) -> Option<(usize, f64)> {
        let (short, long) = (self.short[1].sum(), self.long.sum());
        let over = |limit_db: f64| move |worst: &(usize, f64)| worst.1 > limit_db;
        let lasting = long.worst_octave(AUDIBLE_SHARE).filter(over(LIMIT_DB));
        let gross = short.worst_octave(GROSS_SHARE).filter(over(GROSS_DB));
        lasting.filter(|_| long.sounding >= FEWEST_HOPS).or(gross.filter(|_| long.sounding >= SHORT_HOPS))
    }

    fn find_warning(&self) -> Option<Verdict> {
        if self.long.sum().sounding < SHORT_HOPS {
            return None;
        }
        let undone = Relation::undone_by(&self.settings);
        let aligned = || self.alignment.thirds_without(undone);
        if let Some(Match { relation: mut found, strength }) = self.alignment.best_match() {
            found.delay_ms = if found.delay_ms.abs() < SHORTEST_MS { 0.0 } else { found.delay_ms };
            let left = found.less(undone);
            let is_late = left.delay_ms.abs() >= SHORTEST_MS;
            let is_cure = || {
                let [before_db, after_db] =
                    [aligned(), self.alignment.thirds_without(found)].map(|it| it.worst_loss_db());
                // An over-widened mix matches best inverted too, but would then lose its centre.
                after_db < before_db && (is_late || after_db < LIMIT_DB)
            };
            if strength > CLEAR_MATCH && (is_late || left.is_inverted) && is_cure() {
                return Some(if is_late { Verdict::Late { found, left } } else { Verdict::Inverted });
            }
        }
        let (octave, loss_db) = self.loss()?;
        // An input near the limit is lost by whatever widens it.
        let is_inputs = aligned().octave(octave).loss_db() > LIMIT_DB.min(loss_db - 1.0);
        let culprit = if is_inputs { Culprit::Input } else { Culprit::Settings };
        Some(Verdict::Loses { loss_db, frequency_hz: frequency_hz(3.0 * octave as f64 + 1.5), culprit })
    }

    /// Of the input and the output, lately.
    pub fn recent(&self) -> [Thirds; 2] {
        self.short.each_ref().map(MovingSum::sum)
    }

    /// Takes the correlation of the whole output.
    pub fn verdict(&self, correlation: Option<f32>) -> Verdict {
        let Settings { mode, mix_percent, widen_feedback_percent, bypass, .. } = self.settings;
        let is_combed = mode.runs(Mode::Widen) && mix_percent * widen_feedback_percent > 0.0 && !bypass;
        self.warning.unwrap_or(match correlation {
            None => Verdict::NoSignal,
            _ if is_combed => Verdict::Coloured,
            Some(0.995..) => Verdict::Mono,
            _ if self.long.sum().sounding < FEWEST_HOPS => Verdict::Listening,
            Some(..0.2) => Verdict::VeryWide,
            Some(_) => Verdict::Safe,
        })
    }
}
