//! Connects the editor to the system's screen reader, through AccessKit's adapter for that system.

#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(target_os = "macos", path = "macos.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod system;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use baseview::WindowContext;
use egui::accesskit::{ActionHandler, ActionRequest, ActivationHandler, DeactivationHandler, TreeUpdate};
use egui::{Context, Event, Plugin, RawInput, Ui};
use nice_plug_egui::RepaintNotifier;

use crate::editor::access::{Access, Tree};

#[derive(Default)]
struct Requests {
    is_listening: bool,
    wants_whole_tree: bool,
    actions: Vec<ActionRequest>,
}

/// What the screen reader has asked for since the last picture. On Linux it asks on a thread of AccessKit's.
#[derive(Clone)]
pub struct Inbox {
    requests: Arc<Mutex<Requests>>,
    repaint: RepaintNotifier,
}

impl Inbox {
    pub fn new(repaint: RepaintNotifier) -> Self {
        Self { requests: Arc::default(), repaint }
    }

    fn requests(&self) -> MutexGuard<'_, Requests> {
        self.requests.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn post(&self, change: impl FnOnce(&mut Requests)) {
        change(&mut self.requests());
        self.repaint.request_repaint();
    }
}

impl ActivationHandler for Inbox {
    /// The tree follows with the next picture.
    fn request_initial_tree(&mut self) -> Option<TreeUpdate> {
        self.post(|requests| (requests.is_listening, requests.wants_whole_tree) = (true, true));
        None
    }
}

impl ActionHandler for Inbox {
    fn do_action(&mut self, request: ActionRequest) {
        self.post(|requests| requests.actions.push(request));
    }
}

impl DeactivationHandler for Inbox {
    fn deactivate_accessibility(&mut self) {
        self.post(|requests| requests.is_listening = false);
    }
}

impl Plugin for Inbox {
    fn debug_name(&self) -> &'static str {
        "the screen reader's actions"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        input.events.extend(self.requests().actions.drain(..).map(Event::AccessKitActionRequest));
    }
}

pub struct ScreenReader {
    inbox: Inbox,
    tree: Tree,
    adapter: system::Adapter,
}

// SAFETY: baseview makes, uses and drops the screen reader on the window's thread. It only crosses to that thread as
// `None`.
unsafe impl Send for ScreenReader {}

impl ScreenReader {
    /// Attaches to a window, which must not have been shown yet.
    pub fn new(window: &WindowContext, inbox: Inbox) -> Option<Self> {
        Some(Self { adapter: system::Adapter::new(window, &inbox)?, tree: Tree::default(), inbox })
    }

    pub fn is_listening(&self) -> bool {
        self.inbox.requests().is_listening
    }

    /// Tells a listening screen reader what the last layout has changed.
    pub fn update(&mut self, window: &WindowContext, ui: &Ui, access: &mut Access) {
        if !access.has_screen_reader {
            return;
        }
        let (pixels_per_point, now_s) = (ui.pixels_per_point(), ui.input(|input| input.time));
        self.adapter.update(window, || {
            // Within the adapter's call, no request for the whole tree can come between the check and the update.
            if std::mem::take(&mut self.inbox.requests().wants_whole_tree) {
                self.tree = Tree::default();
            }
            self.tree.update(access, pixels_per_point, now_s)
        });
        self.tree.patience_s().into_iter().for_each(|seconds| ui.request_repaint_after_secs(seconds));
    }
}
