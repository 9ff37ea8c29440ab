//! Align Follow: finds the delay between the channels while they play, and keeps to it. It steers Align, and changes no
//! sample itself.
//!
//! The delay is the peak of GCC-PHAT (Knapp and Carter, 1976), which `matcher.rs` works out. This file decides whether to
//! go there. Staying is the safe choice, so each move needs a reason.

mod matcher;

use matcher::{Match, Matcher};

use crate::dsp::parts::Start;

/// A weaker match does not take the delay away from where it started. Finished music has such matches.
const WEAKEST_AT_HOME: f64 = 0.5;
/// Once the delay has moved by more than a jump, a match of this strength is enough, which keeps up with talkers in a room.
const WEAKEST_AWAY: f64 = 0.15;
/// A match that is this strong is a copy, and is followed even if only the treble gains.
const COPY: f64 = 0.7;
/// A move that is longer than this is a jump. It must bring the mono sum at least [`LEAST_GAIN_DB`].
const JUMP_MS: f64 = 0.03;
const LEAST_GAIN_DB: f64 = 0.3;
/// A match this near to Align's own value is taken as that value, so centred music never moves the delay.
const HOME_MS: f64 = 0.012;
/// The delay is not moved by less than this, which loses 0.1 dB at 16 kHz.
const SHORTEST_MOVE_MS: f64 = 0.003;
/// How much of the way the delay's speed goes to each new reading. More would follow a tape's flutter, and also the noise.
const SPEED_STEP: f64 = 0.15;
/// A delay that is further than this from Align's value may be that of one doubled part. It is not followed while the channels
/// are in step.
const DOUBLING_MS: f64 = 4.0;
/// The channels are in step if they match this well at Align's value, and by [`IN_STEP_SHARE`] of their highest match.
const IN_STEP_MATCH: f64 = 0.08;
const IN_STEP_SHARE: f64 = 0.2;
/// The time constant of the matches that show whether the channels are in step.
const IN_STEP_MS: f64 = 250.0;
/// After a mix, a doubled part may play alone for this long without being followed.
const LONGEST_SOLO_MS: f64 = 2500.0;

pub struct Follow {
    matcher: Matcher,
    /// Align's own value, from which the delay starts.
    home_ms: f64,
    delay_ms: f64,
    has_left_home: bool,
    /// The delay of the last match, if there was one, and how far that moves from one match to the next.
    matched_ms: Option<f64>,
    speed_ms: f64,
    /// The mean match at Align's value, the mean highest match, and the mean of 1, which is less at the start.
    means: [f64; 3],
    /// How much longer a doubling delay is not followed.
    solo_ms: f64,
}

impl Follow {
    pub fn new(sample_rate_hz: f64) -> Self {
        let matcher = Matcher::new(sample_rate_hz);
        Self {
            matcher,
            home_ms: 0.0,
            delay_ms: 0.0,
            has_left_home: false,
            matched_ms: None,
            speed_ms: 0.0,
            means: [0.0; 3],
            solo_ms: 0.0,
        }
    }

    /// The delay that is to be undone, which is positive if the right is late.
    pub fn delay_ms(&self) -> f64 {
        self.delay_ms
    }

    /// Takes Align's value, and starts from there if it is new.
    pub fn set_home(&mut self, align_ms: f64) {
        if std::mem::replace(&mut self.home_ms, align_ms) != align_ms {
            self.go_home();
        }
    }

    fn go_home(&mut self) {
        (self.delay_ms, self.has_left_home, self.matched_ms) = (self.home_ms, false, None);
        (self.means, self.solo_ms) = Default::default();
    }

    /// Forgets the sound. After silence or Bypass the delay that was found still holds.
    pub fn reset(&mut self, start: Start) {
        self.matcher.reset();
        self.matched_ms = None;
        if matches!(start, Start::Fresh | Start::MidStream) {
            self.go_home();
        }
    }

    pub fn listen(&mut self, left: &[f32], right: &[f32]) {
        self.matcher.listen(left, right);
    }

    /// Does a share of the analysis, at the end of a chunk.
    pub fn tick(&mut self) {
        if let Some(found) = self.matcher.tick(self.home_ms) {
            if self.matcher.is_telling {
                self.watch_home();
            }
            let clear = found.filter(|found| {
                found.strength > if self.has_left_home { WEAKEST_AWAY } else { WEAKEST_AT_HOME }
            });
            let moved_ms = clear.zip(self.matched_ms).map(|(found, before_ms)| found.delay_ms - before_ms);
            self.speed_ms = match moved_ms {
                Some(moved_ms) if moved_ms.abs() < JUMP_MS => {
                    self.speed_ms + SPEED_STEP * (moved_ms - self.speed_ms)
                }
                _ => 0.0,
            };
            self.matched_ms = clear.map(|found| found.delay_ms);
            clear.into_iter().for_each(|found| self.consider(found));
        }
    }

    /// Goes back to Align's value from a doubling delay, if the channels match there again.
    fn watch_home(&mut self) {
        let ([home, highest], hop_ms) = (self.matcher.heights, self.matcher.hop_ms);
        self.means
            .iter_mut()
            .zip([home, highest, 1.0])
            .for_each(|(mean, new)| *mean += hop_ms / (hop_ms + IN_STEP_MS) * (new - *mean));
        let is_in_step = self.means[0] > (IN_STEP_MATCH * self.means[2]).max(IN_STEP_SHARE * self.means[1]);
        self.solo_ms =
            (self.solo_ms + if is_in_step { 3.0 * hop_ms } else { -hop_ms }).clamp(0.0, LONGEST_SOLO_MS);
        if self.solo_ms > IN_STEP_MS && (self.delay_ms - self.home_ms).abs() > DOUBLING_MS {
            (self.delay_ms, self.has_left_home) = (self.home_ms, false);
        }
    }

    fn consider(&mut self, Match { delay_ms, strength }: Match) {
        // A match tells of the past, so a delay that moves is carried on to where it will be.
        let ahead_ms = self.matcher.within_range(delay_ms + self.speed_ms * self.matcher.age_in_matches);
        let wanted_ms = if (delay_ms - self.home_ms).abs() < HOME_MS { self.home_ms } else { ahead_ms };
        let distance_ms = (wanted_ms - self.delay_ms).abs();
        let is_worth_it = |gain_db: f64| {
            gain_db > if strength > COPY || wanted_ms == self.home_ms { 0.0 } else { LEAST_GAIN_DB }
        };
        let may_move = match distance_ms {
            JUMP_MS.. if self.solo_ms > 0.0 && (wanted_ms - self.home_ms).abs() > DOUBLING_MS => false,
            ..SHORTEST_MOVE_MS => wanted_ms == self.home_ms,
            ..JUMP_MS if self.delay_ms != self.home_ms || strength > COPY => true,
            _ => self.matcher.gain_db(self.delay_ms, wanted_ms).is_some_and(is_worth_it),
        };
        if may_move {
            self.has_left_home |= (wanted_ms - self.home_ms).abs() > JUMP_MS;
            self.delay_ms = wanted_ms;
        }
    }
}
