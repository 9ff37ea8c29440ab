//! What a right click on a control offers.

use egui::{Popup, Response};

use super::menu::{self, Entry};
use super::{Panel, value};
use crate::dsp::control::Kind;
use crate::dsp::settings::Id;
use crate::editor::theme::BODY;

const MOST_ROWS: usize = 18;

#[derive(Clone, Copy)]
enum Action {
    Type,
    Reset,
    Hosts(u32),
}

pub fn show(panel: &mut Panel, id: Id, response: &Response) {
    if response.secondary_clicked() {
        panel.host_menu.request(id, None);
    }
    let chosen = menu::popup(panel, Popup::context_menu(response), |panel, ui| {
        let hosts = panel.host_menu.entries();
        let mut rows = vec![(Entry::heading(id.control().name), None)];
        if matches!(id.control().kind, Kind::Number { .. }) {
            rows.push((Entry::new("Type a value", false), Some(Action::Type)));
        }
        rows.push((Entry::new("Reset", false), Some(Action::Reset)));
        if !hosts.is_empty() {
            rows.push((Entry::heading("Your DAW"), None));
        }
        rows.extend(hosts.iter().map(|(label, is_checked, action)| {
            (
                Entry { is_heading: action.is_none(), ..Entry::new(label, *is_checked) },
                action.map(Action::Hosts),
            )
        }));
        let (entries, actions): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
        let widest =
            entries.iter().map(|entry| panel.canvas.width_of(entry.label, BODY)).fold(90.0, f32::max);
        actions[menu::list(panel, ui, widest.min(400.0) + 36.0, MOST_ROWS, &entries)?]
    });
    match chosen.flatten() {
        Some(Action::Type) => value::start_typing(panel, id),
        Some(Action::Reset) => panel.edits.set_number(id, id.control().default),
        Some(Action::Hosts(action)) => panel.host_menu.request(id, Some(action)),
        None => {}
    }
}
