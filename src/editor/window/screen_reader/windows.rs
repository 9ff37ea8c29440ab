//! UI Automation. AccessKit's adapter takes the window's messages, and so follows the focus by itself.

use accesskit_windows::{HWND, SubclassingAdapter};
use baseview::WindowContext;
use egui::accesskit::TreeUpdate;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};

use super::Inbox;

pub struct Adapter(SubclassingAdapter);

impl Adapter {
    pub fn new(window: &WindowContext, inbox: &Inbox) -> Option<Self> {
        let RawWindowHandle::Win32(handle) = window.window_handle().ok()?.as_raw() else { return None };
        Some(Self(SubclassingAdapter::new(HWND(handle.hwnd.get() as *mut _), inbox.clone(), inbox.clone())))
    }

    pub fn update(&mut self, _: &WindowContext, changes: impl FnOnce() -> TreeUpdate) {
        self.0.update_if_active(changes).into_iter().for_each(|events| events.raise());
    }
}
