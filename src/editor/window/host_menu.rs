//! The host's own menu for a parameter, which only its main thread may read or act on.

#![cfg_attr(not(patched), allow(dead_code, reason = "only a patch leads to the host's menu"))]

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nice_plug::context::gui::GuiContext;
use nice_plug_egui::RepaintNotifier;

use crate::dsp::settings::Id;
use crate::parameters::Parameters;
use crate::wake::Wake;

/// A label, whether it is checked, and its action unless it is a title or is disabled.
pub type Entry = (String, bool, Option<u32>);

#[derive(Default)]
struct State {
    /// With an action to carry out, or else for the entries.
    request: Option<(Id, Option<u32>)>,
    entries: Vec<Entry>,
}

pub struct HostMenu {
    host: GuiContext,
    parameters: Arc<Parameters>,
    /// Has the host's main thread call [`Self::serve`].
    call_main_thread: Option<Wake>,
    repaint: RepaintNotifier,
    state: Mutex<State>,
}

impl HostMenu {
    pub fn new(
        host: GuiContext,
        parameters: Arc<Parameters>,
        call_main_thread: Option<Wake>,
        repaint: RepaintNotifier,
    ) -> Arc<Self> {
        Arc::new(Self { host, parameters, call_main_thread, repaint, state: Mutex::default() })
    }

    /// Asks for this parameter's entries, or for the action of one of them.
    pub fn request(&self, id: Id, action: Option<u32>) {
        *self.state() = State { request: Some((id, action)), entries: Vec::new() };
        if let Some(call) = &self.call_main_thread {
            // Called from the main thread it would run at once, and a host's dialog would open in mid-picture.
            std::thread::scope(|scope| drop(std::thread::Builder::new().spawn_scoped(scope, || call())));
        }
    }

    /// Empty until the host has answered.
    pub fn entries(&self) -> Vec<Entry> {
        self.state().entries.clone()
    }

    pub fn serve(&self) {
        #[cfg(patched)]
        if let Some((id, action)) = { self.state().request.take() } {
            let parameter = self.parameters.get(id).as_ptr();
            if let Some(action) = action {
                return self.host.perform_host_menu(parameter, action);
            }
            let entries = self.host.host_menu(parameter);
            self.state().entries = entries;
            self.repaint.request_repaint();
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
