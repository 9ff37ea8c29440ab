//! The top row: the name, Undo and Redo, presets, A/B, Bypass and the menu, and the warning that the export will
//! not be the mix.

use egui::{Align2, Rect, vec2};

use super::access::nodes;
use super::canvas::WHOLE;
use super::controls::{self, Panel, PresetMenu};
use super::history::Direction;
use super::layout;
use super::theme::{ACCENT, BACKGROUND, STRONG, TEXT, TITLE, WARNING};
use crate::dsp::settings::Id;
use crate::{BandSolo, Mode, Monitor};

const PARTIAL: &str =
    "You are not hearing the whole signal, and neither will an export. Click to hear it again.";

/// Draws the top row, and returns whether the user has asked for the manual.
pub fn show(panel: &mut Panel, rect: Rect, presets: &mut PresetMenu) -> bool {
    let (square, button) = (rect.height(), |label| controls::button_width(panel, label));
    let widths = [
        button("Monitor: Mono"),
        0.0,
        square,
        square,
        300.0,
        controls::tabs_width(panel, &["A", "B"]),
        button("Copy to A"),
        button("Bypass"),
        square,
    ];
    let [name, _, undo, redo, menu, compare, copy, bypass, settings] =
        layout::split(rect, widths, 6.0, Some(1));
    name_or_warning(panel, name);
    controls::undo_or_redo(panel, undo, Direction::Undo);
    controls::undo_or_redo(panel, redo, Direction::Redo);
    presets.show(panel, menu);
    controls::compare(panel, compare);
    controls::copy_to_other(panel, copy);
    controls::warning_button(panel, Id::Bypass, bypass);
    controls::settings_menu(panel, settings)
}

fn name_or_warning(panel: &mut Panel, rect: Rect) {
    match (panel.settings.band_solo, panel.settings.monitor) {
        // With a crossfeed, keeping out of the export is the point, and the strip's notice is enough.
        (BandSolo::Off, Monitor::Stereo)
            if panel.settings.listen_only && !panel.settings.runs(Mode::Headphones) =>
        {
            warning(
                panel,
                rect,
                Id::ListenOnly,
                "Listen Only",
                "An export will lack what you hear. Click to turn Listen Only off.",
            );
        }
        (BandSolo::Off, Monitor::Stereo) => {
            let at = rect.left_center() + vec2(4.0, 0.0);
            let width = panel.canvas.text(at, Align2::LEFT_CENTER, "Stereo", TITLE, TEXT);
            panel.canvas.text(at + vec2(width + 2.0, 0.0), Align2::LEFT_CENTER, "FX", TITLE, ACCENT);
        }
        (BandSolo::Off, monitor) => {
            warning(panel, rect, Id::Monitor, &format!("Monitor: {monitor:?}"), PARTIAL)
        }
        (band, _) => warning(panel, rect, Id::BandSolo, &format!("Solo: {band:?}"), PARTIAL),
    }
}

/// Draws a badge and a border round the whole window, for a control that ruins an export if it is left on.
fn warning(panel: &mut Panel, badge: Rect, id: Id, text: &str, help: &str) {
    panel.canvas.on_top().surround(WHOLE, WHOLE.shrink(4.0), WARNING);
    panel.canvas.fill(badge, 6.0, WARNING);
    panel.canvas.text(badge.center(), Align2::CENTER_CENTER, text, STRONG, BACKGROUND);
    let response = panel.button("warning", badge, "");
    panel.touch(id, &response);
    panel.access.describe(&response, || nodes::button(text, true));
    panel.access.explain(&response, || help.to_owned());
    if response.hovered() {
        help.clone_into(&mut panel.outcome.tip);
    }
    if response.clicked() {
        panel.edits.set(id, 0.0);
    }
}
