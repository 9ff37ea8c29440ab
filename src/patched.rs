//! What the patches in `xtask/patches` add to the dependencies' interfaces, and stand-ins for a build without them.
//!
//! The rest of the crate is written against the patched interfaces, and so has no `cfg(patched)`.

#[cfg(patched)]
pub use nice_plug::params::{HostQuirk, WrapperHooks};
#[cfg(not(patched))]
pub use stand_ins::{HostQuirk, WrapperHooks};

/// The Objective-C class that AccessKit registers for its nodes.
#[cfg(target_os = "macos")]
pub const NODE_CLASS: &std::ffi::CStr =
    if cfg!(patched) { c"StereoFXAccessKitNode" } else { c"AccessKitNode" };

/// Import all of this module to call a method that a patch adds to a type of nice-plug's or baseview's.
pub mod methods {
    #[cfg(not(patched))]
    pub use super::stand_ins::{HostMenuMethods as _, TransportMethods as _, WindowMethods as _};
    #[cfg(patched)]
    pub use nice_plug::context::{gui::HostMenuMethods as _, process::TransportMethods as _};
}

/// Wraps a method in the `impl` of a trait that has that method only once it is patched.
macro_rules! trait_method {
    ($method:item) => {
        #[cfg(patched)]
        $method
    };
}
pub(crate) use trait_method;

/// Without the patches, no wrapper calls the hooks, and the host seems to offer neither a menu nor a block's mode.
#[cfg(not(patched))]
#[allow(dead_code, reason = "only the patched wrappers use most of these")]
mod stand_ins {
    use std::collections::BTreeMap;

    use nice_plug::context::gui::GuiContext;
    use nice_plug::plugin::ParamValue;
    use nice_plug::prelude::{ParamPtr, ProcessMode, Transport};

    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub enum HostQuirk {
        MovesLanesByLatency,
        WantsRestartOffMainThread,
        KeepsOpeningSizeAsMinimum,
        RestartDeletesAutomation,
        IgnoresCallbackRequests,
        RecordsOneValuePerGesture,
        GivesPositionOfOutput,
    }

    pub trait WrapperHooks {
        fn set_host_name(&self, name: &str);
        fn host_has(&self, quirk: HostQuirk) -> bool;
        fn latency_samples(&self, sample_rate_hz: f32) -> u32;
        fn further_values(&self) -> BTreeMap<String, ParamValue>;
    }

    pub trait HostMenuMethods {
        fn host_menu(&self, _: ParamPtr) -> Vec<(String, bool, Option<u32>, usize)> {
            Vec::new()
        }

        fn perform_host_menu(&self, _: ParamPtr, _action: u32) {}
    }

    impl HostMenuMethods for GuiContext {}

    pub trait TransportMethods {
        fn process_mode(&self) -> Option<ProcessMode> {
            None
        }
    }

    impl TransportMethods for Transport {}

    pub trait WindowMethods {
        fn screen_position(&self) -> Option<[i16; 2]> {
            None
        }

        fn follow_host_focus(&self, _follows: bool) {}

        fn give_focus_back(&self) {}
    }

    impl WindowMethods for baseview::WindowContext {}
}
