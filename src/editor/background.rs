//! File work that must not hold up a picture.

use std::thread::{self, JoinHandle};

/// Runs one piece of file work at a time on a thread. A closing editor does not wait for that thread, since a stalled
/// disk would then hang the host. The work goes on to its end, and `plugin/stay_loaded.rs` keeps its code in memory.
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

    /// Starts a piece of work. The last one must have ended.
    pub fn start(&mut self, work: impl FnOnce() -> T + Send + 'static) {
        self.0 = thread::Builder::new().spawn(work).ok();
    }

    /// A unit test waits here for the work, so that the result comes in the same picture on any machine.
    pub fn take_result(&mut self) -> Option<T> {
        self.0.take_if(|thread| cfg!(test) || thread.is_finished())?.join().ok()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::channel;
    use std::time::Duration;

    use super::Background;

    #[test]
    fn closing_does_not_wait_for_stalled_work_and_that_work_still_ends() {
        let ((release, stalled), (report, ended)) = (channel(), channel());
        let mut background = Background::default();
        background.start(move || report.send(stalled.recv_timeout(Duration::from_secs(10)).is_ok()));
        drop(background);
        let _ = release.send(());
        assert_eq!(ended.recv(), Ok(true));
    }
}
