//! A list of folders and files to choose from, for a system that has no file dialog.

use std::path::{Path, PathBuf};

use egui::{Align2, Rect, vec2};

use super::background::Background;
use super::controls::{self, Entry, Panel, button_width, text_button};
use super::layout::{self, GAP};
use super::theme::{STRONG, TEXT};

/// A folder's entries, each with whether it is a file, or why they cannot be read. Folders come first.
type Listing = Result<Vec<(bool, PathBuf)>, String>;

pub struct Picker {
    title: &'static str,
    folder: PathBuf,
    listing: Listing,
    reading: Background<Listing>,
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn list(folder: &Path) -> Listing {
    let entries =
        std::fs::read_dir(folder).map_err(|error| format!("This folder cannot be read: {error}"))?;
    let paths = entries.flatten().map(|entry| entry.path()).filter(|path| !name_of(path).starts_with('.'));
    let mut listing: Vec<_> = paths.map(|path| (!path.is_dir(), path)).collect();
    listing.sort_by_cached_key(|(is_file, path)| (*is_file, name_of(path).to_lowercase()));
    Ok(listing)
}

impl Picker {
    pub fn new(title: &'static str, folder: PathBuf) -> Self {
        let mut picker =
            Self { title, folder: PathBuf::new(), listing: Ok(Vec::new()), reading: Background::default() };
        picker.enter(folder);
        picker
    }

    fn enter(&mut self, folder: PathBuf) {
        (self.folder, self.listing, self.reading) = (folder.clone(), Ok(Vec::new()), Background::default());
        self.reading.start(move || list(&folder));
    }

    pub fn is_busy(&self) -> bool {
        self.reading.is_busy()
    }

    /// Draws the picker. Returns its answer once there is one, which is no file if the user has cancelled.
    pub fn show(&mut self, panel: &mut Panel) -> Option<Option<PathBuf>> {
        self.reading.take_result().into_iter().for_each(|listing| self.listing = listing);
        let (answer, is_dismissed) =
            panel.modal(self.title, vec2(560.0, 460.0), |panel, rect| self.fill(panel, rect));
        if self.is_busy() || answer.is_some() {
            panel.ui.request_repaint_after_secs(0.02);
        }
        answer.or(is_dismissed.then_some(None))
    }

    fn fill(&mut self, panel: &mut Panel, rect: Rect) -> Option<Option<PathBuf>> {
        let [title, body, buttons] = layout::stack(rect, [18.0, 0.0, 26.0], GAP, 1);
        let (title, folder) = (panel.canvas.heading(title, self.title), self.folder.display().to_string());
        panel.canvas.short_text(
            title.left_center(),
            Align2::LEFT_CENTER,
            &folder,
            title.width(),
            STRONG,
            TEXT,
        );
        panel.words(&folder, title);
        let listed = self.listing.as_deref().unwrap_or_default();
        let names: Vec<String> = listed.iter().map(|(_, path)| name_of(path)).collect();
        let entry = |(name, (is_file, _)): (_, &(bool, _))| Entry {
            note: if *is_file { "" } else { "folder" },
            ..Entry::new(name, false)
        };
        let mut entries: Vec<Entry> = names.iter().map(String::as_str).zip(listed).map(entry).collect();
        entries.extend(self.listing.as_ref().err().map(|cause| Entry::heading(cause)));
        let clicked = controls::list_in(panel, body, egui::IdSalt::new(&self.folder), &entries);
        let clicked = clicked.map(|row| listed[row].clone());

        let widths = ["Up", "", "Cancel"].map(|label| button_width(panel, label));
        let [up, _, cancel] = layout::split(buttons, widths, GAP, Some(1));
        let parent = self.folder.parent().map(Path::to_owned);
        let goes_up = text_button(panel, "Up", up, parent.is_some(), "The folder that this one is in.");
        match clicked.or(parent.filter(|_| goes_up).map(|parent| (false, parent))) {
            Some((true, file)) => return Some(Some(file)),
            Some((false, folder)) => self.enter(folder),
            None => {}
        }
        text_button(panel, "Cancel", cancel, true, "").then_some(None)
    }
}
