//! Counts what a thread asks of the allocator, in every program that links the rig.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

#[derive(Clone, Copy)]
pub struct Usage {
    /// Allocations and frees.
    pub calls: usize,
    /// Bytes allocated, less bytes freed.
    pub bytes: isize,
}

thread_local! {
    static USAGE: Cell<Usage> = const { Cell::new(Usage { calls: 0, bytes: 0 }) };
}

pub fn during<T>(work: impl FnOnce() -> T) -> (T, Usage) {
    let before = USAGE.get();
    let (result, after) = (work(), USAGE.get());
    (result, Usage { calls: after.calls - before.calls, bytes: after.bytes - before.bytes })
}

/// Fails if `work` allocates or frees.
pub fn forbidden<T>(work: impl FnOnce() -> T) -> T {
    let (result, usage) = during(work);
    assert_eq!(usage.calls, 0, "the audio thread used the allocator");
    result
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn count(bytes: isize) {
    let usage = USAGE.get();
    USAGE.set(Usage { calls: usage.calls + 1, bytes: usage.bytes + bytes });
}

// SAFETY: the system's allocator does all the work.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    #[should_panic = "used the allocator"]
    fn the_guard_catches_an_allocation() {
        super::forbidden(|| std::hint::black_box(vec![0u8; 1]));
    }
}
