//! Fetches headphone profiles from a file dialog, the clipboard or the recent ones, and never waits for them.

use std::path::PathBuf;
use std::sync::Arc;

use copypasta::{ClipboardContext, ClipboardProvider};

use crate::editor::background::Background;
use crate::editor::controls::Panel;
use crate::editor::file_dialog::FileChooser;
use crate::parameters::correction::Correction;
use crate::parameters::library::Library;

/// A profile that has been fetched, or a sentence that tells the user why it could not be.
pub type Loaded = Result<Correction, String>;

/// The project's profile. It may be the only copy, so it joins the recent ones before another takes its place.
type Current = Option<Arc<Correction>>;

/// The name and the file of each recent profile.
type Recent = Vec<(String, PathBuf)>;

pub struct Loader {
    library: Library,
    pub chooser: FileChooser,
    work: Background<(Option<Loaded>, Recent)>,
    pub recent: Recent,
}

impl Loader {
    pub fn new(library: Library) -> Self {
        let mut loader = Self {
            library,
            chooser: FileChooser::default(),
            work: Background::default(),
            recent: Vec::new(),
        };
        loader.start(None, || None);
        loader
    }

    pub fn is_busy(&self) -> bool {
        self.chooser.is_busy() || self.work.is_busy()
    }

    fn start(&mut self, current: Current, fetch: impl FnOnce() -> Option<Loaded> + Send + 'static) {
        let library = self.library.clone();
        self.work.start(move || {
            let remember = |correction: &Correction| {
                let name = library.remember(correction).inspect_err(|error| {
                    nice_plug::nice_warn!("The profile could not be kept among the recent ones: {error}");
                });
                name.unwrap_or(correction.name.clone())
            };
            let loaded = fetch();
            current.filter(|_| !matches!(loaded, Some(Err(_)))).as_deref().map(remember);
            let loaded = loaded.map(|loaded| loaded.map(|new| Correction { name: remember(&new), ..new }));
            (loaded, library.recent_corrections())
        });
    }

    /// Keeps a profile that is being removed from the project among the recent ones.
    pub fn keep(&mut self, current: Current) {
        self.start(current, || None);
    }

    pub fn ask_for_file(&mut self) {
        self.chooser.ask("Load a headphone profile", "Equalizer APO profiles", &["txt"]);
    }

    pub fn load(&mut self, name: String, file: PathBuf, current: Current) {
        self.start(current, move || Some(Correction::from_file(&file, &name)));
    }

    pub fn paste(&mut self, current: Current) {
        self.start(current, || {
            let text = ClipboardContext::new().and_then(|mut clipboard| clipboard.get_contents());
            let text =
                text.ok().filter(|text| !text.is_empty()).ok_or("The clipboard holds no text.".to_owned());
            Some(text.and_then(|text| Correction::from_bytes("Pasted profile", text.as_bytes())))
        });
    }

    /// Is called once for each picture, and returns a profile when one has been fetched.
    pub fn poll(&mut self, panel: &mut Panel, current: Current) -> Option<Loaded> {
        if let Some(file) = self.chooser.show(panel) {
            self.load(file.file_stem().unwrap_or_default().to_string_lossy().into_owned(), file, current);
        }
        let loaded;
        (loaded, self.recent) = self.work.take_result()?;
        loaded
    }
}
