//! Judges a whole passage: what it loses, why, and which cures have passed their trial on it.

use super::cause;
use super::cure::{Cure, HARMLESS_DB, Remedy};
use super::loss::{Delivered, Loss};
use super::map::Map;
use super::places::Place;
use super::survey::{Passage, Survey};
use super::verdict::{Strictness, Verdict, decide, is_past_align};
use crate::dsp::settings::{Id, Tag};
use crate::{Mode, Settings};

/// Mono Repair and the guard are offered only if they bring this much, over the passage or at its worst.
const LEAST_HELP_DB: f64 = 1.5;
/// Align Follow is offered only if it lowers the side against the mid by this much.
const FOLLOWED_DB: f64 = 1.0;
/// Putting our control back goes before the guard if the guard would leave the sound this much quieter.
const COSTLY_GUARD_DB: f64 = 3.0;

#[derive(Clone)]
pub struct Findings {
    pub seconds: f64,
    pub verdict: Verdict,
    pub whole: Delivered,
    /// The places that lose too much, in the order of time.
    pub places: Vec<Place>,
    /// The cures that passed their trial: at most two, the likelier first.
    pub cures: Vec<Cure>,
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
}

/// Judges a passage at these settings. It plays the passage once if that needs no cure, and up to three times if it
/// does.
pub fn examine<P: Passage>(
    passage: &mut P,
    settings: &Settings,
    strictness: Strictness,
) -> Result<Findings, P::Error> {
    let delivering = settings.delivering();
    let (before, evidence) = Survey::with_evidence(passage, &delivering)?;
    // Once a cure is on, the mild places that it has left are not offered another.
    let is_cured = Id::ALL.into_iter().any(|id| id.is(Tag::Cure) && delivering.number(id) != 0.0);
    let counting = if is_cured { Strictness::WholeSong } else { strictness };
    let part = Verdict::LosesAPart { share: before.lost_share() };
    let found = cause::find(&before, &evidence, &delivering);
    let found = found.or((before.loses_a_part() && !delivering.repairs_fully()).then_some(part));
    let mut verdict = decide(&before.whole, &before.places, before.sounding_s, found, settings, counting);

    let mut trials = Trials { passage, before: &before, settings };
    let mut cures = match verdict {
        // Nothing that is set in Bypass is heard, and a mono track has no side.
        _ if settings.bypass || settings.is_mono_track => Vec::new(),
        Verdict::Loses { .. } if strictness == Strictness::CausesOnly => Vec::new(),
        Verdict::Loses { loss, .. } if before.is_our_loss() => {
            let (by, cures) = trials.for_our_loss(loss)?;
            verdict = Verdict::Loses { loss, by };
            cures
        }
        _ => trials.for_input(verdict, delivering)?,
    };
    // If inverting is no cure by itself, the channels are not opposed by inversion.
    let inverts = |cure: &Cure| cure.changes.iter().any(|change| change.0 == Id::Polarity);
    let repairs = |cure: &Cure| cure.changes.iter().any(|change| change.0 == Id::MonoRepair);
    if let (Verdict::Opposed { .. }, Some(place)) = (verdict, before.worst_place())
        && cures.iter().any(|cure| inverts(cure) && repairs(cure))
    {
        cures.retain(|cure| !inverts(cure));
        verdict = Verdict::Loses { loss: place.loss, by: None };
    }

    let Survey { seconds, whole, places, map, end, .. } = before;
    Ok(Findings { seconds, verdict, whole, places, cures, map, end })
}

struct Trials<'a, P> {
    passage: &'a mut P,
    before: &'a Survey,
    /// The settings as the user has them, even in Bypass or under Listen Only.
    settings: &'a Settings,
}

impl<P: Passage> Trials<'_, P> {
    /// The cures for a fault of the input, or of our Polarity or Align.
    fn for_input(&mut self, verdict: Verdict, now: Settings) -> Result<Vec<Cure>, P::Error> {
        let (repair, invert) = (Remedy::repair(now), Remedy::invert(now));
        let remedies = match verdict {
            Verdict::OneSided { is_left } => return self.for_one_side(is_left, now),
            // Mono Repair cannot fill the narrow notches of so long a delay, but it helps where whole bands are lost.
            Verdict::Late { found, .. } if is_past_align(found.delay_ms) => {
                self.before.loses_too_much().then_some(repair).into_iter().collect()
            }
            Verdict::Late { found, left, is_faint } => {
                // The delay is rounded as Align's knob shows it, so that typing the value gives the same.
                let steps_per_ms = if found.delay_ms.abs() < 10.0 { 1000.0 } else { 100.0 };
                let align_ms = ((found.delay_ms * steps_per_ms).round() / steps_per_ms) as f32;
                let label = if found.delay_ms == 0.0 { "Put it back" } else { "Align" };
                let align = Remedy::new(
                    label,
                    Settings { align_ms, ..if left.is_inverted { invert.settings } else { now } },
                );
                if is_faint { vec![align, repair] } else { vec![align] }
            }
            Verdict::Inverted { is_ours: true } => vec![Remedy::new("Put it back", invert.settings)],
            Verdict::Inverted { is_ours: false } | Verdict::Opposed { seems_inverted: true } => {
                vec![invert, repair]
            }
            Verdict::Opposed { .. } => vec![repair, invert],
            Verdict::Drifting { .. } => {
                vec![Remedy::new("Follow", Settings { align_follow: true, ..now }), repair]
            }
            Verdict::Loses { .. } | Verdict::LosesAPart { .. } => vec![repair],
            _ => vec![],
        };
        let tried = self.try_each(remedies)?;
        let mut cures = self.complete(tried, verdict.names_a_cause())?;
        if let (Verdict::Late { .. } | Verdict::Drifting { .. }, [align, repair]) = (verdict, &cures[..])
            && repair.loss_db[1] < align.loss_db[1] - LEAST_HELP_DB
        {
            cures.reverse();
        }
        Ok(cures)
    }

    /// The cure for a dead channel. Turning the image by 45° puts the channel that sounds in the centre, and 3 dB
    /// more give both outputs its level.
    fn for_one_side(&mut self, is_left: bool, now: Settings) -> Result<Vec<Cure>, P::Error> {
        let (rotate_degrees, output_db) =
            (if is_left { 45.0 } else { -45.0 }, ((100.0 * now.output_db + 300.0).round() / 100.0).min(24.0));
        let is_ours = now.rotate_degrees != 0.0 || now.balance_percent != 0.0;
        let centre = Remedy::new("Centre it", Settings { rotate_degrees, output_db, ..now });
        let tried = self.try_each(if is_ours { vec![] } else { vec![centre] })?;
        Ok(tried.iter().filter(|it| self.helps(&it.1)).map(|it| self.cure(it)).collect())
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
        Ok((culprit.map(|i| suspects[i]), self.complete(tried, false)?))
    }

    fn try_each(&mut self, remedies: Vec<Remedy>) -> Result<Vec<(Remedy, Survey)>, P::Error> {
        let surveys = Survey::each(self.passage, remedies.iter().map(|remedy| remedy.settings))?;
        Ok(remedies.into_iter().zip(surveys).collect())
    }

    /// Makes cures of the remedies that help and do no harm. One that leaves the passage losing too much is tried again
    /// with Mono Repair or the guard on top, so that no second cure is needed after it.
    fn complete(&mut self, mut tried: Vec<(Remedy, Survey)>, has_cause: bool) -> Result<Vec<Cure>, P::Error> {
        let mut longer = Vec::new();
        for (i, (remedy, after)) in
            tried.iter().enumerate().filter(|(_, it)| it.1.loses_too_much() || it.1.loses_a_part())
        {
            let more = remedy.and(if after.is_our_loss() { Remedy::guard } else { Remedy::repair });
            longer.extend((more.settings != remedy.settings).then_some((i, more)));
        }
        let (indices, remedies): (Vec<_>, Vec<_>) = longer.into_iter().unzip();
        for (i, more) in indices.into_iter().zip(self.try_each(remedies)?) {
            tried[i] = more;
        }
        // Undoing a cause is worth it even where the thirds show little of it.
        let undoes_cause = |remedy: &Remedy| {
            has_cause
                && Remedy::repair(remedy.settings).settings
                    != Remedy::repair(self.settings.delivering()).settings
        };
        let passes = |(remedy, after): &&(Remedy, Survey)| {
            let is_harmless = after.whole.worst_db() <= self.before.whole.worst_db().max(HARMLESS_DB);
            // Follow stays where it is if the delay is too faint for it, and must be seen to have undone some.
            let [was_db, is_db] = [self.before, after].map(|survey| survey.whole.source.total().width_db());
            let has_acted =
                remedy.settings.align_follow == self.settings.align_follow || is_db < was_db - FOLLOWED_DB;
            is_harmless && if undoes_cause(remedy) { has_acted } else { self.helps(after) }
        };
        Ok(tried.iter().filter(passes).map(|it| self.cure(it)).collect())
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
