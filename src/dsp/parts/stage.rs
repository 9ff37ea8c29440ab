//! What every stage of the path can do, besides its own `process`.

use std::ops::Deref;

use crate::dsp::{Phase, Settings};

/// The controls, with what the engine adds to them for its stages.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct StageSettings {
    pub controls: Settings,
    /// The track has one output, which plays the mid.
    pub is_mono_track: bool,
    /// Bypass has faded the stages out, so they need not run.
    pub is_hidden: bool,
    /// Width's position while `LateWidth` applies it. `width_percent` is then 100.
    pub late_width_percent: Option<f32>,
}

impl Deref for StageSettings {
    type Target = Settings;

    fn deref(&self) -> &Settings {
        &self.controls
    }
}

/// Why a stage is being reset.
#[derive(Clone, Copy, PartialEq)]
pub enum Start {
    /// Nothing has sounded yet.
    Fresh,
    /// The input has been silent until every tail ended. What a detector has learnt still holds.
    AfterSilence,
    /// The stage is switched on while audio is playing.
    MidStream,
    /// Bypass ends while audio is playing. A gain that was learnt holds, so that comparing is fair from the first note.
    AfterBypass,
}

/// The life of a stage. Each stage also has a `process` method, which works on up to a chunk in place. That method is no
/// part of this trait, because each stage takes the arguments that it needs.
pub trait Stage {
    fn new(sample_rate_hz: f64) -> Self;

    /// How much of the stage is heard at these settings, from 0 to 1. [`Switched`](super::Switched) fades by it.
    fn amount(_: &Settings) -> f32 {
        1.0
    }

    /// By how many frames the stage delays the sound in this phase.
    fn latency_frames(_: Phase, _sample_rate_hz: f64) -> usize {
        0
    }

    /// Starts to glide to these settings.
    fn set(&mut self, _: &StageSettings) {}

    /// Forgets all audio, and takes the last settings at once, with no fade.
    fn reset(&mut self, _: Start) {}

    /// Is called at the end of each whole chunk. Whatever a stage decides from the audio it decides here, so that the
    /// host's block length has no say.
    fn tick(&mut self) {}

    /// Whether the stage will change nothing until the next `set`, so that it need not run.
    fn is_idle(&self) -> bool {
        false
    }
}

/// Declares a struct whose fields are stages, and makes it a stage that passes each call on to them. Its latency is the
/// sum of theirs. A `fn amount` may follow the struct.
macro_rules! stages {
    ($(#[$doc:meta])* $vis:vis struct $name:ident { $($field:ident: $stage:ty,)* } $($amount:item)?) => {
        $(#[$doc])*
        $vis struct $name { $($field: $stage,)* }

        impl $crate::dsp::parts::Stage for $name {
            fn new(sample_rate_hz: f64) -> Self {
                Self { $($field: <$stage>::new(sample_rate_hz),)* }
            }

            $($amount)?

            fn latency_frames(phase: $crate::dsp::Phase, sample_rate_hz: f64) -> usize {
                0 $(+ <$stage>::latency_frames(phase, sample_rate_hz))*
            }

            #[inline(always)]
            fn set(&mut self, settings: &$crate::dsp::parts::StageSettings) {
                $(self.$field.set(settings);)*
            }

            fn reset(&mut self, start: $crate::dsp::parts::Start) {
                $(self.$field.reset(start);)*
            }

            #[inline(always)]
            fn tick(&mut self) {
                $(self.$field.tick();)*
            }

            #[inline]
            fn is_idle(&self) -> bool {
                true $(&& self.$field.is_idle())*
            }
        }
    };
}
pub(crate) use stages;
