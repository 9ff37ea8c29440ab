//! The host's callbacks, shared between baseview and the editor.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::{Arc, Mutex, PoisonError};

use baseview::{HandlerError, WindowSize};
use nice_plug::editor::dpi::Size;
use nice_plug::editor::{HostCallbacks, HostMethods};

use super::size::Sizing;
use crate::wake::Wake;

/// The host's callbacks, which are for its main thread only.
#[derive(Clone)]
pub struct Host {
    callbacks: Rc<RefCell<Box<dyn HostCallbacks>>>,
    /// The one callback that may go to another thread.
    pub call_main_thread: Wake,
}

impl Host {
    pub fn new(methods: HostMethods) -> Self {
        let caller = Mutex::new(methods.main_thread_caller);
        let call = move || caller.lock().unwrap_or_else(PoisonError::into_inner).call_main_thread();
        Self { callbacks: Rc::new(methods.callbacks.into()), call_main_thread: Arc::new(call) }
    }

    pub fn for_baseview(&self, sizing: Arc<Sizing>) -> baseview::host::Host {
        let caller = Caller(self.call_main_thread.clone());
        baseview::host::Host::new()
            .with_callbacks(Callbacks { host: self.clone(), sizing })
            .with_main_thread(caller)
    }

    /// Asks the host to resize the window. A host that calls back while it is being asked is not asked again.
    pub fn ask_for_size(&self, size: Size, scale: f64) -> Result<(), HandlerError> {
        let Ok(mut callbacks) = self.callbacks.try_borrow_mut() else { return Ok(()) };
        callbacks.request_resize(size, scale).map_err(HandlerError::from_boxed)
    }
}

struct Callbacks {
    host: Host,
    sizing: Arc<Sizing>,
}

impl baseview::host::HostCallbacks for Callbacks {
    fn request_resize(&mut self, size: WindowSize) -> Result<(), HandlerError> {
        // On X11 baseview passes on every size that it sees. In Ardour the old one comes once more after the new one
        // was asked for, and would undo that.
        if super::HAS_OWN_THREAD && size.physical != self.sizing.saved().to_physical(size.scale_factor) {
            return Ok(());
        }
        self.host.ask_for_size(size.physical.into(), size.scale_factor)
    }

    fn destroyed(&mut self) {
        if let Ok(mut callbacks) = self.host.callbacks.try_borrow_mut() {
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
