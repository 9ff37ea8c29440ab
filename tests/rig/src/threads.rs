//! The threads of Mesa's software renderer, which wake only to paint a picture. They tell of pictures that no one can see.

use std::fs;

/// How often a process's renderers have run so far.
fn renderer_wakings(process: u32) -> u64 {
    let wakings = |thread: std::io::Result<fs::DirEntry>| {
        let read = |name: &str| fs::read_to_string(thread.as_ref().ok()?.path().join(name)).ok();
        read("comm").filter(|name| name.starts_with("llvmpipe"))?;
        read("schedstat")?.split_whitespace().nth(2)?.parse::<u64>().ok()
    };
    fs::read_dir(format!("/proc/{process}/task")).unwrap().filter_map(wakings).sum()
}

/// Whether a process paints while `work` runs.
pub fn paints_during(process: u32, work: impl FnOnce()) -> bool {
    let before = renderer_wakings(process);
    work();
    renderer_wakings(process) > before
}
