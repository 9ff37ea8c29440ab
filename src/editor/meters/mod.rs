//! The upper half of the editor: feeds the meters from the tap, and draws them.

mod bands;
mod correlation;
mod levels;
mod scope;
mod spectra;
mod waves;

use egui::{Align2, Rect, pos2, vec2};

use super::canvas::{Canvas, area};
use super::controls::{self, Panel};
use super::theme::{FAINT, LINE, SCALE, WELL};
use crate::meter::spectrum::{BANDS, position_of};
use crate::meter::{Listener, Meters};

const SCOPE: Rect = area(16.0, 56.0, 250.0, 270.0);
const CORRELATION: Rect = area(274.0, 56.0, 502.0, 130.0);
const DETAIL: Rect = area(274.0, 194.0, 502.0, 132.0);
const LEVELS: Rect = area(784.0, 56.0, 100.0, 270.0);
/// Longer than any host's block. When no audio has come for so long, there is none.
const STARVED_S: f64 = 0.3;

pub struct MeterCards {
    listener: Listener,
    meters: Meters,
    /// The time from which a lack of audio counts as silence.
    silent_from_s: f64,
    detail_tab: usize,
}

impl MeterCards {
    pub fn new(listener: Listener) -> Self {
        Self { meters: Meters::new(listener.sample_rate_hz()), listener, silent_from_s: 0.0, detail_tab: 0 }
    }

    pub fn sample_rate_hz(&self) -> f64 {
        self.meters.sample_rate_hz
    }

    /// Returns whether the meters will move even if no more audio comes.
    pub fn listen(&mut self, now_s: f64) -> bool {
        if self.meters.sample_rate_hz != self.listener.sample_rate_hz() {
            self.meters = Meters::new(self.listener.sample_rate_hz());
        }
        if self.listener.read(|frames| self.meters.hear(frames)) > 0 {
            self.silent_from_s = now_s + STARVED_S;
        } else if now_s > self.silent_from_s {
            self.meters.hear_silence(now_s - self.silent_from_s);
            self.silent_from_s = now_s;
        }
        self.meters.analyse();
        !self.meters.is_at_rest()
    }

    pub fn show(&mut self, panel: &mut Panel) {
        for card in [SCOPE, CORRELATION, DETAIL, LEVELS] {
            panel.canvas.card(card);
        }
        scope::show(panel, SCOPE, &self.meters);
        let verdict = self.meters.verdict();
        correlation::show(panel, CORRELATION, &mut self.meters.correlation, verdict);
        levels::show(panel, LEVELS, &mut self.meters.peaks, self.listener.gains_db());

        let (tabs, labels) =
            (area(DETAIL.right() - 224.0, DETAIL.top() + 6.0, 210.0, 22.0), ["Bands", "Spectra", "Waves"]);
        self.detail_tab = controls::tabs(panel, "detail", tabs, &[3], &labels, self.detail_tab, "");
        let plot = area(DETAIL.left() + 34.0, DETAIL.top() + 33.0, DETAIL.width() - 48.0, 79.0);
        let canvas = &panel.canvas;
        canvas.fill(plot, 4.0, WELL);
        let (heading, tip, rows) = match self.detail_tab {
            0 => {
                frequency_axis(canvas, plot);
                bands::show(canvas, plot, &self.meters.spectrum);
                (
                    "CORRELATION BY FREQUENCY",
                    "Bars that point down are frequencies that cancel in mono.",
                    ["+1", "0", "−1"],
                )
            }
            1 => {
                frequency_axis(canvas, plot);
                spectra::show(canvas, plot, &self.meters.spectrum);
                ("LEVEL BY FREQUENCY", "Left points up and right down, from −78 to −6 dB.", ["L", "", "R"])
            }
            _ => {
                waves::show(canvas, plot, &self.meters.waves);
                ("WAVEFORMS", "The last two seconds of each channel, up to full scale.", ["L", "", "R"])
            }
        };
        canvas.heading(DETAIL, heading);
        let reach = plot.height() * if self.detail_tab == 0 { 0.43 } else { 0.25 };
        for (label, offset) in rows.into_iter().zip([-reach, 0.0, reach]) {
            canvas.text(plot.left_center() + vec2(-7.0, offset), Align2::RIGHT_CENTER, label, SCALE, FAINT);
        }
        panel.explain(plot, tip);
    }
}

fn frequency_axis(canvas: &Canvas, plot: Rect) {
    for hz in [50, 100, 200, 500, 1000, 2000, 5000, 10_000] {
        let x = plot.left() + plot.width() * position_of(hz.into()) as f32 / BANDS as f32;
        let label = if hz < 1000 { hz.to_string() } else { format!("{}k", hz / 1000) };
        canvas.line(pos2(x, plot.top()), pos2(x, plot.bottom()), 1.0, LINE.gamma_multiply(0.5));
        canvas.text(pos2(x, plot.bottom() + 10.0), Align2::CENTER_CENTER, &label, SCALE, FAINT);
    }
    canvas.line(plot.left_center(), plot.right_center(), 1.0, LINE);
}

/// With its sign, unless it reads as zero.
fn signed(number: f32, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", number.abs());
    let sign = match (digits.parse() == Ok(0.0), number < 0.0) {
        (true, _) => "",
        (false, true) => "−",
        (false, false) => "+",
    };
    format!("{sign}{digits}")
}
