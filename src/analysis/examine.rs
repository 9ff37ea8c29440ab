//! Judges a whole passage: what it loses, where and why, and which cures have passed their trial on it.

use super::alarm::LONG_TENTHS;
use super::alignment::Relation;
use super::band_analyser::TENTH_S;
use super::cause;
use super::cure::{Cure, HARMLESS_DB, Remedy};
use super::loss::Delivered;
use super::map::Map;
use super::places::{self, Place};
use super::stretch::faults::{self, Fault};
use super::stretch::{self, Mended, Mends, Stretch};
use super::survey::{Passage, Survey};
use super::trials::{LEAST_HELP_DB, Trials};
use super::verdict::{Strictness, Verdict, decide};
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

/// Judges a passage at these settings. It plays the passage once if that needs no cure, and up to five times if it does.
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
        (None, Some((remedy, after)))
            if let Some(relation) = restorable(verdict, &cures, &before, &after) =>
        {
            // As with Align and Polarity, it is the early channel that is delayed, and the right that is inverted.
            let channel = usize::from(relation.delay_ms <= 0.0 || relation.is_inverted);
            mending.mends.undo([None; 2], channel, relation);
            let plain = Cure::new(&remedy, settings, [&before, &after], rate_hz);
            let others = cures
                .iter()
                .filter(|cure| !plain.changes.iter().all(|it| cure.changes.contains(it)))
                .cloned();
            mending.stretches.push(whole([plain.clone()].into_iter().chain(others).collect()));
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

/// The relation to undo, if that gives back the mix as it was made. Such a mix may lose more than the spoilt one in some third
/// for a moment, and that is no harm of the cure's.
fn restorable(verdict: Verdict, cures: &[Cure], before: &Survey, after: &Survey) -> Option<Relation> {
    let inverts_first = cures.first().is_some_and(|cure| cure.sets(Id::Polarity));
    let relation = match verdict {
        Verdict::Late { found, left, is_faint: false }
            if found == left && !super::verdict::is_past_align(left.delay_ms) =>
        {
            left
        }
        Verdict::Inverted { is_ours: false } => Relation { delay_ms: 0.0, is_inverted: true },
        Verdict::Opposed { seems_inverted: true } if inverts_first => {
            Relation { delay_ms: 0.0, is_inverted: true }
        }
        _ => return None,
    };
    is_restored(&before.whole, &after.whole).then_some(relation)
}

fn is_restored(before: &Delivered, after: &Delivered) -> bool {
    after.worst_db() <= before.worst_db().max(HARMLESS_DB)
        && after.source.total().mid >= 0.98 * before.source.total().mid
}

/// The stretches so far, and what cures them.
struct Mending<'a> {
    before: &'a Survey,
    settings: &'a Settings,
    mends: Mends,
    stretches: Vec<Stretch>,
}

impl Mending<'_> {
    fn survey<P: Passage>(&self, passage: &mut P, mends: &Mends) -> Result<Survey, P::Error> {
        Ok(Survey::each(&mut Mended(passage, mends), [self.settings.delivering()].into_iter())?.remove(0))
    }

    /// Makes stretches of the faults whose mends help. Returns the survey of the mended passage, if any do.
    fn mend_faults<P: Passage>(
        &mut self,
        passage: &mut P,
        mut faults: Vec<Fault>,
    ) -> Result<Option<Survey>, P::Error> {
        let rate_hz = passage.sample_rate_hz();
        let span_s = |Fault { frames: [start, end], .. }: &Fault| {
            [(start, 0.0), (end, self.before.seconds)]
                .map(|(frame, own_s)| frame.map_or(own_s, |it| it as f64 / rate_hz))
        };
        while !faults.is_empty() {
            let mut mends = Mends::new(rate_hz);
            faults.iter().for_each(|fault| fault.add_to(&mut mends));
            let (after, count) = (self.survey(passage, &mends)?, faults.len());
            let sums =
                |fault: &Fault| [self.before, &after].map(|survey| survey.timeline.between(span_s(fault)));
            faults.retain(|fault| {
                let [was, is] = sums(fault).map(|it| it.source.mean_db());
                is < was + 0.05
            });
            if faults.len() == count {
                for fault in &faults {
                    let remedy = Remedy::undoing(fault.verdict, self.settings.delivering());
                    let cures = remedy.map(|remedy| Cure::over(&remedy, self.settings, sums(fault), rate_hz));
                    let (verdict, loss_db) = (fault.verdict, sums(fault)[0].worst_db());
                    self.stretches.push(Stretch {
                        span_s: span_s(fault),
                        verdict,
                        loss_db,
                        cures: Vec::from_iter(cures),
                    });
                }
                self.mends = mends;
                return Ok(Some(after));
            }
        }
        Ok(None)
    }

    /// Makes stretches of the places that make the passage warn as it is `now`, with Mono Repair where that helps. `repaired`
    /// is its survey with Mono Repair on, if there is one already.
    fn repair_places<P: Passage>(
        &mut self,
        passage: &mut P,
        now: &Survey,
        repaired: Option<Survey>,
    ) -> Result<(), P::Error> {
        let part = Verdict::LosesAPart { share: now.lost_share() };
        let of_place = |it: &Place| ([it.start_s, it.end_s], Verdict::Loses { loss: it.loss, by: None });
        let mut losses: Vec<_> = places::too_much(&now.places, now.sounding_s).map(of_place).collect();
        if now.loses_a_part() && !self.stretches.is_empty() {
            losses = vec![([0.0, now.seconds], part)];
        }
        let repaired = match repaired {
            Some(repaired) => repaired,
            None if losses.is_empty() => return Ok(()),
            None => {
                let mut mends = self.mends.clone();
                losses.iter().for_each(|loss| mends.repair(loss.0));
                self.survey(passage, &mends)?
            }
        };
        let remedy = Remedy::repair(self.settings.delivering());
        for (span_s, verdict) in losses {
            let sums = [now, &repaired].map(|survey| survey.timeline.between(span_s));
            let worst_db = |survey: &Survey| {
                let within = survey.places.iter().filter(|it| it.start_s < span_s[1] && it.end_s > span_s[0]);
                within.map(|place| place.loss.db).fold(0.0, f64::max)
            };
            let helps = verdict == part || worst_db(&repaired) < worst_db(now) - LEAST_HELP_DB;
            let is_cure =
                helps && !now.timeline.is_harmed(&repaired.timeline, Some(span_s), now.mean_energy());
            let cures = is_cure.then(|| Cure::over(&remedy, self.settings, sums, passage.sample_rate_hz()));
            cures.iter().for_each(|_| self.mends.repair(span_s));
            self.stretches.push(Stretch {
                span_s,
                verdict,
                loss_db: sums[0].worst_db(),
                cures: Vec::from_iter(cures),
            });
        }
        Ok(())
    }
}
