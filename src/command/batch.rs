//! Works through files on all cores, with a progress bar.

use std::sync::mpsc;

use anyhow::Result;

use super::progress::Progress;
use super::signals;

/// Does the `work` for each item, and hands the results to `take` in the items' order. The work reports how much of it is
/// done, from 0 to 1.
pub fn in_order<T: Send, R: Send>(
    verb: &'static str,
    items: Vec<T>,
    work: impl Fn(T, &mut dyn FnMut(f64)) -> R + Sync,
    mut take: impl FnMut(R) -> Result<()>,
) -> Result<()> {
    let (progress, work) = (&Progress::new(verb, items.len()), &work);
    rayon::in_place_scope_fifo(|scope| {
        let start = |item| {
            let (sender, receiver) = mpsc::sync_channel(1);
            scope.spawn_fifo(move |_| {
                let mut advance = progress.of_file();
                let result = signals::ensure_none().map(|()| work(item, &mut advance));
                advance(1.0);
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
