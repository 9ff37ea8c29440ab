//! The host's callbacks, shared between baseview and the editor.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::{Arc, Mutex, PoisonError};

use baseview::{HandlerError, WindowSize};
use nice_plug::editor::dpi::Size;
use nice_plug::editor::{HostCallbacks, HostMethods};

use crate::wake::Wake;

/// For the host's main thread only.
#[derive(Clone)]
pub struct Host {
    callbacks: Rc<RefCell<Box<dyn HostCallbacks>>>,
    /// This much may go to another thread.
    pub call_main_thread: Wake,
}

impl Host {
    pub fn new(methods: HostMethods) -> Self {
        let caller = Mutex::new(methods.main_thread_caller);
        let call = move || caller.lock().unwrap_or_else(PoisonError::into_inner).call_main_thread();
        Self { callbacks: Rc::new(methods.callbacks.into()), call_main_thread: Arc::new(call) }
    }

    pub fn for_baseview(&self) -> baseview::host::Host {
        let caller = Caller(self.call_main_thread.clone());
        baseview::host::Host::new().with_callbacks(self.clone()).with_main_thread(caller)
    }

    /// A host that calls back while it is being asked is not asked again.
    pub fn ask_for_size(&self, size: Size, scale: f64) -> Result<(), HandlerError> {
        let Ok(mut callbacks) = self.callbacks.try_borrow_mut() else { return Ok(()) };
        callbacks.request_resize(size, scale).map_err(HandlerError::from_boxed)
    }
}

impl baseview::host::HostCallbacks for Host {
    fn request_resize(&mut self, size: WindowSize) -> Result<(), HandlerError> {
        self.ask_for_size(size.physical.into(), size.scale_factor)
    }

    fn destroyed(&mut self) {
        if let Ok(mut callbacks) = self.callbacks.try_borrow_mut() {
            callbacks.destroyed();
        }
    }
}

struct Caller(Wake);

impl baseview::host::HostMainThreadCaller for Caller {
    fn call_main_thread(&mut self) {
        self.0();
    }
}
