//! The overlap-add of one signal: what successive segments add to a mid or a side, until it has been played.

use super::{HOPS_PER_SEGMENT, hop_frames};
use crate::dsp::parts::{Aligned, map_samples};

/// A padded segment spans so many hops.
const HOPS: usize = 2 * HOPS_PER_SEGMENT;

pub struct Change {
    /// A ring as long as a padded segment.
    sums: Aligned<f32>,
    hop_frames: usize,
    /// Where in the ring the next frame is played from.
    next: usize,
    /// For how many more frames the ring holds anything but zeros.
    frames_left: usize,
}

impl Change {
    pub fn new(sample_rate_hz: f64) -> Self {
        let hop_frames = hop_frames(sample_rate_hz);
        Self { sums: Aligned::zeros(HOPS * hop_frames), hop_frames, next: 0, frames_left: 0 }
    }

    pub fn clear(&mut self) {
        self.sums.fill(0.0);
        (self.next, self.frames_left) = (0, 0);
    }

    /// Gives the next frames to `take`, unless no segment has added to them. They must lie within one hop.
    pub fn play(&mut self, frames: usize, take: impl FnOnce(&[f32])) {
        if self.frames_left > 0 {
            let played = &mut self.sums[self.next..][..frames];
            take(played);
            played.fill(0.0);
            self.frames_left -= frames;
        }
        self.next = if self.next + frames == self.sums.len() { 0 } else { self.next + frames };
    }

    /// Adds a padded segment as the inverse transform gives it, under a `taper` and times `weight`. If the segment is
    /// `hops_ago` old, so much of its padding has been played, and the rest opens as the taper does.
    pub(super) fn add(&mut self, padded: &[f32], taper: &[f32], weight: f32, hops_ago: usize) {
        let (hop_frames, next_hop) = (self.hop_frames, self.next / self.hop_frames);
        let from = |hop: usize| hop % HOPS * hop_frames..;
        for i in 0..HOPS - hops_ago {
            // What rings before the segment has wrapped round to the end.
            let samples = &padded[from(i + hops_ago + HOPS_PER_SEGMENT * 3 / 2)][..hop_frames];
            let taper = &taper[from(if i == 0 { 0 } else { i + hops_ago })];
            map_samples(&mut self.sums[from(next_hop + i)], [samples, taper], move |sum, sample, taper| {
                sum + weight * sample * taper
            });
        }
        self.frames_left = self.sums.len();
    }
}
