//! What a right click on a control offers.

use egui::{Popup, PopupCloseBehavior, Response};

use super::menu::{self, Entry};
use super::{Panel, value};
use crate::dsp::settings::Id;
use crate::dsp::settings::control::Kind;
use crate::editor::theme::BODY;
use crate::editor::window::host_menu::Row;

const MOST_ROWS: usize = 18;

#[derive(Clone, Copy)]
enum Action {
    Type,
    Reset,
    Hosts(u32),
    Enter(usize),
    Leave,
}

pub fn show(panel: &mut Panel, id: Id, response: &Response) {
    if response.secondary_clicked() {
        panel.host_menu.request(id, None);
    }
    let popup = Popup::context_menu(response).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let chosen = menu::popup(panel, id.control().name, popup, |panel, ui| {
        let (submenu, hosts) = panel.host_menu.rows();
        let mut rows = match &submenu {
            Some(name) => {
                vec![(Entry::heading(name), None), (Entry::new("‹ Back", false), Some(Action::Leave))]
            }
            None => own_rows(id),
        };
        if submenu.is_none() && !hosts.is_empty() {
            rows.push((Entry::heading("Your DAW"), None));
        }
        rows.extend(hosts.iter().map(hosts_row));
        let (entries, actions): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
        let widest =
            entries.iter().map(|entry| panel.canvas.width_of(entry.label, BODY)).fold(90.0, f32::max);
        let action = actions[menu::list(panel, ui, widest.min(400.0) + 36.0, MOST_ROWS, &entries)?]?;
        if matches!(action, Action::Enter(_) | Action::Leave) {
            ui.request_repaint();
        } else {
            ui.close();
        }
        Some(action)
    });
    match chosen.flatten() {
        Some(Action::Type) => value::start_typing(panel, id),
        Some(Action::Reset) => panel.edits.set_number(id, id.control().default),
        Some(Action::Hosts(action)) => panel.host_menu.request(id, Some(action)),
        Some(Action::Enter(submenu)) => panel.host_menu.enter(submenu),
        Some(Action::Leave) => panel.host_menu.leave(),
        None => {}
    }
}

fn own_rows(id: Id) -> Vec<(Entry<'static>, Option<Action>)> {
    let mut rows = vec![(Entry::heading(id.control().name), None)];
    if matches!(id.control().kind, Kind::Number { .. }) {
        rows.push((Entry::new("Type a value", false), Some(Action::Type)));
    }
    rows.push((Entry::new("Reset", false), Some(Action::Reset)));
    rows
}

fn hosts_row(row: &Row) -> (Entry<'_>, Option<Action>) {
    match row {
        Row::Entry { label, is_checked, action } => {
            (Entry::new(label, *is_checked), Some(Action::Hosts(*action)))
        }
        Row::Title(label) => (Entry::heading(label), None),
        Row::Separator => (Entry::separator(), None),
        Row::Submenu(label, at) => {
            (Entry { note: "›", ..Entry::new(label, false) }, Some(Action::Enter(*at)))
        }
    }
}
