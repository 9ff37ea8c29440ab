//! Auto Gain: keeps the output as loud as the input, so that wider does not pass for better by being louder.
//!
//! ```text
//! gain = √(input energy / output energy),    both K-weighted as in ITU-R BS.1770
//! ```

use crate::dsp::Settings;
use crate::dsp::parts::{
    Biquad, Filter, Glide, Moments, MovingSum, Scratch, Stage, Start, db_to_gain, ms_to_chunks, scale,
    step_per_chunk,
};

/// The loudness is measured over this time, which is long enough to span a bar, so that the gain does not follow the
/// beat.
const WINDOW_MS: f64 = 2500.0;
/// The gain is smoothed over this time, which rounds off the corner when a loud note enters or leaves the window.
const SMOOTHING_MS: f64 = 120.0;
const LIMIT_DB: f64 = 12.0;

/// The K-weighted energy of one stereo signal.
struct Loudness {
    weighting: [Filter<2>; 2],
    weighted: [Scratch; 2],
    chunk: f64,
    window: MovingSum<f64>,
}

impl Loudness {
    fn new(sample_rate_hz: f64) -> Self {
        // The standard gives coefficients for 48 kHz. These are the analogue filters behind them.
        let head = Biquad::new(1681.974, 1.0 / 0.707_175, [1.0, 1.258_721, 1.584_865], sample_rate_hz);
        let rumble = Biquad::new(38.135_47, 1.0 / 0.500_327, [0.0, 0.0, 1.0], sample_rate_hz);
        Self {
            weighting: std::array::from_fn(|_| Filter::new([head, rumble])),
            weighted: Default::default(),
            chunk: 0.0,
            window: MovingSum::new(ms_to_chunks(WINDOW_MS, sample_rate_hz)),
        }
    }

    fn reset(&mut self) {
        self.weighting.iter_mut().for_each(Filter::reset);
        self.chunk = 0.0;
        self.window.clear();
    }

    fn listen(&mut self, left: &[f32], right: &[f32]) {
        let [for_left, for_right] = &mut self.weighted;
        let (left, right) = (for_left.copy(left), for_right.copy(right));
        self.weighting[0].process(left);
        self.weighting[1].process(right);
        self.chunk += Moments::energy_of(left, right);
    }
}

pub struct AutoGain {
    input: Loudness,
    output: Loudness,
    step: f64,
    gain_db: f64,
    gain: Glide,
}

impl AutoGain {
    /// `source` is the sound as the effects got it.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], source: &[Scratch; 2]) {
        self.input.listen(&source[0][..left.len()], &source[1][..left.len()]);
        self.output.listen(left, right);
        let gains = self.gain.next(left.len());
        scale(left, gains);
        scale(right, gains);
    }

    pub fn gain(&self) -> f32 {
        self.gain.target()
    }
}

impl Stage for AutoGain {
    fn new(sample_rate_hz: f64) -> Self {
        Self {
            input: Loudness::new(sample_rate_hz),
            output: Loudness::new(sample_rate_hz),
            step: step_per_chunk(SMOOTHING_MS, sample_rate_hz),
            gain_db: 0.0,
            gain: Glide::new(sample_rate_hz),
        }
    }

    fn amount(settings: &Settings) -> f32 {
        settings.auto_gain.into()
    }

    fn reset(&mut self, start: Start) {
        if matches!(start, Start::AfterSilence | Start::AfterBypass) {
            return;
        }
        self.input.reset();
        self.output.reset();
        self.gain_db = 0.0;
        self.gain.set(1.0);
        self.gain.settle();
    }

    fn tick(&mut self) {
        let [input, output] = [&mut self.input.chunk, &mut self.output.chunk].map(std::mem::take);
        if Moments::is_silence(input) {
            return;
        }
        self.input.window.push(input);
        self.output.window.push(output);
        let wanted_db = 10.0 * (self.input.window.sum() / self.output.window.sum()).log10();
        self.gain_db += self.step * (wanted_db.clamp(-LIMIT_DB, LIMIT_DB) - self.gain_db);
        self.gain.set(db_to_gain(self.gain_db) as f32);
    }
}
