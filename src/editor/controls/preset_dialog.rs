//! Saving, renaming and deleting a preset, each after a question.

use super::Panel;
use super::dialog::Dialog;
use crate::parameters::library::Library;

#[derive(Clone, Copy, PartialEq)]
pub enum Chore {
    Save,
    Overwrite,
    Rename,
    Delete,
}

pub struct PresetDialog {
    chore: Chore,
    /// Of the preset in question.
    name: String,
    dialog: Dialog,
}

impl PresetDialog {
    pub fn new(chore: Chore, name: String) -> Self {
        let dialog = match chore {
            Chore::Save => Dialog::new("Save these settings as".to_owned(), "Save", Some(name.clone())),
            Chore::Overwrite => Dialog::new(format!("Overwrite “{name}”?"), "Overwrite", None),
            Chore::Rename => Dialog::new("Rename the preset to".to_owned(), "Rename", Some(name.clone())),
            Chore::Delete => Dialog::new(format!("Delete “{name}”? This cannot be undone."), "Delete", None),
        };
        Self { chore, name, dialog }
    }

    /// Returns the dialog for the next picture, if there is one.
    pub fn show(mut self, panel: &mut Panel, library: &Library) -> Option<Self> {
        match self.dialog.show(panel) {
            None => Some(self),
            Some(false) => None,
            Some(true) => self.carry_out(panel, library).unwrap_or_else(|objection| {
                self.dialog.objection = objection;
                Some(self)
            }),
        }
    }

    fn carry_out(&self, panel: &Panel, library: &Library) -> Result<Option<Self>, String> {
        let name = self.dialog.typed.as_deref().map_or(&*self.name, str::trim);
        match self.chore {
            Chore::Save if library.has(name)? => {
                return Ok(Some(Self::new(Chore::Overwrite, name.to_owned())));
            }
            Chore::Save | Chore::Overwrite => library.save(name, &panel.edits.settings())?,
            Chore::Rename => library.rename(&self.name, name)?,
            Chore::Delete => library.delete(name)?,
        }
        let chosen = if self.chore == Chore::Delete { "" } else { name };
        panel.edits.parameters().session().slots.preset = chosen.to_owned();
        Ok(None)
    }
}
