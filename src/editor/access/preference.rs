//! Whether the user has chosen keyboard control. A file in the data folder says so, for all instances and hosts.

use std::{fs, io};

use egui::{Event, Ui};

use crate::editor::background::Background;
use crate::parameters::files::write_atomically;
use crate::parameters::library::Library;

const FILE: &str = "Keyboard control.txt";
const TEXT: &str = "While this file is here, StereoFX's editor has keyboard control.\n";

pub struct Preference {
    library: Library,
    is_chosen: bool,
    is_unsaved: bool,
    /// Whether the file must be looked for again, since another instance may have changed it.
    is_stale: bool,
    work: Background<io::Result<bool>>,
    /// Why the choice could not be saved. It then holds for this window alone.
    pub failure: Option<String>,
}

impl Preference {
    pub fn new(library: Library) -> Self {
        let work = Background::default();
        Self { library, is_chosen: false, is_unsaved: false, is_stale: true, work, failure: None }
    }

    pub fn is_chosen(&self) -> bool {
        self.is_chosen
    }

    pub fn choose(&mut self, is_chosen: bool) {
        (self.is_chosen, self.is_unsaved, self.failure) = (is_chosen, true, None);
    }

    pub fn outdate(&mut self) {
        self.is_stale = true;
    }

    pub fn is_busy(&self) -> bool {
        self.is_stale || self.is_unsaved || self.work.is_busy()
    }

    /// Takes the result of the last file work, and starts the next.
    pub fn update(&mut self, ui: &Ui) {
        self.is_stale |= ui.input(|input| input.events.contains(&Event::WindowFocused(true)));
        match self.work.take_result() {
            _ if self.is_unsaved || self.failure.is_some() => {}
            Some(Ok(is_chosen)) => self.is_chosen = is_chosen,
            Some(Err(error)) => {
                self.failure = Some(format!("Keyboard control cannot be remembered: {error}."))
            }
            None => {}
        }
        if self.is_busy() {
            ui.request_repaint_after_secs(0.03);
        }
        if self.is_busy() && !self.work.is_busy() {
            let choice = std::mem::take(&mut self.is_unsaved).then_some(self.is_chosen);
            let file = self.library.data_folder.as_ref().map(|folder| folder.join(FILE));
            self.is_stale = false;
            self.work.start(move || match (choice, file) {
                (None, file) => Ok(file.is_some_and(|file| file.exists())),
                (Some(_), None) => Err(io::Error::other("there is no home folder")),
                (Some(true), Some(file)) => write_atomically(&file, TEXT).map(|()| true),
                (Some(false), Some(file)) if file.exists() => fs::remove_file(file).map(|()| false),
                (Some(false), Some(_)) => Ok(false),
            });
        }
    }
}
