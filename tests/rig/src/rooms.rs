//! Drums and talkers in simulated rooms. A room is noise that dies away, and is another in each channel.

use crate::measure::energy;
use crate::signal::{self, Stereo};

/// The time from one of [`drum_hits`] to the next. The first comes after this time too.
pub const BEAT_S: f64 = 0.4;

/// The room's answer to a sound's mid. It begins after `gap_s`, has fallen by 60 dB after `decay_s`, and has `level_db`
/// against the sound.
pub fn room(sound: &Stereo, gap_s: f64, decay_s: f64, level_db: f64, seed: u64) -> Stereo {
    let mut time_s = 0.0;
    let tail = signal::white(sound.rate, decay_s, seed).map(|l, r| {
        time_s += 1.0 / sound.rate;
        let gain = 10f64.powf(-3.0 * time_s / decay_s) as f32;
        (gain * l, gain * r)
    });
    let (response, mid) = (signal::silence(sound.rate, gap_s).then(&tail), sound.mid().left);
    let [left, right] = [&response.left, &response.right].map(|response| signal::convolved(&mid, response));
    let answer = Stereo { rate: sound.rate, left, right };
    let gain = (10f64.powf(level_db / 10.0) * energy(sound) / energy(&answer)).sqrt() as f32;
    answer.map(|l, r| (gain * l, gain * r))
}

/// Hits of a tone and of noise that die away, panned half left and half right by turns. `body_hz` is the tone's pitch, and
/// `rattle` the noise's level against it.
pub fn drum_hits(rate: f64, count: usize, body_hz: f64, rattle: f64, seed: u64) -> Stereo {
    let (noise, mut frame) = (signal::white(rate, BEAT_S * (count + 1) as f64, seed), 0);
    noise.map(|noise, _| {
        let beat_frames = (BEAT_S * rate).round() as usize;
        let (beat, time_s) = (frame / beat_frames, (frame % beat_frames) as f64 / rate);
        frame += 1;
        let body = 0.25 * (std::f64::consts::TAU * body_hz * time_s).sin() * (-time_s / 0.04).exp();
        let hit = if beat == 0 {
            0.0
        } else {
            (body + 0.5 * rattle * f64::from(noise) * (-time_s / 0.025).exp()) as f32
        };
        if beat.is_multiple_of(2) { (0.92 * hit, 0.38 * hit) } else { (0.38 * hit, 0.92 * hit) }
    })
}

/// A voice in its own microphone, and `delay_ms` later and 4 dB down in the other. Positive is for the left one's.
pub fn talker(voice: &Stereo, delay_ms: f64) -> Stereo {
    let [left, right] = if delay_ms > 0.0 { [1.0, 0.63] } else { [0.63, 1.0] };
    crate::mono::doubled(voice, delay_ms).map(|l, r| (left * l, right * r))
}
