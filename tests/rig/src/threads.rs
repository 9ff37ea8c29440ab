//! The processor time of single threads, which tells an editor's work from its host's.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

/// Some of a process's threads, each as its folder in `/proc`.
pub struct Threads(BTreeSet<PathBuf>);

impl Threads {
    pub fn of(process: u32) -> Self {
        let folders = fs::read_dir(format!("/proc/{process}/task")).unwrap();
        Self(folders.map(|folder| folder.unwrap().path()).collect())
    }

    pub fn without(&self, others: &Self) -> Self {
        Self(&self.0 - &others.0)
    }

    /// The threads of Mesa's software renderer, which run only to paint a picture.
    pub fn renderers(mut self) -> Self {
        let name = |thread: &PathBuf| fs::read_to_string(thread.join("comm"));
        self.0.retain(|thread| name(thread).is_ok_and(|name| name.starts_with("llvmpipe")));
        self
    }

    /// The processor time that these threads take while `work` runs. A thread that ends meanwhile is left out.
    pub fn nanoseconds_during(&self, work: impl FnOnce()) -> u64 {
        let so_far = |thread: &PathBuf| {
            let statistics = fs::read_to_string(thread.join("schedstat")).ok()?;
            statistics.split(' ').next()?.parse::<u64>().ok()
        };
        let before: Vec<_> = self.0.iter().map(so_far).collect();
        work();
        self.0.iter().zip(before).filter_map(|(thread, before)| Some(so_far(thread)? - before?)).sum()
    }
}
