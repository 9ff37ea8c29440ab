//! Takes a response to the sample rate at which it is to play.

use rubato::audioadapter_buffers::direct::InterleavedSlice;
use rubato::{Async, FixedAsync, Resampler, SincInterpolationParameters, WindowFunction};

use super::{Paths, RoomResponse};

/// The interpolation's length, at the lower of the two rates. It is flat to three quarters of that rate's band, and at 44.1 kHz
/// rings for under a millisecond before a sound.
const TAPS: f64 = 64.0;

impl RoomResponse {
    pub(crate) fn paths_at(&self, sample_rate_hz: f64) -> Paths {
        let ratio = sample_rate_hz / self.sample_rate_hz;
        if ratio == 1.0 {
            return self.paths.clone();
        }
        let taps = (TAPS / ratio.min(1.0)) as usize;
        let sinc = SincInterpolationParameters::new(taps, WindowFunction::BlackmanHarris).f_cutoff(0.94);
        let mut resampler = Async::<f32>::new_sinc(ratio, 1.0, &sinc, 2 * taps + 1024, 1, FixedAsync::Input)
            .expect("both rates are in range");
        // The ringing before and after the response is part of it.
        let lead = (taps / 2).saturating_sub(self.onset());
        self.paths.each_ref().map(|path| {
            // A response's gain is the sum of its taps, so more of them must each be smaller.
            let scaled = path.iter().map(|sample| sample / ratio as f32);
            let padded: Vec<f32> =
                std::iter::repeat_n(0.0, lead).chain(scaled).chain(vec![0.0; taps / 2]).collect();
            let input = InterleavedSlice::new(&padded, 1, padded.len()).expect("it has one channel");
            resampler.process_all(&input, padded.len(), None).expect("the input is whole").take_data()
        })
    }
}
