//! The top row: the name, Mode, Undo and Redo, presets, A/B and Bypass, and the warning that the export will
//! not be the mix.

use egui::{Align2, pos2};

use super::canvas::{WHOLE, area};
use super::controls::{self, Panel, PresetMenu};
use super::history::Direction;
use super::theme::{ACCENT, BACKGROUND, STRONG, TEXT, TITLE, WARNING};
use crate::dsp::settings::Id;
use crate::{BandSolo, Mode, Monitor};

const PARTIAL: &str =
    "You are not hearing the whole signal, and neither will an export. Click to hear it again.";

/// Comes after the cards, since the menu opens over them.
pub fn show(panel: &mut Panel, presets: &mut PresetMenu) {
    match (panel.settings.band_solo, panel.settings.monitor) {
        // With a crossfeed, keeping out of the export is the point, and the Output card's notice is enough.
        (BandSolo::Off, Monitor::Stereo)
            if panel.settings.listen_only && !panel.settings.mode.runs(Mode::Headphones) =>
        {
            warning(
                panel,
                Id::ListenOnly,
                "Listen Only",
                "An export will lack what you hear. Click to turn Listen Only off.",
            );
        }
        (BandSolo::Off, Monitor::Stereo) => {
            let width = panel.canvas.text(pos2(18.0, 28.0), Align2::LEFT_CENTER, "Stereo", TITLE, TEXT);
            panel.canvas.text(pos2(19.0 + width, 28.0), Align2::LEFT_CENTER, "FX", TITLE, ACCENT);
        }
        (BandSolo::Off, monitor) => warning(panel, Id::Monitor, &format!("Monitor: {monitor:?}"), PARTIAL),
        (band, _) => warning(panel, Id::BandSolo, &format!("Solo: {band:?}"), PARTIAL),
    }
    controls::choice(panel, Id::Mode, area(132.0, 13.0, 310.0, 30.0), &[4]);
    controls::undo_or_redo(panel, area(450.0, 13.0, 30.0, 30.0), Direction::Undo);
    controls::undo_or_redo(panel, area(482.0, 13.0, 30.0, 30.0), Direction::Redo);
    controls::compare(panel, area(748.0, 13.0, 56.0, 30.0));
    controls::warning_button(panel, Id::Bypass, area(812.0, 13.0, 72.0, 30.0));
    presets.show(panel, area(520.0, 13.0, 220.0, 30.0));
}

/// Frames the whole window, since each of these ruins an export if it is left on.
fn warning(panel: &mut Panel, id: Id, text: &str, help: &'static str) {
    let badge = area(16.0, 13.0, 108.0, 30.0);
    panel.canvas.outline(WHOLE, 0.0, 4.0, WARNING);
    panel.canvas.fill(badge, 6.0, WARNING);
    panel.canvas.text(badge.center(), Align2::CENTER_CENTER, text, STRONG, BACKGROUND);
    let response = panel.button("warning", badge, help);
    panel.touch(id, &response);
    if response.clicked() {
        panel.edits.set(id, 0.0);
    }
}
