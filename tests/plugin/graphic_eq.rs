//! A GraphicEQ with steep or deep cuts, and the ways in which its points are written.

use rig::measure::{at_most, largest};
use stereofx::EqProfile;

fn read(points: &str) -> EqProfile {
    EqProfile::parse(format!("GraphicEQ: {points}")).unwrap_or_else(|error| panic!("{points}: {error}"))
}

fn frequencies(from_hz: f64, to_hz: f64) -> impl Iterator<Item = f64> {
    (0..).map(move |step| from_hz * (f64::from(step) / 70.0).exp2()).take_while(move |hz| *hz < to_hz)
}

/// How far the filters rise over the curve's highest point, and how far they fall under all that it has within an
/// octave. The points are in order.
fn overshoots_db(points: &[[f64; 2]]) -> [f64; 2] {
    let text: Vec<String> = points.iter().map(|[hz, db]| format!("{hz} {db}")).collect();
    let (profile, highest_db) = (read(&text.join("; ")), largest(points.iter().map(|point| point[1])));
    let curve_db = |hz: f64| match points.array_windows().find(|[_, above]| hz < above[0]) {
        Some([below, above]) => {
            below[1] + (above[1] - below[1]) * (hz / below[0]).log(above[0] / below[0]).max(0.0)
        }
        None => points[points.len() - 1][1],
    };
    let over_db = |rate: f64| {
        largest(frequencies(1.0, rate / 2.0).map(|hz| profile.response_db(hz, rate)[0] - highest_db))
    };
    let under_db = |hz: f64| {
        let inside = points.iter().map(|point| point[0]).filter(|at| (hz / 2.0..2.0 * hz).contains(at));
        let lowest_db = inside.chain([hz / 2.0, 2.0 * hz]).map(curve_db).fold(f64::MAX, f64::min);
        largest([44_100.0, 96_000.0].map(|rate| lowest_db - profile.response_db(hz, rate)[0]))
    };
    let rates = [16_000.0, 22_050.0, 32_000.0, 44_100.0, 48_000.0, 88_200.0, 192_000.0];
    [largest(rates.map(over_db)), largest(frequencies(20.0, 20_000.0).map(under_db))]
}

fn assert_limits(curves: &[Vec<[f64; 2]>]) {
    let overshoots: Vec<[f64; 2]> = curves.iter().map(|points| overshoots_db(points)).collect();
    at_most(1.5, largest(overshoots.iter().map(|it| it[0])), "Over the curve's highest point, in dB");
    at_most(6.0, largest(overshoots.iter().map(|it| it[1])), "Taken from an octave outside a cut, in dB");
}

#[test]
fn a_steep_cut_boosts_nothing_spares_its_neighbours_and_still_cuts() {
    assert_limits(&[
        vec![[20.0, -60.0], [30.0, 0.0]],
        vec![[10.0, -60.0], [20.0, 0.0]],
        vec![[20.0, 0.0], [16_000.0, 0.0], [17_000.0, -60.0]],
        vec![[80.0, 0.0], [81.0, -100.0]],
        vec![[20.0, 0.0], [16_000.0, 0.0], [16_100.0, -120.0]],
    ]);
    for (points, hz, most_db) in
        [("20 -60; 30 0", 20.0, -20.0), ("80 0; 81 -100", 200.0, -30.0), ("16000 0; 16100 -120", 20e3, -12.0)]
    {
        at_most(most_db, read(points).response_db(hz, 48_000.0)[0], points);
    }
}

#[test]
fn random_curves_keep_both_limits() {
    let mut random = fastrand::Rng::with_seed(1);
    let curve = |_| {
        let (mut points, depth_db) = (Vec::new(), random.choice([6.0, 20.0, 60.0, 120.0]).unwrap());
        let (mut hz, stride) = (5.0 + 100.0 * random.f64(), random.choice([1.0, 3.0, 8.0]).unwrap());
        while hz < 24_000.0 {
            points.push([(hz * 100.0).round() / 100.0, (3.0 - depth_db * random.f64().powi(2)).round()]);
            hz *= (0.005 + stride * random.f64().powi(3)).exp2();
        }
        points
    };
    assert_limits(&(0..16).map(curve).collect::<Vec<_>>());
}

#[test]
fn points_are_read_as_a_filters_numbers_are_and_over_wrapped_lines() {
    let cases = [
        (
            "100 0; 1000 -6.5; 10000 0",
            &[
                "100 0; 1,000 -6.5; 10,000 0",
                "100 0; 1.000 -6,5; 10.000 0",
                "100 0; 1 000 -6.5; 10 000 0",
                "100 Hz 0 dB; 1 kHz -6.5 dB; 10k 0",
                "1e2 0; 1000 -65e-1; 10000 0;",
                "100 0; 1000 -6.5\n; 10000 0",
                "100 0;\n1000\n-6.5; 10000 0\n; 2024 edition",
            ][..],
        ),
        ("12.5 0; 20 -12; 1000 -3", &["12.500 0; 20 -12; 1000 -3", "1000.000 -3; 20.000 -12; 12.500 0"]),
        ("12.5 0; 20 -1", &["12.500 0.000; 20.000 -1.000"]),
    ];
    for (plain, forms) in cases {
        let plain = read(plain);
        forms.iter().for_each(|form| assert!(read(form) == plain, "{form}"));
    }
}
