//! Changes a delay by fading from one tap to the next, so that the pitch never bends.

use super::Fade;

/// The length of the fade from one tap to the next. Shorter would thump on bass notes, and longer would trail behind
/// the knob.
const FADE_MS: f64 = 15.0;
/// So many taps can sound at once. A further change waits until the oldest has faded out.
const MOST: usize = 4;

pub struct Taps<T> {
    /// The taps, oldest first, each with the fade from the blend of all older ones to itself.
    taps: [(T, Fade); MOST],
    count: usize,
    fade: Fade,
}

impl<T: Copy + PartialEq> Taps<T> {
    pub fn new(tap: T, sample_rate_hz: f64) -> Self {
        let fade = Fade::new(FADE_MS, sample_rate_hz);
        Self { taps: [(tap, fade); MOST], count: 1, fade }
    }

    pub fn land_on(&mut self, tap: T) {
        (self.taps[0].0, self.count) = (tap, 1);
    }

    /// Retires the taps that have faded out, and starts the wanted one if there is room. It is heard after
    /// `wait_frames`.
    #[inline]
    pub fn update(&mut self, wanted: T, wait_frames: usize) {
        while self.count > 1 && self.taps[1].1.is_done() {
            self.taps.rotate_left(1);
            self.count -= 1;
        }
        if self.taps[self.count - 1].0 != wanted && self.count < MOST {
            self.taps[self.count] = (wanted, self.fade.after(wait_frames));
            self.count += 1;
        }
    }

    pub fn oldest(&self) -> T {
        self.taps[0].0
    }

    pub fn is_steady(&self) -> bool {
        self.count == 1
    }

    /// The oldest tap, and those to blend in after it.
    pub fn split(&mut self) -> (&mut T, &mut [(T, Fade)]) {
        let (oldest, newer) = self.taps[..self.count].split_at_mut(1);
        (&mut oldest[0].0, newer)
    }
}
