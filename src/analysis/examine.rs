//! Judges a whole passage: what it loses, where and why, and which cures have passed their trial on it.

use super::alarm::LONG_TENTHS;
use super::alignment::Relation;
use super::band_analyser::TENTH_S;
use super::cause;
use super::cure::{Cure, HARMLESS_DB, Remedy};
use super::loss::Delivered;
use super::map::Map;
use super::places::Place;
use super::stretch::faults;
use super::stretch::mending::Mending;
use super::stretch::{self, Mends, Stretch};
use super::survey::{Passage, Survey};
use super::trials::Trials;
use super::verdict::{Strictness, Verdict, decide, is_past_align};
use crate::Settings;
use crate::dsp::settings::{Id, Tag};

#[derive(Clone)]
pub struct Findings {
    pub seconds: f64,
    pub verdict: Verdict,
    pub whole: Delivered,
    /// The places that lose too much, in the order of time.
    pub places: Vec<Place>,
    /// The settings that cure the whole passage and do it no harm: at most two, the likelier first.
    pub cures: Vec<Cure>,
    /// The stretches in the order of time.
    pub stretches: Vec<Stretch>,
    /// What applies the first cure of each stretch: these mends, and after them these changes of the settings.
    pub mends: Mends,
    pub changes: Vec<(Id, f32)>,
    pub map: Map,
    /// What was delivered in the last three seconds of sound.
    pub end: Delivered,
}

impl Findings {
    /// Whether a song with these findings needs attention.
    pub fn warns(&self) -> bool {
        self.verdict.needs_attention()
    }

    /// The worst audible third's loss over the whole passage.
    pub fn loss_db(&self) -> f64 {
        self.whole.worst_db()
    }

    pub fn can_be_fixed(&self) -> bool {
        self.stretches.iter().any(|stretch| !stretch.cures.is_empty())
    }

    /// The stretches that have a cause, and are only a part of the passage.
    pub fn faults(&self) -> impl DoubleEndedIterator<Item = &Stretch> {
        self.stretches.iter().filter(|it| it.verdict.names_a_cause() && it.span_s != [0.0, self.seconds])
    }
}

/// Judges a passage at these settings. It plays the passage once if that needs no cure, and up to six times if it does.
pub fn examine<P: Passage>(
    passage: &mut P,
    settings: &Settings,
    strictness: Strictness,
) -> Result<Findings, P::Error> {
    let (delivering, rate_hz) = (settings.delivering(), passage.sample_rate_hz());
    let (before, evidence) = Survey::with_evidence(passage, &delivering)?;
    let mut cause = cause::find(&before, &evidence, &delivering);
    let faults =
        faults::find(passage, &before, evidence.alignment.segments(), &mut cause, &delivering, strictness)?;
    let mut mending =
        Mending { before: &before, settings, mends: Mends::new(rate_hz), stretches: Vec::new() };
    let mended = mending.mend_faults(passage, faults)?;

    // In sound that is still arriving, a fault that has ended is no longer the verdict.
    let recent_s =
        if strictness == Strictness::WholeSong { 0.0 } else { before.seconds - LONG_TENTHS as f64 * TENTH_S };
    let fault =
        stretch::worst(mending.stretches.iter().filter(|it| it.span_s[1] > recent_s)).map(|it| it.verdict);
    let part = (before.loses_a_part() && !delivering.repairs_fully())
        .then(|| Verdict::LosesAPart { share: before.lost_share() });
    let found = if mended.is_some() { fault } else { cause.or(part) };
    // Once a cure is on, the mild places that it has left are not offered another.
    let is_cured = Id::ALL.into_iter().any(|id| id.is(Tag::Cure) && delivering.number(id) != 0.0);
    let counting = if is_cured { Strictness::WholeSong } else { strictness };
    let verdict = decide(&before.whole, &before.places, before.sounding_s, found, settings, counting);

    let mut trials = Trials::new(passage, &before, settings);
    // The setting that would cure a stretch would spoil the rest.
    let (verdict, cures) =
        if fault.is_some() { (verdict, Vec::new()) } else { trials.run(verdict, strictness)? };
    let (first_trial, mut changes) = (trials.first, Vec::new());
    let whole =
        |cures| Stretch { span_s: [0.0, before.seconds], verdict, loss_db: before.whole.worst_db(), cures };
    match (mended, first_trial) {
        _ if strictness != Strictness::WholeSong || !verdict.needs_attention() => {}
        (Some(mended), _) => mending.repair_places(passage, &mended, None)?,
        (None, Some((_, after))) if let Some(relation) = restorable(verdict, &cures, &before, &after) => {
            // As with Align and Polarity, it is the early channel that is delayed, and the right that is inverted.
            let channel = usize::from(relation.delay_ms <= 0.0 || relation.is_inverted);
            mending.mends.undo([None; 2], channel, relation);
            let after = mending.add_undone(passage, &[(verdict, [0.0, before.seconds])], after)?;
            let others = cures.iter().filter(|cure| !cure.sets(Id::Align) && !cure.sets(Id::Polarity));
            mending.stretches[0].cures.extend(others.cloned());
            mending.repair_places(passage, &after, None)?;
        }
        (None, Some((remedy, after)))
            if !is_cured
                && remedy.settings == Remedy::repair(delivering).settings
                && matches!(verdict, Verdict::Loses { .. }) =>
        {
            mending.repair_places(passage, &before, Some(after))?;
        }
        _ => {
            changes.extend(cures.iter().take(1).flat_map(|cure| &cure.changes));
            mending.stretches.push(whole(cures.clone()));
        }
    }
    let Mending { mends, mut stretches, .. } = mending;
    stretches.sort_by(|a, b| a.span_s[0].total_cmp(&b.span_s[0]));
    let Survey { seconds, whole, places, map, end, .. } = before;
    Ok(Findings { seconds, verdict, whole, places, cures, stretches, mends, changes, map, end })
}

/// The relation to undo, if the verdict is sure of it, and if that helps the passage as a whole.
fn restorable(verdict: Verdict, cures: &[Cure], before: &Survey, after: &Survey) -> Option<Relation> {
    let inverts_first = cures.first().is_some_and(|cure| cure.sets(Id::Polarity));
    let relation = match verdict {
        Verdict::Late { found, left, is_faint: false } if found == left && !is_past_align(left.delay_ms) => {
            left
        }
        Verdict::Inverted { is_ours: false } => Relation { delay_ms: 0.0, is_inverted: true },
        Verdict::Opposed { seems_inverted: true } if inverts_first => {
            Relation { delay_ms: 0.0, is_inverted: true }
        }
        _ => return None,
    };
    let [before, after] = [before.whole, after.whole];
    let helps = after.worst_db() <= before.worst_db().max(HARMLESS_DB)
        && after.source.total().mid >= 0.98 * before.source.total().mid;
    helps.then_some(relation)
}
