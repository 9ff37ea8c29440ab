//! Hits, false alarms and harm on music that the thresholds were not tuned on. docs/figures.md has the results.

use std::collections::BTreeMap;

use rayon::prelude::*;
use rig::measure::{Spectra, at_most, correlation, largest};
use rig::mono::{self, Fault, SPOILINGS, broken, doubled};
use rig::programs::{excerpts, tracks};
use rig::signal::Stereo;

use super::{export, findings, fixed, inverted, statements};
use crate::Settings;
use crate::analysis::{Findings, Verdict};
use crate::dsp::settings::Id;

const RATE: f64 = 44_100.0;

/// Measurements by their names. A yes counts as 100 and a no as 0, so that the mean is a percentage.
#[derive(Default)]
struct Tally(BTreeMap<String, Vec<f64>>);

impl Tally {
    fn add(&mut self, name: &str, value: f64) {
        self.0.entry(name.to_owned()).or_default().push(value);
    }

    fn count(&mut self, name: &str, is_so: bool) {
        self.add(name, if is_so { 100.0 } else { 0.0 });
    }

    fn mean(&self, name: &str) -> f64 {
        self.0[name].iter().sum::<f64>() / self.0[name].len() as f64
    }

    /// Tallies each passage, with the next one for spoiling it.
    fn of_music(work: impl Fn(&mut Self, usize, &Stereo, &Stereo) + Sync) -> Self {
        let passages: Vec<Stereo> = tracks().par_iter().flat_map(|file| excerpts(file, RATE)).collect();
        let tally = |(i, sound)| {
            let mut tally = Self::default();
            work(&mut tally, i, sound, &passages[(i + 1) % passages.len()]);
            tally.0
        };
        let mut all = Self::default();
        for (name, values) in
            passages.par_iter().enumerate().map(tally).collect::<Vec<_>>().into_iter().flatten()
        {
            all.0.entry(name).or_default().extend(values);
        }
        for (name, values) in &all.0 {
            println!(
                "{name}: mean {:.2}, most {:.3}, of {}",
                all.mean(name),
                largest(values.clone()),
                values.len()
            );
        }
        all
    }

    /// Examines a sound, and tries each cure that is offered.
    fn examine(&mut self, sound: &Stereo) -> Findings {
        let plain = Settings::default();
        let found = findings(sound, &plain);
        if found.can_be_fixed() {
            let cured = fixed(sound, &found);
            self.count("What fix made is harmed", mono::is_harmed(sound, &cured));
            self.count("What fix made warns", findings(&cured, &plain).warns());
        }
        for cure in &found.cures {
            let after = export(sound, &plain.with(&cure.changes));
            let after_db = mono::worst_loss_db(&after);
            let is_harmed = mono::is_harmed(sound, &after);
            self.count("A cure does harm", is_harmed);
            self.count("A cure does harm over 45 Hz", is_harmed && mono::is_harmed_from(45.0, sound, &after));
            self.add("A forecast's error in dB", (after_db - cure.loss_db[1]).abs());
            self.count("A forecast is over 1.5 dB off", (after_db - cure.loss_db[1]).abs() > 1.5);
            self.count("Another cure follows", !findings(sound, &plain.with(&cure.changes)).cures.is_empty());
        }
        found
    }
}

fn offers(found: &Findings, id: Id) -> bool {
    found.cures.iter().any(|cure| cure.changes.iter().any(|change| change.0 == id))
}

#[test]
#[ignore = "needs Debian's music, so `cargo xtask test-hosts` runs it"]
fn on_untuned_music_the_live_verdict_seldom_cries_wolf_and_finds_what_is_wrong() {
    let tally = Tally::of_music(|tally, _, sound, other| {
        for statement in &statements(sound)[10..] {
            tally.count("Finished: warns", statement.verdict.is_warning());
            tally.count("Finished: names a cause", statement.verdict.names_a_cause());
        }
        let [sound, other] = [sound, other].map(|it| it.between(0.0, 10.0));
        for (way, spoilt) in SPOILINGS.into_iter().zip(mono::spoilt(&sound, &other)) {
            for statement in &statements(&spoilt)[20..] {
                tally.count(&format!("{way}: warns"), statement.verdict.is_warning());
                tally.count("Spoilt: missed", !statement.verdict.is_warning());
            }
        }
    });
    at_most(8.0, tally.mean("Finished: warns"), "False alarms, in percent of the time");
    at_most(15.0, tally.mean("Spoilt: missed"), "Spoilt music without a warning, in percent of the time");
}

#[test]
#[ignore = "needs Debian's music, so `cargo xtask test-hosts` runs it"]
fn on_untuned_music_the_verdict_names_causes_and_its_cures_do_no_harm() {
    let tally = Tally::of_music(|tally, i, sound, other| {
        let mut random = fastrand::Rng::with_seed(i as u64);
        let mut signed =
            |size_ms: &dyn Fn(f64) -> f64| size_ms(random.f64()) * if random.bool() { 1.0 } else { -1.0 };
        let finished = tally.examine(sound);
        tally.count("Finished: names a cause", finished.verdict.names_a_cause());

        // The delays run from 0.05 to 30 ms, evenly in octaves.
        let (delay_ms, is_inverted) = (signed(&|share| 0.05 * 600f64.powf(share)), i % 3 == 0);
        let copy = doubled(&sound.between(0.0, 4.0), delay_ms).between(0.5, 3.5);
        let error_ms =
            match findings(&if is_inverted { inverted(&copy) } else { copy }, &Settings::default()).verdict {
                Verdict::Late { found, .. } if found.is_inverted == is_inverted => {
                    Some((found.delay_ms - delay_ms).abs())
                }
                _ => None,
            };
        tally.count("Late copy: missed", error_ms.is_none());
        error_ms.into_iter().for_each(|error_ms| tally.add("Late copy: error in ms", error_ms));

        let [sound, other] = [sound, other].map(|it| it.between(0.0, 12.0));
        let [tripled, flipped, crowded, bass] =
            mono::spoilt(&sound, &other).map(|spoilt| tally.examine(&spoilt));
        let is_inverted = |found: &Findings| matches!(found.verdict, Verdict::Inverted { .. });
        for (way, found) in [(2, &crowded), (3, &bass)] {
            let is_wrong = is_inverted(found)
                || matches!(found.verdict, Verdict::Late { .. } | Verdict::Drifting { .. });
            tally.count(&format!("{}: named inverted or late", SPOILINGS[way]), is_wrong);
            tally.count(
                &format!("{}: a part is given a cause", SPOILINGS[way]),
                found.faults().next().is_some(),
            );
        }
        let drift = tally.examine(&mono::drifting(&sound.mid(), |time_s| 0.025 * time_s));
        tally.count("Drifting copy: named", matches!(drift.verdict, Verdict::Drifting { .. }));
        tally.count("Drifting copy: offered Align", offers(&drift, Id::Align));
        if correlation(&sound) <= 0.3 {
            return;
        }
        let delay_ms = signed(&|share| 3.0 + 27.0 * share);
        let late = tally.examine(&mono::late(&sound, delay_ms));
        let is_right =
            matches!(late.verdict, Verdict::Late { found, .. } if (found.delay_ms - delay_ms).abs() < 0.2);
        tally.count("Late mix: missed", !(is_right && offers(&late, Id::Align)));
        tally.count(
            "Late mix: another delay is named",
            !is_right && matches!(late.verdict, Verdict::Late { .. }),
        );
        tally.count("Inverted mix: named inverted", is_inverted(&flipped));
        let is_named = is_inverted(&flipped) || matches!(flipped.verdict, Verdict::Opposed { .. });
        tally.count("Inverted mix: missed", !(is_named && offers(&flipped, Id::Polarity)));
        tally.count("Tripled side: named inverted", is_inverted(&tripled));
        for (way, found) in [("Inverted mix", &flipped), ("Tripled side", &tripled)] {
            let inverts_first = found.cures.first().is_some_and(|cure| cure.label.starts_with("Invert"));
            tally.count(&format!("{way}: Invert comes first"), inverts_first);
        }
        if tripled.warns() {
            tally.count("Tripled side: warns without Repair", !offers(&tripled, Id::MonoRepair));
        }
    });
    for (limit, name) in [
        (3.0, "Finished: names a cause"),
        (5.0, "Late copy: missed"),
        (20.0, "Late mix: missed"),
        (10.0, "Inverted mix: missed"),
        (8.0, "Tripled side: named inverted"),
        (0.0, "Tripled side: warns without Repair"),
        (0.0, "Drifting copy: offered Align"),
        (0.0, "A cure does harm over 45 Hz"),
        // The analysis cannot tell the thirds under that apart to a decibel.
        (0.3, "A cure does harm"),
        // A third with about 1 % of the energy may count in one measurement, and not in the other.
        (1.0, "A forecast is over 1.5 dB off"),
        (0.0, "Another cure follows"),
    ] {
        at_most(limit, tally.mean(name), &format!("{name}, in percent"));
    }
    at_most(0.01, largest(tally.0["Late copy: error in ms"].clone()), "Error of the delay in ms");
}

#[test]
#[ignore = "needs Debian's music, so `cargo xtask test-hosts` runs it"]
fn on_untuned_music_a_planted_stretch_is_found_and_mended_by_itself() {
    let tally = Tally::of_music(|tally, i, song, _| {
        let has_cause =
            findings(song, &Settings::default()).stretches.iter().any(|it| it.verdict.names_a_cause());
        tally.count("Untouched: gets a stretch with a cause", has_cause);
        let mut random = fastrand::Rng::with_seed(i as u64);
        let late_frames = (0.3e-3 * RATE * 100f64.powf(random.f64())).ceil().min(0.03 * RATE);
        let faults =
            [Fault::Gain(-1.0), Fault::LateFrames(late_frames as isize), Fault::Gain([0.0, 0.0316][i % 2])];
        // Without some sound in the centre, no fault of a channel can be told from the song.
        for (kind, fault) in
            ["Inverted", "Late", "Dead"].into_iter().zip(faults).filter(|_| correlation(song) > 0.3)
        {
            let (seconds, channel) = (4.0 + 16.0 * random.f64(), random.usize(..2));
            let start_s = 2.0 + (26.0 - seconds) * random.f64();
            let (span_s, late_ms) =
                ([start_s, start_s + seconds], 1000.0 * late_frames / RATE * [-1.0, 1.0][channel]);
            let sound = broken(song, span_s, channel, fault);
            let found = findings(&sound, &Settings::default());
            let is_named = match (found.faults().map(|it| it.verdict).collect::<Vec<_>>().as_slice(), kind) {
                ([Verdict::Inverted { .. }], "Inverted") => true,
                ([Verdict::Late { left, .. }], "Late") => {
                    !left.is_inverted && (left.delay_ms - late_ms).abs() < 0.05
                }
                ([Verdict::OneSided { is_left, .. }], "Dead") => *is_left == (channel == 1),
                _ => false,
            };
            tally.count(&format!("{kind}: missed"), !is_named);
            let cured = fixed(&sound, &found);
            tally.count("What fix made is harmed", mono::is_harmed(&sound, &cured));
            tally.count("What fix made warns", findings(&cured, &Settings::default()).warns());
            let Some(stretch) = found.faults().next().filter(|_| is_named) else { continue };
            let is_exact = (0..2).all(|end| (stretch.span_s[end] - span_s[end]).abs() < 0.02);
            tally.count(&format!("{kind}: an end is over 20 ms off"), !is_exact);
            tally.count("An end is over 20 ms off", !is_exact);
            if kind != "Dead" {
                let [unspoilt, spoilt, cured] =
                    [song, &sound, &cured].map(|it| it.between(span_s[0] + 0.05, span_s[1] - 0.05));
                let spectra = [&unspoilt, &cured].map(Spectra::of);
                let differs = |hz| {
                    (mono::third_loss_db(&spectra[0], hz) - mono::third_loss_db(&spectra[1], hz)).abs() > 0.5
                };
                tally.count(
                    "Mended: a third is 0.5 dB off the song's",
                    mono::audible_thirds(&spectra[0]).into_iter().any(differs),
                );
                if found.stretches.iter().flat_map(|it| &it.cures).all(|cure| !cure.sets(Id::MonoRepair)) {
                    let is_kept =
                        [&cured.right, &cured.left][channel] == [&unspoilt.right, &unspoilt.left][channel];
                    tally.count("Mended without Repair: the wrong channel was changed", !is_kept);
                }
                tally.count(
                    "The unspoilt song counts as harm against the spoilt",
                    mono::is_harmed(&spoilt, &unspoilt),
                );
            }
        }
    });
    // The limit is for songs that people played. Some of Debian's music is of sampled orchestras, whose channels match only in
    // the bass.
    let most_missed = if std::env::var_os("STEREOFX_MUSIC").is_some() { 5.0 } else { 20.0 };
    for (limit, name) in [
        (3.0, "Untouched: gets a stretch with a cause"),
        (most_missed, "Inverted: missed"),
        (most_missed, "Late: missed"),
        (5.0, "Dead: missed"),
        (15.0, "An end is over 20 ms off"),
        (10.0, "Mended: a third is 0.5 dB off the song's"),
    ] {
        at_most(limit, tally.mean(name), &format!("{name}, in percent"));
    }
}
