//! How many of the audible octaves cancel in mono.

use crate::measure::PLANNER;
use crate::signal::Stereo;

pub const CENTRES_HZ: [f64; 7] = [125.0, 250.0, 500.0, 1000.0, 2000.0, 4000.0, 8000.0];

#[derive(Clone, Copy)]
pub struct Octave {
    pub correlation: f64,
    /// Of the energy at all frequencies.
    pub share: f64,
    pub side_energy: f64,
}

/// The octaves of a whole sound.
pub fn of(sound: &Stereo) -> [Octave; 7] {
    in_windows(sound, 0.0, sound.seconds(), sound.seconds()).remove(0)
}

/// The octaves of each window that fits, with no taper: every moment in it counts alike.
pub fn in_windows(sound: &Stereo, from_s: f64, length_s: f64, step_s: f64) -> Vec<[Octave; 7]> {
    let length = sound.frame_at(length_s);
    let fft = PLANNER.with_borrow_mut(|planner| planner.plan_fft_forward(length));
    let window = |start: usize| {
        let [left, right] = [&sound.left, &sound.right].map(|channel| {
            let mut samples: Vec<f64> = channel[start..start + length].iter().map(|&x| x.into()).collect();
            let mut bins = fft.make_output_vec();
            fft.process(&mut samples, &mut bins).unwrap();
            bins
        });
        let moments = |from: usize, to: usize| {
            left[from..to].iter().zip(&right[from..to]).fold([0.0; 3], |sums, (l, r)| {
                [sums[0] + l.norm_sqr(), sums[1] + r.norm_sqr(), sums[2] + (l * r.conj()).re]
            })
        };
        let all = moments(0, left.len());
        CENTRES_HZ.map(|centre_hz| {
            let [from, to] =
                [-0.5, 0.5].map(|edge: f64| (centre_hz * edge.exp2() * length_s).ceil() as usize);
            let [l, r, product] = moments(from, to);
            Octave {
                correlation: product / (l * r).sqrt().max(f64::MIN_POSITIVE),
                share: (l + r) / (all[0] + all[1]).max(f64::MIN_POSITIVE),
                side_energy: (l + r - 2.0 * product) / 4.0,
            }
        })
    };
    (sound.frame_at(from_s)..=sound.left.len() - length).step_by(sound.frame_at(step_s)).map(window).collect()
}

/// Half seconds every quarter second, after the first two seconds.
pub fn in_half_seconds(sound: &Stereo) -> Vec<[Octave; 7]> {
    in_windows(sound, 2.0, 0.5, 0.25)
}

/// Of the output's octaves that hold over 1 % of its energy, the percentage whose correlation is more than 0.2
/// under the lower of `floor` and the input's own.
pub fn unsafe_percent(input: &[[Octave; 7]], output: &[[Octave; 7]], floor: f64) -> f64 {
    let audible =
        output.as_flattened().iter().zip(input.as_flattened()).filter(|(output, _)| output.share > 0.01);
    let is_unsafe =
        |(output, input): &(&Octave, &Octave)| output.correlation < input.correlation.min(floor) - 0.2;
    100.0 * audible.clone().filter(is_unsafe).count() as f64 / audible.count() as f64
}
