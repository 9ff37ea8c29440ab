//! The signal path in Linear, top to bottom. It has two filters without phase shift, and each delays the
//! sound by half of the latency. So there are three times, and the settings travel along with their audio:
//!
//! ```text
//! now:         Polarity -> Spread -> bands
//! half-way:    the rest of the effects -> Mix -> Bass Mono and Mono Guard
//! at the end:  Auto Gain and all after it -> Bypass
//! ```

mod bands;
mod flanks;
mod guard;
mod later;
mod real_fft;
mod safety;
mod side_filter;
mod transform;

use super::effects::Effects;
use super::ending::Ending;
use super::parts::{CHUNK, DelayLine, Glide, Scratch, Stage, Start, Switch, Switched, vectorised};
use super::polarity::Inverter;
use super::{Gains, Phase, Probe, Settings};
use bands::Bands;
pub use guard::BANDS;
#[cfg(feature = "plugin")]
pub use guard::gain_at as guard_gain_at;
use later::Later;
use safety::Safety;
use transform::Transform;

impl Phase {
    pub(crate) fn latency_frames(self, sample_rate_hz: f64) -> usize {
        if self == Self::Linear { 2 * transform::latency_frames(sample_rate_hz) } else { 0 }
    }
}

pub struct Linear {
    transform: Transform,
    /// For Bypass.
    untouched: [DelayLine; 2],
    polarity: Inverter,
    input: [DelayLine; 2],
    bands: Bands,
    side_change: Box<Scratch>,
    half_way: Later,
    /// Is not heard. It keeps the effects running for as long as `active` will let their sound through.
    effects_needed: Glide,
    /// Its amount is Mix.
    effects: Switched<Effects>,
    safety: Safety,
    wet: Box<[Scratch; 2]>,
    at_the_end: Later,
    /// Off is Bypass.
    active: Switch,
}

impl Linear {
    pub fn new(sample_rate_hz: f64) -> Self {
        let transform = Transform::new(sample_rate_hz);
        let half_frames = transform.latency_frames;
        Self {
            untouched: [(); 2].map(|()| DelayLine::new(2 * half_frames)),
            polarity: Inverter::new(sample_rate_hz),
            input: [(); 2].map(|()| DelayLine::new(2 * half_frames)),
            bands: Bands::new(&transform),
            side_change: Box::default(),
            half_way: Later::new(half_frames),
            effects_needed: Glide::new(sample_rate_hz),
            effects: Switched::new(sample_rate_hz),
            safety: Safety::new(&transform),
            wet: Box::default(),
            at_the_end: Later::new(half_frames),
            active: Switch::new(sample_rate_hz),
            transform,
        }
    }

    pub fn process(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        ending: &mut Ending,
        probe: &mut impl Probe,
    ) {
        let mut start = 0;
        while start < left.len() {
            if let Some(settings) = self.half_way.take_due() {
                self.set_half_way(&settings);
                self.at_the_end.send(&settings);
            }
            if let Some(settings) = self.at_the_end.take_due() {
                self.set_at_the_end(&settings, ending);
            }
            let frames = self.half_way.frames_to_next().min(self.at_the_end.frames_to_next());
            let end = start + frames.min(left.len() - start);
            vectorised(
                #[inline(always)]
                |_| self.process_piece(&mut left[start..end], &mut right[start..end], ending, probe),
            );
            self.half_way.pass(end - start);
            self.at_the_end.pass(end - start);
            start = end;
        }
    }

    #[inline(always)]
    fn process_piece(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        ending: &mut Ending,
        probe: &mut impl Probe,
    ) {
        let (frames, half_frames) = (left.len(), self.transform.latency_frames);
        self.untouched[0].write(left);
        self.untouched[1].write(right);
        self.polarity.process(left, right);
        self.input[0].write(left);
        self.input[1].write(right);
        let side_change = &mut self.side_change[..frames];
        self.bands.process(&mut self.transform, left, right, side_change);

        let mut input = self.input.each_ref().map(|line| line.read(half_frames, frames));
        let [wet_left, wet_right] = &mut *self.wet;
        let (wet_left, wet_right) = (wet_left.copy(input[0]), wet_right.copy(input[1]));
        if self.effects_needed.rests_at(0.0) {
            input = [&[0.0; CHUNK][..frames]; 2];
            wet_left.fill(0.0);
            wet_right.fill(0.0);
        } else {
            self.effects_needed.next(frames);
            if let Some(width) = self.effects.awake().and_then(Effects::width) {
                width.add_to_next_side(side_change);
            }
            self.effects.process_inline(wet_left, wet_right);
        }
        self.safety.process(&mut self.transform, input, wet_left, wet_right);

        self.copy_untouched(left, right);
        if self.active.is_off() {
            probe.input(left, right);
            return probe.output(left, right);
        }
        self.active.run(
            left,
            right,
            #[inline(always)]
            |left, right| {
                let input = self.input.each_ref().map(|line| line.read(2 * half_frames, frames));
                probe.input(input[0], input[1]);
                ending.listen_to_input(input[0], input[1]);
                left.copy_from_slice(&self.wet[0][..frames]);
                right.copy_from_slice(&self.wet[1][..frames]);
                ending.process(left, right, probe);
            },
        );
    }

    /// Of the frames that were last processed, as Bypass gives them.
    #[inline(always)]
    pub fn copy_untouched(&self, left: &mut [f32], right: &mut [f32]) {
        for (line, samples) in self.untouched.iter().zip([left, right]) {
            samples.copy_from_slice(line.read(2 * self.transform.latency_frames, samples.len()));
        }
    }

    pub fn tick(&mut self, ending: &mut Ending, probe: &mut impl Probe) {
        if !self.effects_needed.rests_at(0.0) {
            self.effects.tick();
        }
        if self.active.is_off() {
            return probe.gains(|| Gains::UNITY);
        }
        let auto_gain = ending.tick();
        probe.gains(|| match self.safety.guard() {
            Some(guard) => Gains { guard: guard.side_gain(), guard_by_band: guard.gains(), auto_gain },
            None => Gains::flat(1.0, auto_gain),
        });
    }

    pub fn set(&mut self, settings: &Settings) {
        self.polarity.set(settings);
        self.bands.set(settings);
        self.half_way.send(settings);
    }

    fn set_half_way(&mut self, settings: &Settings) {
        let was_bypassed = self.effects_needed.rests_at(0.0);
        self.effects_needed.set((!settings.bypass).into());
        let without_bands = Settings {
            spread_percent: 0.0,
            width_low_percent: 100.0,
            width_mid_percent: 100.0,
            width_high_percent: 100.0,
            ..*settings
        };
        self.effects.set(settings.mix_percent / 100.0, &without_bands);
        self.safety.set(settings);
        if was_bypassed && !settings.bypass {
            self.effects.reset(Start::MidStream);
        }
    }

    fn set_at_the_end(&mut self, settings: &Settings, ending: &mut Ending) {
        let was_bypassed = self.active.is_off();
        self.active.amount.set((!settings.bypass).into());
        ending.set(settings);
        if was_bypassed {
            ending.reset(Start::MidStream);
        }
    }

    /// Lands on these settings.
    pub fn reset(&mut self, settings: &Settings, start: Start, ending: &mut Ending) {
        self.polarity.set(settings);
        self.bands.set(settings);
        self.set_half_way(settings);
        self.set_at_the_end(settings, ending);
        self.untouched.iter_mut().chain(&mut self.input).for_each(DelayLine::clear);
        self.polarity.reset(start);
        self.bands.reset(start);
        self.half_way.clear();
        self.effects_needed.settle();
        self.effects.reset(start);
        self.safety.reset(start);
        self.at_the_end.clear();
        self.active.amount.settle();
        ending.reset(start);
    }
}
