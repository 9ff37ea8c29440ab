//! The top row: the name, Mode, presets, A/B and Bypass, and the warning that Monitor is on.

use std::sync::Mutex;

use egui::{Align2, pos2};

use super::canvas::{WHOLE, area};
use super::controls::{self, Comparison, Panel, PresetMenu};
use super::theme::{ACCENT, BACKGROUND, STRONG, TEXT, TITLE, WARNING};
use crate::Monitor;
use crate::dsp::settings::Id;

#[derive(Default)]
pub struct Header {
    presets: PresetMenu,
}

impl Header {
    /// Comes after the cards, since the menu opens over them.
    pub fn show(&mut self, panel: &mut Panel, comparison: &Mutex<Comparison>) {
        if panel.settings.monitor == Monitor::Stereo {
            let width = panel.canvas.text(pos2(18.0, 28.0), Align2::LEFT_CENTER, "Stereo", TITLE, TEXT);
            panel.canvas.text(pos2(19.0 + width, 28.0), Align2::LEFT_CENTER, "FX", TITLE, ACCENT);
        } else {
            monitor_warning(panel);
        }
        controls::choice(panel, Id::Mode, area(152.0, 13.0, 380.0, 30.0), &[4]);
        controls::compare(panel, area(714.0, 13.0, 62.0, 30.0), comparison);
        controls::warning_button(panel, Id::Bypass, area(784.0, 13.0, 100.0, 30.0));
        self.presets.show(panel, area(540.0, 13.0, 166.0, 30.0));
    }
}

/// Frames the whole window, since a Monitor left on ruins an export.
fn monitor_warning(panel: &mut Panel) {
    let badge = area(16.0, 13.0, 128.0, 30.0);
    let text = format!("Monitor: {:?}", panel.settings.monitor);
    panel.canvas.outline(WHOLE, 0.0, 4.0, WARNING);
    panel.canvas.fill(badge, 6.0, WARNING);
    panel.canvas.text(badge.center(), Align2::CENTER_CENTER, &text, STRONG, BACKGROUND);
    let help =
        "You are not hearing the stereo signal, and neither will an export. Click to return to Stereo.";
    let response = panel.button("monitor warning", badge, help);
    panel.touch(Id::Monitor, &response);
    if response.clicked() {
        panel.edits.set(Id::Monitor, 0.0);
    }
}
