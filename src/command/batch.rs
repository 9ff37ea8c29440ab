//! Works through files on all cores, with a progress bar.

use std::num::NonZero;
use std::thread;

use anyhow::Result;
use pariter::IteratorExt;

use super::progress::Progress;
use super::signals;

/// So many files may be done while one long file before them is not.
const MOST_AHEAD: usize = 256;

/// Does the `work` for each item, and hands the results to `take` in the items' order. The work reports how much of it is
/// done, from 0 to 1.
pub fn in_order<T: Send, R: Send>(
    verb: &'static str,
    items: Vec<T>,
    work: impl Fn(T, &mut dyn FnMut(f64)) -> R + Sync,
    mut take: impl FnMut(R) -> Result<()>,
) -> Result<()> {
    let (progress, count) = (Progress::new(verb, items.len()), items.len());
    let threads = thread::available_parallelism().map_or(1, NonZero::get).min(count);
    let work = |item| {
        signals::ensure_none()?;
        let mut advance = progress.of_file();
        let result = work(item, &mut advance);
        advance(1.0);
        anyhow::Ok(result)
    };
    thread::scope(|scope| {
        let mut results = items.into_iter().parallel_map_scoped_custom(
            scope,
            |it| it.threads(threads).buffer_size(MOST_AHEAD),
            &work,
        );
        results.try_for_each(|result| progress.aside(|| take(result?)))
    })
}
