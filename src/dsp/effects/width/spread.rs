//! Spread: gives a mono source a side, by adding a scrambled copy of the mid to it.
//!
//! ```text
//! side' = side + allpasses(delay(high_pass(mid)))
//! ```
//!
//! The copy's phase turns many times across the spectrum, so neighbouring frequencies lean left and right
//! in turn. The idea is Hans Lauridsen's and Manfred Schroeder's; `docs/tuning/spread.py` fits the constants.

use super::detune::{Detune, LONGEST_MS, REACH_FRAMES};
use crate::dsp::Settings;
use crate::dsp::parts::{
    Biquad, DelayLine, Fade, Filter, Scratch, Stage, StageSettings, Start, Switched, add_scaled, add_to_side,
    map_samples, ms_to_frames,
};

/// Bass stays in the centre from about an octave under this frequency down.
const LOW_CUT_HZ: f64 = 110.0;
/// The delay that turns the copy's phase in the treble. A longer one would be heard as a slap on drums.
const DELAY_MS: f64 = 6.08;
/// The allpasses that turn the copy's phase in the low mids, whose bands are too narrow for the delay alone.
const ALLPASSES_HZ: [[f64; 2]; 4] = [[328.0, 332.0], [336.0, 411.0], [490.0, 616.0], [700.0, 921.0]];
/// The allpasses' damping. With less they would ring.
const ALLPASS_DAMPING: f64 = 0.34;

pub struct Spread {
    feed: Fade,
    low_cut: Filter<1>,
    allpasses: [Filter<2>; ALLPASSES_HZ.len()],
    line: DelayLine,
    delay_frames: usize,
    detune: Switched<Detune>,
    copy: Scratch,
}

impl Spread {
    /// In Linear the bands have been ahead of this stage, and `mid_change` is what they would add to the mid.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], mid_change: Option<&Scratch>) {
        let copy = &mut self.copy[..left.len()];
        map_samples(copy, [left, right], |_, l, r| 0.5 * (l + r));
        if let Some(change) = mid_change {
            add_scaled(copy, &change.0, 1.0);
        }
        self.feed.apply(copy);
        self.low_cut.process(copy);
        for allpass in &mut self.allpasses {
            allpass.process(copy);
        }
        self.line.write(copy);

        let delayed = self.line.read(self.delay_frames, left.len());
        if self.detune.is_running() {
            self.detune.run_in_place_of(delayed, copy, |detune, copy| detune.process(copy, &self.line));
            add_to_side(left, right, copy);
        } else {
            add_to_side(left, right, delayed);
        }
    }
}

impl Stage for Spread {
    fn new(sample_rate_hz: f64) -> Self {
        let delay_frames = ms_to_frames(DELAY_MS, sample_rate_hz);
        let allpass = |hz| Biquad::new(hz, ALLPASS_DAMPING, [1.0, -1.0, 1.0], sample_rate_hz);
        Self {
            feed: Fade::feed(sample_rate_hz),
            low_cut: Filter::new([Biquad::high_pass(LOW_CUT_HZ, sample_rate_hz)]),
            allpasses: ALLPASSES_HZ.map(|pair| Filter::new(pair.map(allpass))),
            line: DelayLine::new(ms_to_frames(LONGEST_MS, sample_rate_hz) + 2 * REACH_FRAMES),
            delay_frames,
            detune: Switched::new(sample_rate_hz),
            copy: Scratch::default(),
        }
    }

    fn amount(settings: &Settings) -> f32 {
        settings.spread_percent / 100.0
    }

    fn set(&mut self, settings: &StageSettings) {
        self.detune.set(settings);
    }

    fn tick(&mut self) {
        self.detune.tick();
    }

    fn reset(&mut self, start: Start) {
        self.detune.reset(start);
        self.feed.reset(start);
        self.low_cut.reset();
        self.allpasses.iter_mut().for_each(Filter::reset);
        self.line.clear();
    }
}
