//! The differences in level and time between the ears: the measured head's, and a crossfeed's.

use std::f64::consts::{PI, TAU};

use crate::measure::Spectra;
use crate::signal::Stereo;

#[derive(Clone, Copy)]
pub struct Cue {
    pub centre_hz: f64,
    pub level_db: f64,
    /// None in the bands where hearing does not use it.
    pub time_us: Option<f64>,
}

/// Between two measured angles, a straight line joins them.
pub fn kemar(angle_degrees: f64) -> Vec<Cue> {
    let measured = |angle: f64| {
        let rows = include_str!("../../data/kemar_cues.csv").lines();
        let rows = rows.map(|row| row.split(',').map(|cell| cell.parse().ok()).collect::<Vec<Option<f64>>>());
        rows.filter(move |row| row[0] == Some(angle))
    };
    let below = (angle_degrees / 15.0).floor().min(3.0) * 15.0;
    let between = |a: Option<f64>, b: Option<f64>| Some(a? + (b? - a?) * (angle_degrees - below) / 15.0);
    let cue = |(a, b): (Vec<Option<f64>>, Vec<Option<f64>>)| Cue {
        centre_hz: a[1].unwrap(),
        level_db: between(a[2], b[2]).unwrap(),
        time_us: between(a[3], b[3]),
    };
    measured(below).zip(measured(below + 15.0)).map(cue).collect()
}

/// From the response to an impulse on the left, in the bands and by the method of `kemar_cues.csv`.
pub fn of_response(response: &Stereo) -> Vec<Cue> {
    let spectra = Spectra::of(response);
    let (mut delays_us, mut phase) = (vec![0.0; spectra.bins[0].len()], 0.0);
    for (k, delay_us) in delays_us.iter_mut().enumerate().skip((150.0 / spectra.bin_hz) as usize) {
        let wrapped = (spectra.bins[1][k] / spectra.bins[0][k]).arg();
        phase += (wrapped - phase + PI).rem_euclid(TAU) - PI;
        *delay_us = -1e6 * phase / (TAU * k as f64 * spectra.bin_hz);
    }
    let cue = |Cue { centre_hz, time_us, .. }| {
        let ([near, far, _], delays_us) = (spectra.moments(centre_hz), &delays_us[spectra.third(centre_hz)]);
        let time_us = time_us.map(|_| delays_us.iter().sum::<f64>() / delays_us.len() as f64);
        Cue { centre_hz, level_db: 10.0 * (near / far).log10(), time_us }
    };
    kemar(30.0).into_iter().map(cue).collect()
}

/// The RMS error in dB and in µs.
pub fn error(cues: &[Cue], angle_degrees: f64) -> [f64; 2] {
    let pairs = || cues.iter().zip(kemar(angle_degrees));
    let levels: Vec<f64> = pairs().map(|(ours, head)| ours.level_db - head.level_db).collect();
    let times: Vec<f64> = pairs().filter_map(|(ours, head)| Some(ours.time_us? - head.time_us?)).collect();
    [crate::measure::rms(&levels), crate::measure::rms(&times)]
}
