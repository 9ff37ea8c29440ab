//! Headphone EQ: corrects the listener's own pair, by a profile.
//!
//! A new profile, or the switch, hands the input over from one bank of filters to another:
//!
//! ```text
//! output = old((1 - fade)·input) + new(fade·input)
//! ```
//!
//! So the new filters never meet an edge, and the old ones ring out. Off is a bank without filters.

mod graphic;
mod profile;
mod reader;

pub use profile::EqProfile;
use profile::{Channel, MOST_FILTERS};
pub use reader::EqError;

use crate::dsp::Mode;
use crate::dsp::parts::{
    Biquad, Fade, Filter, Stage, StageSettings, Start, add_scaled, copy_of, db_to_gain, vectorised,
};

/// A channel has at most the filters that a file may list, and those that are fitted to a GraphicEQ.
const MOST_SECTIONS: usize = MOST_FILTERS + graphic::SECTIONS;
/// The input goes over to a new bank of filters in this time. Shorter would click.
const HANDOVER_MS: f64 = 25.0;
/// What the old filters still ring with then fades over this time. A further change waits for that.
const RING_OUT_MS: f64 = 25.0;

const FLAT: Biquad = Biquad { tuning: 1.0, damping: 2.0, low: 1.0, band: 1.0, high: 1.0 };

struct Bank {
    gains: [f32; 2],
    /// Each channel's filters in pairs, with room for the most that a profile has.
    filters: [Vec<Filter<2>>; 2],
}

impl Bank {
    fn new() -> Self {
        Self { gains: [1.0; 2], filters: [(); 2].map(|()| Vec::with_capacity(MOST_SECTIONS.div_ceil(2))) }
    }

    fn load(&mut self, channels: &[Channel], sample_rate_hz: f64) {
        self.gains = [1.0; 2];
        self.filters.iter_mut().for_each(Vec::clear);
        for (i, channel) in channels.iter().enumerate() {
            self.gains[i] = db_to_gain(channel.level_db(sample_rate_hz)) as f32;
            let mut biquads = channel.sections.iter().filter_map(|section| section.biquad(sample_rate_hz));
            while let Some(first) = biquads.next() {
                self.filters[i].push(Filter::new([first, biquads.next().unwrap_or(FLAT)]));
            }
        }
    }

    fn process(&mut self, channel: usize, samples: &mut [f32]) {
        self.filters[channel].iter_mut().for_each(|filter| filter.process(samples));
        let gain = self.gains[channel];
        vectorised!(|_| samples.iter_mut().for_each(|sample| *sample *= gain));
    }
}

pub struct HeadphoneEq {
    sample_rate_hz: f64,
    /// The newest profile, with room for the most filters that any has, so that taking another allocates nothing.
    channels: [Channel; 2],
    /// Counts the profiles, and is 0 before the first.
    revision: u64,
    is_on: bool,
    /// The revision of the profile that is in `new`, or 0 for none.
    sounding: u64,
    new: Bank,
    old: Bank,
    handover: Fade,
    ring_out: Fade,
}

impl HeadphoneEq {
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        if !self.ring_out.is_done() {
            let frames = self.handover.frames_left().min(left.len());
            self.change_over(&mut left[..frames], &mut right[..frames]);
            self.change_over(&mut left[frames..], &mut right[frames..]);
        } else if self.sounding != 0 {
            self.new.process(0, left);
            self.new.process(1, right);
        }
    }

    pub fn set_profile(&mut self, profile: &EqProfile) {
        if self.channels != profile.channels {
            for (kept, new) in self.channels.iter_mut().zip(&profile.channels) {
                (kept.preamp_db, kept.trims_db) = (new.preamp_db, new.trims_db);
                kept.sections.clone_from(&new.sections);
            }
            self.revision += 1;
            self.tick();
        }
    }

    fn wanted(&self) -> u64 {
        if self.is_on { self.revision } else { 0 }
    }

    fn load(&mut self) {
        self.sounding = self.wanted();
        self.new.load(if self.sounding == 0 { &[] } else { &self.channels }, self.sample_rate_hz);
    }

    /// Plays both banks during a change. The frames must go no further than the end of the handover, if that is still
    /// going on.
    fn change_over(&mut self, left: &mut [f32], right: &mut [f32]) {
        let (frames, is_ringing_out) = (left.len(), self.handover.is_done());
        for (channel, samples) in [left, right].into_iter().enumerate() {
            let rest = &mut copy_of(samples)[..frames];
            { self.handover }.apply(samples);
            add_scaled(rest, samples, -1.0);
            self.new.process(channel, samples);
            self.old.process(channel, rest);
            for ((sample, rest), gone) in samples.iter_mut().zip(rest).zip({ self.ring_out }.next(frames)) {
                *sample += *rest * if is_ringing_out { 1.0 - gone } else { 1.0 };
            }
        }
        let _ = if is_ringing_out { &mut self.ring_out } else { &mut self.handover }.next(frames);
    }
}

impl Stage for HeadphoneEq {
    fn new(sample_rate_hz: f64) -> Self {
        let [handover, ring_out] = [HANDOVER_MS, RING_OUT_MS].map(|ms| Fade::new(ms, sample_rate_hz));
        let (new, old) = (Bank::new(), Bank::new());
        Self {
            sample_rate_hz,
            channels: [(); 2]
                .map(|()| Channel { sections: Vec::with_capacity(MOST_SECTIONS), ..Channel::default() }),
            revision: 0,
            is_on: false,
            sounding: 0,
            new,
            old,
            handover,
            ring_out,
        }
    }

    fn set(&mut self, settings: &StageSettings) {
        self.is_on = settings.headphone_eq && settings.runs(Mode::Headphones);
        self.tick();
    }

    fn reset(&mut self, start: Start) {
        if self.sounding != self.wanted() {
            self.load();
        }
        self.new.filters.iter_mut().flatten().for_each(Filter::reset);
        // After Bypass the input opens gently, since a sharp filter would ring for longer than that fades.
        self.old.load(&[], self.sample_rate_hz);
        let start = if self.sounding == 0 { Start::Fresh } else { start };
        self.handover.reset(start);
        self.ring_out.reset(start);
    }

    fn tick(&mut self) {
        if self.sounding != self.wanted() && self.ring_out.is_done() {
            std::mem::swap(&mut self.new, &mut self.old);
            self.load();
            self.handover.reset(Start::MidStream);
            self.ring_out.reset(Start::MidStream);
        }
    }

    /// The EQ is idle once it is off and has rung out. A new profile does not change that.
    #[inline]
    fn is_idle(&self) -> bool {
        !self.is_on && self.sounding == 0 && self.ring_out.is_done()
    }
}
