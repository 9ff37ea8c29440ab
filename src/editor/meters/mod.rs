//! The middle of the editor: feeds the meters from the tap, and draws them.

mod band_handles;
mod correlation;
mod levels;
mod loss;
mod scope;
mod spectra;
mod verdict;
mod waves;
mod width;

use egui::{Align2, Rect, vec2};

use super::axis;
use super::controls::{self, Panel};
use super::layout::{self, GAP};
use super::theme::{FAINT, SCALE, WELL};
use crate::meter::width::WidthCurve;
use crate::meter::{Listener, Meters};
use crate::parameters::session::Plot;

/// The width of the scale at the left of the plots.
const SCALE_WIDTH: f32 = 40.0;
/// When no audio has come for so long, which is longer than any host's block, the host has stopped.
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

    #[cfg(any(test, feature = "bench"))]
    pub fn is_examining(&self) -> bool {
        self.meters.is_examining()
    }

    pub fn is_mono_track(&self) -> bool {
        self.listener.is_mono_track()
    }

    /// Opens or closes the tap. After a pause the meters start afresh.
    pub fn set_listening(&mut self, is_listening: bool) {
        self.listener.set_open(is_listening);
        self.meters = Meters::new(self.meters.sample_rate_hz);
    }

    /// Feeds the meters what has arrived. Returns whether they will move even if no more audio comes.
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

    pub fn show(&mut self, panel: &mut Panel, rect: Rect, left_width: f32) {
        let [left, plots, right] = layout::split(rect, [left_width, 0.0, levels::width(panel)], GAP, Some(1));
        let [correlation, scope] = layout::stack(left, [136.0, 0.0], GAP, 1);
        correlation::show(panel, correlation, &mut self.meters.correlation);
        scope::show(panel, scope, &self.meters);
        let gains = self.listener.gains();
        let gains_db = [gains.guard, gains.auto_gain].map(|gain| 20.0 * gain.max(1e-5).log10());
        levels::show(panel, right, &mut self.meters.peaks, gains_db);

        let (top, body) = panel.canvas.card(plots);
        let [upper, strip, lower, _] =
            layout::stack(body.with_min_y(body.top() + 5.0), [0.0, verdict::HEIGHT, 68.0, 10.0], 5.0, 0);
        let [upper, lower] = [upper, lower].map(|plot| plot.with_min_x(plot.left() + SCALE_WIDTH));
        verdict::show(panel, strip, &mut self.meters.watch);
        loss::show(panel, lower, &self.meters.watch.recent());
        axis::labels(&panel.canvas, lower);

        let (plot, rest) = choose_plot(panel, top);
        panel.canvas.fill(upper, 0.0, WELL);
        let (remark, tip) = match plot {
            Plot::Bands => return width::show(panel, rest, upper, &mut self.width, &gains),
            Plot::Spectra => {
                axis::lines(&panel.canvas, upper);
                spectra::show(&panel.canvas, upper, &self.meters.spectrum);
                ("Level by frequency", "Left points up and right down, from −78 to −6 dB.")
            }
            Plot::Waves => {
                waves::show(&panel.canvas, upper, &self.meters.waves);
                ("The last two seconds", "Each channel's waveform, up to full scale.")
            }
        };
        controls::remark(panel, rest, remark);
        for (label, share) in [("L", -0.25), ("R", 0.25)] {
            let at = upper.left_center() + vec2(-7.0, share * upper.height());
            panel.canvas.text(at, Align2::RIGHT_CENTER, label, SCALE, FAINT);
        }
        panel.explain("channels", upper, tip);
    }

    /// The correlation and the verdict, for a screen reader.
    #[cfg_attr(target_os = "macos", allow(dead_code))]
    pub fn spoken(&self) -> [String; 2] {
        let reading =
            self.meters.correlation.output().map_or("none".to_owned(), |value| axis::signed(value, 2));
        [format!("Correlation {reading}"), self.meters.watch.statement().verdict.to_string()]
    }
}

/// Draws the tabs that choose the plot. Returns the chosen plot, and the rest of the row.
fn choose_plot(panel: &mut Panel, row: Rect) -> (Plot, Rect) {
    let (names, before) =
        (Plot::ALL.map(|plot| format!("{plot:?}")), panel.edits.parameters().session().plot);
    let labels = names.each_ref().map(String::as_str);
    let [tabs, rest] = layout::split(row, [controls::tabs_width(panel, &labels), 0.0], GAP, Some(1));
    let plot = Plot::ALL
        [controls::tabs(panel, "View", tabs, &labels, before as usize, "What the upper plot shows.")];
    if plot != before {
        panel.edits.parameters().session().plot = plot;
    }
    (plot, rest)
}
