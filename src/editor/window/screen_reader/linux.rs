//! AT-SPI, which must be told whether the window has the focus and where it is.

use std::env::var_os;
use std::path::Path;

use baseview::WindowContext;
use egui::accesskit::{Rect, TreeUpdate};

use super::Inbox;
#[allow(unused_imports, reason = "the patched window has these methods itself")]
use crate::patched::methods::*;

pub struct Adapter(accesskit_unix::Adapter);

impl Adapter {
    /// Returns none without a desktop session, where there is no screen reader either.
    pub fn new(_: &WindowContext, inbox: &Inbox) -> Option<Self> {
        let has_usual_bus =
            var_os("XDG_RUNTIME_DIR").is_some_and(|folder| Path::new(&folder).join("bus").exists());
        (has_usual_bus || var_os("DBUS_SESSION_BUS_ADDRESS").is_some())
            .then(|| Self(accesskit_unix::Adapter::new(inbox.clone(), inbox.clone(), inbox.clone())))
    }

    pub fn update(&mut self, window: &WindowContext, changes: impl FnOnce() -> TreeUpdate) {
        if let Some([x, y]) = window.screen_position().map(|corner| corner.map(f64::from)) {
            let size = window.size().physical;
            let bounds = Rect::new(x, y, x + f64::from(size.width), y + f64::from(size.height));
            self.0.set_root_window_bounds(bounds, bounds);
        }
        self.0.update_if_active(changes);
        self.0.update_window_focus_state(window.has_focus());
    }
}
