//! One line of the path, and when its stage sleeps.

use crate::dsp::parts::{SETTLE_MS, Stage, Start, Switched, ms_to_frames};
use crate::dsp::{Phase, Settings};

pub enum Step {
    Stage(Slot),
    /// Copies the sound into the sidechain, as the input that later stages compare with.
    KeepInput,
    Meters,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Plain,
    Effect,
    HalfOfLatency,
}

pub fn stage<S: Stage>(sample_rate_hz: f64) -> Step {
    Slot::step::<S>(Role::Plain, None, sample_rate_hz)
}

/// A stage that also sleeps while Mix is 0.
pub fn effect<S: Stage>(sample_rate_hz: f64) -> Step {
    Slot::step::<S>(Role::Effect, None, sample_rate_hz)
}

/// One form of a stage that has two.
pub fn only_in<S: Stage>(phase: Phase, sample_rate_hz: f64) -> Step {
    Slot::step::<S>(Role::Plain, Some(phase), sample_rate_hz)
}

/// A stage in Linear that delays the sound by half of the latency, and so never sleeps.
pub fn with_latency<S: Stage>(sample_rate_hz: f64) -> Step {
    Slot::step::<S>(Role::HalfOfLatency, Some(Phase::Linear), sample_rate_hz)
}

/// A stage behind a pointer. Each call also answers whether it has work, since a second call shows in the benchmark.
pub trait PathStage: Stage {
    fn set_and_ask(&mut self, settings: &Settings) -> bool {
        self.set(settings);
        !self.is_idle()
    }

    fn tick_and_ask(&mut self) -> bool {
        self.tick();
        !self.is_idle()
    }
}

impl<S: Stage> PathStage for Switched<S> {}

/// The methods return whether the stage has work. Times are in frames, on the runner's clock.
pub struct Slot {
    pub stage: Box<dyn PathStage>,
    pub role: Role,
    pub phase: Option<Phase>,
    /// When Bypass, and when Mix, will have faded the stage out.
    silenced_at: [u64; 2],
    fade_frames: u64,
}

impl Slot {
    fn step<S: Stage>(role: Role, phase: Option<Phase>, sample_rate_hz: f64) -> Step {
        let (stage, fade_frames) =
            (Box::new(Switched::<S>::new(sample_rate_hz)), ms_to_frames(SETTLE_MS, sample_rate_hz) as u64);
        Step::Stage(Self { stage, role, phase, silenced_at: [u64::MAX; 2], fade_frames })
    }

    fn is_asleep(&self, now: u64) -> bool {
        self.silenced_at[0].min(self.silenced_at[1]) <= now
    }

    pub fn set(&mut self, settings: &Settings, now: u64) -> bool {
        let has_work = self.stage.set_and_ask(settings);
        if !settings.bypass && settings.mix_percent > 0.0 && self.silenced_at == [u64::MAX; 2] {
            return has_work;
        }
        let was_asleep = self.is_asleep(now);
        let is_silenced = [
            self.role != Role::HalfOfLatency && settings.lets_stages_sleep(),
            self.role == Role::Effect && settings.mix_percent == 0.0,
        ];
        for (at, is_silenced) in self.silenced_at.iter_mut().zip(is_silenced) {
            *at = if is_silenced { (*at).min(now + self.fade_frames) } else { u64::MAX };
        }
        if was_asleep && !self.is_asleep(now) {
            self.stage.reset(Start::AfterSleep);
        }
        !self.is_asleep(now) && !self.stage.is_idle()
    }

    pub fn reset(&mut self, start: Start) -> bool {
        self.stage.reset(start);
        self.silenced_at = self.silenced_at.map(|at| if at == u64::MAX { at } else { 0 });
        !self.is_asleep(0) && !self.stage.is_idle()
    }

    pub fn tick(&mut self, now: u64) -> bool {
        !self.is_asleep(now) && self.stage.tick_and_ask()
    }
}
