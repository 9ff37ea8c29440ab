//! The width at each frequency: the side's gain over the mid's, measured by sending an impulse through an engine
//! of its own. What listens, reverberates or turns the image is left out, since it has no such gain.

use std::sync::Arc;

use realfft::{RealFftPlanner, RealToComplex};

use super::spectrum::SLICES_PER_BAND;
use crate::analysis::bands::{THIRDS, frequency_hz};
use crate::dsp::settings::Tag;
use crate::{Engine, Mode, Settings};

pub const POINTS: usize = THIRDS * SLICES_PER_BAND + 1;
/// The curve is measured at no higher sample rate than this, above which the filters hardly differ and cost more.
const HIGHEST_RATE_HZ: f64 = 96_000.0;
/// The length of the measured response. It holds Widen's longest delay, and a filter's ringing before and after.
const LENGTH_S: f64 = 0.16;
const LEAD_S: f64 = 0.025;

pub struct WidthCurve {
    sample_rate_hz: f64,
    engine: Option<Engine>,
    fft: Arc<dyn RealToComplex<f32>>,
    measured: Option<Settings>,
    /// The width at each point, where 1 is 100 %.
    widths: [f32; POINTS],
}

impl WidthCurve {
    pub fn new(sample_rate_hz: f64) -> Self {
        let sample_rate_hz = sample_rate_hz.min(HIGHEST_RATE_HZ);
        let fft = RealFftPlanner::new()
            .plan_fft_forward(((LENGTH_S * sample_rate_hz) as usize).next_power_of_two());
        Self {
            sample_rate_hz,
            engine: Engine::new(sample_rate_hz).ok(),
            fft,
            measured: None,
            widths: [1.0; POINTS],
        }
    }

    /// The widths at these settings, at even steps along the spectrum's axis. They are those of the part of a sound that
    /// gets `part_percent`, which is Attack Width or Sustain Width.
    pub fn at(&mut self, settings: &Settings, part_percent: f32) -> &[f32; POINTS] {
        let mut plain = settings.without(Tag::NotInWidthCurve);
        if plain.measured_room && plain.runs(Mode::Headphones) {
            // A chain without its last step is the only way to run none or some of the others.
            let [chain_width, chain_widen] = [Mode::Width, Mode::Widen].map(|effect| plain.runs(effect));
            plain =
                Settings { mode: Mode::Chain, chain_width, chain_widen, chain_headphones: false, ..plain };
        }
        let plain =
            Settings { attack_width_percent: part_percent, sustain_width_percent: part_percent, ..plain };
        if self.measured.replace(plain) != Some(plain) {
            self.measure(&plain);
        }
        &self.widths
    }

    fn measure(&mut self, settings: &Settings) {
        let Some(engine) = &mut self.engine else { return };
        engine.set(settings);
        engine.reset();
        let (latency, length) = (engine.latency_frames(), self.fft.len());
        let (mut left, mut right) = (vec![0.0; latency + length], vec![0.0; latency + length]);
        left[(LEAD_S * self.sample_rate_hz) as usize] = 1.0;
        engine.process(&mut left, &mut right);
        let [mid, side] = [1.0, -1.0].map(|sign| {
            let mut samples: Vec<f32> =
                left.iter().zip(&right).skip(latency).map(|(l, r)| l + sign * r).collect();
            let mut bins = self.fft.make_output_vec();
            self.fft.process(&mut samples, &mut bins).expect("the plan made these");
            bins
        });

        let bin_at =
            |point: f64| frequency_hz(point / SLICES_PER_BAND as f64) * length as f64 / self.sample_rate_hz;
        for (point, width) in self.widths.iter_mut().enumerate() {
            // Each point averages the bins under a triangle that reaches to the next point, or to the next bin if
            // that is further.
            let centre = bin_at(point as f64).min((mid.len() - 1) as f64);
            let mut reach = (bin_at(point as f64 + 1.0) - bin_at(point as f64)).max(1.0);
            if settings.runs(Mode::Widen) {
                // Widen's comb is smoothed over twice the ear's bandwidth, by Glasberg and Moore's formula.
                reach = 2.0 * (24.7 * length as f64 / self.sample_rate_hz + 0.108 * centre);
            }
            let near = (centre - reach).ceil() as usize..=((centre + reach) as usize).min(mid.len() - 1);
            let [mid, side] = [&mid, &side].map(|bins| {
                near.clone()
                    .map(|k| (1.0 - (k as f64 - centre).abs() / reach) as f32 * bins[k].norm_sqr())
                    .sum::<f32>()
            });
            *width = (side / mid.max(1e-12)).sqrt();
        }
    }
}
