//! Ctrl+C and its like, while a file is being written. The work stops and cleans up, and the process then dies by that
//! signal, so that a shell's loop stops too.

use std::ffi::c_int;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, LazyLock};

use anyhow::{Result, ensure};
use signal_hook::consts::signal;

const STOPPING: &[c_int] = &[
    signal::SIGINT,
    signal::SIGTERM,
    #[cfg(unix)]
    signal::SIGHUP,
];

/// The number of the signal that has come, or 0.
static CAUGHT: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// From here on, a signal only makes [`ensure_none`] fail. One that is ignored, as under `nohup`, stays so.
pub fn catch() -> Result<()> {
    for &signal in STOPPING {
        // SAFETY: to ignore a signal runs no code. It is done before any thread starts, and returns what was set.
        if unsafe { libc::signal(signal, libc::SIG_IGN) } != libc::SIG_IGN {
            signal_hook::flag::register_usize(signal, Arc::clone(&CAUGHT), signal as usize)?;
        }
    }
    Ok(())
}

pub fn ensure_none() -> Result<()> {
    ensure!(CAUGHT.load(Relaxed) == 0, "it was interrupted");
    Ok(())
}

/// Ends the process if a signal has come.
pub fn obey() {
    if let signal @ 1.. = CAUGHT.load(Relaxed) {
        let _ = signal_hook::low_level::emulate_default_handler(signal as c_int);
    }
}
