//! The system's dialog for a file, which the editor asks about once in each picture and never waits for.

use std::path::PathBuf;
use std::pin::Pin;
use std::task::{Context, Poll, Waker};

use baseview::PlatformHandle;
use rfd::{AsyncFileDialog, FileHandle};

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
