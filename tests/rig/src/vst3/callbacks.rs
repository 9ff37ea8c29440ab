//! What the plugin can ask of the host.

use std::cell::Cell;
use std::ffi::c_void;
use std::ptr::null_mut;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::thread::{self, ThreadId};

use vst3::Steinberg::Linux::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Edit {
    Begin(ParamID),
    Set(ParamID, f64),
    End(ParamID),
    /// The project needs saving.
    Dirty,
    /// Any of them, from a thread on which VST3 does not allow it.
    OffThread,
}

/// Where word of a new latency came from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notice {
    MainThread,
    OtherThread,
    /// From inside the host's call to process or to activate.
    InsideCall,
}

thread_local!(static IS_INSIDE_CALL: Cell<bool> = const { Cell::new(false) });

pub(super) fn as_hosts_call<T>(call: impl FnOnce() -> T) -> T {
    IS_INSIDE_CALL.set(true);
    let result = call();
    IS_INSIDE_CALL.set(false);
    result
}

pub struct Host {
    name: &'static str,
    thread: ThreadId,
    pub edits: Mutex<Vec<Edit>>,
    pub performed: super::menu::Performed,
    /// Held by reference, as some hosts do.
    pub handlers: Mutex<Vec<(ComPtr<IEventHandler>, FileDescriptor)>>,
    pub refuses_handlers: AtomicBool,
    timers: Mutex<Vec<ComPtr<ITimerHandler>>>,
    pub latency_notices: Mutex<Vec<Notice>>,
    pub(super) leaves: Mutex<Option<ComPtr<IEditController>>>,
    wanted_size: Mutex<Option<ViewRect>>,
}

impl Host {
    pub(super) fn new(name: &'static str) -> Self {
        Self {
            name,
            thread: thread::current().id(),
            edits: vec![].into(),
            performed: Default::default(),
            handlers: vec![].into(),
            refuses_handlers: false.into(),
            timers: vec![].into(),
            latency_notices: vec![].into(),
            leaves: None.into(),
            wanted_size: None.into(),
        }
    }

    /// One turn of the main thread's event loop.
    pub fn serve(&self) {
        #[cfg(any(target_os = "linux", windows))]
        crate::screen::serve();
        let timers = self.timers.lock().unwrap().clone();
        for timer in timers {
            // SAFETY: the timer is kept alive.
            unsafe { timer.onTimer() };
        }
        #[cfg(target_os = "linux")]
        self.serve_descriptors();
    }

    #[cfg(target_os = "linux")]
    fn serve_descriptors(&self) {
        let handlers = self.handlers.lock().unwrap().clone();
        for (handler, fd) in handlers {
            // SAFETY: one `pollfd` is passed, and the handler is kept alive.
            unsafe {
                if libc::poll(&mut libc::pollfd { fd, events: libc::POLLIN, revents: 0 }, 1, 0) > 0 {
                    handler.onFDIsSet(fd);
                }
            }
        }
    }

    pub fn take_wanted_size(&self) -> Option<ViewRect> {
        self.wanted_size.lock().unwrap().take()
    }

    fn note(&self, edit: Edit) -> tresult {
        if let Some(controller) = self.leaves.lock().unwrap().take() {
            // SAFETY: the controller is alive.
            unsafe { controller.setComponentHandler(null_mut()) };
        }
        self.edits.lock().unwrap().push(if thread::current().id() == self.thread {
            edit
        } else {
            Edit::OffThread
        });
        kResultOk
    }
}

impl Class for Host {
    type Interfaces =
        (IHostApplication, IComponentHandler, IComponentHandler2, IComponentHandler3, IPlugFrame, IRunLoop);
}

impl IHostApplicationTrait for Host {
    unsafe fn getName(&self, name: *mut String128) -> tresult {
        // SAFETY: the plugin passes room for a name.
        for (to, unit) in unsafe { &mut *name }.iter_mut().zip(self.name.encode_utf16().chain([0])) {
            *to = unit as _;
        }
        kResultOk
    }

    unsafe fn createInstance(&self, _: *mut TUID, _: *mut TUID, _: *mut *mut c_void) -> tresult {
        kNotImplemented
    }
}

impl IComponentHandlerTrait for Host {
    unsafe fn beginEdit(&self, id: ParamID) -> tresult {
        self.note(Edit::Begin(id))
    }

    unsafe fn performEdit(&self, id: ParamID, position: f64) -> tresult {
        self.note(Edit::Set(id, position))
    }

    unsafe fn endEdit(&self, id: ParamID) -> tresult {
        self.note(Edit::End(id))
    }

    unsafe fn restartComponent(&self, flags: int32) -> tresult {
        let notice = match (IS_INSIDE_CALL.get(), thread::current().id() == self.thread) {
            (true, _) => Notice::InsideCall,
            (false, true) => Notice::MainThread,
            (false, false) => Notice::OtherThread,
        };
        self.latency_notices
            .lock()
            .unwrap()
            .extend((flags & RestartFlags_::kLatencyChanged != 0).then_some(notice));
        kResultOk
    }
}

impl IComponentHandler2Trait for Host {
    unsafe fn setDirty(&self, _: TBool) -> tresult {
        self.note(Edit::Dirty)
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        kNotImplemented
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        kNotImplemented
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        kNotImplemented
    }
}

impl IComponentHandler3Trait for Host {
    unsafe fn createContextMenu(&self, _: *mut IPlugView, id: *const ParamID) -> *mut IContextMenu {
        if thread::current().id() != self.thread {
            return null_mut();
        }
        // SAFETY: the plugin passes an ID.
        super::menu::new(unsafe { *id }, self.performed.clone())
    }
}

impl IPlugFrameTrait for Host {
    unsafe fn resizeView(&self, _: *mut IPlugView, size: *mut ViewRect) -> tresult {
        // SAFETY: the plugin passes a size.
        *self.wanted_size.lock().unwrap() = Some(unsafe { *size });
        kResultOk
    }
}

impl IRunLoopTrait for Host {
    unsafe fn registerEventHandler(&self, handler: *mut IEventHandler, fd: FileDescriptor) -> tresult {
        if self.refuses_handlers.load(SeqCst) {
            return kNotImplemented;
        }
        // SAFETY: the plugin passes a live handler.
        self.handlers.lock().unwrap().push((unsafe { ComRef::from_raw(handler) }.unwrap().to_com_ptr(), fd));
        kResultOk
    }

    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        self.handlers.lock().unwrap().retain(|(held, _)| held.as_ptr() != handler);
        kResultOk
    }

    unsafe fn registerTimer(&self, timer: *mut ITimerHandler, _: TimerInterval) -> tresult {
        // SAFETY: the plugin passes a live handler.
        self.timers.lock().unwrap().push(unsafe { ComRef::from_raw(timer) }.unwrap().to_com_ptr());
        kResultOk
    }

    unsafe fn unregisterTimer(&self, timer: *mut ITimerHandler) -> tresult {
        self.timers.lock().unwrap().retain(|held| held.as_ptr() != timer);
        kResultOk
    }
}
