//! Spread and the bands in Linear. They run ahead of the other effects, and hand Width what they add to the side.

use super::side_filter::{Response, SideFilter};
use super::transform::Transform;
use crate::dsp::parts::{DelayLine, Glide, Scratch, Start, Switched, add_scaled, vectorised};
use crate::dsp::width::{Spread, bands};
use crate::dsp::{Mode, Settings};

pub struct Bands {
    /// Is not heard. It keeps this stage running for as long as Width's sound will be let through.
    needed: Glide,
    spread: Switched<Spread>,
    spread_change: DelayLine,
    scratch: Box<Scratch>,
    filter: SideFilter,
    response: Response<5>,
}

impl Bands {
    pub fn new(transform: &Transform) -> Self {
        Self {
            needed: Glide::new(transform.sample_rate_hz),
            spread: Switched::new(transform.sample_rate_hz),
            spread_change: DelayLine::new(transform.latency_frames),
            scratch: Box::default(),
            filter: SideFilter::new(transform),
            response: Response::new(transform),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        let was_asleep = self.needed.rests_at(0.0);
        self.needed
            .set((!settings.bypass && settings.mix_percent > 0.0 && settings.mode.runs(Mode::Width)).into());
        self.spread.set(settings.spread_percent / 100.0, settings);
        if was_asleep {
            self.spread.reset(Start::MidStream);
        }
        self.filter.set(settings);
    }

    pub fn reset(&mut self, start: Start) {
        self.needed.settle();
        self.spread.reset(start);
        self.spread_change.clear();
        self.filter.reset();
    }

    /// Uses up `left` and `right`.
    pub fn process(
        &mut self,
        transform: &mut Transform,
        left: &mut [f32],
        right: &mut [f32],
        change: &mut [f32],
    ) {
        vectorised(
            #[inline(always)]
            |_| {
                self.spread_out(left, right);
                let mut start = 0;
                while start < left.len() {
                    let end = left.len().min(start + self.filter.frames_left());
                    self.filter.exchange([&left[start..end], &right[start..end]], &mut change[start..end]);
                    if self.filter.frames_left() == 0 {
                        self.end_hop(transform);
                    }
                    start = end;
                }
                add_scaled(change, self.spread_change.read(transform.latency_frames, left.len()), 1.0);
            },
        );
    }

    #[inline(always)]
    fn spread_out(&mut self, left: &mut [f32], right: &mut [f32]) {
        if self.needed.rests_at(0.0) {
            left.fill(0.0);
            right.fill(0.0);
        }
        self.needed.next(left.len());
        let added = self.scratch.copy(left);
        if !self.needed.rests_at(0.0) {
            self.spread.process(left, right);
        }
        added.iter_mut().zip(left).for_each(|(before, after)| *before = *after - *before);
        self.spread_change.write(added);
    }

    #[inline(always)]
    fn end_hop(&mut self, transform: &mut Transform) {
        let settings = *self.filter.settings();
        let [low, mid, high] = bands::gains(&settings).map(|gain| gain as f32);
        let mut gains = None;
        if [low, mid, high] != [1.0; 3] {
            self.filter.analyse(transform);
            let controls = [low, mid, high, settings.split_low_hz, settings.split_high_hz];
            let formula = || bands::response(&settings, transform.sample_rate_hz);
            gains = Some(self.response.gains(controls, transform, formula));
        }
        self.filter.move_on(transform, gains);
    }
}
