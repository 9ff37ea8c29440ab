//! The editor. No egui type leaves this module, so the toolkit can be exchanged.
//!
//! `window` is the part that hosts see. It runs `view` once for each picture, which lays out `header`,
//! `meters`, `cards` and `folds` on a `canvas`, by `layout` and `places`. What the user changes goes back through `edits`.
//! `access` serves the keyboard and screen readers.

mod access;
mod axis;
mod background;
mod canvas;
mod cards;
mod controls;
mod edits;
mod eq;
mod fallback_fonts;
mod file_dialog;
mod folds;
mod header;
mod help;
mod history;
mod in_order;
mod layout;
mod manual;
mod meters;
#[cfg(any(test, feature = "bench"))]
pub mod offscreen;
mod picker;
mod places;
mod room;
#[cfg(test)]
mod tests;
mod theme;
mod view;
mod window;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use nice_plug_egui::RepaintNotifier;

use crate::meter::Feed;
use crate::parameters::Parameters;
use crate::parameters::library::{Library, data_folder};
use crate::wake::Wake;
use history::History;
pub use window::StereoEditor;

/// Asks the editor for a new picture. It is made first, since the parameters and the meters need it.
#[derive(Clone, Default)]
pub struct Repaint {
    notifier: RepaintNotifier,
    /// The view is asking for pictures at its own pace, so sound and automation need not.
    is_paced: Arc<AtomicBool>,
}

impl Repaint {
    pub fn as_wake(&self) -> Wake {
        let Self { notifier, is_paced } = self.clone();
        Arc::new(move || notifier.request_repaint_with(!is_paced.load(Relaxed)))
    }
}

/// What outlives the window.
#[derive(Clone)]
struct Shared {
    parameters: Arc<Parameters>,
    feed: Feed,
    repaint: Repaint,
    history: Arc<Mutex<History>>,
    library: Library,
}

impl Shared {
    fn new(parameters: Arc<Parameters>, feed: Feed, repaint: Repaint) -> Self {
        let mapped = feed.clone();
        parameters.on_load(move |session| {
            mapped.keep_mapping(session.keeps_mapping);
            mapped.song_map.outdate();
        });
        Self {
            parameters,
            feed,
            repaint,
            history: Arc::default(),
            library: Library { data_folder: data_folder() },
        }
    }
}

/// Sets egui up as the editor needs it, with or without a window.
fn prepare(context: &egui::Context) {
    theme::install(context);
    in_order::install(context);
    context.add_plugin(fallback_fonts::FallbackFonts::default());
}
