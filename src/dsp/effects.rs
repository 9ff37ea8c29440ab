//! The three effects in Chain's order. Mode switches each in or out.

use super::headphones::Headphones;
use super::parts::{Stage, Start, Switched};
use super::widen::Widen;
use super::width::Width;
use super::{Mode, Settings};

pub struct Effects {
    width: Switched<Width>,
    widen: Switched<Widen>,
    headphones: Switched<Headphones>,
}

impl Effects {
    #[inline(always)]
    pub fn width(&mut self) -> Option<&mut Width> {
        self.width.awake()
    }

    /// The side's gain, if that is all they do.
    pub fn plain_gain(&mut self) -> Option<f32> {
        let Self { width, widen, headphones } = self;
        let is_width_alone =
            width.switch.is_fully_on() && widen.switch.is_off() && headphones.switch.is_off();
        width.awake().filter(|_| is_width_alone)?.plain_gain()
    }
}

impl Stage for Effects {
    fn new(sample_rate_hz: f64) -> Self {
        Self {
            width: Switched::new(sample_rate_hz),
            widen: Switched::new(sample_rate_hz),
            headphones: Switched::new(sample_rate_hz),
        }
    }

    fn set(&mut self, settings: &Settings) {
        self.width.set(settings.mode.runs(Mode::Width), settings);
        self.widen.set(settings.mode.runs(Mode::Widen), settings);
        self.headphones.set(settings.mode.runs(Mode::Headphones), settings);
    }

    fn reset(&mut self, start: Start) {
        self.width.reset(start);
        self.widen.reset(start);
        self.headphones.reset(start);
    }

    #[inline(always)]
    fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        self.width.process(left, right);
        self.widen.process(left, right);
        self.headphones.process(left, right);
    }

    #[inline(always)]
    fn tick(&mut self) {
        self.widen.tick();
        self.headphones.tick();
    }
}
