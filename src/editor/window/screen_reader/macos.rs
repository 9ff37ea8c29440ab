//! VoiceOver. Three methods are added to the class of the editor's view, and forwarded to AccessKit.
//!
//! AccessKit's own way is a subclass that it keeps for good, while baseview disposes of the view's class with each window.
//! All of this runs on the main thread.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::ffi::c_void;
use std::ptr::null_mut;

use accesskit_macos::NSPoint;
use baseview::WindowContext;
use egui::accesskit::TreeUpdate;
use objc2::runtime::{AnyClass, AnyObject, Imp, Sel};
use objc2::{ffi, sel};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};

use super::Inbox;

type View = *mut c_void;

thread_local! {
    static ADAPTERS: RefCell<HashMap<View, (accesskit_macos::Adapter, Inbox)>> = RefCell::default();
    static OWNS_NODE_CLASS: Cell<bool> = const { Cell::new(false) };
}

/// Runs `work`, unless StereoFX's other format has registered our class of nodes in this host. A process can have that
/// class only once, and AccessKit would panic.
fn with_node_class<R>(work: impl FnOnce() -> Option<R>) -> Option<R> {
    let is_registered = || AnyClass::get(crate::patched::NODE_CLASS).is_some();
    if is_registered() && !OWNS_NODE_CLASS.get() {
        return None;
    }
    let result = work();
    OWNS_NODE_CLASS.set(is_registered());
    result
}

fn with_adapter<R>(
    view: View,
    work: impl FnOnce(&mut accesskit_macos::Adapter, &mut Inbox) -> R,
) -> Option<R> {
    with_node_class(|| {
        ADAPTERS.with(|adapters| {
            adapters.try_borrow_mut().ok()?.get_mut(&view).map(|(adapter, inbox)| work(adapter, inbox))
        })
    })
}

extern "C-unwind" fn children(view: View, _: Sel) -> *mut c_void {
    with_adapter(view, |adapter, inbox| adapter.view_children(inbox).cast()).unwrap_or(null_mut())
}

extern "C-unwind" fn focus(view: View, _: Sel) -> *mut c_void {
    with_adapter(view, |adapter, inbox| adapter.focus(inbox).cast()).unwrap_or(null_mut())
}

extern "C-unwind" fn hit_test(view: View, _: Sel, point: NSPoint) -> *mut c_void {
    with_adapter(view, |adapter, inbox| adapter.hit_test(point, inbox).cast()).unwrap_or(view)
}

pub struct Adapter(View);

impl Adapter {
    pub fn new(window: &WindowContext, inbox: &Inbox) -> Option<Self> {
        let RawWindowHandle::AppKit(handle) = window.window_handle().ok()?.as_raw() else { return None };
        let view = handle.ns_view.as_ptr();
        let methods = [
            (sel!(accessibilityChildren), children as *const (), c"@@:"),
            (sel!(accessibilityFocusedUIElement), focus as *const (), c"@@:"),
            (sel!(accessibilityHitTest:), hit_test as *const (), c"@@:{CGPoint=dd}"),
        ];
        // SAFETY: the view is alive, and its class is this window's alone. Each method has the signature that its type
        // string gives.
        let adapter = unsafe {
            let class = std::ptr::from_ref((*view.cast::<AnyObject>()).class()).cast_mut();
            for (name, method, types) in methods {
                let _ = ffi::class_addMethod(
                    class,
                    name,
                    std::mem::transmute::<*const (), Imp>(method),
                    types.as_ptr(),
                );
            }
            accesskit_macos::Adapter::new(view, false, inbox.clone())
        };
        ADAPTERS.with_borrow_mut(|adapters| adapters.insert(view, (adapter, inbox.clone())));
        Some(Self(view))
    }

    pub fn update(&mut self, window: &WindowContext, changes: impl FnOnce() -> TreeUpdate) {
        let events = with_adapter(self.0, |adapter, _| {
            [adapter.update_if_active(changes), adapter.update_view_focus_state(window.has_focus())]
        });
        // Raising an event can call the view's methods, so the adapter must be free again.
        with_node_class(|| {
            events.map(|events| events.into_iter().flatten().for_each(|events| events.raise()))
        });
    }
}

impl Drop for Adapter {
    fn drop(&mut self) {
        // The adapter is dropped after the borrow, since that too can call the view's methods.
        drop(ADAPTERS.with_borrow_mut(|adapters| adapters.remove(&self.0)));
    }
}
