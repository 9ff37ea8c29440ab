//! Feeds the meters from the tap, and draws them.

mod band_handles;
mod band_widths;
mod correlation;
mod headroom;
mod levels;
mod loss;
pub mod map;
mod scope;
mod spectra;
mod verdict;
mod waves;
mod width;

use egui::{Align2, Rect, vec2};

use super::axis::{self, SCALE_WIDTH};
use super::controls::{self, Panel};
use super::layout::{self, GAP};
use super::theme::{FAINT, SCALE, WELL};
use crate::meter::width::WidthCurve;
use crate::meter::{Feed, Listener, Meters};
use crate::parameters::library::Library;
use crate::parameters::session::Plot;
use headroom::Headroom;
use map::MapView;
use verdict::VerdictCard;

/// When no audio has come for so long, which is longer than any host's block, the host has stopped.
const STARVED_S: f64 = 0.3;

pub struct MeterCards {
    listener: Listener,
    meters: Meters,
    /// The time from which a lack of audio counts as silence.
    silent_from_s: f64,
    /// The width where sound rings on, and that where it begins.
    widths: [WidthCurve; 2],
    headroom: Headroom,
    verdict: VerdictCard,
    /// Whether Spectra shows the mid and the side, and not left and right.
    shows_mid_and_side: bool,
    pub map: MapView,
}

impl MeterCards {
    pub fn new(feed: &Feed, library: Library) -> Self {
        let listener = feed.listen();
        Self {
            meters: Meters::new(listener.sample_rate_hz()),
            silent_from_s: 0.0,
            widths: [listener.sample_rate_hz(); 2].map(WidthCurve::new),
            headroom: Headroom::default(),
            verdict: VerdictCard::default(),
            shows_mid_and_side: false,
            map: MapView::new(feed.clone(), library),
            listener,
        }
    }

    pub fn sample_rate_hz(&self) -> f64 {
        self.meters.sample_rate_hz
    }

    #[cfg(any(test, feature = "bench"))]
    pub fn is_examining(&self) -> bool {
        self.meters.is_examining()
    }

    pub fn followed_ms(&self) -> f32 {
        self.listener.gains().align_ms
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
            self.widths = [self.meters.sample_rate_hz; 2].map(WidthCurve::new);
        }
        if self.listener.read(|frames| self.meters.push(frames)) > 0 {
            self.silent_from_s = now_s + STARVED_S;
        } else if now_s > self.silent_from_s {
            self.meters.push_silence(now_s - self.silent_from_s);
            self.silent_from_s = now_s;
        }
        self.meters.peaks.push(self.listener.take_peaks());
        self.meters.analyse(settings);
        self.map.update(&mut self.meters.live, now_s) || !self.meters.is_at_rest()
    }

    pub fn set_response(&mut self, response: Option<std::sync::Arc<crate::RoomResponse>>) {
        self.meters.live.set_response(response);
    }

    pub fn louder_lu(&self) -> Option<f64> {
        self.meters.live.louder_lu()
    }

    /// Draws the correlation meter and the vectorscope.
    pub fn show_image(&mut self, panel: &mut Panel, correlation: Rect, scope: Rect) {
        panel.access.section("Image");
        correlation::show(panel, correlation, &mut self.meters.correlation);
        scope::show(panel, scope, &self.meters);
    }

    /// Draws the display and the levels, and under them the verdict.
    pub fn show(&mut self, panel: &mut Panel, rect: Rect) {
        let height = self.verdict.height(panel, self.meters.live.statement());
        let [upper, strip] = layout::stack(rect, [0.0, height], GAP, 0);
        let [display, peaks] = layout::split(upper, [0.0, levels::width(panel)], GAP, Some(0));
        panel.access.section("Display");
        self.show_display(panel, display);
        panel.access.section("Levels");
        let gains = self.listener.gains();
        let gains_db = [gains.guard, gains.auto_gain].map(|gain| 20.0 * gain.max(1e-5).log10());
        levels::show(panel, peaks, &mut self.meters.peaks, gains_db);
        panel.access.section("Mono check");
        panel.canvas.card(strip);
        let row = self.headroom.offer(panel, VerdictCard::first_row(strip), &mut self.meters.peaks);
        self.verdict.show(panel, strip, row, &mut self.meters.live);
    }

    fn show_display(&mut self, panel: &mut Panel, card: Rect) {
        let (top, body) = panel.canvas.card(card);
        let ((view, row), body) = (choose_plot(panel, top), body.with_min_y(body.top() + 5.0));
        let plots = body.with_min_x(body.left() + SCALE_WIDTH);
        match view {
            Plot::Map => self.map.show(panel, row, body, self.meters.live.statement()),
            Plot::Bands => {
                // With a fold open, the width has the display to itself.
                let has_loss = plots.height() > 270.0;
                let [upper, lower, _] =
                    layout::stack(plots, [0.0, if has_loss { 48.0 } else { -GAP }, 7.0], GAP, 0);
                panel.canvas.fill(upper, 0.0, WELL);
                let sounds = self.meters.live.input_and_output();
                width::show(panel, row, upper, &mut self.widths, &self.listener.gains(), &sounds);
                if has_loss {
                    loss::show(panel, lower, &self.meters.live.recent());
                }
                axis::labels(&panel.canvas, lower);
            }
            Plot::Spectra => {
                let plot = plots.with_max_y(plots.bottom() - 15.0);
                self.meters.spectrum.analyse();
                spectra::show(panel, row, plot, &self.meters.spectrum, &mut self.shows_mid_and_side);
            }
            Plot::Waves => {
                let plot = plots.with_max_y(plots.bottom() - 5.0);
                panel.canvas.fill(plot, 0.0, WELL);
                waves::show(&panel.canvas, plot, &self.meters.waves);
                controls::remark(panel, row, "The last two seconds");
                for (label, share) in [("L", -0.25), ("R", 0.25)] {
                    let at = plot.left_center() + vec2(-7.0, share * plot.height());
                    panel.canvas.text(at, Align2::RIGHT_CENTER, label, SCALE, FAINT);
                }
                panel.explain("channels", plot, "Each channel's waveform, up to full scale.");
            }
        }
    }
}

/// Draws the tabs that choose the plot. Returns the chosen plot, and the rest of the row.
fn choose_plot(panel: &mut Panel, row: Rect) -> (Plot, Rect) {
    let (names, before) =
        (Plot::ALL.map(|plot| format!("{plot:?}")), panel.edits.parameters().session().plot);
    let labels = names.each_ref().map(String::as_str);
    let [tabs, rest] = layout::split(row, [controls::tabs_width(panel, &labels), 0.0], GAP, Some(1));
    let plot =
        Plot::ALL[controls::tabs(panel, "View", tabs, &labels, before as usize, "What the display shows.")];
    if plot != before {
        panel.edits.parameters().session().plot = plot;
    }
    (plot, rest)
}
