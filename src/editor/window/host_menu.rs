//! The host's own menu for a parameter, which only its main thread may read or act on.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nice_plug::context::gui::GuiContext;
use nice_plug_egui::RepaintNotifier;

use crate::dsp::settings::Id;
use crate::parameters::Parameters;
use crate::patched::methods::*;
use crate::wake::Wake;

/// One item of the host's menu: its label, whether it is checked, its action unless it is a title or is disabled, and
/// how many submenus it is in. A separator has no label, and a submenu is an item that deeper ones follow.
type Item = (String, bool, Option<u32>, usize);

/// A row of the menu or submenu that is open.
pub enum Row {
    Entry {
        label: String,
        is_checked: bool,
        action: u32,
    },
    /// A title, or an entry that is disabled.
    Title(String),
    Separator,
    /// A submenu's name, and the index that [`HostMenu::enter`] takes to open it.
    Submenu(String, usize),
}

#[derive(Default)]
struct State {
    /// What the main thread is asked for: a parameter's entries, or with an action, to carry that out.
    request: Option<(Id, Option<u32>)>,
    items: Vec<Item>,
    /// The submenus that the user has entered, outermost first, as places in `items`.
    entered: Vec<usize>,
}

pub struct HostMenu {
    host: GuiContext,
    parameters: Arc<Parameters>,
    /// Has the host's main thread call [`Self::serve`].
    call_main_thread: Option<Wake>,
    repaint: RepaintNotifier,
    state: Mutex<State>,
}

impl HostMenu {
    pub fn new(
        host: GuiContext,
        parameters: Arc<Parameters>,
        call_main_thread: Option<Wake>,
        repaint: RepaintNotifier,
    ) -> Arc<Self> {
        Arc::new(Self { host, parameters, call_main_thread, repaint, state: Mutex::default() })
    }

    /// Asks for this parameter's entries, or for the action of one of them.
    pub fn request(&self, id: Id, action: Option<u32>) {
        *self.state() = State { request: Some((id, action)), ..State::default() };
        if let Some(call) = &self.call_main_thread {
            // The call comes from a thread of its own. From the main thread it would run at once, and a host's dialog
            // would open in mid-picture.
            std::thread::scope(|scope| drop(std::thread::Builder::new().spawn_scoped(scope, || call())));
        }
    }

    /// The name of the submenu that is open, if one is, and the rows. Those are empty until the host has answered.
    pub fn rows(&self) -> (Option<String>, Vec<Row>) {
        let State { items, entered, .. } = &*self.state();
        let (first, depth) = (entered.last().map_or(0, |at| at + 1), entered.len());
        let inside = items.iter().enumerate().skip(first).take_while(|(_, item)| item.3 >= depth);
        let row = |(at, item): (usize, &Item)| match item.clone() {
            (label, ..) if items.get(at + 1).is_some_and(|next| next.3 > depth) => Row::Submenu(label, at),
            (label, ..) if label.is_empty() => Row::Separator,
            (label, is_checked, Some(action), _) => Row::Entry { label, is_checked, action },
            (label, _, None, _) => Row::Title(label),
        };
        let name = entered.last().and_then(|&at| items.get(at)).map(|item| item.0.clone());
        (name, inside.filter(|(_, item)| item.3 == depth).map(row).collect())
    }

    pub fn enter(&self, submenu: usize) {
        self.state().entered.push(submenu);
    }

    pub fn leave(&self) {
        self.state().entered.pop();
    }

    pub fn serve(&self) {
        if let Some((id, action)) = { self.state().request.take() } {
            let parameter = self.parameters.get(id).as_ptr();
            if let Some(action) = action {
                return self.host.perform_host_menu(parameter, action);
            }
            let items = self.host.host_menu(parameter);
            self.state().items = items;
            self.repaint.request_repaint();
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
