//! The user's choice of who moves automation by Linear's latency. It overrules what the host's name says.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use crate::dsp::Timing;

/// The choices, in the order in which the editor offers them. `None` leaves it to the host's name.
pub const CHOICES: [Option<Timing>; 3] = [None, Some(Timing::Host), Some(Timing::Plugin)];

/// One of [`CHOICES`], which any thread may read.
#[derive(Default)]
pub struct TimingChoice(AtomicU8);

impl TimingChoice {
    pub fn chosen(&self) -> Option<Timing> {
        CHOICES[usize::from(self.0.load(Relaxed))]
    }

    pub(super) fn choose(&self, timing: Option<Timing>) {
        self.0.store(CHOICES.iter().position(|&choice| choice == timing).unwrap_or(0) as u8, Relaxed);
    }

    /// The choice as the state spells it. The state has nothing while the choice is automatic.
    pub(super) fn saved(&self) -> Option<String> {
        self.chosen().map(|timing| saved_name(timing).to_owned())
    }

    /// Takes the choice from the state. A name that this version does not know is automatic.
    pub(super) fn load(&self, saved: Option<&String>) {
        let is_saved = |timing: &Timing| saved.is_some_and(|name| name == saved_name(*timing));
        self.choose(CHOICES.into_iter().flatten().find(is_saved));
    }
}

fn saved_name(timing: Timing) -> &'static str {
    match timing {
        Timing::Host => "Host",
        Timing::Plugin => "Plugin",
    }
}
