//! Tries the mends of the stretches on the passage, and keeps those that help.

use super::faults::Fault;
use super::{Mended, Mends, Stretch};
use crate::Settings;
use crate::analysis::cure::{Cure, Remedy};
use crate::analysis::places::{self, Place};
use crate::analysis::survey::{Passage, Survey};
use crate::analysis::trials::LEAST_HELP_DB;
use crate::analysis::verdict::Verdict;

/// The stretches so far, and what cures them.
pub struct Mending<'a> {
    pub before: &'a Survey,
    pub settings: &'a Settings,
    pub mends: Mends,
    pub stretches: Vec<Stretch>,
}

impl Mending<'_> {
    fn survey<P: Passage>(&self, passage: &mut P, mends: &Mends) -> Result<Survey, P::Error> {
        Ok(Survey::each(&mut Mended(passage, mends), &[self.settings.delivering()])?.remove(0))
    }

    /// Makes stretches of the faults whose mends help. Returns the survey of the mended passage, if any do.
    pub fn mend_faults<P: Passage>(
        &mut self,
        passage: &mut P,
        mut faults: Vec<Fault>,
    ) -> Result<Option<Survey>, P::Error> {
        let rate_hz = passage.sample_rate_hz();
        let before = self.before;
        let span_s = |Fault { frames: [start, end], .. }: &Fault| {
            [(start, 0.0), (end, before.seconds)]
                .map(|(frame, own_s)| frame.map_or(own_s, |it| it as f64 / rate_hz))
        };
        while !faults.is_empty() {
            let mut mends = Mends::new(rate_hz);
            faults.iter().for_each(|fault| fault.add_to(&mut mends));
            let (after, count) = (self.survey(passage, &mends)?, faults.len());
            faults.retain(|fault| {
                let [was, is] =
                    [before, &after].map(|it| it.timeline.between(span_s(fault)).source.mean_db());
                is < was + 0.05
            });
            if faults.len() == count {
                self.mends = mends;
                let undone: Vec<_> = faults.iter().map(|fault| (fault.verdict, span_s(fault))).collect();
                return self.add_undone(passage, &undone, after).map(Some);
            }
        }
        Ok(None)
    }

    /// Adds the stretches whose causes the mends undo, with the survey `after` that. The mix that this gives back may lose more
    /// than the spoilt one for some seconds, and there it gets Mono Repair too. Returns the survey with that.
    pub fn add_undone<P: Passage>(
        &mut self,
        passage: &mut P,
        undone: &[(Verdict, [f64; 2])],
        mut after: Survey,
    ) -> Result<Survey, P::Error> {
        let before = self.before;
        let part = |span_s: [f64; 2]| Some(span_s).filter(|_| span_s != [0.0, before.seconds]);
        let repair = |&(_, span_s): &(Verdict, [f64; 2])| {
            let harm = before.harm(&after, part(span_s));
            harm.iter().for_each(|&harmed_s| self.mends.repair_within(harmed_s, span_s));
            !harm.is_empty()
        };
        let are_repaired: Vec<bool> = undone.iter().map(repair).collect();
        if are_repaired.contains(&true) {
            after = self.survey(passage, &self.mends)?;
        }
        for (&(verdict, span_s), is_repaired) in undone.iter().zip(are_repaired) {
            let sums = [before, &after]
                .map(|it| part(span_s).map_or(it.whole, |span_s| it.timeline.between(span_s)));
            let remedy = Remedy::undoing(verdict, self.settings.delivering());
            let remedy = remedy.map(|remedy| if is_repaired { remedy.and(Remedy::repair) } else { remedy });
            let cures =
                remedy.map(|remedy| Cure::over(&remedy, self.settings, sums, self.mends.sample_rate_hz));
            self.stretches.push(Stretch {
                span_s,
                verdict,
                loss_db: sums[0].worst_db(),
                cures: Vec::from_iter(cures),
            });
        }
        Ok(after)
    }

    /// Makes stretches of the places that make the passage warn as it is `now`, or that the mends have harmed, with Mono Repair
    /// where that helps. `repaired` is its survey with Mono Repair on, if there is one already.
    pub fn repair_places<P: Passage>(
        &mut self,
        passage: &mut P,
        now: &Survey,
        repaired: Option<Survey>,
    ) -> Result<(), P::Error> {
        let part = Verdict::LosesAPart { share: now.lost_share() };
        let of_place = |it: &Place| ([it.start_s, it.end_s], Verdict::Loses { loss: it.loss, by: None });
        let too_much: Vec<&Place> = places::too_much(&now.places, now.sounding_s).collect();
        // Three seconds that reach over the end of a mend can be harmed too, by way of a mild place beside it.
        let harm = self.before.harm(now, None);
        let is_harmed = |it: &Place| harm.iter().any(|span_s| it.start_s < span_s[1] && it.end_s > span_s[0]);
        let wanted = now.places.iter().filter(|it| too_much.contains(it) || is_harmed(it));
        let mut losses: Vec<_> = wanted.map(of_place).collect();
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
            let is_cure = helps && now.harm(&repaired, Some(span_s)).is_empty();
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
