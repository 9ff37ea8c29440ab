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

use crate::dsp::parts::spectral::{latency_frames, segment_frames};
use crate::dsp::parts::{
    CHUNK, DelayLine, Glide, Scratch, Stage, StageSettings, Start, map_frames_with, map_samples,
    with_side_gain,
};
use crate::dsp::{Mode, Phase, Settings};

/// The formula's ε, without which the gain would jump at a width of 0. More would let more side through during the
/// handover.
const EASE: f32 = 0.2;

pub struct LateWidth {
    width: Glide,
    handed_over: Glide,
    line: DelayLine,
    delay_frames: usize,
    gains: Scratch,
    segment_chunks: usize,
    /// How many more chunks must end before a segment holds no sound that Width's own gain has reached.
    chunks_to_come: usize,
}

impl LateWidth {
    /// Moves Width's gain to this stage in settings that the host has delayed, if nothing in between minds the order.
    pub fn take_over(settings: StageSettings) -> StageSettings {
        let Settings { mode, mix_percent, rotate_degrees, width_percent, .. } = *settings;
        if mode == Mode::Width && mix_percent == 100.0 && rotate_degrees == 0.0 {
            let controls = Settings { width_percent: 100.0, ..*settings };
            StageSettings { controls, late_width_percent: Some(width_percent), ..settings }
        } else {
            settings
        }
    }

    /// The gain that this stage will give to the side of the newest segment, which the guard must reckon with.
    pub fn gain_to_come(&self) -> f32 {
        if self.handed_over.target() == 1.0 && self.chunks_to_come == 0 { self.width.target() } else { 1.0 }
    }

    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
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
            segment_chunks: segment_frames(sample_rate_hz).div_ceil(CHUNK),
            chunks_to_come: 0,
        }
    }

    fn amount(settings: &Settings) -> f32 {
        (settings.phase == Phase::Linear).into()
    }

    fn set(&mut self, settings: &StageSettings) {
        self.width.set(settings.late_width_percent.unwrap_or(settings.width_percent) / 100.0);
        if self.handed_over.target() == 0.0 {
            self.chunks_to_come = self.segment_chunks;
        }
        self.handed_over.set(settings.late_width_percent.is_some().into());
    }

    fn reset(&mut self, _: Start) {
        self.width.settle();
        self.handed_over.settle();
        self.line.fill(self.handed_over.target());
        self.chunks_to_come = 0;
    }

    fn tick(&mut self) {
        self.chunks_to_come = self.chunks_to_come.saturating_sub(1);
    }
}
