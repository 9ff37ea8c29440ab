//! Widen: pushes the channels apart by taking from each a little of the other, now and an echo later.
//!
//! ```text
//! l' = dry·l - crossfeed·r - feedback·r[n-N]
//! r' = dry·r - crossfeed·l - feedback·l[n-N]
//! ```
//!
//! This is FFmpeg's `stereowiden`, whose names it keeps: nothing is fed back. A new delay fades in as a
//! new tap, so the pitch never bends.

use crate::dsp::parts::{DelayLine, Fade, Glide, Sidechain, Stage, Start, copy_of, ms_to_frames, vectorised};
use crate::dsp::settings::{Id, Mode, Settings};

/// Shorter would thump on bass notes; longer would trail behind the knob.
const TAP_FADE_MS: f64 = 15.0;
/// Taps that can sound at once. A further change waits until the oldest has faded out.
const TAPS: usize = 4;

#[derive(Clone, Copy)]
struct Tap {
    delay_frames: usize,
    /// From the blend of all older taps to this one.
    fade: Fade,
}

pub struct Widen {
    sample_rate_hz: f64,
    /// Dry, crossfeed and feedback.
    gains: [Glide; 3],
    feeds: [Fade; 2],
    lines: [DelayLine; 2],
    wanted: Tap,
    /// Oldest first.
    taps: [Tap; TAPS],
    tap_count: usize,
}

impl Stage for Widen {
    fn new(sample_rate_hz: f64) -> Self {
        let longest_frames = ms_to_frames(Id::WidenDelay.control().max.into(), sample_rate_hz);
        let wanted = Tap { delay_frames: 1, fade: Fade::new(TAP_FADE_MS, sample_rate_hz) };
        Self {
            sample_rate_hz,
            gains: std::array::from_fn(|_| Glide::new(sample_rate_hz)),
            feeds: [Fade::feed(sample_rate_hz); 2],
            lines: std::array::from_fn(|_| DelayLine::new(longest_frames)),
            wanted,
            taps: [wanted; TAPS],
            tap_count: 1,
        }
    }

    fn amount(settings: &Settings) -> f32 {
        settings.mode.runs(Mode::Widen).into()
    }

    fn set(&mut self, settings: &Settings) {
        let [dry, crossfeed, feedback] = &mut self.gains;
        dry.set(settings.widen_dry_percent / 100.0);
        crossfeed.set(settings.widen_crossfeed_percent / 100.0);
        feedback.set(settings.widen_feedback_percent / 100.0);
        self.wanted.delay_frames = ms_to_frames(settings.widen_delay_ms.into(), self.sample_rate_hz);
        self.tick();
    }

    fn reset(&mut self, start: Start) {
        self.gains.iter_mut().for_each(Glide::settle);
        self.feeds.iter_mut().for_each(|feed| feed.reset(start));
        self.lines.iter_mut().for_each(DelayLine::clear);
        (self.taps[0], self.tap_count) = (self.wanted, 1);
    }

    fn process(&mut self, left: &mut [f32], right: &mut [f32], _: &mut Sidechain) {
        let is_steady = self.tap_count == 1
            && self.gains.iter().all(Glide::is_settled)
            && self.feeds.iter().all(Fade::is_done);
        if is_steady {
            vectorised!(|_| self.process_steadily(left, right));
        } else {
            vectorised!(|_| self.process_moving(left, right));
        }
    }

    /// Retires the taps that have faded out, and starts the wanted one if there is room.
    fn tick(&mut self) {
        while self.tap_count > 1 && self.taps[1].fade.is_done() {
            self.taps.rotate_left(1);
            self.tap_count -= 1;
        }
        if self.taps[self.tap_count - 1].delay_frames != self.wanted.delay_frames && self.tap_count < TAPS {
            self.taps[self.tap_count] = self.wanted;
            self.tap_count += 1;
        }
    }
}

impl Widen {
    /// Fills the delay lines in the same pass, which hides the wait for their memory.
    #[inline(always)]
    fn process_steadily(&mut self, left: &mut [f32], right: &mut [f32]) {
        let (gains, delay_frames) = (self.gains.each_ref().map(Glide::target), self.taps[0].delay_frames);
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
        let mut echoes = self.lines.each_ref().map(|line| line.read(self.taps[0].delay_frames, frames));
        if self.tap_count > 1 {
            blend = echoes.map(copy_of);
            for tap in &mut self.taps[1..self.tap_count] {
                for (blend, line) in blend.iter_mut().zip(&self.lines) {
                    let (new, shares) = (line.read(tap.delay_frames, frames), { tap.fade }.next(frames));
                    for ((old, new), share) in blend.iter_mut().zip(new).zip(shares) {
                        *old += share * (new - *old);
                    }
                }
                let _ = tap.fade.next(frames);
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
