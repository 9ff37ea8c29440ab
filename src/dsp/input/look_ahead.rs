//! The first half of Linear's latency. It delays the sound, and meanwhile does Mono Repair and works out what Low, Mid
//! and High Width will do to the repaired side. Width gets that through the sidechain, and the same for the mid, from
//! which Spread makes more side.

use num_complex::Complex32;

use super::mono_repair::MonoRepair;
use crate::dsp::effects::width::bands;
use crate::dsp::parts::transform::{self, MID, Response, SIDE, Transform};
use crate::dsp::parts::{Scratch, Sidechain, Stage, Start, add_scaled, add_to_side, map_samples};
use crate::dsp::{Mode, Settings};

/// A part is filtered for so long after it was last wanted, by when whatever used it has faded out.
const HOLD_HOPS: usize = 20;
/// The transform's changes are the bands' to the mid and the side, and from here on Mono Repair's.
const REPAIRS: usize = 2;

pub struct MonoRepairAndLookAhead {
    sample_rate_hz: f64,
    transform: Transform<1, 4>,
    /// Of the mid and the side, here and in the next two.
    bins: [Box<[Complex32]>; 2],
    repair_bins: [Box<[Complex32]>; 2],
    repairs: [Scratch; 2],
    repair: MonoRepair,
    response: Response<5>,
    correction: Box<[f32]>,
    /// Whether Spread wants the mid, and whether Width runs at all. `hops_left` is in the same order.
    is_wanted: [bool; 2],
    hops_left: [usize; 2],
}

impl Stage for MonoRepairAndLookAhead {
    fn new(sample_rate_hz: f64) -> Self {
        let bins = [(); 2].map(|()| transform::bins(sample_rate_hz, true));
        Self {
            sample_rate_hz,
            transform: Transform::new(sample_rate_hz),
            repair_bins: bins.clone(),
            repairs: Default::default(),
            repair: MonoRepair::new(sample_rate_hz),
            response: Response::new(sample_rate_hz),
            correction: vec![1.0; bins[0].len()].into(),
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

    fn reset(&mut self, start: Start) {
        self.transform.reset();
        // Each band keeps the way that it turns over a long pause, as it does over a short one.
        if !matches!(start, Start::AfterSilence) {
            self.repair.reset();
        }
    }

    fn process(&mut self, left: &mut [f32], right: &mut [f32], sidechain: &mut Sidechain) {
        let ([a, b], [c, d]) = (&mut sidechain.band_changes, &mut self.repairs);
        let changes = [a, b, c, d].map(|change| &mut change[..left.len()]);
        self.transform.process([[&mut *left, &mut *right]], changes, |frame| {
            let (settings, [mid, side]) = (frame.settings(), &mut self.bins);
            let gains = bands::gains(&settings).map(|gain| gain as f32);
            let controls = [gains[0], gains[1], gains[2], settings.split_low_hz, settings.split_high_hz];
            let formula = || bands::response(&settings, self.sample_rate_hz);
            if settings.is_timed_by_host() && !self.response.is_for(controls) {
                // The change is overdue, so the frame before gets it too.
                self.correction.copy_from_slice(self.response.last_gains());
                let new = self.response.gains(controls, formula);
                map_samples(&mut self.correction, [new; 2], |old, new, _| 1.0 + new - old);
                if self.hops_left[SIDE] > 0 {
                    frame.in_previous_frame(|frame| {
                        frame.analyse(0, SIDE, side);
                        frame.filter(SIDE, side, &self.correction, 1.0);
                    });
                }
            }

            let filters_side = gains != [1.0; 3] && self.hops_left[SIDE] > 0;
            // For Spread's copy every other frame will do, whose windows still add up evenly.
            let filters_mid = filters_side && self.hops_left[MID] > 0 && frame.is_even_frame();
            let repairs = settings.mono_repair_percent > 0.0 && !settings.lets_stages_sleep();
            if filters_side || repairs {
                frame.analyse(0, SIDE, side);
            }
            if filters_mid || repairs {
                frame.analyse(0, MID, mid);
            }
            if !repairs {
                self.repair.reset();
            } else if self.repair.listen(mid, side, f64::from(settings.mono_repair_percent) / 100.0) {
                self.repair.apply([mid, side], self.repair_bins.each_mut().map(|bins| &mut **bins));
                for part in [MID, SIDE] {
                    frame.add(REPAIRS + part, &mut self.repair_bins[part], 1.0);
                }
            }
            if filters_side {
                frame.filter(SIDE, side, self.response.gains(controls, formula), 1.0);
            }
            if filters_mid {
                frame.filter(MID, mid, self.response.last_gains(), 2.0);
            }
            self.hops_left =
                [MID, SIDE].map(|part| self.hops_left[part].saturating_sub((!self.is_wanted[part]).into()));
        });
        add_to_side(left, right, &*self.repairs[SIDE]);
        [left, right].into_iter().for_each(|channel| add_scaled(channel, &*self.repairs[MID], 1.0));
    }
}
