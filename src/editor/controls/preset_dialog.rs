//! Saving, renaming and deleting a preset, each after a question.

use super::Panel;
use super::dialog::Dialog;
use crate::editor::background::Background;
use crate::parameters::library::Library;

#[derive(Clone, Copy, PartialEq)]
pub enum Chore {
    Save,
    Overwrite,
    Rename,
    Delete,
}

/// How a piece of file work has ended, with the name that the preset was given.
enum Ending {
    Done(String),
    NameIsTaken(String),
    /// The work has failed, and this sentence tells the user why.
    Failed(String),
}

pub struct PresetDialog {
    chore: Chore,
    /// The name of the preset in question.
    name: String,
    dialog: Dialog,
    work: Background<Ending>,
}

impl PresetDialog {
    pub fn new(chore: Chore, name: String) -> Self {
        let dialog = match chore {
            Chore::Save => Dialog::new("Save these settings as".to_owned(), "Save", Some(name.clone())),
            Chore::Overwrite => Dialog::new(format!("Overwrite “{name}”?"), "Overwrite", None),
            Chore::Rename => Dialog::new("Rename the preset to".to_owned(), "Rename", Some(name.clone())),
            Chore::Delete => Dialog::new(format!("Delete “{name}”? This cannot be undone."), "Delete", None),
        };
        Self { chore, name, dialog, work: Background::default() }
    }

    pub fn is_busy(&self) -> bool {
        self.work.is_busy()
    }

    /// Draws the dialog, and returns it for the next picture unless it has closed. It stays open until the file work
    /// has ended.
    pub fn show(mut self, panel: &mut Panel, library: &Library) -> Option<Self> {
        if self.is_busy() {
            panel.ui.request_repaint_after_secs(0.03);
        }
        match self.work.take_result() {
            Some(Ending::Done(name)) => {
                panel.ui.memory_mut(|memory| memory.stop_text_input());
                panel.edits.name_preset(if self.chore == Chore::Delete { String::new() } else { name });
                return None;
            }
            Some(Ending::NameIsTaken(name)) => self = Self::new(Chore::Overwrite, name),
            Some(Ending::Failed(objection)) => self.dialog.objection = objection,
            None => {}
        }
        match self.dialog.show(panel) {
            Some(false) => return None,
            Some(true) if !self.is_busy() => self.start(panel, library.clone()),
            _ => {}
        }
        Some(self)
    }

    fn start(&mut self, panel: &Panel, library: Library) {
        let name = self.dialog.typed.as_deref().map_or(&*self.name, str::trim).to_owned();
        let (chore, old_name, settings) = (self.chore, self.name.clone(), panel.edits.settings());
        let carry_out = move || {
            match chore {
                Chore::Save if library.has(&name)? => return Ok(Ending::NameIsTaken(name)),
                Chore::Save | Chore::Overwrite => library.save(&name, &settings)?,
                Chore::Rename => library.rename(&old_name, &name)?,
                Chore::Delete => library.delete(&name)?,
            }
            Ok(Ending::Done(name))
        };
        self.work.start(|| carry_out().unwrap_or_else(Ending::Failed));
    }
}
