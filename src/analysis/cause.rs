//! Names why a passage cancels in mono. A wrong cause is worse than none, so each needs evidence that finished music
//! seldom gives.

use super::alignment::{Alignment, Match, Relation, STEADY_MS};
use super::cure::HARMLESS_DB;
use super::inversion::InversionEvidence;
use super::loss::{MOST_DB, Thirds, is_one_sided};
use super::survey::{Evidence, Survey};
use super::verdict::{Verdict, is_past_align};
use crate::Settings;

/// The shortest delay that is named. A shorter one loses under 2 dB at 10 kHz.
const SHORTEST_MS: f64 = 0.02;
/// A match that is this strong is a copy, and is named even if the thirds lose little. A long delay cuts notches too
/// narrow to show in them, and a short one takes only the treble.
const COPY: f64 = 0.6;
/// A delay whose match is weaker than [`COPY`] is named if undoing it lowers the mean loss of the audible thirds by
/// this much.
const LEAST_GAIN_DB: f64 = 0.5;
/// Mono Repair fills the wide notches of a delay under this. Unless the channels are copies, Align has then little to add.
const REPAIRED_MS: f64 = 1.0;
/// A delay is named for one place only if the whole sound loses under this once the delay is undone.
const VOICE_LOSS_DB: f64 = 0.25;
/// Undoing a delay explains a place if the place's octave gains this much, and ends losing less than this.
const PLACE_GAIN_DB: f64 = 2.0;
/// A delay is named for one place only in a sound with so many audible thirds, since a few fit some delay by chance.
const FEWEST_THIRDS: usize = 5;
/// The weakest match that is named after one second of sound. Chance matches fade as more is heard, and so does this.
const WEAKEST_AFTER_1_S: f64 = 0.3;
/// A delay is only that of one part of the mix if undoing it leaves a third losing more than this, and
/// [`SPOILT_BY_DB`] worse than before.
const SPOILT_THIRD_DB: f64 = 7.0;
const SPOILT_BY_DB: f64 = 3.0;
/// Treble that is turned by a fixed angle, as by Mono Repair, fits a delay of under this too. A true delay turns every third in
/// proportion, so undoing it takes no more than [`TURNED_BY_DB`] from any.
const TURNED_MS: f64 = 0.05;
const TURNED_BY_DB: f64 = 0.15;

/// What it takes to name a delay for which no match stands out.
struct Faint {
    /// A few notes fit some delay by chance, so the sound must be this long and have so many audible thirds.
    seconds: f64,
    thirds: usize,
    /// Channels that match this well without any delay are in step. Opposed bass would otherwise pass for a short
    /// delay.
    in_step: f64,
    /// How far undoing the delay must lower the mean loss of the audible thirds.
    gain_db: f64,
}

const FAINT: Faint = Faint { seconds: 3.0, thirds: 8, in_step: 0.05, gain_db: 0.7 };

/// A half second's match says something of the delay from this strength on.
const CLEAR_MOMENT: f64 = 0.2;
/// A delay moves if the clear half seconds, without this share at either end, differ by more than [`STEADY_MS`].
const OUTLIERS: f64 = 0.1;
/// A delay is said to move only with so many clear half seconds, which must also be [`CLEAR_SHARE`] of all.
const FEWEST_MOMENTS: usize = 6;
const CLEAR_SHARE: f64 = 0.5;

/// The channels are opposed if the side is this far over the mid, a correlation of -0.23, and over it for this share of
/// the time.
const OPPOSED_DB: f64 = 2.0;
const OPPOSED_SHARE: f64 = 0.6;
/// Loud opposed bass can outweigh all the rest. So the opposed thirds are counted too, among all with this share of
/// the energy or more.
const FAINTEST_THIRD: f64 = 1e-5;
/// If over this share of the counted thirds are in phase, inversion is ruled out.
const IN_PHASE_THIRDS: f64 = 0.4;
/// Inversion is likely only if over this share of the counted thirds are opposed.
const LIKELY_THIRDS: f64 = 0.5;
/// Inversion is sure only if over this share of the counted thirds are opposed.
const SURE_THIRDS: f64 = 0.7;
/// A mid this far under the side means inversion, since no widening leaves so little of it.
const INVERTED_DB: f64 = 20.0;
/// Opposed channels are too wide under these odds of inversion.
const POSSIBLE_ODDS: f64 = -2.5;
/// Over these odds, inversion is likelier than too much width.
const LIKELY_ODDS: f64 = 0.75;
/// Opposed channels are inverted over these odds.
const SURE_ODDS: f64 = 2.0;

/// The cause of the cancelling that a survey has found, if the evidence names one. `settings` are those of the
/// survey.
pub fn find(survey: &Survey, evidence: &Evidence, settings: &Settings) -> Option<Verdict> {
    if is_one_sided(survey.whole.output.channels) {
        return Some(Verdict::OneSided { is_left: survey.whole.output.balance_db() > 0.0, is_broken: false });
    }
    let undone = Relation::undone_by(settings);
    let hidden = evidence.alignment.match_under_folded_treble();
    // The half seconds in which folded treble wins would make a steady delay seem to move.
    let is_steady = |range_ms: [f64; 2]| {
        let is_like = |it: Match, ms: f64| ms.abs().min((ms - it.relation.delay_ms).abs()) < STEADY_MS;
        hidden.is_some_and(|it| range_ms.into_iter().all(|ms| is_like(it, ms)))
    };
    match moving_delay(survey, &evidence.alignment).filter(|moving| !is_steady(moving.0)) {
        // Align Follow and Mono Repair are the cures for a moving delay.
        Some((_, is_inverted))
            if (settings.align_follow && is_inverted == undone.is_inverted) || settings.repairs_fully() =>
        {
            None
        }
        Some((range_ms, is_inverted)) => {
            Some(Verdict::Drifting { range_ms, is_inverted: is_inverted != undone.is_inverted })
        }
        None => fixed_delay(survey, &evidence.alignment, hidden, settings)
            .filter(|late| !(settings.align_follow && can_be_followed(late)))
            .or_else(|| opposition(survey, &evidence.inversion, undone)),
    }
}

/// Whether Align Follow undoes this delay by itself, whatever Align is set to.
fn can_be_followed(late: &Verdict) -> bool {
    matches!(late, Verdict::Late { found, left, .. } if !left.is_inverted && !is_past_align(found.delay_ms))
}

/// The ends between which the delay moves, and whether a channel is inverted too. It is none if the delay is steady or unclear.
fn moving_delay(survey: &Survey, alignment: &Alignment) -> Option<([f64; 2], bool)> {
    let clear: Vec<&Match> =
        alignment.moments.iter().flatten().filter(|it| it.strength > CLEAR_MOMENT).collect();
    if clear.len() < FEWEST_MOMENTS || (clear.len() as f64) < CLEAR_SHARE * alignment.moments.len() as f64 {
        return None;
    }
    let mut delays_ms: Vec<f64> = clear.iter().map(|it| it.relation.delay_ms).collect();
    delays_ms.sort_by(f64::total_cmp);
    let outliers = (OUTLIERS * clear.len() as f64).ceil() as usize;
    let [from, to] = [outliers, clear.len() - 1 - outliers].map(|rank| delays_ms[rank]);
    let is_copy = 2 * clear.iter().filter(|it| it.strength > COPY).count() > alignment.moments.len();
    let is_inverted = 2 * clear.iter().filter(|it| it.relation.is_inverted).count() > clear.len();
    (to - from > STEADY_MS && (is_copy || !survey.places.is_empty())).then_some(([from, to], is_inverted))
}

/// `hidden` is the match under folded treble, if there is one.
fn fixed_delay(
    survey: &Survey,
    alignment: &Alignment,
    hidden: Option<Match>,
    settings: &Settings,
) -> Option<Verdict> {
    let undone = Relation::undone_by(settings);
    let before = alignment.thirds_without(undone);
    let late = |mut found: Relation, least_gain_db: f64, is_faint: bool| {
        found.delay_ms = if found.delay_ms.abs() < SHORTEST_MS { 0.0 } else { found.delay_ms };
        let (left, after) = (found.less(undone), alignment.thirds_without(found));
        let spoils = |band: usize| {
            let [before_db, after_db] = [&before, &after].map(|thirds| thirds.bands[band].loss_db());
            let is_turned = left.delay_ms.abs() < TURNED_MS && !left.is_inverted;
            (after_db > SPOILT_THIRD_DB && after_db > before_db + SPOILT_BY_DB)
                || (is_turned && after_db > before_db + TURNED_BY_DB)
        };
        // Undoing the delay must itself bring the improvement, and not the inversion that comes with it.
        let earns_it = !left.is_inverted || after.mean_db() < before.inverted().mean_db() - least_gain_db;
        // If undoing a delay weakens the mono sum, the centre is in step, and only one part is late.
        let is_a_part = left.delay_ms.abs() > 1.0 && after.total().mid < before.total().mid;
        let helps = !is_a_part
            && earns_it
            && improves(&before, &after, least_gain_db)
            && !after.audible().any(spoils);
        (left.delay_ms.abs() >= SHORTEST_MS && helps)
            .then_some((Verdict::Late { found, left, is_faint }, after))
    };
    let by_match = |found: Option<Match>| {
        let is_clear = |it: &Match| it.strength > WEAKEST_AFTER_1_S / survey.sounding_s.max(1.0);
        let Match { relation, strength } = found.filter(is_clear)?;
        let is_repaired = settings.repairs_fully()
            && strength <= COPY
            && relation.less(undone).delay_ms.abs() < REPAIRED_MS;
        late(relation, if strength > COPY { 0.0 } else { LEAST_GAIN_DB }, false).filter(|_| !is_repaired)
    };
    // A voice loses little by a short delay but for its hisses, and the noise round it weakens its match.
    let by_place = || {
        let octave = survey.worst_place().filter(|_| before.audible().count() >= FEWEST_THIRDS)?.loss.octave;
        let found = alignment.kindest_relation().filter(|found| !found.is_inverted)?;
        late(found, 0.0, false).filter(|(_, after)| {
            let [was_db, is_db] = [&before, after].map(|thirds| thirds.octave(octave).loss_db());
            after.total().loss_db() < VOICE_LOSS_DB && is_db < PLACE_GAIN_DB && was_db > is_db + PLACE_GAIN_DB
        })
    };
    let by_loss = || {
        let has_evidence = survey.sounding_s >= FAINT.seconds && before.audible().count() >= FAINT.thirds;
        // Two microphones never cancel wholly, so a total loss has another cause.
        let is_wanted = (HARMLESS_DB..MOST_DB).contains(&before.worst_db())
            && alignment.strength_at(undone.delay_ms) < FAINT.in_step;
        // Mono Repair is the other cure for a faint delay.
        let found = (has_evidence && is_wanted && !settings.repairs_fully())
            .then(|| alignment.kindest_relation())??;
        late(found, FAINT.gain_db, true)
            .filter(|(_, after)| after.worst_db() < HARMLESS_DB && !is_past_align(found.delay_ms))
    };
    by_match(alignment.best_match())
        .or_else(|| by_match(hidden))
        .or_else(by_place)
        .or_else(by_loss)
        .map(|late| late.0)
}

fn opposition(survey: &Survey, inversion: &InversionEvidence, undone: Relation) -> Option<Verdict> {
    let source = &survey.whole.source;
    let width_db = source.total().width_db();
    // Taking back our own Polarity needs less evidence than blaming the input.
    let least_db = if undone.is_inverted && !survey.places.is_empty() { 0.0 } else { OPPOSED_DB };
    let is_opposed = width_db > least_db && survey.opposed_s > OPPOSED_SHARE * survey.sounding_s;
    let faintest = FAINTEST_THIRD * source.energy();
    let heard = || source.bands.iter().filter(|band| band.whole() > faintest);
    let leaning = |sign: f64| {
        heard().filter(|band| sign * band.width_db() > 1.0).count() as f64 / heard().count() as f64
    };
    let [in_phase, opposed] = [-1.0, 1.0].map(leaning);
    if !is_opposed || in_phase > IN_PHASE_THIRDS || !improves(source, &source.inverted(), LEAST_GAIN_DB) {
        return None;
    }
    match inversion.odds_of_inversion(source) {
        odds if undone.is_inverted
            || (opposed > SURE_THIRDS && (width_db > INVERTED_DB || odds > SURE_ODDS)) =>
        {
            Some(Verdict::Inverted { is_ours: undone.is_inverted })
        }
        odds => (odds > POSSIBLE_ODDS)
            .then_some(Verdict::Opposed { seems_inverted: odds > LIKELY_ODDS && opposed > LIKELY_THIRDS }),
    }
}

/// Whether the audible thirds lose `least_gain_db` less on average after a change, and the worst of them is not
/// harmed.
fn improves(before: &Thirds, after: &Thirds, least_gain_db: f64) -> bool {
    after.mean_db() < before.mean_db() - least_gain_db
        && after.worst_db() <= before.worst_db().max(HARMLESS_DB)
}
