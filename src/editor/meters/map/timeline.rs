//! Which stretch of the song the map shows: all of it, or what the user has zoomed to.

use egui::{Rect, Response};

use crate::analysis::Place;
use crate::editor::controls::{Panel, notches};

/// The map shows at least so much when it shows all.
const SHORTEST_WHOLE_S: f64 = 30.0;
/// The user can zoom in until the map shows so much.
const SHORTEST_ZOOM_S: f64 = 10.0;
/// A map that fills grows by this factor at a time, so that its scale does not creep.
const GROWTH: f64 = 1.2;
/// It begins on a multiple of this time.
const START_STEP_S: f64 = 5.0;
const ZOOM_PER_NOTCH: f64 = 0.75;

#[derive(Default)]
pub struct Timeline {
    whole_s: [f64; 2],
    zoomed_s: Option<[f64; 2]>,
}

impl Timeline {
    /// Takes the times between which the map has sound, and returns those to show.
    pub fn fit(&mut self, sound_s: Option<[f64; 2]>) -> [f64; 2] {
        let [first_s, last_s] = sound_s.unwrap_or_default();
        let from_s = START_STEP_S * (first_s / START_STEP_S).floor();
        let growths = ((last_s - from_s) / SHORTEST_WHOLE_S).max(1.0).log(GROWTH).ceil();
        self.whole_s = [from_s, from_s + SHORTEST_WHOLE_S * GROWTH.powf(growths)];
        self.span_s()
    }

    pub fn span_s(&self) -> [f64; 2] {
        self.zoomed_s.unwrap_or(self.whole_s)
    }

    pub fn x_of(&self, plot: Rect, time_s: f64) -> f32 {
        let [from_s, to_s] = self.span_s();
        plot.left() + plot.width() * ((time_s - from_s) / (to_s - from_s)) as f32
    }

    pub fn time_at(&self, plot: Rect, x: f32) -> f64 {
        let [from_s, to_s] = self.span_s();
        from_s + (to_s - from_s) * f64::from((x - plot.left()) / plot.width())
    }

    /// Shows so much from about this time on, within the whole.
    fn zoom_to(&mut self, from_s: f64, length_s: f64) {
        let [first_s, last_s] = self.whole_s;
        let from_s = from_s.min(last_s - length_s).max(first_s);
        self.zoomed_s = (length_s < last_s - first_s).then_some([from_s, from_s + length_s]);
    }

    /// Zooms to a place with as much again on either side, or out again if it is there already.
    pub fn visit(&mut self, place: &Place) {
        let (before, length_s) =
            (self.zoomed_s, (3.0 * (place.end_s - place.start_s)).max(2.0 * SHORTEST_ZOOM_S));
        self.zoom_to(0.5 * (place.start_s + place.end_s - length_s), length_s);
        self.zoomed_s = self.zoomed_s.filter(|&now| Some(now) != before);
    }

    /// Lets the wheel zoom about the pointer, a drag move along, and a double click show all.
    pub fn operate(&mut self, panel: &Panel, plot: Rect, response: &Response) {
        let (before @ [from_s, to_s], turned) =
            (self.span_s(), panel.ui.input(|it| it.events.iter().map(notches).sum::<f32>()));
        let length_s = to_s - from_s;
        if response.double_clicked() {
            self.zoomed_s = None;
        } else if response.dragged() {
            let share = response.drag_delta().x / panel.canvas.zoom / plot.width();
            self.zoom_to(from_s - length_s * f64::from(share), length_s);
        } else if let Some(pointer) = response.hover_pos().filter(|_| turned != 0.0 && !panel.is_covered) {
            let at_s = self.time_at(plot, panel.canvas.place_of(pointer).x);
            let new_s = (length_s * ZOOM_PER_NOTCH.powf(turned.into())).max(SHORTEST_ZOOM_S);
            self.zoom_to(at_s - (at_s - from_s) * new_s / length_s, new_s);
        }
        if self.span_s() != before {
            panel.ui.request_repaint();
        }
    }
}
