//! Widen: pushes the channels apart by taking from each a little of the other, now and an echo later.
//!
//! ```text
//! l' = dry·l - crossfeed·r - feedback·r[n-N]
//! r' = dry·r - crossfeed·l - feedback·l[n-N]
//! ```
//!
//! This is FFmpeg's `stereowiden`, whose names it keeps: nothing is fed back. A new delay fades in as a
//! new tap, so the pitch never bends.

use super::parts::{DelayLine, Fade, Glide, Stage, Start, copy_of, ms_to_frames};
use super::settings::{Id, Settings};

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
        let wanted = Tap { delay_frames: 0, fade: Fade::new(TAP_FADE_MS, sample_rate_hz) };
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

    #[inline(always)]
    fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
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

        if self.gains.iter().all(Glide::is_settled) {
            let gains = self.gains.each_ref().map(Glide::target);
            subtract([left, right], echoes, (0..frames).map(|_| gains));
        } else {
            let [dry, crossfeed, feedback] = self.gains.each_mut().map(|gain| gain.next(frames));
            subtract([left, right], echoes, (0..frames).map(|i| [dry[i], crossfeed[i], feedback[i]]));
        }
    }

    /// Retires the taps that have faded out, and starts the wanted one if there is room.
    #[inline(always)]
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

#[inline(always)]
fn subtract([left, right]: [&mut [f32]; 2], echoes: [&[f32]; 2], gains: impl Iterator<Item = [f32; 3]>) {
    let frames = left.iter_mut().zip(right).zip(echoes[0].iter().zip(echoes[1]));
    for (((l, r), (left_echo, right_echo)), [dry, crossfeed, feedback]) in frames.zip(gains) {
        (*l, *r) = (
            dry * *l - crossfeed * *r - feedback * right_echo,
            dry * *r - crossfeed * *l - feedback * left_echo,
        );
    }
}
