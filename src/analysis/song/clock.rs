//! Follows the song position that a host gives, and decides whether to trust it.

/// The host's position may differ from the count of frames by this much without being a jump. Some hosts work it out
/// from beats, and some repeat it for each part of a block.
const SLACK_S: f64 = 0.25;
/// A stretch between two jumps that is shorter than this is too short to map.
const SHORTEST_RUN_S: f64 = 0.6;
/// After so much sound in nothing but short stretches, the position is of no use.
const PATIENCE_S: f64 = 0.6;
/// A position further from 0 than this, which is over eleven days, counts as none.
const FURTHEST_S: f64 = 1e6;

/// What the host says of the block that is about to be processed.
#[derive(Clone, Copy)]
pub struct Cue {
    pub position_frames: Option<i64>,
    pub is_playing: bool,
    /// How long after that position's time its sound is heard at the meters.
    pub lag_frames: usize,
}

/// What places a tenth on the map. All but the first leave only the time heard, and say why.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Basis {
    Position,
    #[default]
    NoPosition,
    Stopped,
    /// The position stands still while the host plays, or jumps all the time.
    Erratic,
}

pub struct Clock {
    sample_rate_hz: f64,
    /// The position that the next block should have, while the host plays.
    expected_frames: Option<i64>,
    /// How long it is since the last jump.
    run_s: f64,
    /// How long it is since a stretch without a jump was long enough to map.
    restless_s: f64,
    pub basis: Basis,
}

impl Clock {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self { sample_rate_hz, expected_frames: None, run_s: 0.0, restless_s: 0.0, basis: Basis::default() }
    }

    /// Takes the cue for a block. Returns whether that block does not go on from the last one on the map.
    pub fn update(&mut self, cue: Cue, frames: usize) -> bool {
        let seconds = |frames: u64| frames as f64 / self.sample_rate_hz;
        let known = cue.position_frames.filter(|frames| seconds(frames.unsigned_abs()) < FURTHEST_S);
        let (position, was_placed) = (known.filter(|_| cue.is_playing), self.basis == Basis::Position);
        let Some(position) = position else {
            (self.expected_frames, self.restless_s) = (None, 0.0);
            self.basis = if known.is_some() { Basis::Stopped } else { Basis::NoPosition };
            return was_placed;
        };
        let expected = self.expected_frames.filter(|frames| seconds(frames.abs_diff(position)) <= SLACK_S);
        self.expected_frames = Some(expected.unwrap_or(position) + frames as i64);
        let block_s = seconds(frames as u64);
        self.run_s = block_s + if expected.is_some() { self.run_s } else { 0.0 };
        self.restless_s = if self.run_s < SHORTEST_RUN_S { self.restless_s + block_s } else { 0.0 };
        self.basis =
            if self.restless_s > PATIENCE_S + SHORTEST_RUN_S { Basis::Erratic } else { Basis::Position };
        if self.basis == Basis::Position { expected.is_none() || !was_placed } else { was_placed }
    }
}
