//! What the plugin can ask of the host.

use std::cell::Cell;
use std::ffi::{CStr, c_char, c_void};
use std::ptr::{from_ref, null, null_mut};
use std::sync::Mutex;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::thread::{self, ThreadId};

use clap_sys::ext::context_menu::*;
use clap_sys::ext::gui::{CLAP_EXT_GUI, clap_host_gui};
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_host_latency};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_host_params};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::ext::thread_check::{CLAP_EXT_THREAD_CHECK, clap_host_thread_check};
use clap_sys::host::clap_host;
use clap_sys::version::CLAP_VERSION;

/// How much of CLAP the host has.
#[derive(Clone, Copy, PartialEq)]
pub enum Offer {
    Everything,
    NoExtensions,
    NoCallbacks,
    /// Everything, but it processes on its main thread, as Qtractor does for an export.
    OneThread,
}

#[repr(C)]
pub struct Host {
    /// First, so that its address is the host's.
    pub raw: clap_host,
    thread: ThreadId,
    offer: Offer,
    wants_callback: AtomicBool,
    pub wants_flush: AtomicBool,
    pub dirty_marks: AtomicUsize,
    pub restart_requests: AtomicUsize,
    pub latency_notices: AtomicUsize,
    /// Each parameter and action, from its menu.
    pub performed: Mutex<Vec<(u32, u32)>>,
    pub wanted_size: Mutex<Option<[u32; 2]>>,
}

thread_local! {
    static IS_AUDIO_THREAD: Cell<bool> = const { Cell::new(false) };
}

/// Tells the plugin that it is on the audio thread, and fails if it allocates there.
pub fn as_audio_thread<T>(work: impl FnOnce() -> T) -> T {
    IS_AUDIO_THREAD.set(true);
    let result = crate::allocation::forbidden(work);
    IS_AUDIO_THREAD.set(false);
    result
}

impl Host {
    pub fn new(offer: Offer, name: &'static CStr) -> Box<Self> {
        let mut raw = clap_host {
            clap_version: CLAP_VERSION,
            host_data: null_mut(),
            name: name.as_ptr(),
            vendor: c"".as_ptr(),
            url: c"".as_ptr(),
            version: c"1".as_ptr(),
            get_extension: Some(get_extension),
            request_restart: Some(request_restart),
            request_process: Some(ignore),
            request_callback: Some(request_callback),
        };
        if offer == Offer::NoCallbacks {
            (raw.get_extension, raw.request_restart, raw.request_process, raw.request_callback) =
                Default::default();
        }
        Box::new(Self {
            raw,
            offer,
            wants_flush: false.into(),
            dirty_marks: 0.into(),
            restart_requests: 0.into(),
            latency_notices: 0.into(),
            thread: thread::current().id(),
            wants_callback: false.into(),
            performed: vec![].into(),
            wanted_size: None.into(),
        })
    }

    pub fn take_callback_request(&self) -> bool {
        self.wants_callback.swap(false, SeqCst)
    }

    fn at<'a>(raw: *const clap_host) -> &'a Self {
        // SAFETY: the plugin hands back the pointer that it was given.
        unsafe { &*raw.cast() }
    }
}

unsafe extern "C" fn get_extension(host: *const clap_host, id: *const c_char) -> *const c_void {
    static THREADS: clap_host_thread_check = clap_host_thread_check {
        is_main_thread: Some(is_main_thread),
        is_audio_thread: Some(is_audio_thread),
    };
    static GUI: clap_host_gui = clap_host_gui {
        resize_hints_changed: Some(ignore),
        request_resize: Some(request_resize),
        request_show: None,
        request_hide: None,
        closed: Some(closed),
    };
    static PARAMS: clap_host_params =
        clap_host_params { rescan: Some(rescan), clear: None, request_flush: Some(request_flush) };
    static LATENCY: clap_host_latency = clap_host_latency { changed: Some(latency_changed) };
    static STATE: clap_host_state = clap_host_state { mark_dirty: Some(mark_dirty) };
    static MENU: clap_host_context_menu = clap_host_context_menu {
        populate: Some(populate),
        perform: Some(perform),
        can_popup: None,
        popup: None,
    };
    // SAFETY: the plugin passes a C string.
    match unsafe { CStr::from_ptr(id) } {
        _ if Host::at(host).offer == Offer::NoExtensions => null(),
        id if id == CLAP_EXT_PARAMS => from_ref(&PARAMS).cast(),
        id if id == CLAP_EXT_LATENCY => from_ref(&LATENCY).cast(),
        id if id == CLAP_EXT_STATE => from_ref(&STATE).cast(),
        id if id == CLAP_EXT_THREAD_CHECK => from_ref(&THREADS).cast(),
        id if id == CLAP_EXT_GUI => from_ref(&GUI).cast(),
        id if id == CLAP_EXT_CONTEXT_MENU => from_ref(&MENU).cast(),
        _ => null(),
    }
}

extern "C" fn ignore(_: *const clap_host) {}

extern "C" fn closed(_: *const clap_host, _: bool) {}

extern "C" fn rescan(_: *const clap_host, _: u32) {}

extern "C" fn request_restart(host: *const clap_host) {
    Host::at(host).restart_requests.fetch_add(1, SeqCst);
}

extern "C" fn latency_changed(host: *const clap_host) {
    Host::at(host).latency_notices.fetch_add(1, SeqCst);
}

extern "C" fn request_flush(host: *const clap_host) {
    Host::at(host).wants_flush.store(true, SeqCst);
}

extern "C" fn mark_dirty(host: *const clap_host) {
    Host::at(host).dirty_marks.fetch_add(is_main_thread(host).into(), SeqCst);
}

extern "C" fn request_callback(host: *const clap_host) {
    Host::at(host).wants_callback.store(true, SeqCst);
}

extern "C" fn is_main_thread(host: *const clap_host) -> bool {
    (!IS_AUDIO_THREAD.get() || Host::at(host).offer == Offer::OneThread)
        && thread::current().id() == Host::at(host).thread
}

extern "C" fn is_audio_thread(_: *const clap_host) -> bool {
    IS_AUDIO_THREAD.get()
}

extern "C" fn request_resize(host: *const clap_host, width: u32, height: u32) -> bool {
    *Host::at(host).wanted_size.lock().unwrap() = Some([width, height]);
    true
}

unsafe extern "C" fn populate(
    host: *const clap_host,
    _: *const clap_context_menu_target,
    builder: *const clap_context_menu_builder,
) -> bool {
    // SAFETY: the plugin passes a builder.
    let add = |kind, data| unsafe { (*builder).add_item.unwrap()(builder, kind, data) };
    let add_item = |item| match item {
        crate::MenuItem::Entry(label, action_id, is_enabled) => {
            let entry = clap_context_menu_entry { label: label.as_ptr(), is_enabled, action_id };
            add(CLAP_CONTEXT_MENU_ITEM_ENTRY, from_ref(&entry).cast())
        }
        crate::MenuItem::Submenu(label) => {
            let submenu = clap_context_menu_submenu { label: label.as_ptr(), is_enabled: true };
            add(CLAP_CONTEXT_MENU_ITEM_BEGIN_SUBMENU, from_ref(&submenu).cast())
        }
        crate::MenuItem::Separator => add(CLAP_CONTEXT_MENU_ITEM_SEPARATOR, std::ptr::null()),
        crate::MenuItem::EndOfSubmenu => add(CLAP_CONTEXT_MENU_ITEM_END_SUBMENU, std::ptr::null()),
    };
    is_main_thread(host) && crate::HOST_MENU.into_iter().all(add_item)
}

unsafe extern "C" fn perform(
    host: *const clap_host,
    target: *const clap_context_menu_target,
    action: u32,
) -> bool {
    // SAFETY: the plugin passes a target.
    let id = unsafe { (*target).id };
    Host::at(host).performed.lock().unwrap().extend(is_main_thread(host).then_some((id, action)));
    true
}
