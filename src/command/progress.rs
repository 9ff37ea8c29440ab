//! A progress bar on standard error, which only a terminal shows.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// Each file takes so many steps of the bar.
const STEPS: f64 = 1000.0;
/// Work that ends sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(300);

pub struct Progress {
    bar: ProgressBar,
    started: Instant,
}

impl Progress {
    pub fn new(verb: &'static str, files: usize) -> Self {
        let style = ProgressStyle::with_template("{prefix} {wide_bar} {percent:>3} %  {elapsed}");
        let bar = ProgressBar::new(files as u64 * STEPS as u64).with_prefix(verb);
        Self { bar: bar.with_style(style.expect("the template is right")), started: Instant::now() }
    }

    /// Returns a function for one file, which takes how much of that file's work is done, from 0 to 1.
    pub fn of_file(&self) -> impl FnMut(f64) {
        let mut shown = 0;
        move |share| {
            let steps = (share.min(1.0) * STEPS) as u64;
            if steps > shown && (share >= 1.0 || self.started.elapsed() > PATIENCE) {
                self.bar.inc(steps - shown);
                shown = steps;
            }
        }
    }

    /// Takes the bar away while `print` runs.
    pub fn aside<T>(&self, print: impl FnOnce() -> T) -> T {
        self.bar.suspend(print)
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
