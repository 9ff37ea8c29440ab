//! The verdict on sound that is still arriving. The alarm follows the last three seconds. The cause and the cures come from
//! examinations of the last minute, which take too long for a picture, so the caller runs them wherever it likes.

use std::mem::discriminant;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::alarm::{Alarm, FEWEST_HOPS, GROSS_DB, LONG_HOPS, SHORT_HOPS, Trigger};
use super::cure::Cure;
use super::ear::{Ear, Frame, WINDOW_HOPS};
use super::examine::{Findings, Strictness, examine, good_verdict};
use super::loss::{Delivered, Loss, Thirds};
use super::memory::Memory;
use super::places::GRAVE_DB;
use super::survey::Passage;
use super::verdict::Verdict;
use crate::dsp::parts::MovingSum;
use crate::dsp::settings::{Id, Tag};
use crate::{Settings, UnsupportedSampleRate};

/// A warning stands for three seconds of sound. A good verdict stands for one, unless the cancelling is gross.
const WARNING_HOPS: usize = LONG_HOPS;
const GOOD_HOPS: usize = 10;
/// After so much silence the sound has stopped.
const STOPPED_HOPS: usize = 7;
/// Finished music can be opposed for some seconds. So while the alarm is silent, the channels are called opposed only
/// after eight.
const OPPOSED_HOPS: usize = 80;
/// Examinations play at most so many seconds for each that is heard: the first as a rule, and the second when the alarm
/// or the settings have changed. Playing a second takes 1 to 6 ms.
const PACES: [usize; 2] = [10, 40];
/// No examination follows another sooner than this.
const SHORTEST_PAUSE_HOPS: usize = 4;

/// All that the editor shows of the verdict.
#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub verdict: Verdict,
    pub cures: Vec<Cure>,
    /// A grave loss within the last minute, if the verdict is good now.
    pub earlier: Option<Loss>,
}

impl Statement {
    fn of(verdict: Verdict) -> Self {
        Self { verdict, cures: Vec::new(), earlier: None }
    }
}

pub struct Watch {
    sample_rate_hz: f64,
    settings: Settings,
    ear: Ear,
    alarm: Alarm,
    /// What the plot shows of the input and of the delivered sound: each over the short window, and over the long one
    /// that is held once the sound stops.
    plotted: [(MovingSum<Thirds>, MovingSum<Delivered>); 2],
    memory: Memory,
    /// Counts the hops that have sounded. The other times in this struct are on this clock.
    now: usize,
    silent_hops: usize,
    /// Until this time the hops still hold sound from before a cure.
    stale_until: usize,
    /// Counts the cures, so that an examination from before one is dropped.
    epoch: u64,
    /// When the last examination began, and at which settings and strictness.
    asked: Option<(usize, Settings, Strictness)>,
    examined: Option<Examined>,
    statement: Statement,
    stated_at: usize,
    /// Whether the statement was made before the settings last changed, with no sound since.
    is_outdated: bool,
}

impl Watch {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            settings: Settings::default(),
            ear: Ear::new(sample_rate_hz),
            alarm: Alarm::default(),
            plotted: [SHORT_HOPS, LONG_HOPS].map(|hops| (MovingSum::new(hops), MovingSum::new(hops))),
            memory: Memory::new(sample_rate_hz),
            now: 0,
            silent_hops: 0,
            stale_until: 0,
            epoch: 0,
            asked: None,
            examined: None,
            statement: Statement::of(Verdict::Silent),
            stated_at: 0,
            is_outdated: false,
        }
    }

    /// Forgets all that was heard.
    pub fn forget(&mut self) {
        let settings = self.settings;
        *self = Self { epoch: self.epoch + 1, settings, ..Self::new(self.sample_rate_hz) };
        self.ear.follow(&settings);
    }

    pub fn follow(&mut self, settings: &Settings) {
        let has_moved = |id: Id| settings.number(id) != self.settings.number(id);
        let is_taken = |cure: &Cure| {
            let is_there = |&(id, number): &(Id, f32)| (settings.number(id) - number).abs() < 0.01;
            cure.changes.iter().all(is_there) && cure.changes.iter().any(|change| has_moved(change.0))
        };
        // After a cure or a control of the whole path has moved, what was delivered before says nothing.
        let has_changed =
            Id::ALL.into_iter().any(|id| (id.is(Tag::Cure) || id.is(Tag::WholePath)) && has_moved(id));
        if self.now > 0 && (has_changed || self.statement.cures.iter().any(is_taken)) {
            (self.alarm, self.stale_until) = (Alarm::default(), self.now + WINDOW_HOPS + 2);
            (self.epoch, self.asked, self.examined) = (self.epoch + 1, None, None);
            self.statement = Statement::of(Verdict::Listening);
        }
        self.is_outdated |= self.settings != *settings;
        self.settings = *settings;
        self.ear.follow(settings);
    }

    pub fn hear(&mut self, mut frames: &[Frame]) {
        while let Some(hop) = self.ear.hear(&mut frames) {
            let (input, delivered) = (hop.input, hop.delivered);
            if delivered.is_silent() {
                self.silent_hops += 1;
                self.restate();
                continue;
            }
            (self.now, self.silent_hops) = (self.now + 1, 0);
            self.memory.add(self.ear.last_input());
            for (inputs, outputs) in &mut self.plotted {
                inputs.push(input);
                outputs.push(delivered);
            }
            if self.now > self.stale_until {
                self.alarm.hear(self.now, delivered);
                self.is_outdated = false;
            }
            self.restate();
        }
    }

    pub fn statement(&self) -> &Statement {
        &self.statement
    }

    /// Whether the sound has stopped, so that the statement and the plot are of what was heard before.
    pub fn is_held(&self) -> bool {
        self.now > 0 && self.silent_hops >= STOPPED_HOPS
    }

    /// The input's thirds and the delivered ones, as the plot shows them.
    pub fn recent(&self) -> [Thirds; 2] {
        let (input, delivered) = &self.plotted[usize::from(self.is_held())];
        let delivered = self.rehearsed().map_or_else(|| delivered.sum(), |findings| findings.end);
        [input.sum(), delivered.worse_thirds()]
    }

    /// The findings, if they must stand in for the alarm: the settings have changed while the sound was stopped.
    fn rehearsed(&self) -> Option<&Findings> {
        self.examined.as_ref().filter(|_| self.is_held() && self.is_outdated).map(|it| &it.findings)
    }

    /// Returns the examination that is due, if one is. Hand its result to [`Self::take`] before asking again.
    pub fn next_examination(&mut self) -> Option<Examination> {
        let is_alarmed = self.trigger().is_some() || self.statement.verdict.is_warning();
        let strictness = match is_alarmed {
            _ if self.is_held() && self.is_outdated => Strictness::WholeSong,
            true => Strictness::AnyPlace,
            false => Strictness::CausesOnly,
        };
        let is_due = match (self.asked, &self.examined) {
            (Some((at, settings, asked_strictness)), Some(examined)) => {
                let is_news =
                    is_alarmed && asked_strictness != strictness && examined.findings.cures.is_empty();
                let is_urgent = settings != self.settings || is_news;
                let pause = (examined.played_hops / PACES[usize::from(is_urgent)]).max(SHORTEST_PAUSE_HOPS);
                if self.is_held() { is_urgent || at < self.now } else { self.now >= at + pause }
            }
            _ => self.now >= SHORT_HOPS || self.is_held(),
        };
        is_due.then(|| {
            self.asked = Some((self.now, self.settings, strictness));
            let Self { sample_rate_hz, settings, epoch, .. } = *self;
            Examination { memory: self.memory.clone(), sample_rate_hz, settings, strictness, epoch }
        })
    }

    /// Whether an examination that began at this [`Examination::epoch`] is still of use.
    pub fn wants(&self, epoch: u64) -> bool {
        epoch == self.epoch
    }

    pub fn take(&mut self, examined: Examined) {
        if self.wants(examined.epoch) {
            self.examined = Some(examined);
            self.restate();
        }
    }

    /// Changes the statement, unless it has not stood for long enough.
    fn restate(&mut self) {
        let (mut wanted, shown) = (self.wanted(), &self.statement);
        let is_same_kind = discriminant(&wanted.verdict) == discriminant(&shown.verdict);
        let has_stood = |hops: usize| self.now >= self.stated_at + hops;
        let may_change = match (shown.verdict, wanted.verdict) {
            (Verdict::Silent | Verdict::Listening, _) => true,
            _ if self.rehearsed().is_some() => true,
            // A warning may always become more exact.
            (Verdict::Loses { .. }, new) if new.names_a_cause() => true,
            (old, _) if old.is_warning() => {
                has_stood(WARNING_HOPS)
                    || (is_same_kind && shown.cures.is_empty() && !wanted.cures.is_empty())
            }
            (_, Verdict::Loses { loss, .. }) if loss.db > GROSS_DB => true,
            (_, new) if new.is_warning() => has_stood(GOOD_HOPS) || self.is_held(),
            _ => has_stood(WARNING_HOPS) || is_same_kind || self.is_held(),
        };
        // A warning that only gains its cures keeps its figure.
        if let (Verdict::Loses { loss: old, .. }, Verdict::Loses { loss, .. }) =
            (shown.verdict, &mut wanted.verdict)
            && !has_stood(WARNING_HOPS)
            && self.rehearsed().is_none()
        {
            *loss = old;
        }
        if may_change && wanted != *shown {
            if wanted.verdict.to_string() != shown.verdict.to_string() {
                self.stated_at = self.now;
            }
            self.statement = wanted;
        }
    }

    /// Why the alarm sounds, if it does. Once the sound has stopped, it is judged however short it was.
    fn trigger(&self) -> Option<Trigger> {
        self.alarm.trigger().or_else(|| self.alarm.lasting().filter(|_| self.is_held()))
    }

    fn wanted(&self) -> Statement {
        if let Some(findings) = self.rehearsed() {
            return Statement { cures: findings.cures.clone(), ..Statement::of(findings.verdict) };
        }
        let findings = self.examined.as_ref().map(|examined| &examined.findings);
        let offering = |verdict| Statement {
            cures: findings.map_or(Vec::new(), |findings| findings.cures.clone()),
            ..Statement::of(verdict)
        };
        let trigger = self.trigger();
        let long = self.alarm.long_window();
        let is_still_opposed = self.now >= OPPOSED_HOPS && long.source.total().width_db() > 0.0;
        match (findings.map(|findings| findings.verdict), trigger) {
            (Some(cause @ (Verdict::Late { .. } | Verdict::Drifting { .. })), _) => offering(cause),
            (Some(cause), _) if cause.names_a_cause() && (trigger.is_some() || is_still_opposed) => {
                offering(cause)
            }
            (Some(Verdict::Loses { by, .. }), Some(trigger)) => {
                offering(Verdict::Loses { loss: trigger.loss, by })
            }
            (Some(part @ Verdict::LosesAPart { .. }), _) => offering(part),
            (_, Some(trigger)) => Statement::of(Verdict::Loses { loss: trigger.loss, by: None }),
            (Some(one_sided @ Verdict::OneSided { .. }), None) => offering(one_sided),
            _ if self.now == 0 => Statement::of(Verdict::Silent),
            _ if self.alarm.hops() < FEWEST_HOPS && !(self.is_held() && self.alarm.hops() > 0) => {
                Statement::of(Verdict::Listening)
            }
            _ => {
                let losses = findings.iter().flat_map(|it| &it.places).map(|place| place.loss);
                let earlier = losses.filter(|loss| loss.db > GRAVE_DB).max_by(|a, b| a.db.total_cmp(&b.db));
                Statement { earlier, ..Statement::of(good_verdict(&long, &self.settings)) }
            }
        }
    }
}

/// One examination that is still to be run: the last minute, and the settings to examine it at.
pub struct Examination {
    memory: Memory,
    sample_rate_hz: f64,
    settings: Settings,
    strictness: Strictness,
    pub epoch: u64,
}

pub struct Examined {
    findings: Findings,
    /// A measure of the work that the examination took.
    played_hops: usize,
    epoch: u64,
}

impl Examination {
    /// Examines the last minute. It gives up, within a hop's work, once `is_cancelled` is set.
    pub fn run(self, is_cancelled: &AtomicBool) -> Option<Examined> {
        let mut replay = Replay { examination: &self, is_cancelled, played_hops: 0 };
        let findings = examine(&mut replay, &self.settings, self.strictness).ok()?;
        // Each play but the first tries about two remedies.
        let played_hops = 2 * replay.played_hops - self.memory.hops().len();
        Some(Examined { findings, played_hops, epoch: self.epoch })
    }
}

struct Replay<'a> {
    examination: &'a Examination,
    is_cancelled: &'a AtomicBool,
    played_hops: usize,
}

/// The examination was cancelled, or no engine runs at its sample rate.
struct GivenUp;

impl From<UnsupportedSampleRate> for GivenUp {
    fn from(_: UnsupportedSampleRate) -> Self {
        Self
    }
}

impl Passage for Replay<'_> {
    type Error = GivenUp;

    fn sample_rate_hz(&self) -> f64 {
        self.examination.sample_rate_hz
    }

    fn play(&mut self, hear: &mut dyn FnMut(&[f32], &[f32])) -> Result<(), GivenUp> {
        for [left, right] in self.examination.memory.hops() {
            if self.is_cancelled.load(Relaxed) {
                return Err(GivenUp);
            }
            hear(left, right);
            self.played_hops += 1;
        }
        Ok(())
    }
}
