//! The first half of Linear's latency. It delays the sound, and meanwhile works out what Low, Mid and High Width will
//! do to its side. Width gets that through the sidechain, and the same for the mid, from which Spread makes more side.

use num_complex::Complex32;

use crate::dsp::effects::width::bands;
use crate::dsp::parts::transform::{self, MID, Response, SIDE, Transform};
use crate::dsp::parts::{Sidechain, Stage, Start, map_samples};
use crate::dsp::{Mode, Settings};

/// A part is filtered for so long after it was last wanted, by when whatever used it has faded out.
const HOLD_HOPS: usize = 20;

pub struct LookAhead {
    sample_rate_hz: f64,
    transform: Transform<1>,
    response: Response<5>,
    bins: Box<[Complex32]>,
    correction: Box<[f32]>,
    /// Whether Spread wants the mid, and whether Width runs at all. `hops_left` is in the same order.
    is_wanted: [bool; 2],
    hops_left: [usize; 2],
}

impl Stage for LookAhead {
    fn new(sample_rate_hz: f64) -> Self {
        let bins = transform::bins(sample_rate_hz, true);
        Self {
            sample_rate_hz,
            transform: Transform::new(sample_rate_hz),
            response: Response::new(sample_rate_hz),
            correction: vec![1.0; bins.len()].into(),
            bins,
            is_wanted: [false; 2],
            hops_left: [0; 2],
        }
    }

    fn set(&mut self, settings: &Settings) {
        self.transform.set(settings);
        let runs_width =
            settings.mode.runs(Mode::Width) && settings.mix_percent > 0.0 && !settings.lets_stages_sleep();
        self.is_wanted = [settings.spread_percent > 0.0, runs_width];
        self.hops_left =
            [MID, SIDE].map(|part| if self.is_wanted[part] { HOLD_HOPS } else { self.hops_left[part] });
    }

    fn reset(&mut self, _: Start) {
        self.transform.reset();
    }

    fn process(&mut self, left: &mut [f32], right: &mut [f32], sidechain: &mut Sidechain) {
        let changes = sidechain.band_changes.each_mut().map(|change| &mut change[..left.len()]);
        self.transform.process([[left, right]], changes, |frame| {
            let settings = frame.settings();
            let [low, mid, high] = bands::gains(&settings).map(|gain| gain as f32);
            let controls = [low, mid, high, settings.split_low_hz, settings.split_high_hz];
            let formula = || bands::response(&settings, self.sample_rate_hz);
            let mut filter = |frame: &mut Transform<1>, part: usize, gains: &[f32]| {
                if self.hops_left[part] > 0 && self.hops_left[SIDE] > 0 {
                    frame.analyse(0, part, &mut self.bins);
                    frame.filter(part, &mut self.bins, gains, if part == MID { 2.0 } else { 1.0 });
                }
            };
            if settings.is_timed_by_host() && !self.response.is_for(controls) {
                // The change is overdue, so the frame before gets it too.
                self.correction.copy_from_slice(self.response.last_gains());
                map_samples(
                    &mut self.correction,
                    [self.response.gains(controls, formula); 2],
                    |old, new, _| 1.0 + new - old,
                );
                frame.in_previous_frame(|frame| filter(frame, SIDE, &self.correction));
            }
            if [low, mid, high] != [1.0; 3] {
                let gains = self.response.gains(controls, formula);
                filter(frame, SIDE, gains);
                // For Spread's copy every other frame will do, whose windows still add up evenly.
                if frame.is_even_frame() {
                    filter(frame, MID, gains);
                }
            }
            self.hops_left =
                [MID, SIDE].map(|part| self.hops_left[part].saturating_sub((!self.is_wanted[part]).into()));
        });
    }
}
