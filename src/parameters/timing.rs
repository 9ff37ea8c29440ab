//! Chooses who moves automation by Linear's latency: by the host's name, unless the user has said.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8};

use crate::dsp::settings::Timing;

/// In any letter case, and anywhere in the name. These hosts move their lanes; any other is taken not to.
#[cfg(patched)]
const HOSTS_THAT_MOVE_LANES: [&str; 4] = ["ardour", "mixbus", "qtractor", "reaper"];
/// In the order in which the editor offers them. None is automatic.
pub const CHOICES: [Option<Timing>; 3] = [None, Some(Timing::Host), Some(Timing::Plugin)];

/// Any thread may read it.
#[derive(Default)]
pub struct TimingChoice {
    host_moves_lanes: AtomicBool,
    choice: AtomicU8,
}

impl TimingChoice {
    #[cfg(patched)]
    pub fn set_host_name(&self, name: &str) {
        let name = name.to_lowercase();
        self.host_moves_lanes.store(HOSTS_THAT_MOVE_LANES.iter().any(|host| name.contains(host)), Relaxed);
    }

    pub fn chosen(&self) -> Option<Timing> {
        CHOICES[usize::from(self.choice.load(Relaxed))]
    }

    pub fn in_effect(&self) -> Timing {
        self.chosen().unwrap_or(if self.host_moves_lanes.load(Relaxed) {
            Timing::Host
        } else {
            Timing::Plugin
        })
    }

    pub(super) fn choose(&self, timing: Option<Timing>) {
        self.choice.store(CHOICES.iter().position(|&choice| choice == timing).unwrap_or(0) as u8, Relaxed);
    }

    /// As the state has it, which is not at all while it is automatic.
    pub(super) fn saved(&self) -> Option<String> {
        self.chosen().map(name_of)
    }

    /// What this version does not know is automatic.
    pub(super) fn load(&self, saved: Option<&String>) {
        self.choose(CHOICES.into_iter().find(|choice| choice.map(name_of).as_ref() == saved).flatten());
    }
}

fn name_of(timing: Timing) -> String {
    format!("{timing:?}")
}
