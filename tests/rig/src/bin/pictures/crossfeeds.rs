//! Plots each crossfeed's level and time differences beside the measured head's.

use rig::clap::Clap;
use rig::cues::{self, Cue};
use rig::signal;

use crate::plot::{Axes, Curve, LEGEND, dot, page, text};

const MODELS: [&str; 4] = ["Speakers", "Lankila", "Bauer", "Shelf"];

pub fn plot() -> String {
    let models = MODELS.map(|model| {
        let mut plugin = Clap::bundled().with(&format!("mode=Headphones room=0 model={model}"), 48_000.0);
        cues::of_response(&plugin.play(&signal::impulse(48_000.0, 1.0)))
    });
    let draw = |axes: Axes, value: fn(&Cue) -> Option<f64>| {
        let curve = |cues: &Vec<Cue>| -> Curve {
            cues.iter().filter_map(|cue| Some((cue.centre_hz, value(cue)?))).collect()
        };
        let head: String =
            curve(&cues::kemar(30.0)).into_iter().map(|point| dot(axes.place(point))).collect();
        axes.draw(&models.each_ref().map(curve)) + &head
    };
    let level = Axes {
        title: "How much quieter the far ear is, in dB",
        left: 50.0,
        width: 370.0,
        range_hz: [180.0, 8800.0],
        marks: &[0.0, 10.0, 20.0, 30.0, 40.0],
    };
    let time = Axes {
        title: "How much later the far ear is, in µs",
        left: 500.0,
        range_hz: [180.0, 1400.0],
        marks: &[0.0, 100.0, 200.0, 300.0, 400.0, 500.0],
        ..level
    };
    let plots = draw(level, |cue| Some(cue.level_db)) + &draw(time, |cue| cue.time_us);
    let head = dot((56.0, LEGEND)) + &text(68.0, LEGEND + 4.0, "start", "KEMAR head, loudspeaker at 30°");
    page(&(plots + &head), &MODELS, 330.0, 140.0)
}
