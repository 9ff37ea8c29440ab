//! Works through files on all cores, with a progress bar.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc;

use anyhow::Result;

use super::progress::Progress;
use super::signals;
use crate::analysis::Job;

/// How many items have not ended yet.
static ITEMS_LEFT: AtomicUsize = AtomicUsize::new(0);
/// How many jobs the idle cores have not ended yet.
static JOBS_LEFT: AtomicUsize = AtomicUsize::new(0);

pub fn idle_cores() -> usize {
    rayon::current_num_threads().saturating_sub(ITEMS_LEFT.load(Relaxed))
}

/// Does the job at once if each idle core has two already: one at work, and one to go on with.
pub fn start_on_an_idle_core(job: Job) {
    if JOBS_LEFT.load(Relaxed) >= 2 * idle_cores() {
        return job();
    }
    JOBS_LEFT.fetch_add(1, Relaxed);
    rayon::spawn_fifo(|| {
        job();
        JOBS_LEFT.fetch_sub(1, Relaxed);
    });
}

/// Does the `work` for each item, and hands the results to `take` in the items' order. The work reports how much of it is
/// done, from 0 to 1.
pub fn in_order<T: Send, R: Send>(
    verb: &'static str,
    items: Vec<T>,
    work: impl Fn(T, &mut dyn FnMut(f64)) -> R + Sync,
    mut take: impl FnMut(R) -> Result<()>,
) -> Result<()> {
    let (progress, work) = (&Progress::new(verb, items.len()), &work);
    ITEMS_LEFT.store(items.len(), Relaxed);
    rayon::in_place_scope_fifo(|scope| {
        let start = |item| {
            let (sender, receiver) = mpsc::sync_channel(1);
            scope.spawn_fifo(move |_| {
                let mut advance = progress.of_file();
                let result = signals::ensure_none().map(|()| work(item, &mut advance));
                advance(1.0);
                ITEMS_LEFT.fetch_sub(1, Relaxed);
                let _ = sender.send(result);
            });
            receiver
        };
        for receiver in items.into_iter().map(start).collect::<Vec<_>>() {
            let result = receiver.recv()??;
            progress.aside(|| take(result))?;
        }
        Ok(())
    })
}
