//! Divides a passage into *segments*, in each of which the channels stand to each other in one way.
//!
//! Each half second gives every state a score: how well the channels match in that state. The segments are the path with the
//! best sum, where a change of state has a cost. That is Viterbi's algorithm, by passing tokens, so it keeps no past scores.

use crate::analysis::alignment::Relation;
use crate::dsp::parts::Peak;

/// What a change of state costs. A perfect match gains 1 in each half second.
const CHANGE_COST: f64 = 0.6;
/// What the healthy state gets on top of its match, so that it wins where nothing matches.
const HEALTHY_BONUS: f64 = 0.05;
/// The longest delay that a state may have.
const LONGEST_MS: f64 = 30.2;
/// A peak of this height can begin a state, or move its delay.
const LEAST_PEAK: f32 = 0.15;
/// A state's delay moves by at most this from one half second to the next.
const FURTHEST_MOVE_MS: f64 = 0.1;
/// A channel is dead if it is this far under the other.
const DEAD_DB: f64 = 20.0;
/// What the state of a dead channel scores while that channel is dead, and while it sounds.
const DEAD_SCORE: f64 = 0.8;
const SOUNDING_SCORE: f64 = -0.3;

/// Half a second of sound.
pub struct Moment {
    pub span_s: [f64; 2],
    /// How well the channels match at each lag. The middle is the lag and the sign that the settings undo.
    pub matches: Vec<f32>,
    pub frames_per_ms: f64,
    pub balance_db: f64,
    pub energy: f64,
    /// Whether a codec seems to have folded its treble into one signal.
    pub is_folded: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum State {
    Healthy,
    Inverted,
    Late { is_inverted: bool },
    Dead { is_left_sounding: bool },
}

#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub state: State,
    pub span_s: [f64; 2],
    pub moments: usize,
    folded_moments: usize,
    /// The sums over its moments: of its own match, of the healthy state's, and of the energy.
    sums: [f64; 3],
    /// The sums of the clear matches, times the powers 0 to 2 of their delay.
    delay_sums: [f64; 3],
    /// Its delay where it begins, and where it ends.
    pub edges_ms: [f64; 2],
}

impl Segment {
    /// The means of its own match, of the healthy state's, and of the energy.
    pub fn means(&self) -> [f64; 3] {
        self.sums.map(|sum| sum / self.moments as f64)
    }

    /// Whether most of its moments have folded treble.
    pub fn is_folded(&self) -> bool {
        2 * self.folded_moments > self.moments
    }

    pub fn relation(&self) -> Relation {
        let is_inverted = matches!(self.state, State::Inverted | State::Late { is_inverted: true });
        let is_late = matches!(self.state, State::Late { .. });
        Relation {
            delay_ms: if is_late { self.delay_sums[1] / self.delay_sums[0].max(1e-9) } else { 0.0 },
            is_inverted,
        }
    }

    /// The standard deviation of its delay.
    pub fn wander_ms(&self) -> f64 {
        let [_, mean, square] = self.delay_sums.map(|sum| sum / self.delay_sums[0].max(1e-9));
        (square - mean * mean).max(0.0).sqrt()
    }

    /// Makes this segment reach to the end of a later one.
    pub fn extend(&mut self, later: &Self) {
        let add = |a: [f64; 3], b: [f64; 3]| std::array::from_fn(|i| a[i] + b[i]);
        (self.span_s[1], self.edges_ms[1], self.moments) =
            (later.span_s[1], later.edges_ms[1], self.moments + later.moments);
        self.folded_moments += later.folded_moments;
        (self.sums, self.delay_sums) = (add(self.sums, later.sums), add(self.delay_sums, later.delay_sums));
    }

    /// Takes a moment, and returns this state's score in it.
    fn push(&mut self, moment: &Moment) -> f64 {
        let middle = moment.matches.len() / 2;
        let healthy = f64::from(moment.matches[middle]);
        let (own, bonus) = match self.state {
            State::Healthy => (healthy, HEALTHY_BONUS),
            State::Inverted => (-healthy, 0.0),
            State::Dead { is_left_sounding } => {
                let lead_db = if is_left_sounding { moment.balance_db } else { -moment.balance_db };
                (if lead_db < DEAD_DB { SOUNDING_SCORE } else { DEAD_SCORE }, 0.0)
            }
            State::Late { is_inverted } => (self.update(moment, if is_inverted { -1.0 } else { 1.0 }), -0.01),
        };
        (self.span_s[1], self.moments) = (moment.span_s[1], self.moments + 1);
        self.folded_moments += usize::from(moment.is_folded);
        self.sums = [self.sums[0] + own, self.sums[1] + healthy, self.sums[2] + moment.energy];
        own + bonus
    }

    /// Moves the delay to a peak that is near it, and returns the match there.
    fn update(&mut self, moment: &Moment, sign: f32) -> f64 {
        let reach = (FURTHEST_MOVE_MS * moment.frames_per_ms).ceil() as usize + 1;
        let lag = (self.edges_ms[1] * moment.frames_per_ms).round();
        let at = ((moment.matches.len() / 2) as f64 + lag) as usize;
        let near = moment.matches.get(at.saturating_sub(reach)..=at + reach).unwrap_or_default();
        let near: Vec<f32> = near.iter().map(|height| sign * height).collect();
        let Some(peak) = Peak::of(&near, 1.0).filter(|peak| peak.height > LEAST_PEAK) else {
            return near.get(reach).map_or(0.0, |&height| height.into());
        };
        let (height, delay_ms) = (f64::from(peak.height), (lag + peak.lag) / moment.frames_per_ms);
        self.delay_sums
            .iter_mut()
            .zip(0..)
            .for_each(|(sum, power)| *sum += height * height * delay_ms.powi(power));
        self.edges_ms[1] = delay_ms;
        height
    }
}

/// The best path that ends in one state.
#[derive(Clone, Copy)]
struct Token {
    segment: Segment,
    score: f64,
    /// Where the path's segment before this one is in the history.
    before: Option<usize>,
}

#[derive(Default)]
pub struct Segmenter {
    tokens: Vec<Token>,
    /// The best token after each moment.
    history: Vec<Token>,
}

impl Segmenter {
    pub fn push(&mut self, moment: &Moment) {
        // A token that is further behind than a change costs is worth less than a new one.
        let score = self.history.last().map_or(0.0, |best| best.score - CHANGE_COST);
        self.tokens.retain(|token| token.score >= score);
        let dead = [true, false].map(|is_left_sounding| State::Dead { is_left_sounding });
        let fixed = [State::Healthy, State::Inverted].into_iter().chain(dead).map(|state| (state, 0.0));
        for (state, delay_ms) in fixed.chain(highest_late_states(moment)) {
            let is_same = |it: &Token| {
                it.segment.state == state && (it.segment.edges_ms[1] - delay_ms).abs() < FURTHEST_MOVE_MS
            };
            if !self.tokens.iter().any(is_same) {
                let (sums, delay_sums) = Default::default();
                let segment = Segment {
                    state,
                    span_s: moment.span_s,
                    moments: 0,
                    folded_moments: 0,
                    sums,
                    delay_sums,
                    edges_ms: [delay_ms; 2],
                };
                self.tokens.push(Token { segment, score, before: self.history.len().checked_sub(1) });
            }
        }
        self.tokens.iter_mut().for_each(|token| token.score += token.segment.push(moment));
        self.history.extend(self.tokens.iter().rev().max_by(|a, b| a.score.total_cmp(&b.score)));
    }

    /// The segments of the best path, in the order of time.
    pub fn segments(&self) -> Vec<Segment> {
        let path =
            std::iter::successors(self.history.last(), |token| token.before.map(|at| &self.history[at]));
        let mut segments: Vec<Segment> = path.map(|token| token.segment).collect();
        segments.reverse();
        segments
    }
}

/// The late state of the highest peak of each sign, with its delay.
fn highest_late_states(moment: &Moment) -> impl Iterator<Item = (State, f64)> {
    let (middle, longest) = (moment.matches.len() / 2, (LONGEST_MS * moment.frames_per_ms) as usize + 1);
    [false, true].into_iter().filter_map(move |is_inverted| {
        let heights = moment.matches[middle - longest..=middle + longest].iter();
        let heights: Vec<f32> = heights.map(|&height| if is_inverted { -height } else { height }).collect();
        let delay_ms =
            Peak::of(&heights, 1.0).filter(|peak| peak.height > LEAST_PEAK)?.lag / moment.frames_per_ms;
        (delay_ms.abs() > FURTHEST_MOVE_MS).then_some((State::Late { is_inverted }, delay_ms))
    })
}
