//! The upper half of the editor: feeds the meters from the tap, and draws them.

pub mod axis;
mod band_handles;
mod bands;
mod correlation;
mod levels;
mod scope;
mod spectra;
mod waves;
mod width;

use egui::{Align2, Rect, vec2};

use super::canvas::area;
use super::controls::{self, Panel};
use super::eq::EqView;
use super::theme::{FAINT, SCALE, WELL};
use crate::meter::width::WidthCurve;
use crate::meter::{Listener, Meters};

const SCOPE: Rect = area(16.0, 256.0, 210.0, 198.0);
const CORRELATION: Rect = area(234.0, 52.0, 550.0, 88.0);
const DETAIL: Rect = area(234.0, 148.0, 550.0, 204.0);
const PLOT: Rect = area(262.0, 179.0, 480.0, 154.0);
const LEVELS: Rect = area(792.0, 52.0, 92.0, 300.0);
/// Longer than any host's block. When no audio has come for so long, there is none.
const STARVED_S: f64 = 0.3;

pub struct MeterCards {
    listener: Listener,
    meters: Meters,
    /// The time from which a lack of audio counts as silence.
    silent_from_s: f64,
    width: WidthCurve,
}

impl MeterCards {
    pub fn new(listener: Listener) -> Self {
        let rate_hz = listener.sample_rate_hz();
        Self { meters: Meters::new(rate_hz), listener, silent_from_s: 0.0, width: WidthCurve::new(rate_hz) }
    }

    pub fn sample_rate_hz(&self) -> f64 {
        self.meters.sample_rate_hz
    }

    /// After a pause the meters start afresh.
    #[cfg(any(patched, test))]
    pub fn set_listening(&mut self, is_listening: bool) {
        self.listener.set_open(is_listening);
        self.meters = Meters::new(self.meters.sample_rate_hz);
    }

    /// Returns whether the meters will move even if no more audio comes.
    pub fn listen(&mut self, settings: &crate::Settings, now_s: f64) -> bool {
        if self.meters.sample_rate_hz != self.listener.sample_rate_hz() {
            self.meters = Meters::new(self.listener.sample_rate_hz());
            self.width = WidthCurve::new(self.meters.sample_rate_hz);
        }
        if self.listener.read(|frames| self.meters.hear(frames)) > 0 {
            self.silent_from_s = now_s + STARVED_S;
        } else if now_s > self.silent_from_s {
            self.meters.hear_silence(now_s - self.silent_from_s);
            self.silent_from_s = now_s;
        }
        self.meters.analyse(settings);
        !self.meters.is_at_rest()
    }

    pub fn show(&mut self, panel: &mut Panel, eq: &mut EqView) {
        for card in [SCOPE, CORRELATION, DETAIL, LEVELS] {
            panel.canvas.card(card);
        }
        scope::show(panel, SCOPE, &self.meters);
        let verdict = self.meters.verdict();
        correlation::show(panel, CORRELATION, &mut self.meters.correlation, verdict);
        let gains = self.listener.gains();
        let gains_db = [gains.guard, gains.auto_gain].map(|gain| 20.0 * gain.max(1e-5).log10());
        levels::show(panel, LEVELS, &mut self.meters.peaks, gains_db);

        let (tabs, labels) = (
            area(DETAIL.right() - 232.0, DETAIL.top() + 5.0, 224.0, 22.0),
            ["Bands", "Spectra", "Waves", "EQ"],
        );
        let tab = controls::saved_tabs(panel, "detail", tabs, &labels, |session| &mut session.view, "");
        if labels[tab] == "EQ" {
            return eq.show(panel, DETAIL, PLOT);
        }
        panel.canvas.fill(PLOT, 4.0, WELL);
        let (heading, tip) = match tab {
            0 => return width::show(panel, DETAIL, PLOT, &self.meters.spectrum, &mut self.width, &gains),
            1 => {
                axis::show(&panel.canvas, PLOT);
                spectra::show(&panel.canvas, PLOT, &self.meters.spectrum);
                ("LEVEL BY FREQUENCY", "Left points up and right down, from −78 to −6 dB.")
            }
            _ => {
                waves::show(&panel.canvas, PLOT, &self.meters.waves);
                ("WAVEFORMS", "The last two seconds of each channel, up to full scale.")
            }
        };
        panel.canvas.heading(DETAIL, heading);
        for (label, share) in [("L", -0.25), ("R", 0.25)] {
            let at = PLOT.left_center() + vec2(-7.0, share * PLOT.height());
            panel.canvas.text(at, Align2::RIGHT_CENTER, label, SCALE, FAINT);
        }
        panel.explain(PLOT, tip);
    }

    /// The correlation and the verdict, for a screen reader.
    #[cfg_attr(target_os = "macos", allow(dead_code))]
    pub fn spoken(&self) -> [String; 2] {
        let reading = self.meters.correlation.output().map_or("none".to_owned(), |value| signed(value, 2));
        [format!("Correlation {reading}"), self.meters.verdict().to_string()]
    }
}

/// With its sign, unless it reads as zero.
pub fn signed(number: f32, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", number.abs());
    let sign = match (digits.parse() == Ok(0.0), number < 0.0) {
        (true, _) => "",
        (false, true) => "−",
        (false, false) => "+",
    };
    format!("{sign}{digits}")
}
