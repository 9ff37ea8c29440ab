//! Hands the widgets their events in the order in which they happened.
//!
//! egui sums up all that came since the last picture, so a knob would get the movement that followed its release,
//! and a click would land where the pointer went afterwards. Here the picture is laid out once for each run of like
//! events, and only the last layout is drawn.

use std::collections::VecDeque;
use std::num::NonZeroUsize;

use egui::{Context, Event, Plugin, RawInput, Ui};

/// A picture is laid out at most so many times. Events that are left after that wait for the next picture.
const MOST_LAYOUTS: NonZeroUsize = NonZeroUsize::new(32).unwrap();
/// Each layout is a little later than the last, so that a gesture can end between two.
const INSTANT_S: f64 = 1e-6;

#[derive(Default)]
struct InOrder {
    waiting: VecDeque<Event>,
    time_s: f64,
}

pub fn install(context: &Context) {
    context.options_mut(|options| options.max_passes = MOST_LAYOUTS);
    context.add_plugin(InOrder::default());
}

/// Whether an event only moves the pointer. Leaving the window counts, since a drag would end if egui saw that
/// without the movement that follows.
fn is_movement(event: &Event) -> bool {
    matches!(event, Event::PointerMoved(_) | Event::PointerGone)
}

fn is_wheel(event: &Event) -> bool {
    matches!(event, Event::MouseWheel { .. })
}

impl Plugin for InOrder {
    fn debug_name(&self) -> &'static str {
        "events in order"
    }

    fn input_hook(&mut self, _: &Context, input: &mut RawInput) {
        self.waiting.extend(input.events.drain(..));
        let [moves, turns] = [is_movement, is_wheel]
            .map(|is_like| self.waiting.iter().take_while(|event| is_like(event)).count());
        let run = moves.max(turns).max(1).min(self.waiting.len());
        input.events.extend(self.waiting.drain(..run));
        self.time_s = input.time.unwrap_or_default().max(self.time_s + INSTANT_S);
        input.time = Some(self.time_s);
    }

    fn on_end_pass(&mut self, ui: &mut Ui) {
        if !self.waiting.is_empty() {
            ui.request_discard("more events");
            ui.request_repaint();
        }
    }
}
