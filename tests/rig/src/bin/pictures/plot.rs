//! Plots each crossfeed's level and time differences beside the measured head's.

use rig::clap::Clap;
use rig::cues::{self, Cue};
use rig::signal;

/// The dashes tell them apart without colour.
const MODELS: [(&str, &str, &str); 4] = [
    ("Speakers", "#4fc8e9", "none"),
    ("Lankila", "#ffb03b", "9 4"),
    ("Bauer", "#c79bf2", "2 4"),
    ("Shelf", "#9aa6b6", "9 4 2 4"),
];
const TOP: f64 = 48.0;
const BOTTOM: f64 = 300.0;
const WIDTH: f64 = 370.0;

struct Axes {
    title: &'static str,
    left: f64,
    highest_hz: f64,
    /// The lowest value, the highest, and the step between lines.
    range: [i32; 3],
    value: fn(&Cue) -> Option<f64>,
}

fn text(x: f64, y: f64, anchor: &str, words: impl std::fmt::Display) -> String {
    format!("<text x='{x:.0}' y='{y:.0}' text-anchor='{anchor}' fill='#c9d2de'>{words}</text>\n")
}

fn line(points: &[(f64, f64)], colour: &str, dashes: &str, width: f64) -> String {
    let points: Vec<String> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    format!(
        "<polyline points='{}' fill='none' stroke='{colour}' stroke-dasharray='{dashes}' stroke-width='{width}'/>\n",
        points.join(" ")
    )
}

fn dot((x, y): (f64, f64)) -> String {
    format!("<circle cx='{x:.1}' cy='{y:.1}' r='4' fill='white'/>\n")
}

impl Axes {
    fn x(&self, hz: f64) -> f64 {
        self.left + WIDTH * (hz / 180.0).ln() / (self.highest_hz / 180.0).ln()
    }

    fn y(&self, value: f64) -> f64 {
        BOTTOM
            - (BOTTOM - TOP) * (value - f64::from(self.range[0])) / f64::from(self.range[1] - self.range[0])
    }

    fn points(&self, cues: &[Cue]) -> Vec<(f64, f64)> {
        cues.iter().filter_map(|cue| Some((self.x(cue.centre_hz), self.y((self.value)(cue)?)))).collect()
    }

    fn draw(&self, models: &[Vec<Cue>]) -> String {
        let mut svg = text(self.left, 28.0, "start", self.title);
        for value in (self.range[0]..=self.range[1]).step_by(self.range[2] as usize) {
            let y = self.y(value.into());
            svg += &line(&[(self.left, y), (self.left + WIDTH, y)], "#2a323e", "none", 1.0);
            svg += &text(self.left - 8.0, y + 4.0, "end", value);
        }
        for hz in [200.0, 500.0, 1000.0, 2000.0, 5000.0].into_iter().filter(|&hz| hz < self.highest_hz) {
            svg += &line(&[(self.x(hz), TOP), (self.x(hz), BOTTOM)], "#2a323e", "none", 1.0);
            svg += &text(self.x(hz), BOTTOM + 18.0, "middle", format!("{hz} Hz"));
        }
        for (cues, (_, colour, dashes)) in models.iter().zip(MODELS) {
            svg += &line(&self.points(cues), colour, dashes, 2.0);
        }
        svg + &self.points(&cues::kemar(30.0)).into_iter().map(dot).collect::<String>()
    }
}

pub fn crossfeeds() -> String {
    let models = MODELS.map(|(model, ..)| {
        let mut plugin = Clap::bundled().with(&format!("mode=Headphones room=0 model={model}"), 48_000.0);
        cues::of_response(&plugin.play(&signal::impulse(48_000.0, 1.0)))
    });
    let mut svg = "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 900 370' font-family='sans-serif' font-size='13'>\n\
        <rect width='900' height='370' rx='8' fill='#0f1217'/>\n".to_owned();
    let (level, time) = ("How much quieter the far ear is, in dB", "How much later the far ear is, in µs");
    svg += &Axes {
        title: level,
        left: 50.0,
        highest_hz: 8800.0,
        range: [0, 40, 10],
        value: |cue| Some(cue.level_db),
    }
    .draw(&models);
    svg += &Axes {
        title: time,
        left: 500.0,
        highest_hz: 1400.0,
        range: [0, 500, 100],
        value: |cue| cue.time_us,
    }
    .draw(&models);

    svg += &(dot((56.0, 346.0)) + &text(68.0, 350.0, "start", "KEMAR head, loudspeaker at 30°"));
    for (i, (name, colour, dashes)) in (0..).zip(MODELS) {
        let x = 330.0 + 140.0 * f64::from(i);
        svg += &(line(&[(x, 346.0), (x + 36.0, 346.0)], colour, dashes, 2.0)
            + &text(x + 44.0, 350.0, "start", name));
    }
    svg + "</svg>\n"
}
