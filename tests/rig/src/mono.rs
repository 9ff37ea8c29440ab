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

/// A stand-in for a finished mix: noise with centred bass, and a side half as strong above that.
pub fn mix(rate: f64, seconds: f64, seed: u64) -> Stereo {
    let noise = signal::pink(rate, seconds, seed);
    let side = signal::band(&noise.right, rate, 200.0, rate);
    Stereo { right: side, ..noise }.map(|mid, side| (mid + 0.5 * side, mid - 0.5 * side))
}

/// The right channel so much later, or earlier if that is negative.
pub fn late(sound: &Stereo, delay_ms: f64) -> Stereo {
    Stereo { right: signal::delayed(&sound.right, sound.rate, delay_ms), ..sound.clone() }
}

/// The right channel later by what `delay_ms` gives at each time, through a windowed sinc.
pub fn drifting(sound: &Stereo, delay_ms: impl Fn(f64) -> f64) -> Stereo {
    let sample = |frame: usize| {
        let at = frame as f64 - delay_ms(frame as f64 / sound.rate) * sound.rate / 1000.0;
        let taps = (at as usize).saturating_sub(7)..sound.right.len().min(at as usize + 9);
        let weight = |x: f64| if x == 0.0 { 1.0 } else { x.sin() / x * (x / 16.0).cos().powi(2) };
        taps.map(|tap| f64::from(sound.right[tap]) * weight(std::f64::consts::PI * (tap as f64 - at)))
            .sum::<f64>() as f32
    };
    Stereo { right: (0..sound.right.len()).map(sample).collect(), ..sound.clone() }
}

/// The sound with `fault` applied between two times.
pub fn planted(sound: &Stereo, [from_s, to_s]: [f64; 2], fault: impl Fn(&Stereo) -> Stereo) -> Stereo {
    sound.between(0.0, from_s).then(&fault(&sound.between(from_s, to_s))).then(&sound.after(to_s))
}

/// The loss of the worst third from 25 Hz to 20 kHz that holds over 1 % of their energy, and at most 30 dB.
pub fn worst_loss_db(sound: &Stereo) -> f64 {
    let spectra = Spectra::of(sound);
    let energy = |hz: f64| spectra.moments(hz)[..2].iter().sum::<f64>();
    let all = || thirds(25.0, if sound.rate < 48_000.0 { 16_000.0 } else { 20_000.0 });
    let least = 0.01 * all().map(energy).sum::<f64>();
    largest(all().filter(|&hz| energy(hz) > least).map(|hz| third_loss_db(&spectra, hz))).min(30.0)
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

/// [`worst_loss_db`] in each two seconds but the first, less their first 0.3 s.
pub fn stretch_losses_db(sound: &Stereo) -> Vec<f64> {
    let starts_s = (1..(sound.seconds() / 2.0) as u32).map(|stretch| 2.0 * f64::from(stretch));
    starts_s.map(|start_s| worst_loss_db(&sound.between(start_s + 0.3, start_s + 2.0))).collect()
}

/// A centred source on a tape, whose delay creeps by 0.08 ms a second and wanders by 0.04 ms at 0.5 Hz.
pub fn on_a_wandering_tape(sound: &Stereo) -> Stereo {
    drifting(&sound.mid(), |time_s| 0.08 * time_s + 0.04 * (std::f64::consts::PI * time_s).sin())
}

/// A fault of one channel.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
    Gain(f32),
    LateFrames(isize),
}

/// The sound with a fault in one channel, which begins and ends at once.
pub fn broken(sound: &Stereo, span_s: [f64; 2], channel: usize, fault: Fault) -> Stereo {
    let (mut broken, whole) = (sound.clone(), [&sound.left, &sound.right][channel]);
    let samples = if channel == 0 { &mut broken.left } else { &mut broken.right };
    for frame in sound.frame_at(span_s[0])..sound.frame_at(span_s[1]).min(whole.len()) {
        samples[frame] = match fault {
            Fault::Gain(gain) => gain * whole[frame],
            Fault::LateFrames(frames) => *whole.get(frame.wrapping_add_signed(-frames)).unwrap_or(&0.0),
        };
    }
    broken
}

/// Each audible third from 31.5 Hz up, by its frequency.
pub fn audible_thirds(spectra: &Spectra) -> Vec<f64> {
    let energy = |hz: f64| spectra.moments(hz)[..2].iter().sum::<f64>();
    let least = 0.01 * thirds(25.0, 16_000.0).map(energy).sum::<f64>();
    thirds(31.0, 16_000.0).filter(|&hz| energy(hz) > least).collect()
}

/// Whether, in three seconds from any whole second on, an audible third ends over 5 dB and more than 1 dB worse than it was,
/// or the mono sum over 0.5 dB quieter. The ends of the three seconds fade, so that bass leaks into no other third.
pub fn is_harmed(before: &Stereo, after: &Stereo) -> bool {
    is_harmed_from(0.0, before, after)
}

/// As [`is_harmed`], in the thirds from this frequency up.
pub fn is_harmed_from(lowest_hz: f64, before: &Stereo, after: &Stereo) -> bool {
    (0..=(before.seconds() - 3.0).max(0.0) as u32).map(f64::from).any(|start_s| {
        let [was, is] =
            [before, after].map(|sound| sound.between(start_s, (start_s + 3.0).min(sound.seconds())));
        let [was_spectra, is_spectra] = [&was, &is].map(|sound| {
            let (mut frame, frames) = (0, sound.left.len());
            Spectra::of(&sound.map(|l, r| {
                frame += 1;
                let gain = (frame.min(frames - frame) as f32 / (0.05 * sound.rate) as f32).min(1.0);
                (gain * l, gain * r)
            }))
        });
        let is_worse = |hz| third_loss_db(&is_spectra, hz) > (third_loss_db(&was_spectra, hz) + 1.0).max(5.0);
        gain_db(&is.mid(), &was.mid()) < -0.5
            || audible_thirds(&is_spectra).into_iter().any(|hz| hz > lowest_hz && is_worse(hz))
    })
}
