//! Three stages near the end, none of which remembers audio: Balance with Output, Monitor and Clip.

use super::parts::{ChannelGains, Glide, Stage, Start, db_to_gain};
use super::{Monitor, Settings};

/// Balance only ever turns the other channel down.
pub struct Output(ChannelGains);

impl Output {
    pub fn is_idle(&self) -> bool {
        self.0.is_idle()
    }
}

impl Stage for Output {
    fn new(sample_rate_hz: f64) -> Self {
        Self(ChannelGains::new(sample_rate_hz))
    }

    fn set(&mut self, settings: &Settings) {
        let (gain, balance) =
            (db_to_gain(settings.output_db.into()) as f32, settings.balance_percent / 100.0);
        self.0.set([1.0 - balance, 1.0 + balance].map(|share| gain * share.min(1.0)));
    }

    fn reset(&mut self, _: Start) {
        self.0.settle();
    }

    #[inline(always)]
    fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.0.apply(left, right);
    }
}

/// Sends one blend of the channels to both outputs. Stereo is this stage switched off.
pub struct Solo {
    shares: [Glide; 2],
}

impl Stage for Solo {
    fn new(sample_rate_hz: f64) -> Self {
        Self { shares: std::array::from_fn(|_| Glide::new(sample_rate_hz)) }
    }

    fn set(&mut self, settings: &Settings) {
        let (left, right) = match settings.monitor {
            Monitor::Stereo => return,
            Monitor::Mono => (0.5, 0.5),
            Monitor::Side => (0.5, -0.5),
            Monitor::Left => (1.0, 0.0),
            Monitor::Right => (0.0, 1.0),
        };
        self.shares[0].set(left);
        self.shares[1].set(right);
    }

    fn reset(&mut self, _: Start) {
        self.shares.iter_mut().for_each(Glide::settle);
    }

    #[inline(always)]
    fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        let [of_left, of_right] = &mut self.shares;
        let shares = of_left.next(left.len()).iter().zip(of_right.next(left.len()));
        for ((l, r), (of_left, of_right)) in left.iter_mut().zip(right).zip(shares) {
            *l = of_left * *l + of_right * *r;
            *r = *l;
        }
    }
}

/// A hard limit at full scale, as in FFmpeg's `extrastereo`.
pub struct Clip;

impl Stage for Clip {
    fn new(_: f64) -> Self {
        Self
    }

    fn set(&mut self, _: &Settings) {}

    fn reset(&mut self, _: Start) {}

    #[inline(always)]
    fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        for samples in [left, right] {
            for sample in samples {
                *sample = sample.clamp(-1.0, 1.0);
            }
        }
    }
}
