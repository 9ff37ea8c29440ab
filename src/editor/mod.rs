//! The editor. No egui type leaves this module, so the toolkit can be exchanged.
//!
//! `window` is the part that hosts see. It runs `view` once for each picture, which lays out `header`,
//! `meters` and `cards` on a `canvas`. What the user changes goes back through `edits`.

mod canvas;
mod cards;
mod controls;
mod edits;
mod header;
mod help;
mod host;
mod meters;
#[cfg(any(test, feature = "bench"))]
pub mod offscreen;
mod outbox;
mod size;
#[cfg(test)]
mod tests;
mod theme;
mod view;
mod window;

use std::sync::{Arc, Mutex};

use nice_plug_egui::RepaintNotifier;

use crate::meter::{self, Feed, Tap, Wake};
use crate::plugin::parameters::Parameters;
use controls::Comparison;
pub use window::StereoEditor;

/// What outlives the window.
#[derive(Clone)]
pub struct Shared {
    pub parameters: Arc<Parameters>,
    feed: Feed,
    repaint: RepaintNotifier,
    comparison: Arc<Mutex<Comparison>>,
}

impl Shared {
    /// Also returns the audio thread's end of the meters.
    pub fn new() -> (Self, Tap) {
        let repaint = RepaintNotifier::new();
        let notifier = repaint.clone();
        let wake: Wake = Arc::new(move || notifier.request_repaint());
        let (tap, feed) = meter::tap(wake.clone());
        (Self { parameters: Arc::new(Parameters::new(wake)), feed, repaint, comparison: Arc::default() }, tap)
    }
}
