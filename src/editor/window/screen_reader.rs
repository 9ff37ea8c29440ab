//! The correlation, the verdict and the song map's places for a screen reader, through AccessKit.
//!
//! macOS is left out. There AccessKit has to make a subclass of the view's class and keeps it for good, while
//! baseview disposes of that class with each window.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use baseview::WindowContext;
use egui::accesskit::{ActionHandler, ActionRequest, ActivationHandler, DeactivationHandler};
use egui::accesskit::{Node, NodeId, Role, TreeId, TreeInfo, TreeUpdate};

use crate::editor::meters::Spoken;

/// The screen reader's text changes at most once in this time, since a quicker reading could not be read out.
const PACE: Duration = Duration::from_millis(500);

#[derive(Clone, Default)]
struct Lines(Arc<Mutex<Spoken>>);

impl Lines {
    fn tree(&self) -> TreeUpdate {
        let (root, mut window) = (NodeId(0), Node::new(Role::Window));
        window.set_label("StereoFX");
        let mut nodes = Vec::new();
        let spoken = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        for (id, line) in (1..).map(NodeId).zip(&spoken.lines) {
            let mut label = Node::new(Role::Label);
            label.set_value(line.as_str());
            window.push_child(id);
            nodes.push((id, label));
        }
        let (list_id, mut list) = (NodeId(3), Node::new(Role::List));
        list.set_label("Places that are lost in mono");
        for (id, sentence) in (4..).map(NodeId).zip(&spoken.places) {
            let mut item = Node::new(Role::ListItem);
            item.set_label(sentence.as_str());
            list.push_child(id);
            nodes.push((id, item));
        }
        window.push_child(list_id);
        nodes.extend([(list_id, list), (root, window)]);
        TreeUpdate { nodes, tree: Some(TreeInfo::new(root)), tree_id: TreeId::ROOT, focus: root }
    }
}

impl ActivationHandler for Lines {
    fn request_initial_tree(&mut self) -> Option<TreeUpdate> {
        Some(self.tree())
    }
}

/// The lines can only be read, so a screen reader's actions do nothing.
impl ActionHandler for Lines {
    fn do_action(&mut self, _: ActionRequest) {}
}

impl DeactivationHandler for Lines {
    fn deactivate_accessibility(&mut self) {}
}

pub struct ScreenReader {
    lines: Lines,
    said_at: Option<Instant>,
    #[cfg(target_os = "linux")]
    adapter: accesskit_unix::Adapter,
    #[cfg(windows)]
    adapter: accesskit_windows::SubclassingAdapter,
}

// SAFETY: baseview makes, uses and drops the screen reader on the window's thread. It only crosses to that thread as
// `None`.
unsafe impl Send for ScreenReader {}

impl ScreenReader {
    /// Returns none without a desktop session, where there is no screen reader either.
    #[cfg(target_os = "linux")]
    pub fn new(_: &WindowContext) -> Option<Self> {
        use std::env::var_os;
        let has_usual_bus = var_os("XDG_RUNTIME_DIR")
            .is_some_and(|folder| std::path::Path::new(&folder).join("bus").exists());
        (has_usual_bus || var_os("DBUS_SESSION_BUS_ADDRESS").is_some()).then(|| {
            let lines = Lines::default();
            let adapter = accesskit_unix::Adapter::new(lines.clone(), lines.clone(), lines.clone());
            Self { lines, said_at: None, adapter }
        })
    }

    /// Attaches to a window, which must not have been shown yet.
    #[cfg(windows)]
    pub fn new(window: &WindowContext) -> Option<Self> {
        use raw_window_handle::{HasWindowHandle, RawWindowHandle};
        let RawWindowHandle::Win32(handle) = window.window_handle().ok()?.as_raw() else { return None };
        let (lines, window) = (Lines::default(), accesskit_windows::HWND(handle.hwnd.get() as *mut _));
        let adapter = accesskit_windows::SubclassingAdapter::new(window, lines.clone(), lines.clone());
        Some(Self { lines, said_at: None, adapter })
    }

    pub fn say(&mut self, lines: impl FnOnce() -> Spoken) {
        if self.said_at.is_some_and(|at| at.elapsed() < PACE) {
            return;
        }
        self.said_at = Some(Instant::now());
        *self.lines.0.lock().unwrap_or_else(PoisonError::into_inner) = lines();
        #[cfg(target_os = "linux")]
        self.adapter.update_if_active(|| self.lines.tree());
        #[cfg(windows)]
        if let Some(events) = self.adapter.update_if_active(|| self.lines.tree()) {
            events.raise();
        }
    }
}
