//! Decides which segments are faults of a channel. Music has wide passages, delayed parts and lone guitars, so a fault needs a
//! break at one of its ends, or a strong match that stops there.

use super::border::{self, Border};
use super::mend::Mends;
use super::segments::{Segment, State};
use crate::Settings;
use crate::analysis::alignment::{Relation, STEADY_MS};
use crate::analysis::places::QUIET_SHARE;
use crate::analysis::survey::{Passage, Survey};
use crate::analysis::verdict::{Strictness, Verdict};

/// A shorter segment, in half seconds, is no fault. Its loss is a place like any other.
const FEWEST_MOMENTS: usize = 5;
/// The shortest delay that is a fault. Spaced microphones give a finished mix shorter ones.
const SHORTEST_MS: f64 = 0.15;
/// A mean match under this is too weak for a fault, or to show health.
const WEAKEST_MATCH: f64 = 0.12;
/// A fault whose mean match is over this needs no break at its ends.
const STRONG_MATCH: f64 = 0.22;
/// Delays that change belong together across healthy sound of up to so many half seconds.
const LONGEST_PAUSE_MOMENTS: usize = 12;
/// A delay moves throughout only if less than this share of the sound is clearly in step.
const IN_STEP_SHARE: f64 = 0.35;
/// In a whole song, one channel alone is no lone guitar if it lasts for this share of it, or for so many half seconds.
const DEAD_SHARE: f64 = 0.7;
const DEAD_MOMENTS: usize = 120;

pub struct Fault {
    pub verdict: Verdict,
    /// Its first frame and the one after its last. An end that is the passage's own is none.
    pub frames: [Option<i64>; 2],
    /// The channel that broke.
    channel: usize,
}

impl Fault {
    pub fn add_to(&self, mends: &mut Mends) {
        match self.verdict {
            Verdict::Late { left, .. } => mends.undo(self.frames, self.channel, left),
            Verdict::OneSided { .. } => mends.copy(self.frames, self.channel),
            Verdict::Drifting { is_inverted, .. } => {
                mends.undo(self.frames, self.channel, Relation { delay_ms: 0.0, is_inverted });
                mends.follow(self.frames);
            }
            _ => mends.undo(self.frames, self.channel, Relation { delay_ms: 0.0, is_inverted: true }),
        }
    }
}

/// Segments that have one verdict, by their first and last number.
struct Candidate {
    verdict: Verdict,
    ends: [usize; 2],
    segment: Segment,
}

/// The faults that are not of the whole passage. `whole` is the cause that the passage has as a whole, and is taken away if
/// its segments speak against it.
pub fn find<P: Passage>(
    passage: &mut P,
    survey: &Survey,
    segments: Vec<Segment>,
    whole: &mut Option<Verdict>,
    settings: &Settings,
    strictness: Strictness,
) -> Result<Vec<Fault>, P::Error> {
    let (undone, segments) = (Relation::undone_by(settings), tidied(segments, survey.mean_energy()));
    let all_moments = segments.iter().map(|it| it.moments).sum::<usize>() as f64;
    let is_clean = |it: &&Segment| it.state == State::Healthy && it.means()[0] > WEAKEST_MATCH;
    let in_step = segments.iter().filter(is_clean).map(|it| it.moments).sum::<usize>() as f64 / all_moments;
    let mut candidates = candidates(&segments, undone);
    // A delay that rests at no delay and at one other has jumped, and does not move.
    let has_jumped = matches!(&candidates[..], [Candidate { verdict: Verdict::Late { left, .. }, .. }] if left.delay_ms.abs() > 1.0);
    let moving = whole.take_if(|whole| {
        matches!(whole, Verdict::Drifting { .. })
            && (in_step > IN_STEP_SHARE || (has_jumped && in_step > 0.0))
    });
    candidates.retain(|it| {
        let is_cured = match it.verdict {
            Verdict::OneSided { .. } => {
                settings.rotate_degrees.abs() > 20.0 || settings.balance_percent.abs() > 50.0
            }
            Verdict::Inverted { .. } => settings.repairs_fully(),
            _ => settings.repairs_fully() || settings.align_follow,
        };
        let is_whole = matches!(
            (*whole, it.verdict),
            (Some(Verdict::OneSided { .. }), _) | (Some(Verdict::Drifting { .. }), Verdict::Drifting { .. })
        );
        !is_cured && !is_whole && it.ends != [0, segments.len() - 1]
    });
    // A border has the number of the segment after it.
    let mut numbers: Vec<usize> = candidates.iter().flat_map(|it| [it.ends[0], it.ends[1] + 1]).collect();
    numbers.retain(|number| (1..segments.len()).contains(number));
    numbers.dedup();
    if numbers.is_empty() {
        return Ok(Vec::new());
    }
    let pairs: Vec<[Segment; 2]> =
        numbers.iter().map(|&number| [segments[number - 1], segments[number]]).collect();
    let borders = border::find(passage, &pairs, undone)?;
    let borders_of = |it: &Candidate| {
        [it.ends[0], it.ends[1] + 1].map(|number| Some(borders[numbers.binary_search(&number).ok()?]))
    };

    let is_proven = |it: &Candidate| {
        let ([own, ..], borders, moments) = (it.segment.means(), borders_of(it), it.segment.moments);
        let stops = |end: usize| {
            let neighbour = segments.get([it.ends[0].wrapping_sub(1), it.ends[1] + 1][end]);
            let is_its_equal = |it: &Segment| it.moments >= FEWEST_MOMENTS && it.means()[0] > 0.6 * own;
            borders[end].is_some_and(|border| !border.overlaps[1 - end])
                && neighbour.is_some_and(is_its_equal)
        };
        let is_long = moments as f64 > DEAD_SHARE * all_moments || moments > DEAD_MOMENTS;
        let is_plain = match it.verdict {
            Verdict::OneSided { .. } => is_long && strictness == Strictness::WholeSong,
            Verdict::Drifting { .. } if moving.is_some() => true,
            // A delay that moves throughout rests here and there.
            _ if matches!(*whole, Some(Verdict::Drifting { is_inverted, .. }) if is_inverted == it.segment.relation().is_inverted) => {
                false
            }
            Verdict::Inverted { .. } => {
                own > STRONG_MATCH && (0..2).all(|end| borders[end].is_none() || stops(end))
            }
            _ => own > STRONG_MATCH && (stops(0) || stops(1)),
        };
        is_plain || borders.iter().flatten().any(|border| border.is_break)
    };
    let mut proven: Vec<Verdict> =
        candidates.iter().filter(|it| is_proven(it)).map(|it| it.verdict).collect();
    proven.extend(whole.filter(|_| !proven.is_empty()));
    // A fault that is proven once is believed where it comes again.
    candidates.retain(|it| {
        is_proven(it)
            || proven
                .iter()
                .any(|proven| proven.is_same_fault(it.verdict) && !matches!(proven, Verdict::OneSided { .. }))
    });
    Ok(candidates.iter().map(|it| fault(it.verdict, borders_of(it))).collect())
}

fn fault(verdict: Verdict, borders: [Option<Border>; 2]) -> Fault {
    let lead: f64 = borders.iter().flatten().map(|border| border.evidence[1] - border.evidence[0]).sum();
    let channel = match verdict {
        Verdict::OneSided { is_left, .. } => usize::from(is_left),
        // A fault delays a channel more often than it brings one forward.
        Verdict::Late { left, .. } => usize::from(lead + left.delay_ms.signum() > 0.0),
        _ => usize::from(lead >= 0.0),
    };
    Fault { verdict, frames: borders.map(|border| border.map(|it| it.frames[channel])), channel }
}

/// Calls those segments healthy that are no fault by their own figures, and joins those that are alike.
fn tidied(segments: Vec<Segment>, mean_energy: f64) -> Vec<Segment> {
    let mut tidied: Vec<Segment> = Vec::new();
    for mut segment in segments {
        let ([own, healthy, energy], Relation { delay_ms, is_inverted }) =
            (segment.means(), segment.relation());
        let is_late = matches!(segment.state, State::Late { .. });
        if is_late && delay_ms.abs() + segment.wander_ms() < SHORTEST_MS {
            segment.state = if is_inverted { State::Inverted } else { State::Healthy };
        }
        // Where the channels match at a long delay and at none too, that delay is only one part's.
        if own < WEAKEST_MATCH
            || energy < QUIET_SHARE * mean_energy
            || (delay_ms.abs() > 1.0 && healthy > 0.2 * own)
        {
            segment.state = State::Healthy;
        }
        let goes_on =
            |last: &Segment| last.state == segment.state && last.relation().is_like(segment.relation());
        // A fault goes on through sound that shows nothing.
        if let [.., last, pause] = &tidied[..]
            && pause.state == State::Healthy
            && pause.means()[1] < WEAKEST_MATCH
            && goes_on(last)
            && !matches!(last.state, State::Dead { .. })
        {
            tidied.pop();
        }
        match tidied.last_mut().filter(|last| goes_on(last)) {
            Some(last) => last.extend(&segment),
            None => tidied.push(segment),
        }
    }
    tidied
}

fn candidates(segments: &[Segment], undone: Relation) -> Vec<Candidate> {
    let (mut candidates, mut first) = (Vec::new(), 0);
    while let Some(&(mut segment)) = segments.get(first) {
        let (left, mut last) = (segment.relation(), first);
        let verdict = match segment.state {
            State::Healthy => None,
            State::Inverted => Some(Verdict::Inverted { is_ours: undone.is_inverted }),
            State::Dead { is_left_sounding } => {
                Some(Verdict::OneSided { is_left: is_left_sounding, is_broken: true })
            }
            State::Late { is_inverted } => {
                last += moving_run(&segments[first..]) - 1;
                let run = || segments[first..=last].iter().filter(|it| it.state != State::Healthy);
                run().skip(1).for_each(|later| segment.extend(later));
                let ends_ms = run().flat_map(|it| {
                    [-1.7, 1.7].map(|by| undone.delay_ms + it.relation().delay_ms + by * it.wander_ms())
                });
                let range_ms =
                    ends_ms.fold([f64::MAX, f64::MIN], |[from, to], ms| [from.min(ms), to.max(ms)]);
                let mut found = left.plus(undone);
                found.delay_ms = if found.delay_ms.abs() < STEADY_MS / 2.0 { 0.0 } else { found.delay_ms };
                let moves = segment.wander_ms() > STEADY_MS / 2.0;
                Some(if moves {
                    Verdict::Drifting { range_ms, is_inverted }
                } else {
                    Verdict::Late { found, left, is_faint: false }
                })
            }
        };
        let verdict = verdict.filter(|_| segment.moments >= FEWEST_MOMENTS);
        candidates.extend(verdict.map(|verdict| Candidate { verdict, ends: [first, last], segment }));
        first = last + 1;
    }
    candidates
}

/// How many segments, from a late one on, are one delay that moves: a tape's, or that of talkers who take turns.
fn moving_run(segments: &[Segment]) -> usize {
    let (state, is_pause) =
        (segments[0].state, |it: &Segment| it.state == State::Healthy && it.moments <= LONGEST_PAUSE_MOMENTS);
    let run = segments.iter().enumerate().take_while(|(_, it)| it.state == state || is_pause(it));
    let mut members = run.filter(|(_, it)| it.state == state);
    let mut last = members.next().unwrap_or((0, &segments[0]));
    for next in members {
        let [a, b] = [last.1, next.1].map(|it| it.relation().delay_ms);
        let is_brief =
            [last.1, next.1].iter().any(|it| it.moments < FEWEST_MOMENTS || it.wander_ms() > STEADY_MS / 2.0);
        let takes_turns = a * b < 0.0 && a.abs().max(b.abs()) < 3.0 * a.abs().min(b.abs());
        // A brief stray match beside a long delay is no movement of that delay.
        let is_stray = last.1.moments.min(next.1.moments) < 2 && (a - b).abs() > 1.0 && !takes_turns;
        if !(is_brief || takes_turns) || is_stray {
            break;
        }
        last = next;
    }
    last.0 + 1
}
