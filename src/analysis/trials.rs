//! Tries settings on a whole passage, and makes cures of those that help and do no harm.

use super::cure::{Cure, Remedy};
use super::loss::Loss;
use super::survey::{Passage, Survey};
use super::verdict::{Strictness, Verdict, is_past_align};
use crate::dsp::settings::{Id, Tag};
use crate::{Mode, Settings};

/// Mono Repair and the guard are offered only if they bring this much, over the passage or at its worst.
pub const LEAST_HELP_DB: f64 = 1.5;
/// A cure that ends this much better goes before a likelier one.
const FAR_BETTER_DB: f64 = 5.0;
/// Align Follow is offered only if it lowers the side against the mid by this much.
const FOLLOWED_DB: f64 = 1.0;
/// Putting our control back goes before the guard if the guard would leave the sound this much quieter.
const COSTLY_GUARD_DB: f64 = 3.0;

pub struct Trials<'a, P> {
    passage: &'a mut P,
    before: &'a Survey,
    /// The settings as the user has them, even in Bypass or under Listen Only.
    settings: &'a Settings,
    /// The likeliest remedy for a fault of the input, with its trial.
    pub first: Option<(Remedy, Survey)>,
}

impl<'a, P: Passage> Trials<'a, P> {
    pub fn new(passage: &'a mut P, before: &'a Survey, settings: &'a Settings) -> Self {
        Self { passage, before, settings, first: None }
    }

    /// Returns the cures for a verdict, and the verdict as their trials have made it more exact.
    pub fn run(
        &mut self,
        verdict: Verdict,
        strictness: Strictness,
    ) -> Result<(Verdict, Vec<Cure>), P::Error> {
        let (verdict, mut cures) = match verdict {
            // Nothing that is set in Bypass is heard.
            _ if self.settings.bypass => (verdict, Vec::new()),
            Verdict::Loses { .. } if strictness == Strictness::CausesOnly => (verdict, Vec::new()),
            Verdict::Loses { loss, .. } if self.before.is_our_loss() => {
                self.for_our_loss(loss).map(|(by, cures)| (Verdict::Loses { loss, by }, cures))?
            }
            _ => self.for_input(verdict)?,
        };
        rank(&mut cures, verdict);
        Ok((verdict, cures))
    }

    /// The cures for a fault of the input, or of our Polarity or Align.
    fn for_input(&mut self, mut verdict: Verdict) -> Result<(Verdict, Vec<Cure>), P::Error> {
        let now = self.settings.delivering();
        let (repair, undoing) = (Some(Remedy::repair(now)), Remedy::undoing(verdict, now));
        let remedies = match verdict {
            Verdict::OneSided { .. } if now.rotate_degrees != 0.0 || now.balance_percent != 0.0 => {
                [None, None]
            }
            // Mono Repair cannot fill the narrow notches of so long a delay, but it helps where whole bands are lost.
            Verdict::Late { found, .. } if is_past_align(found.delay_ms) => {
                [repair.filter(|_| self.before.loses_too_much()), None]
            }
            Verdict::OneSided { .. }
            | Verdict::Late { is_faint: false, .. }
            | Verdict::Inverted { is_ours: true } => [undoing, None],
            Verdict::Opposed { seems_inverted: false } => [repair, undoing],
            _ if verdict.is_warning() => [undoing, repair],
            _ => [None, None],
        };
        let mut tried = self.try_each(remedies.into_iter().flatten().collect())?;
        // If inverting is no cure by itself, the channels are not opposed by inversion.
        let fails = |(remedy, after): &(Remedy, Survey)| {
            remedy.settings.polarity != now.polarity && after.is_still_losing()
        };
        if let (Verdict::Opposed { .. }, Some(place)) = (verdict, self.before.worst_place())
            && tried.iter().any(fails)
        {
            tried.retain(|it| !fails(it));
            verdict = Verdict::Loses { loss: place.loss, by: None };
        }
        let mut cures = self.complete(&tried, verdict.names_a_cause())?;
        if cures.is_empty()
            && matches!(verdict, Verdict::Late { is_faint: false, .. })
            && self.before.loses_too_much()
            && tried.iter().all(|it| it.0.settings != Remedy::repair(now).settings)
        {
            let repaired = self.try_each(vec![Remedy::repair(now)])?;
            cures = self.complete(&repaired, false)?;
        }
        self.first = tried.into_iter().next();
        Ok((verdict, cures))
    }

    /// Finds which of our controls loses the sound, and the cures for that loss.
    fn for_our_loss(&mut self, loss: Loss) -> Result<(Option<Id>, Vec<Cure>), P::Error> {
        let (now, suspects) = (*self.settings, suspects(self.settings));
        let singly = suspects.iter().map(|&id| Remedy::put_back("Put it back", &[id], now));
        let together = (suspects.len() > 1).then(|| Remedy::put_back("Put them back", &suspects, now));
        let mut tried =
            self.try_each([Remedy::guard(now)].into_iter().chain(singly).chain(together).collect())?;
        let guard = tried.remove(0);

        let left_db = |i: &usize| tried[*i].1.whole.output.octave(loss.octave).loss_db();
        let culprit = (0..suspects.len()).min_by(|a, b| left_db(a).total_cmp(&left_db(b)));
        let is_enough = |i: &usize| !(tried[*i].1.is_our_loss() && tried[*i].1.loses_too_much());
        let chosen = culprit.filter(is_enough).or(tried.len().checked_sub(1));
        let mut tried: Vec<_> = [guard].into_iter().chain(chosen.map(|i| tried.swap_remove(i))).collect();
        if let [guard, back] = &tried[..]
            && self.cure(guard).level_db < self.cure(back).level_db - COSTLY_GUARD_DB
        {
            tried.reverse();
        }
        Ok((culprit.map(|i| suspects[i]), self.complete(&tried, false)?))
    }

    fn try_each(&mut self, remedies: Vec<Remedy>) -> Result<Vec<(Remedy, Survey)>, P::Error> {
        let surveys = Survey::each(self.passage, &Vec::from_iter(remedies.iter().map(|it| it.settings)))?;
        Ok(remedies.into_iter().zip(surveys).collect())
    }

    /// Makes cures of the remedies that help and do no harm. One that does harm, or leaves the passage losing too much, is
    /// tried again with Mono Repair or the guard on top, so that no second cure is needed after it.
    fn complete(&mut self, tried: &[(Remedy, Survey)], has_cause: bool) -> Result<Vec<Cure>, P::Error> {
        let (before, now) = (self.before, self.settings.delivering());
        let does_harm = |after: &Survey| !before.harm(after, None).is_empty();
        let longer = |(i, (remedy, after)): (usize, &(Remedy, Survey))| {
            let more = remedy.and(if after.is_our_loss() { Remedy::guard } else { Remedy::repair });
            (more.settings != remedy.settings && (after.is_still_losing() || does_harm(after)))
                .then_some((i, more))
        };
        let (indices, remedies): (Vec<_>, Vec<_>) = tried.iter().enumerate().filter_map(longer).unzip();
        let (longer, mut tried) = (self.try_each(remedies)?, Vec::from_iter(tried));
        indices.into_iter().zip(&longer).for_each(|(i, more)| tried[i] = more);
        let passes = |(remedy, after): &&(Remedy, Survey)| {
            // Undoing a cause is worth it even where the thirds show little of it.
            let undoes_cause =
                has_cause && Remedy::repair(remedy.settings).settings != Remedy::repair(now).settings;
            // Follow stays where it is if the delay is too faint for it, and must be seen to have undone some.
            let [was_db, is_db] = [before, after].map(|survey| survey.whole.source.total().width_db());
            let has_acted = remedy.settings.align_follow == now.align_follow || is_db < was_db - FOLLOWED_DB;
            !does_harm(after) && if undoes_cause { has_acted } else { self.helps(after) }
        };
        Ok(tried.into_iter().filter(passes).map(|it| self.cure(it)).collect())
    }

    fn helps(&self, after: &Survey) -> bool {
        after.whole.worst_db() < self.before.whole.worst_db() - LEAST_HELP_DB
            || after.worst_moment_db < self.before.worst_moment_db - LEAST_HELP_DB
            || (self.before.loses_a_part() && !after.loses_a_part())
    }

    fn cure(&self, (remedy, after): &(Remedy, Survey)) -> Cure {
        Cure::new(remedy, self.settings, [self.before, after], self.passage.sample_rate_hz())
    }
}

/// Those of our controls that are set so that they can add side or take mid away. Mode stands for Widen.
fn suspects(settings: &Settings) -> Vec<Id> {
    let can_lose = |&id: &Id| {
        let (number, default) = (settings.number(id), id.control().default);
        match id {
            Id::Mode => settings.runs(Mode::Widen),
            _ if !settings.runs(Mode::Width) => false,
            _ if number > default => id.is(Tag::LosesAboveDefault),
            _ => number < default && id.is(Tag::LosesBelowDefault),
        }
    };
    Id::ALL.into_iter().filter(can_lose).collect()
}

/// Puts a cure that ends far better before the likelier one. A delay's cure gives way sooner.
fn rank(cures: &mut [Cure], verdict: Verdict) {
    let is_delay = matches!(verdict, Verdict::Late { .. } | Verdict::Drifting { .. });
    if let [likelier, other] = cures
        && other.loss_db[1] < likelier.loss_db[1] - if is_delay { LEAST_HELP_DB } else { FAR_BETTER_DB }
    {
        cures.reverse();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cure_that_ends_5_db_better_goes_before_a_likelier_one() {
        let plain = Cure::over(
            &Remedy::repair(Settings::default()),
            &Settings::default(),
            Default::default(),
            48_000.0,
        );
        for (ends_db, first_db) in [([12.0, 3.0], 3.0), ([7.0, 3.0], 7.0), ([3.0, 12.0], 3.0)] {
            let mut cures = ends_db.map(|end_db| Cure { loss_db: [20.0, end_db], ..plain.clone() });
            rank(&mut cures, Verdict::Opposed { seems_inverted: true });
            assert_eq!(cures[0].loss_db[1], first_db);
        }
    }
}
