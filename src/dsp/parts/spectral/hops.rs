//! Counts a transform's hops, and keeps the settings that belong to each segment.

use std::ops::Range;

use super::hop_frames;
use crate::dsp::parts::StageSettings;

/// A segment takes the settings of so many hops ago. Its fade then has its middle where a glide's would be.
const LAG_HOPS: usize = 3;

pub struct Hops {
    hop_frames: usize,
    /// How many frames the present hop still lacks.
    frames_left: usize,
    /// The newest settings, and then those at the ends of the last hops.
    settings: [StageSettings; LAG_HOPS + 1],
}

impl Hops {
    pub fn new(sample_rate_hz: f64) -> Self {
        let hop_frames = hop_frames(sample_rate_hz);
        Self { hop_frames, frames_left: hop_frames, settings: [StageSettings::default(); LAG_HOPS + 1] }
    }

    pub fn set(&mut self, settings: &StageSettings) {
        self.settings[0] = *settings;
    }

    pub fn reset(&mut self) {
        (self.frames_left, self.settings) = (self.hop_frames, [self.settings[0]; LAG_HOPS + 1]);
    }

    /// Cuts the next `frames` frames wherever a hop ends.
    pub fn pieces(&self, frames: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let (first, hop_frames) = (0..self.frames_left.min(frames), self.hop_frames);
        std::iter::successors(Some(first), move |last| {
            (last.end < frames).then(|| last.end..frames.min(last.end + hop_frames))
        })
    }

    /// Counts one piece. If it ends a hop, returns the settings for the new segment: the newest if they are overdue.
    #[inline]
    pub fn advance(&mut self, frames: usize, is_overdue: bool) -> Option<StageSettings> {
        self.frames_left -= frames;
        (self.frames_left == 0).then(|| {
            let settings = self.settings[if is_overdue { 0 } else { LAG_HOPS }];
            self.settings.copy_within(..LAG_HOPS, 1);
            self.frames_left = self.hop_frames;
            settings
        })
    }
}
