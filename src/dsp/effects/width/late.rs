//! Width's gain once more, after Linear's latency. A host that moves its lanes by the latency sends a change when the
//! sound that it belongs to is already past the effects. So while nothing between there and here minds the order,
//! Width leaves its gain to this stage.
//!
//! When that begins or ends, Width's own gain glides between 1 and the width w. The share that it has handed over, h,
//! follows the audio here, where the rest of the gain is applied:
//!
//! ```text
//! gain = (w + ε·(1 - h)) / (h + (w + ε)·(1 - h))
//! ```

use crate::dsp::Settings;
use crate::dsp::parts::transform::latency_frames;
use crate::dsp::parts::{
    DelayLine, Glide, Scratch, Sidechain, Stage, Start, map_frames_with, map_samples, with_side_gain,
};

/// ε, without which the gain would jump at a width of 0. More would let more side through for those moments.
const EASE: f32 = 0.2;

pub struct LateWidth {
    width: Glide,
    handed_over: Glide,
    line: DelayLine,
    delay_frames: usize,
    gains: Scratch,
}

impl Stage for LateWidth {
    fn new(sample_rate_hz: f64) -> Self {
        let ([width, handed_over], delay_frames) =
            ([(); 2].map(|()| Glide::new(sample_rate_hz)), latency_frames(sample_rate_hz));
        Self {
            width,
            handed_over,
            line: DelayLine::new(delay_frames),
            delay_frames,
            gains: Scratch::default(),
        }
    }

    fn set(&mut self, settings: &Settings) {
        self.width.set(settings.width_percent / 100.0);
        self.handed_over.set(settings.widens_late().into());
    }

    fn reset(&mut self, _: Start) {
        self.width.settle();
        self.handed_over.settle();
        self.line.fill(self.handed_over.target());
    }

    fn process(&mut self, left: &mut [f32], right: &mut [f32], _: &mut Sidechain) {
        let frames = left.len();
        self.line.write(self.handed_over.next(frames));
        let (shares, is_unity) = (self.line.read(self.delay_frames, frames), self.width.rests_at(1.0));
        let widths = self.width.next(frames);
        if !is_unity && shares.iter().fold(false, |any, &share| any | (share != 0.0)) {
            let gain = |_, w: f32, h: f32| (w + EASE * (1.0 - h)) / (h + (w + EASE) * (1.0 - h));
            map_samples(&mut *self.gains, [widths, shares], gain);
            map_frames_with(left, right, &*self.gains, with_side_gain);
        }
    }
}
