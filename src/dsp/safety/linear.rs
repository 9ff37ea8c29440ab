//! Bass Mono and Mono Guard in Linear, as one filter on the side. This is the second half of the latency.

use num_complex::Complex32;

use super::band_guard::BandGuard;
use super::bass_mono;
use crate::dsp::Settings;
use crate::dsp::parts::transform::{self, Response, SIDE, Transform};
use crate::dsp::parts::{Gains, Scratch, Sidechain, Stage, Start, add_to_side};

/// The transform's two sounds: the plugin's input, and what the effects have made of it.
pub const INPUT: usize = 0;
pub const WIDE: usize = 1;

pub struct BassMonoAndGuard {
    sample_rate_hz: f64,
    transform: Transform<2, 1>,
    bass_mono: Response<1>,
    guard: BandGuard,
    is_guarding: bool,
    side: Box<[Complex32]>,
    gains: Box<[f32]>,
    change: Scratch,
}

impl Stage for BassMonoAndGuard {
    fn new(sample_rate_hz: f64) -> Self {
        let side = transform::bins(sample_rate_hz, true);
        Self {
            sample_rate_hz,
            transform: Transform::new(sample_rate_hz),
            bass_mono: Response::new(sample_rate_hz),
            guard: BandGuard::new(sample_rate_hz),
            is_guarding: false,
            gains: vec![1.0; side.len()].into(),
            side,
            change: Scratch::default(),
        }
    }

    fn set(&mut self, settings: &Settings) {
        self.transform.set(settings);
    }

    fn reset(&mut self, start: Start) {
        self.transform.reset();
        self.is_guarding &= start == Start::AfterSilence;
    }

    fn process(&mut self, left: &mut [f32], right: &mut [f32], sidechain: &mut Sidechain) {
        let input = sidechain.input.each_mut().map(|channel| &mut channel[..left.len()]);
        let changes = [&mut self.change[..left.len()]];
        self.transform.process([input, [&mut *left, &mut *right]], changes, |frame| {
            let settings = frame.settings();
            if settings.guard && !self.is_guarding {
                self.guard.reset();
            }
            self.is_guarding = settings.guard;
            if !settings.bass_mono && !settings.guard {
                return;
            }
            if settings.bass_mono {
                let formula = || bass_mono::response(&settings, self.sample_rate_hz);
                self.gains.copy_from_slice(self.bass_mono.gains([settings.bass_mono_cutoff_hz], formula));
            } else {
                self.gains.fill(1.0);
            }
            frame.analyse(WIDE, SIDE, &mut self.side);
            if settings.guard && !settings.lets_stages_sleep() {
                let is_width_late = frame.recent_settings().iter().all(Settings::widens_late);
                let late_gain = if is_width_late { settings.width_percent / 100.0 } else { 1.0 };
                self.guard.listen(frame, &self.side, &self.gains, late_gain, settings.guard_floor.into());
            }
            if (settings.guard && self.guard.turn_down(&mut self.gains)) || settings.bass_mono {
                frame.filter(0, &mut self.side, &self.gains, 1.0);
            }
        });
        add_to_side(left, right, &*self.change);
    }

    fn report(&self, gains: &mut Gains) {
        if self.is_guarding {
            (gains.guard, gains.guard_by_band) = (self.guard.side_gain(), self.guard.gains());
        }
    }
}
