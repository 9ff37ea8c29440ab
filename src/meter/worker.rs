//! Runs the verdict's examinations on a thread, one at a time. One takes up to a second or two, which no picture can wait for.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::thread::{self, JoinHandle};

use crate::analysis::{LiveVerdict, Reply};

struct Running {
    thread: JoinHandle<Option<Reply>>,
    is_cancelled: Arc<AtomicBool>,
    epoch: u64,
}

#[derive(Default)]
pub struct Worker(Option<Running>);

impl Worker {
    pub fn is_busy(&self) -> bool {
        self.0.is_some()
    }

    /// Hands the verdict a result that is ready, and starts the examination that it wants next. A unit test waits here for
    /// the result, so that it comes in the same picture on any machine.
    pub fn serve(&mut self, live: &mut LiveVerdict) {
        if let Some(done) = self.0.take_if(|running| cfg!(test) || running.thread.is_finished())
            && let Ok(Some(reply)) = done.thread.join()
        {
            live.take(reply);
        }
        if let Some(running) = &self.0 {
            running.is_cancelled.store(!live.wants(running.epoch), Relaxed);
        } else if let Some(examination) = live.next_request() {
            let (is_cancelled, epoch) = (Arc::new(AtomicBool::new(false)), examination.epoch);
            let flag = is_cancelled.clone();
            let thread = thread::Builder::new()
                .name("StereoFX verdict".to_owned())
                .spawn(move || examination.run(&flag));
            self.0 = thread.ok().map(|thread| Running { thread, is_cancelled, epoch });
        }
    }
}

impl Drop for Worker {
    /// Cancels the examination and waits for its thread, which only computes and ends within a hop's work.
    fn drop(&mut self) {
        if let Some(running) = self.0.take() {
            running.is_cancelled.store(true, Relaxed);
            let _ = running.thread.join();
        }
    }
}
