//! Fetches headphone profiles from a file dialog, the clipboard or the recent ones, and never waits for them.

use std::path::PathBuf;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use baseview::PlatformHandle;
use copypasta::{ClipboardContext, ClipboardProvider};
use rfd::{AsyncFileDialog, FileHandle};

use crate::editor::background::Background;
use crate::parameters::correction::Correction;
use crate::parameters::library::Library;

/// The error is a sentence for the user.
pub type Loaded = Result<Arc<Correction>, String>;

/// Names and files.
type Recent = Vec<(String, PathBuf)>;

pub struct Loader {
    library: Library,
    /// The editor's, which the dialog stays in front of.
    pub window: Option<PlatformHandle>,
    dialog: Option<Pin<Box<dyn Future<Output = Option<FileHandle>> + Send>>>,
    work: Background<(Option<Loaded>, Recent)>,
    pub recent: Recent,
}

impl Loader {
    pub fn new(library: Library) -> Self {
        let mut loader =
            Self { library, window: None, dialog: None, work: Background::default(), recent: Vec::new() };
        loader.start(|| None);
        loader
    }

    pub fn is_busy(&self) -> bool {
        self.dialog.is_some() || self.work.is_busy()
    }

    fn start(&mut self, fetch: impl FnOnce() -> Option<Loaded> + Send + 'static) {
        let library = self.library.clone();
        self.work.start(move || {
            let loaded = fetch();
            if let Some(Err(error)) =
                loaded.iter().flatten().next().map(|correction| library.remember(correction))
            {
                nice_plug::nice_warn!("The profile could not be kept among the recent ones: {error}");
            }
            (loaded, library.recent_corrections())
        });
    }

    pub fn ask_for_file(&mut self) {
        // The dialog cannot be closed from here, and may outlast the editor and the plugin.
        let mut dialog = AsyncFileDialog::new().set_title("Load a headphone profile");
        if let Some(window) = &self.window {
            dialog = dialog.set_parent(window);
        }
        let dialog = dialog.add_filter("Equalizer APO profiles", &["txt"]).add_filter("All files", &["*"]);
        self.dialog = Some(Box::pin(dialog.pick_file()));
    }

    pub fn load(&mut self, name: String, file: PathBuf) {
        self.start(move || Some(Correction::from_file(&file, &name)));
    }

    pub fn paste(&mut self) {
        self.start(|| {
            let text = ClipboardContext::new().and_then(|mut clipboard| clipboard.get_contents());
            let text =
                text.ok().filter(|text| !text.is_empty()).ok_or("The clipboard holds no text.".to_owned());
            Some(text.and_then(|text| Correction::new("Pasted profile", text.as_bytes())))
        });
    }

    /// Once for each picture.
    pub fn poll(&mut self) -> Option<Loaded> {
        let mut context = Context::from_waker(Waker::noop());
        if let Some(Poll::Ready(chosen)) =
            self.dialog.as_mut().map(|dialog| dialog.as_mut().poll(&mut context))
        {
            self.dialog = None;
            let Some(file) = chosen.map(PathBuf::from) else {
                return Some(Err(
                    "No file was chosen. If no dialog appeared, copy the profile's text and click Paste."
                        .to_owned(),
                ));
            };
            self.load(file.file_stem().unwrap_or_default().to_string_lossy().into_owned(), file);
        }
        let loaded;
        (loaded, self.recent) = self.work.take_result()?;
        loaded
    }
}
