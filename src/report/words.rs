//! Findings in words that someone can follow who is no engineer.

use super::{Origin, Song};
use crate::analysis::bands::{frequency_hz, roughly};
use crate::analysis::loss::MOST_DB;
use crate::analysis::{Cure, Findings, Forecast, LIMIT_DB, Place, Stretch, Verdict};
use crate::dsp::settings::Id;

const UNEQUAL_DB: f64 = 3.0;

fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

pub fn decibels(loss_db: f64) -> String {
    if loss_db >= MOST_DB { format!("over {MOST_DB} dB") } else { format!("{loss_db:.1} dB") }
}

/// The verdict on a whole song.
pub fn sentence(findings: &Findings) -> String {
    let (third, loss_db) = findings.whole.worse_thirds().worst_third();
    match (findings.verdict, findings.places.len()) {
        (Verdict::Safe, 0) if findings.loss_db() > LIMIT_DB => {
            let pitch = roughly(frequency_hz(third as f64 + 0.5));
            format!(
                "Holds up in mono, but for a narrow band at {pitch} that loses {:.0} dB",
                loss_db.max(findings.loss_db())
            )
        }
        (Verdict::Safe, places @ 1..) => {
            format!("Holds up in mono, with {}", counted(places, "mild place", "mild places"))
        }
        (Verdict::Silent, _) => "Silent".to_owned(),
        (verdict, _) => verdict.to_string(),
    }
}

/// The verdict on a whole song, which counts its other stretches.
pub fn headline(findings: &Findings) -> String {
    let others = findings.stretches.len().saturating_sub(1);
    sentence(findings) + &more_stretches(others).map_or(String::new(), |more| format!(", {more}"))
}

pub fn more_stretches(count: usize) -> Option<String> {
    (count > 0).then(|| format!("and {}", counted(count, "more stretch", "more stretches")))
}

/// The left's level over the right's. A dead channel reads as 100 dB under the other.
pub fn balance_db(findings: &Findings) -> f64 {
    findings.whole.output.balance_db().clamp(-100.0, 100.0)
}

/// The song's loudness in mono and its balance, and a remark if the channels are unequal or alike.
pub fn levels(findings: &Findings) -> (String, Option<&'static str>) {
    let (balance_db, mono_lu) = (balance_db(findings), findings.whole.output.mono_lu());
    let louder = if balance_db < 0.0 { "right" } else { "left" };
    let remark = match findings.verdict {
        Verdict::Mono => Some("The two channels are alike."),
        _ => (balance_db.abs() > UNEQUAL_DB).then_some("The channels are out of balance."),
    };
    (
        format!(
            "In mono it is {mono_lu:.1} LU quieter. The {louder} is {:.1} dB over the other channel.",
            balance_db.abs()
        ),
        remark,
    )
}

/// Counts the songs in a sentence, such as "12 files: 5 need attention, 6 are fine, 1 could not be read."
pub fn summary(songs: &[Song]) -> String {
    let warns = |song: &Song| song.findings.as_ref().ok().map(Findings::warns);
    let (cured, songs): (Vec<&Song>, Vec<&Song>) =
        songs.iter().partition(|song| song.origin == Origin::Cured);
    let count = |songs: &[&Song], wanted| songs.iter().filter(|song| warns(song) == wanted).count();
    let cured = count(&cured, Some(false));
    let kinds = [
        (count(&songs, Some(true)).saturating_sub(cured), "needs attention", "need attention"),
        (cured, "is cured", "are cured"),
        (count(&songs, Some(false)), "is fine", "are fine"),
        (count(&songs, None), "could not be read", "could not be read"),
    ];
    let parts: Vec<String> =
        kinds.into_iter().filter(|it| it.0 > 0).map(|(n, one, many)| counted(n, one, many)).collect();
    format!("{}: {}.", counted(songs.len(), "file", "files"), parts.join(", "))
}

/// Returns at most so many of the places that lie outside these stretches, the worst ones, in the order of time, and how many
/// are left out.
pub fn worst_places<'a>(
    findings: &'a Findings,
    stretches: &[&Stretch],
    most: usize,
) -> (Vec<&'a Place>, usize) {
    let mut places: Vec<&Place> =
        findings.places.iter().filter(|place| !stretches.iter().any(|it| it.covers(place))).collect();
    let others = places.len().saturating_sub(most);
    places.sort_by(|a, b| b.loss.db.total_cmp(&a.loss.db));
    places.truncate(most);
    places.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
    (places, others)
}

/// The line for the places that are left out, if any are.
pub fn milder_places(count: usize) -> Option<String> {
    (count > 0).then(|| format!("and {}", counted(count, "milder place", "milder places")))
}

/// The most that the song loses, in a place or as a whole.
pub fn most_lost(findings: &Findings) -> String {
    let loss_db = findings.places.iter().map(|place| place.loss.db).fold(findings.loss_db(), f64::max);
    if loss_db >= MOST_DB { decibels(loss_db) } else { format!("{loss_db:.0} dB") }
}

/// Keeps each number on one line with its unit.
pub fn unbroken(text: String) -> String {
    ["dB", "ms", "%"]
        .iter()
        .fold(text, |text, unit| text.replace(&format!(" {unit}"), &format!("\u{a0}{unit}")))
}

/// What the verdict means for a listener.
pub fn meaning(findings: &Findings) -> &'static str {
    match findings.verdict {
        Verdict::Silent | Verdict::Listening => "This file has no sound.",
        Verdict::Mono => "There is one channel, or two that are alike, so it sounds the same in mono.",
        Verdict::Safe if findings.places.is_empty() => {
            "No range of pitch cancels for long when the two channels are added."
        }
        Verdict::Safe => {
            "Some notes are weaker in mono at the places below. Most finished songs have a few such places."
        }
        Verdict::Coloured => {
            "No range of pitch is lost, but the Widen effect's echo changes the tone in mono."
        }
        Verdict::OneSided { .. } => {
            "The other channel is silent or nearly so. Listeners hear this from one side, and at a lower level in mono."
        }
        Verdict::Inverted { .. } => {
            "Its wave is upside down, as a wrongly wired cable leaves it. In mono, whatever should be in the centre \
             cancels, which is often the voice and the bass."
        }
        Verdict::Opposed { .. } => {
            "The channels work against each other, so much of the sound cancels in mono. Either the mix was widened too \
             far or one channel is upside down, and the sound alone does not show which."
        }
        Verdict::Late { .. } => {
            "One channel plays the same sound a moment after the other. In mono they cancel at some pitches, which sounds \
             hollow or dull."
        }
        Verdict::Drifting { .. } => {
            "One channel lags the other by an amount that changes, as on a tape that wanders or with two talkers. In mono \
             the tone shifts with it, and no fixed delay can undo that."
        }
        Verdict::Loses { by: None, .. } => {
            "At the places below the channels cancel in one range of pitch, so what plays there is weak or gone in mono."
        }
        Verdict::LosesAPart { .. } => {
            "One voice or instrument is opposed in the two channels. It fades or vanishes in mono, while the rest plays on."
        }
        Verdict::Loses { by: Some(_), .. } => {
            "It is the settings of this check that make the channels cancel at the places below."
        }
    }
}

/// The range of pitch in which a place loses most.
pub fn pitch(place: &Place) -> &'static str {
    match place.loss.frequency_hz() {
        ..45.0 => "deep bass",
        ..180.0 => "bass",
        ..700.0 => "low midrange",
        ..2800.0 => "midrange",
        ..5600.0 => "upper midrange",
        _ => "treble",
    }
}

/// What a cure does to the sound.
pub fn action(cure: &Cure) -> String {
    let deed = |&(id, _): &(Id, f32)| match id {
        Id::Polarity => Some("turns one channel the other way up"),
        Id::Align => Some("brings the channels back in step"),
        Id::AlignFollow => Some("follows the delay as it moves, and keeps the channels in step"),
        Id::MonoRepair => Some("moves some of what cancels to the centre, which narrows the image there"),
        Id::Guard => Some("narrows the image wherever it would cancel"),
        Id::Rotate if cure.changes.iter().any(|change| change.0 == Id::Output) => {
            Some("puts the sound in the centre")
        }
        _ => None,
    };
    let deeds: Vec<&str> = cure.changes.iter().filter_map(deed).collect();
    if deeds.is_empty() { "takes the widening back".to_owned() } else { deeds.join(", and ") }
}

/// What the trial of a cure has shown.
pub fn result(cure: &Cure, passage: &str) -> String {
    let (subject, [before, after]) = match cure.forecast {
        Forecast::Passage(losses_db) => ("the worst band's loss", losses_db.map(decibels)),
        Forecast::WorstMoment(losses_db) => ("the loss at the worst moment", losses_db.map(decibels)),
        Forecast::Part(shares) => {
            ("the share that cancels", shares.map(|share| format!("{:.0} %", 100.0 * share)))
        }
    };
    let costs: String = cure.side_effects().map(|cost| format!(" ({cost})")).collect();
    format!("Tried on {passage}, it took {subject} from {before} to {after}{costs}.")
}
