//! Widen: pushes the channels apart by taking from each a little of the other, now and an echo later.
//!
//! ```text
//! l' = dry·l - crossfeed·r - feedback·r[n-N]
//! r' = dry·r - crossfeed·l - feedback·l[n-N]
//! ```
//!
//! This is FFmpeg's `stereowiden`, whose names it keeps: nothing is fed back. A new delay fades in as a
//! new tap, so the pitch never bends.

use crate::dsp::parts::{
    DelayLine, Fade, Glide, Stage, StageSettings, Start, Taps, copy_of, ms_to_frames, vectorised,
};
use crate::dsp::settings::{Id, Mode, Settings};

pub struct Widen {
    sample_rate_hz: f64,
    /// The gains dry, crossfeed and feedback, in that order.
    gains: [Glide; 3],
    feeds: [Fade; 2],
    lines: [DelayLine; 2],
    delay_frames: usize,
    taps: Taps<usize>,
}

impl Stage for Widen {
    fn new(sample_rate_hz: f64) -> Self {
        let longest_frames = ms_to_frames(Id::WidenDelay.control().max.into(), sample_rate_hz);
        Self {
            sample_rate_hz,
            gains: std::array::from_fn(|_| Glide::new(sample_rate_hz)),
            feeds: [Fade::feed(sample_rate_hz); 2],
            lines: std::array::from_fn(|_| DelayLine::new(longest_frames)),
            delay_frames: 1,
            taps: Taps::new(1, sample_rate_hz),
        }
    }

    fn amount(settings: &Settings) -> f32 {
        settings.runs(Mode::Widen).into()
    }

    fn set(&mut self, settings: &StageSettings) {
        let [dry, crossfeed, feedback] = &mut self.gains;
        dry.set(settings.widen_dry_percent / 100.0);
        crossfeed.set(settings.widen_crossfeed_percent / 100.0);
        feedback.set(settings.widen_feedback_percent / 100.0);
        self.delay_frames = ms_to_frames(settings.widen_delay_ms.into(), self.sample_rate_hz);
        self.tick();
    }

    fn reset(&mut self, start: Start) {
        self.gains.iter_mut().for_each(Glide::settle);
        self.feeds.iter_mut().for_each(|feed| feed.reset(start));
        self.lines.iter_mut().for_each(DelayLine::clear);
        self.taps.land_on(self.delay_frames);
    }

    #[inline]
    fn tick(&mut self) {
        self.taps.update(self.delay_frames, 0);
    }
}

impl Widen {
    #[inline]
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let is_steady = self.taps.is_steady()
            && self.gains.iter().all(Glide::is_settled)
            && self.feeds.iter().all(Fade::is_done);
        if is_steady {
            vectorised!(|_| self.process_steadily(left, right));
        } else {
            vectorised!(|_| self.process_moving(left, right));
        }
    }

    /// Widens while no control is moving. It fills the delay lines in the same pass, which hides the wait for their
    /// memory.
    #[inline(always)]
    fn process_steadily(&mut self, left: &mut [f32], right: &mut [f32]) {
        let (gains, delay_frames) = (self.gains.each_ref().map(Glide::target), self.taps.oldest());
        let mut start = 0;
        while start < left.len() {
            let frames = delay_frames.min(left.len() - start);
            let (left, right) = (&mut left[start..][..frames], &mut right[start..][..frames]);
            let [left_line, right_line] = &mut self.lines;
            let (left_echo, left_room) = left_line.exchange(delay_frames, frames);
            let (right_echo, right_room) = right_line.exchange(delay_frames, frames);
            for i in 0..frames {
                let input = [left[i], right[i]];
                [left[i], right[i]] = widen(input, [left_echo[i], right_echo[i]], gains);
                [left_room[i], right_room[i]] = input;
            }
            left_line.advance(frames);
            right_line.advance(frames);
            start += frames;
        }
    }

    #[inline(always)]
    fn process_moving(&mut self, left: &mut [f32], right: &mut [f32]) {
        let frames = left.len();
        for ((line, feed), input) in self.lines.iter_mut().zip(&mut self.feeds).zip([&*left, &*right]) {
            if feed.is_done() {
                line.write(input);
            } else {
                let faded = &mut copy_of(input)[..frames];
                feed.apply(faded);
                line.write(faded);
            }
        }

        let mut blend;
        let mut echoes = self.lines.each_ref().map(|line| line.read(self.taps.oldest(), frames));
        if !self.taps.is_steady() {
            blend = echoes.map(copy_of);
            for (delay_frames, fade) in self.taps.split().1 {
                let [left, right] = self.lines.each_ref().map(|line| line.read(*delay_frames, frames));
                { *fade }.blend(&mut blend[0][..frames], left);
                fade.blend(&mut blend[1][..frames], right);
            }
            echoes = [&blend[0][..frames], &blend[1][..frames]];
        }

        let gains = self.gains.each_mut().map(|gain| gain.next(frames));
        let (right, echoes) = (&mut right[..frames], echoes.map(|echo| &echo[..frames]));
        for i in 0..frames {
            [left[i], right[i]] =
                widen([left[i], right[i]], echoes.map(|echo| echo[i]), gains.map(|gain| gain[i]));
        }
    }
}

#[inline(always)]
fn widen(
    [l, r]: [f32; 2],
    [left_echo, right_echo]: [f32; 2],
    [dry, crossfeed, feedback]: [f32; 3],
) -> [f32; 2] {
    [dry * l - crossfeed * r - feedback * right_echo, dry * r - crossfeed * l - feedback * left_echo]
}
