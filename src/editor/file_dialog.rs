//! The system's dialog for a file, which the editor asks about once in each picture and never waits for.

use std::path::PathBuf;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};
use std::time::{Duration, Instant};

use baseview::PlatformHandle;
use rfd::{AsyncFileDialog, FileHandle};

use super::controls::Panel;
use super::picker::Picker;

/// A system with no dialog answers as if the user had cancelled, but sooner than anyone could.
const AT_ONCE: Duration = Duration::from_millis(700);

/// A dialog cannot be closed from here, and may outlast the editor and the plugin.
#[derive(Default)]
pub struct FileDialog(Option<Pin<Box<dyn Future<Output = Option<FileHandle>> + Send>>>);

impl FileDialog {
    pub fn is_open(&self) -> bool {
        self.0.is_some()
    }

    /// Opens the dialog that `ask` makes, in front of the editor's window.
    pub fn open<F>(&mut self, window: Option<&PlatformHandle>, ask: impl FnOnce(AsyncFileDialog) -> F)
    where
        F: Future<Output = Option<FileHandle>> + Send + 'static,
    {
        self.0 =
            Some(Box::pin(ask(window.into_iter().fold(AsyncFileDialog::new(), AsyncFileDialog::set_parent))));
    }

    /// Returns the dialog's answer once it has closed. That is no file if the user has cancelled, and also if the system
    /// has no dialog to show.
    pub fn poll(&mut self) -> Option<Option<PathBuf>> {
        let Poll::Ready(chosen) = self.0.as_mut()?.as_mut().poll(&mut Context::from_waker(Waker::noop()))
        else {
            return None;
        };
        self.0 = None;
        Some(chosen.map(PathBuf::from))
    }
}

/// Asks for a file to read: in the system's dialog, or else in our own picker.
#[derive(Default)]
pub struct FileChooser {
    /// The editor's window, which the system's dialog stays in front of. An editor without a window opens no such dialog.
    pub window: Option<PlatformHandle>,
    /// The folder of the last file that was chosen.
    pub folder: Option<PathBuf>,
    dialog: FileDialog,
    asked: Option<(&'static str, Instant)>,
    pub picker: Option<Picker>,
}

impl FileChooser {
    /// `kind` names the files that are wanted, which have these extensions.
    pub fn ask(&mut self, title: &'static str, kind: &str, extensions: &[&str]) {
        let Some(window) = &self.window else { return self.open_picker(title) };
        self.asked = Some((title, Instant::now()));
        self.dialog.open(Some(window), |dialog| {
            dialog.set_title(title).add_filter(kind, extensions).add_filter("All files", &["*"]).pick_file()
        });
    }

    fn open_picker(&mut self, title: &'static str) {
        self.picker =
            Some(Picker::new(title, self.folder.clone().or_else(std::env::home_dir).unwrap_or("/".into())));
    }

    pub fn is_busy(&self) -> bool {
        self.dialog.is_open() || self.picker.as_ref().is_some_and(Picker::is_busy)
    }

    /// Is called in every picture, and returns a file when one has been chosen.
    pub fn show(&mut self, panel: &mut Panel) -> Option<PathBuf> {
        let file = match (self.dialog.poll(), self.asked) {
            (Some(None), Some((title, at))) if at.elapsed() < AT_ONCE => {
                self.open_picker(title);
                panel.ui.request_repaint();
                return None;
            }
            (Some(file), _) => file,
            (None, _) => {
                let file = self.picker.as_mut()?.show(panel)?;
                self.picker = None;
                file
            }
        }?;
        self.folder = file.parent().map(Into::into);
        Some(file)
    }
}
