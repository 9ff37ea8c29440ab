//! Sound that cancels in mono: ways to make it, and what it loses.

use crate::measure::{Spectra, energy, gain_db, largest, thirds};
use crate::signal::{self, Stereo};

pub const SPOILINGS: [&str; 4] =
    ["Side tripled", "One channel inverted", "Another track in the side", "Bass moved to the side"];

/// In the order of [`SPOILINGS`].
pub fn spoilt(sound: &Stereo, other: &Stereo) -> [Stereo; 4] {
    let (mid, side, other) = (sound.mid(), sound.side(), other.mid());
    let gain = (energy(&mid) / energy(&other)).sqrt() as f32;
    [
        sound.minus(&side.map(|side, _| (-2.0 * side, 2.0 * side))),
        sound.map(|l, r| (l, -r)),
        sound.minus(&other.map(|other, _| (-gain * other, gain * other))),
        with_opposed_bass(sound),
    ]
}

/// The mid under 200 Hz is moved to the side.
pub fn with_opposed_bass(sound: &Stereo) -> Stereo {
    let bass = signal::band(&sound.mid().left, sound.rate, 0.0, 200.0);
    sound.minus(&Stereo::from_frames(sound.rate, bass.into_iter().map(|bass| (0.0, 2.0 * bass))))
}

/// The mid on both channels, with the right so much later, or earlier if that is negative.
pub fn doubled(sound: &Stereo, delay_ms: f64) -> Stereo {
    let [left, right] =
        [-delay_ms, delay_ms].map(|ms| signal::delayed(&sound.mid().left, sound.rate, ms.max(0.0)));
    Stereo { rate: sound.rate, left, right }
}

/// Over all frequencies.
pub fn loss_db(sound: &Stereo) -> f64 {
    gain_db(sound, &sound.mid())
}

/// In one third of an octave.
pub fn third_loss_db(spectra: &Spectra, centre_hz: f64) -> f64 {
    let [left, right, product] = spectra.moments(centre_hz);
    10.0 * (2.0 * (left + right) / (left + right + 2.0 * product).max(1e-30)).log10()
}

/// Among the input's thirds from 63 Hz to 12.5 kHz that hold over 1 % of its energy: the output's worst mono loss, and
/// its largest changes of level and of balance, in dB.
pub fn worst_thirds(input: &Stereo, output: &Stereo) -> [f64; 3] {
    let [before, after] = [input, output].map(Spectra::of);
    let whole: f64 = before.bins.iter().flatten().map(|bin| bin.norm_sqr()).sum();
    let is_audible = |&hz: &f64| before.moments(hz)[..2].iter().sum::<f64>() > 0.01 * whole;
    let balance_db = |spectra: &Spectra, hz| 10.0 * (spectra.moments(hz)[0] / spectra.moments(hz)[1]).log10();
    let figures = |hz| {
        let balance_db = balance_db(&after, hz) - balance_db(&before, hz);
        [third_loss_db(&after, hz), after.gain_db(&before, hz).abs(), balance_db.abs()]
    };
    let figures: Vec<[f64; 3]> = thirds(63.0, 12_500.0).filter(is_audible).map(figures).collect();
    [0, 1, 2].map(|i| largest(figures.iter().map(|figures| figures[i])))
}
