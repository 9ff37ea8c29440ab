//! Align: delays the channel that is early, so that two microphones or a doubled part meet again in mono.
//!
//! A delay is a tap for its whole frames, and Thiran's first-order allpass for the rest, d:
//!
//! ```text
//! y[n] = a·(x[n] - y[n-1]) + x[n-1],    a = (1 - d)/(1 + d)
//! ```
//!
//! That is flat at every frequency, and needs no sample from the future even for the shortest delay.

use super::follow::Follow;
use crate::dsp::parts::{DelayLine, Scratch, Stage, StageSettings, Start, Taps, ms_to_frames};
use crate::dsp::settings::Id;

/// Delays are rounded to so many steps in a frame. With finer ones the shortest would ring for long.
const STEPS_PER_FRAME: usize = 256;
/// The allpass's delay is from this many steps to one frame more. With fewer it would ring, and with more it would
/// bend the treble's phase.
const SHORTEST_REST: usize = STEPS_PER_FRAME / 5;

#[derive(Clone, Copy, Default)]
struct Tap {
    delay_steps: usize,
    /// The allpass's last output. It is none for a tap that is to begin in mid-sound.
    last_output: Option<f32>,
}

impl PartialEq for Tap {
    fn eq(&self, other: &Self) -> bool {
        self.delay_steps == other.delay_steps
    }
}

impl Tap {
    fn whole_frames(&self) -> usize {
        self.delay_steps.saturating_sub(SHORTEST_REST) / STEPS_PER_FRAME
    }

    fn read(&mut self, line: &DelayLine, output: &mut [f32]) {
        let [now, before] = [0, 1].map(|more| line.read(self.whole_frames() + more, output.len()));
        if self.delay_steps == 0 {
            return output.copy_from_slice(now);
        }
        let rest = (self.delay_steps - self.whole_frames() * STEPS_PER_FRAME) as f32 / STEPS_PER_FRAME as f32;
        let a = (1.0 - rest) / (1.0 + rest);
        let mut frames = output.iter_mut().zip(now).zip(before);
        // An allpass that began from 0 would ring at Nyquist, and for long if its delay is short. So its first
        // output is interpolated.
        let first = || {
            let ((output, now), before) = frames.next()?;
            *output = now + rest * (before - now);
            Some(*output)
        };
        let Some(mut last) = self.last_output.or_else(first) else { return };
        for ((output, now), before) in frames {
            last = (a * now + before) - a * last;
            *output = last;
        }
        self.last_output = Some(last);
    }
}

struct Channel {
    line: DelayLine,
    wanted: Tap,
    taps: Taps<Tap>,
}

pub struct Align {
    sample_rate_hz: f64,
    channels: [Channel; 2],
    /// How many frames the delay lines hold. They are not fed while the stage is idle.
    written_frames: usize,
    newer: Scratch,
    follow: Follow,
    is_following: bool,
}

impl Align {
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        if self.is_following {
            self.follow.listen(left, right);
        }
        self.written_frames = self.written_frames.saturating_add(left.len());
        for (channel, samples) in self.channels.iter_mut().zip([left, right]) {
            channel.line.write(samples);
            let (oldest, newer) = channel.taps.split();
            oldest.read(&channel.line, samples);
            for (tap, fade) in newer {
                tap.read(&channel.line, &mut self.newer[..samples.len()]);
                fade.blend(samples, &*self.newer);
            }
        }
    }

    /// The delay that is being undone, which is Align's value unless Follow has found another.
    pub fn delay_ms(&self) -> f32 {
        self.follow.delay_ms() as f32
    }

    /// Chooses each channel's tap for the delay that Follow gives.
    fn aim(&mut self) {
        let align_ms = self.follow.delay_ms();
        for (channel, delay_ms) in self.channels.iter_mut().zip([align_ms, -align_ms]) {
            let steps_per_s = self.sample_rate_hz * STEPS_PER_FRAME as f64;
            channel.wanted.delay_steps = ms_to_frames(delay_ms.max(0.0), steps_per_s);
        }
    }

    fn clear(&mut self) {
        self.channels.iter_mut().for_each(|channel| channel.line.clear());
        self.written_frames = 0;
    }

    /// Starts the fade to each channel's wanted tap. A tap waits until its line reaches back to it, so the channel
    /// never drops out.
    fn start_fades(&mut self) {
        for Channel { wanted, taps, .. } in &mut self.channels {
            taps.update(*wanted, wanted.whole_frames().saturating_sub(self.written_frames));
        }
    }
}

impl Stage for Align {
    fn new(sample_rate_hz: f64) -> Self {
        let channel = |()| Channel {
            line: DelayLine::new(ms_to_frames(Id::Align.control().max.into(), sample_rate_hz) + 2),
            wanted: Tap::default(),
            taps: Taps::new(Tap::default(), sample_rate_hz),
        };
        Self {
            sample_rate_hz,
            channels: [(); 2].map(channel),
            written_frames: 0,
            newer: Scratch::default(),
            follow: Follow::new(sample_rate_hz),
            is_following: false,
        }
    }

    fn set(&mut self, settings: &StageSettings) {
        let align_ms = if settings.is_mono_track { 0.0 } else { f64::from(settings.align_ms) };
        let is_following = settings.align_follow && !settings.is_mono_track;
        match (self.is_idle(), align_ms == 0.0 && !is_following) {
            (true, true) => return,
            (true, false) => self.clear(),
            (false, _) => {}
        }
        self.follow.set_home(align_ms);
        if std::mem::replace(&mut self.is_following, is_following) != is_following {
            self.follow.reset(Start::MidStream);
        }
        self.aim();
        self.start_fades();
    }

    fn reset(&mut self, start: Start) {
        if self.is_following {
            self.follow.reset(start);
            self.aim();
        }
        let is_mid_note = matches!(start, Start::MidStream | Start::AfterBypass);
        for channel in &mut self.channels {
            channel.taps.land_on(if is_mid_note {
                Tap::default()
            } else {
                Tap { last_output: Some(0.0), ..channel.wanted }
            });
        }
        self.clear();
        self.start_fades();
    }

    fn tick(&mut self) {
        if self.is_following {
            self.follow.tick();
            self.aim();
        }
        self.start_fades();
        for channel in &mut self.channels {
            // Left alone, the allpass's tail would stay among the subnormal numbers, which are slow.
            let tail = &mut channel.taps.split().0.last_output;
            *tail = tail.map(|tail| if tail.abs() < 1e-20 { 0.0 } else { tail });
        }
    }

    #[inline]
    fn is_idle(&self) -> bool {
        let is_absent =
            |channel: &Channel| channel.taps.is_steady() && channel.taps.oldest().delay_steps == 0;
        !self.is_following && self.channels.iter().all(is_absent)
    }
}
