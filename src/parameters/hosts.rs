//! The one table of hosts that are known by name, with the ways of theirs that the plugin and the patches work around.

use std::sync::OnceLock;

use crate::patched::HostQuirk::{self, *};

const ARDOUR: &[HostQuirk] = &[
    MovesLanesByLatency,
    // Ardour 7 holds a lock while it loads a state that VST3's `restartComponent` takes too. Later versions offer a run
    // loop that their programs without a window never run. All of them take the notice from any thread.
    WantsRestartOffMainThread,
    KeepsOpeningSizeAsMinimum,
    // The song position that Ardour gives is that of the sound which leaves the plugin, after its latency.
    GivesPositionOfOutput,
];

const QTRACTOR: &[HostQuirk] = &[
    MovesLanesByLatency,
    // Qtractor answers a CLAP's restart, or its notice of a new latency, by making the plugin anew. It needs neither,
    // since it reads the latency whenever it starts to play or export.
    RestartDeletesAutomation,
    IgnoresCallbackRequests,
    RecordsOneValuePerGesture,
];

/// A name matches in any letter case, and anywhere in the name that the host gives. Any other host has no quirks.
const HOSTS: [(&str, &[HostQuirk]); 4] =
    [("ardour", ARDOUR), ("mixbus", ARDOUR), ("qtractor", QTRACTOR), ("reaper", &[MovesLanesByLatency])];

/// The host that has loaded the plugin. Any thread may ask about it, without waiting.
#[derive(Default)]
pub struct Host(OnceLock<&'static [HostQuirk]>);

impl Host {
    pub fn set_name(&self, name: &str) {
        let name = name.to_lowercase();
        if let Some((_, quirks)) = HOSTS.iter().find(|host| name.contains(host.0)) {
            self.0.get_or_init(|| quirks);
        }
    }

    pub fn has(&self, quirk: HostQuirk) -> bool {
        self.0.get().is_some_and(|quirks| quirks.contains(&quirk))
    }
}
