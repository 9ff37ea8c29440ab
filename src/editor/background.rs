//! File work that must not hold up a picture.

use std::thread::{self, JoinHandle};

/// One piece of work at a time, on a thread that does not outlive the editor.
pub struct Background<T>(Option<JoinHandle<T>>);

impl<T> Default for Background<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T: Send + 'static> Background<T> {
    pub fn is_busy(&self) -> bool {
        self.0.is_some()
    }

    /// Must not be busy.
    pub fn start(&mut self, work: impl FnOnce() -> T + Send + 'static) {
        self.0 = thread::Builder::new().spawn(work).ok();
    }

    pub fn take_result(&mut self) -> Option<T> {
        self.0.take_if(|thread| thread.is_finished())?.join().ok()
    }
}

impl<T> Drop for Background<T> {
    fn drop(&mut self) {
        let _ = self.0.take().map(JoinHandle::join);
    }
}
