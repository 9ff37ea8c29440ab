//! Lines over a logarithmic axis of frequency, as SVG.

/// A colour, and dashes that tell the lines apart without it.
pub const STYLES: [(&str, &str); 4] =
    [("#4fc8e9", "none"), ("#ffb03b", "9 4"), ("#c79bf2", "2 4"), ("#9aa6b6", "9 4 2 4")];
const TOP: f64 = 48.0;
const BOTTOM: f64 = 300.0;
pub const LEGEND: f64 = 346.0;

/// Hertz and a value.
pub type Curve = Vec<(f64, f64)>;

pub struct Axes<'a> {
    pub title: &'a str,
    pub left: f64,
    pub width: f64,
    pub range_hz: [f64; 2],
    /// Where the lines across go, lowest first.
    pub marks: &'a [f64],
}

pub fn text(x: f64, y: f64, anchor: &str, words: impl std::fmt::Display) -> String {
    format!("<text x='{x:.0}' y='{y:.0}' text-anchor='{anchor}' fill='#c9d2de'>{words}</text>\n")
}

fn line(points: &[(f64, f64)], colour: &str, dashes: &str, width: f64) -> String {
    let points: Vec<String> = points.iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
    format!(
        "<polyline points='{}' fill='none' stroke='{colour}' stroke-dasharray='{dashes}' stroke-width='{width}'/>\n",
        points.join(" ")
    )
}

pub fn dot((x, y): (f64, f64)) -> String {
    format!("<circle cx='{x:.1}' cy='{y:.1}' r='4' fill='white'/>\n")
}

impl Axes<'_> {
    pub fn place(&self, (hz, value): (f64, f64)) -> (f64, f64) {
        let ([from_hz, to_hz], lowest) = (self.range_hz, self.marks[0]);
        let height = (value - lowest) / (self.marks[self.marks.len() - 1] - lowest);
        (self.left + self.width * (hz / from_hz).log(to_hz / from_hz), BOTTOM - (BOTTOM - TOP) * height)
    }

    pub fn draw(&self, curves: &[Curve]) -> String {
        let mut svg = text(self.left, 28.0, "start", self.title);
        for &value in self.marks {
            let ends = self.range_hz.map(|hz| self.place((hz, value)));
            svg += &(line(&ends, "#2a323e", "none", 1.0)
                + &text(self.left - 8.0, ends[0].1 + 4.0, "end", value));
        }
        let marks_hz = [100.0, 200.0, 500.0, 1000.0, 2000.0, 5000.0, 10_000.0].into_iter();
        for hz in marks_hz.filter(|hz| (self.range_hz[0]..self.range_hz[1]).contains(hz)) {
            let (x, _) = self.place((hz, 0.0));
            svg += &line(&[(x, TOP), (x, BOTTOM)], "#2a323e", "none", 1.0);
            svg += &text(x, BOTTOM + 18.0, "middle", format!("{hz} Hz"));
        }
        for (curve, (colour, dashes)) in curves.iter().zip(STYLES) {
            svg +=
                &line(&curve.iter().map(|&point| self.place(point)).collect::<Vec<_>>(), colour, dashes, 2.0);
        }
        svg
    }
}

/// The whole file. The curves' names stand under the plots from `left` on, `step` apart.
pub fn page(plots: &str, names: &[&str], left: f64, step: f64) -> String {
    let mut svg = "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 900 370' font-family='sans-serif' font-size='13'>\n\
        <rect width='900' height='370' rx='8' fill='#0f1217'/>\n".to_owned() + plots;
    for (i, (name, (colour, dashes))) in (0..).zip(names.iter().zip(STYLES)) {
        let x = left + step * f64::from(i);
        svg += &line(&[(x, LEGEND), (x + 36.0, LEGEND)], colour, dashes, 2.0);
        svg += &text(x + 44.0, LEGEND + 4.0, "start", name);
    }
    svg + "</svg>\n"
}
