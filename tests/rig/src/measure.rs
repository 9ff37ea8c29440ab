//! Measurements, all in `f64`.

use std::cell::RefCell;
use std::f64::consts::{PI, TAU};

use realfft::RealFftPlanner;
use realfft::num_complex::Complex64;

use crate::signal::Stereo;

/// Fails over the limit. Prints the figure too, which `-- --nocapture` shows.
#[track_caller]
pub fn at_most(limit: f64, value: f64, what: &str) {
    println!("{what}: {value:.3} (at most {limit})");
    assert!(value <= limit, "{what}: {value} is over {limit}");
}

pub fn db(amplitude: f64) -> f64 {
    20.0 * amplitude.log10()
}

/// Fails on a sample that is not finite, which no comparison would notice.
pub fn peak(sound: &Stereo) -> f64 {
    assert!(sound.samples().all(f32::is_finite));
    sound.samples().fold(0.0, |peak, sample| sample.abs().max(peak)).into()
}

/// The peak difference, in dBFS.
pub fn null_db(a: &Stereo, b: &Stereo) -> f64 {
    assert!(!a.left.is_empty());
    db(peak(&a.minus(b)))
}

pub fn dot(a: &[f32], b: &[f32]) -> f64 {
    a.iter().zip(b).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum()
}

pub fn energy(sound: &Stereo) -> f64 {
    dot(&sound.left, &sound.left) + dot(&sound.right, &sound.right)
}

/// How much more energy `a` has than `b`.
pub fn gain_db(a: &Stereo, b: &Stereo) -> f64 {
    10.0 * (energy(a) / energy(b)).log10()
}

pub fn correlation(sound: &Stereo) -> f64 {
    let (left, right) = (&sound.left, &sound.right);
    dot(left, right) / (dot(left, left) * dot(right, right)).sqrt()
}

/// By how many decibels the louder channel has more energy than the other.
pub fn lean_db(sound: &Stereo) -> f64 {
    10.0 * (dot(&sound.left, &sound.left) / dot(&sound.right, &sound.right)).log10().abs()
}

pub fn rms(values: &[f64]) -> f64 {
    (values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64).sqrt()
}

pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().inspect(|value| assert!(!value.is_nan())).reduce(f64::max).expect("some values")
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

thread_local! {
    /// Keeps its plans, since planning a long transform takes longer than running it.
    pub(crate) static PLANNER: RefCell<RealFftPlanner<f64>> = RefCell::default();
}

pub fn spectrum(samples: &[f32]) -> Vec<Complex64> {
    let fft = PLANNER.with_borrow_mut(|planner| planner.plan_fft_forward(samples.len()));
    let (mut samples, mut bins) =
        (samples.iter().map(|&x| f64::from(x)).collect::<Vec<_>>(), fft.make_output_vec());
    fft.process(&mut samples, &mut bins).unwrap();
    bins
}

/// The centres of the third-octave bands between two nominal frequencies.
pub fn thirds(from_hz: f64, to_hz: f64) -> impl Iterator<Item = f64> {
    let [first, last] = [from_hz, to_hz].map(|hz| (3.0 * (hz / 1000.0).log2()).round() as i32);
    (first..=last).map(|i| 1000.0 * (f64::from(i) / 3.0).exp2())
}

/// Both channels of a sound, by frequency.
pub struct Spectra {
    pub bin_hz: f64,
    pub bins: [Vec<Complex64>; 2],
}

impl Spectra {
    pub fn of(sound: &Stereo) -> Self {
        Self { bin_hz: 1.0 / sound.seconds(), bins: [spectrum(&sound.left), spectrum(&sound.right)] }
    }

    pub fn third(&self, centre_hz: f64) -> std::ops::Range<usize> {
        let [from, to] =
            [-1.0, 1.0].map(|edge: f64| (centre_hz * (edge / 6.0).exp2() / self.bin_hz).ceil() as usize);
        from..to
    }

    /// The energy of left and right in a third-octave band, and the sum of their products.
    pub fn moments(&self, centre_hz: f64) -> [f64; 3] {
        self.third(centre_hz).map(|k| (self.bins[0][k], self.bins[1][k])).fold([0.0; 3], |sums, (l, r)| {
            [sums[0] + l.norm_sqr(), sums[1] + r.norm_sqr(), sums[2] + (l * r.conj()).re]
        })
    }

    /// How much more energy than `other` this has in a third-octave band.
    pub fn gain_db(&self, other: &Self, centre_hz: f64) -> f64 {
        let (a, b) = (self.moments(centre_hz), other.moments(centre_hz));
        10.0 * ((a[0] + a[1]) / (b[0] + b[1])).log10()
    }
}

/// Direct form I, with `a[0]` not yet divided out.
pub fn biquad(b: [f64; 3], a: [f64; 3], input: &[f64]) -> Vec<f64> {
    let (mut xs, mut ys) = ([0.0; 2], [0.0; 2]);
    let tick = |&x: &f64| {
        let y = (b[0] * x + b[1] * xs[0] + b[2] * xs[1] - a[1] * ys[0] - a[2] * ys[1]) / a[0];
        (xs, ys) = ([x, xs[0]], [y, ys[0]]);
        y
    };
    input.iter().map(tick).collect()
}

/// The peak of what lies above 2 kHz after `from_s`, against the whole sound's peak. The eighth-order
/// Butterworth filter starts at 1.8 kHz, so that it hides nothing above 2.
pub fn click_db(sound: &Stereo, from_s: f64) -> f64 {
    let (sin, cos) = (TAU * 1800.0 / sound.rate).sin_cos();
    let sections = [1.0, 3.0, 5.0, 7.0].map(|section| {
        let alpha = sin * (PI * section / 16.0).sin();
        [(1.0 + cos) / 2.0, -2.0 * cos, 1.0 - alpha].map(|coefficient| coefficient / (1.0 + alpha))
    });
    let treble = [&sound.left, &sound.right].into_iter().flat_map(|channel| {
        // All sections in one pass, since the click tests spend much of their time here.
        let mut states = [[0.0; 2]; 4];
        let high_pass = move |&sample: &f32| {
            sections.iter().zip(&mut states).fold(f64::from(sample), |x, ([gain, a1, a2], [w1, w2])| {
                let w = x - a1 * *w1 - a2 * *w2;
                let y = gain * (w - 2.0 * *w1 + *w2);
                (*w1, *w2) = (w, *w1);
                y
            })
        };
        channel.iter().map(high_pass).collect::<Vec<f64>>().split_off(sound.frame_at(from_s))
    });
    db(largest(treble.map(f64::abs)) / peak(sound))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_click_measure_has_a_butterworth_filters_gain() {
        for (hz, expected_db) in [(900.0, -48.4), (1800.0, -3.0), (5000.0, 0.0)] {
            let measured_db = super::click_db(&crate::signal::tones(48_000.0, 0.5, hz, hz), 0.1);
            assert!((measured_db - expected_db).abs() < 0.1, "{measured_db} dB at {hz} Hz");
        }
    }

    #[test]
    fn the_click_measure_hears_a_step_and_not_the_tones() {
        let tones = crate::signal::tones(48_000.0, 0.5, 100.0, 170.0);
        assert!(super::click_db(&tones, 0.1) < -120.0);
        assert!(super::click_db(&tones.between(0.0, 0.2025).then(&tones.after(0.2025).mid()), 0.1) > -25.0);
    }
}
