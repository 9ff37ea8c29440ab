//! Bass Mono and Mono Guard in Linear, as one filter on the side.

use super::guard::Guard;
use super::side_filter::{Frame, Response, SideFilter};
use super::transform::Transform;
use crate::dsp::parts::{DelayLine, Scratch, Start, add_to_side, vectorised};
use crate::dsp::{Settings, bass_mono};

pub struct Safety {
    lines: [DelayLine; 2],
    filter: SideFilter,
    bass_mono: Response<1>,
    /// The mid and the side of the plugin's input, and the mid of what arrives here.
    frames: [Frame; 3],
    guard: Guard,
    is_guarding: bool,
    gains: Box<[f32]>,
    change: Box<Scratch>,
}

impl Safety {
    pub fn new(transform: &Transform) -> Self {
        Self {
            lines: [(); 2].map(|()| DelayLine::new(transform.latency_frames)),
            filter: SideFilter::new(transform),
            bass_mono: Response::new(transform),
            frames: [(); 3].map(|()| Frame::new(transform)),
            guard: Guard::new(transform),
            is_guarding: false,
            gains: vec![1.0; transform.tunings.len()].into(),
            change: Box::default(),
        }
    }

    pub fn set(&mut self, settings: &Settings) {
        self.filter.set(settings);
    }

    pub fn reset(&mut self, start: Start) {
        self.lines.iter_mut().for_each(DelayLine::clear);
        self.filter.reset();
        self.frames.iter_mut().for_each(Frame::clear);
        self.is_guarding &= start == Start::AfterSilence;
    }

    /// None while it is off.
    pub fn guard(&self) -> Option<&Guard> {
        self.is_guarding.then_some(&self.guard)
    }

    /// Delays `left` and `right` by the transform's latency. `input` is what they were before the effects.
    pub fn process(
        &mut self,
        transform: &mut Transform,
        input: [&[f32]; 2],
        left: &mut [f32],
        right: &mut [f32],
    ) {
        vectorised(
            #[inline(always)]
            |_| {
                let mut start = 0;
                while start < left.len() {
                    let room = self.filter.frames_left();
                    let end = left.len().min(start + room);
                    let (input, wide) =
                        (input.map(|input| &input[start..end]), [&left[start..end], &right[start..end]]);
                    self.frames[0].take(input, 1.0, room);
                    self.frames[1].take(input, -1.0, room);
                    self.frames[2].take(wide, 1.0, room);
                    self.filter.exchange(wide, &mut self.change[start..end]);
                    if self.filter.frames_left() == 0 {
                        self.end_hop(transform);
                    }
                    start = end;
                }
                for (line, samples) in self.lines.iter_mut().zip([&mut *left, &mut *right]) {
                    line.write(samples);
                    samples.copy_from_slice(line.read(transform.latency_frames, samples.len()));
                }
                add_to_side(left, right, &self.change.0);
            },
        );
    }

    #[inline(always)]
    fn end_hop(&mut self, transform: &mut Transform) {
        let settings = *self.filter.settings();
        if settings.guard && !self.is_guarding {
            self.guard.reset();
        }
        self.is_guarding = settings.guard;

        if settings.bass_mono {
            let formula = || bass_mono::response(&settings, transform.sample_rate_hz);
            self.gains.copy_from_slice(self.bass_mono.gains(
                [settings.bass_mono_cutoff_hz],
                transform,
                formula,
            ));
        } else {
            self.gains.fill(1.0);
        }
        if settings.bass_mono || settings.guard {
            self.filter.analyse(transform);
        }
        let mut is_filtering = settings.bass_mono;
        if settings.guard {
            self.guard.listen(
                transform,
                &self.frames,
                &self.filter.bins,
                &self.gains,
                settings.guard_floor.into(),
            );
            is_filtering |= self.guard.turn_down(&mut self.gains);
        }
        self.filter.move_on(transform, is_filtering.then_some(&self.gains));
        self.frames.iter_mut().for_each(|frame| frame.move_on(transform.hop_frames));
    }
}
