//! The verdict on sound that is still arriving. The alarm follows the last three seconds. The cause and the cures come from
//! examinations of the last minute, which take too long for a picture, so the caller runs them wherever it likes.

use std::mem::discriminant;
use std::sync::Arc;

use super::alarm::{Alarm, FEWEST_TENTHS, GROSS_DB, LONG_TENTHS, SHORT_TENTHS, Trigger};
use super::alignment::Relation;
use super::band_analyser::{BandAnalyser, INPUT, TENTH_S, WINDOW_TENTHS};
use super::cure::Cure;
use super::examine::Findings;
use super::loss::{Delivered, Loss, Thirds};
use super::memory::Memory;
use super::places::{GRAVE_DB, Place};
use super::request::{Reply, Request};
use super::song::{Cause, Record};
use super::stretch::{self, Stretch};
use super::verdict::{MONO_DB, Strictness, Verdict, decide};
use crate::dsp::parts::MovingSum;
use crate::dsp::settings::{Id, Tag};
use crate::{RoomResponse, Settings};

/// A warning stands for three seconds of sound. A good verdict stands for one, unless the cancelling is gross.
const WARNING_TENTHS: usize = LONG_TENTHS;
const GOOD_TENTHS: usize = 10;
/// After so much silence the sound has stopped.
const STOPPED_TENTHS: usize = 7;
/// Finished music can be opposed for some seconds. So while the alarm is silent, the channels are called opposed only
/// after eight.
const OPPOSED_TENTHS: usize = 80;
/// Examinations play at most so many seconds for each that is heard. Playing a second takes 1 to 6 ms.
const PACE: usize = 10;
/// The pace of examinations when the alarm or the settings have changed.
const URGENT_PACE: usize = 40;
/// No examination follows another sooner than this.
const SHORTEST_PAUSE_TENTHS: usize = 4;

/// All that the editor shows of the verdict.
#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub verdict: Verdict,
    pub cures: Vec<Cure>,
    /// A grave loss within the last minute, if the verdict is good now.
    pub earlier: Option<Loss>,
    /// A fault in a part of the last minute, with its times on the song map. Its cure would spoil the rest.
    pub stretch: Option<Stretch>,
}

impl Statement {
    fn of(verdict: Verdict) -> Self {
        Self { verdict, cures: Vec::new(), earlier: None, stretch: None }
    }
}

pub struct LiveVerdict {
    sample_rate_hz: f64,
    settings: Settings,
    response: Option<Arc<RoomResponse>>,
    analyser: BandAnalyser<3>,
    alarm: Alarm,
    /// What the plot shows of the input and of the delivered sound: each over the short window, and over the long one
    /// that is held once the sound stops.
    plotted: [(MovingSum<Thirds>, MovingSum<Delivered>); 2],
    memory: Memory,
    /// Counts the tenths that have sounded. The other times in this struct are on this clock.
    now: usize,
    silent_tenths: usize,
    /// Until this time the tenths still hold sound from before a cure.
    stale_until: usize,
    /// Counts the cures, so that an examination from before one is dropped.
    epoch: u64,
    /// When the last examination began, and at which settings and strictness.
    asked: Option<(usize, Settings, Strictness)>,
    reply: Option<Reply>,
    statement: Statement,
    stated_at: usize,
    /// Whether the statement was made before the settings last changed, with no sound since.
    is_outdated: bool,
    /// Whether the memory has causes that the song map has not been given.
    has_new_causes: bool,
}

impl LiveVerdict {
    pub fn new(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            settings: Settings::default(),
            response: None,
            analyser: BandAnalyser::new(sample_rate_hz),
            alarm: Alarm::default(),
            plotted: [SHORT_TENTHS, LONG_TENTHS]
                .map(|tenths| (MovingSum::new(tenths), MovingSum::new(tenths))),
            memory: Memory::new(sample_rate_hz),
            now: 0,
            silent_tenths: 0,
            stale_until: 0,
            epoch: 0,
            asked: None,
            reply: None,
            statement: Statement::of(Verdict::Silent),
            stated_at: 0,
            is_outdated: false,
            has_new_causes: false,
        }
    }

    /// Forgets all that was heard.
    pub fn forget(&mut self) {
        let (settings, response) = (self.settings, self.response.take());
        *self = Self { epoch: self.epoch + 1, settings, response, ..Self::new(self.sample_rate_hz) };
    }

    /// Says which response Measured Room plays. What was heard through another says nothing.
    pub fn set_response(&mut self, response: Option<Arc<RoomResponse>>) {
        if response.as_ref().map(Arc::as_ptr) != self.response.as_ref().map(Arc::as_ptr) {
            self.response = response;
            self.forget();
        }
    }

    pub fn update(&mut self, settings: &Settings) {
        let has_moved = |id: Id| settings.number(id) != self.settings.number(id);
        let is_taken = |cure: &Cure| {
            let is_there = |&(id, number): &(Id, f32)| (settings.number(id) - number).abs() < 0.01;
            cure.changes.iter().all(is_there) && cure.changes.iter().any(|change| has_moved(change.0))
        };
        // After a cure or a control of the whole path has moved, what was delivered before says nothing.
        let has_changed =
            Id::ALL.into_iter().any(|id| (id.is(Tag::Cure) || id.is(Tag::WholePath)) && has_moved(id));
        if self.now > 0 && (has_changed || self.statement.cures.iter().any(is_taken)) {
            (self.alarm, self.stale_until) = (Alarm::default(), self.now + WINDOW_TENTHS + 2);
            (self.epoch, self.asked, self.reply) = (self.epoch + 1, None, None);
            self.statement = Statement::of(Verdict::Listening);
        }
        self.is_outdated |= self.settings != *settings;
        self.settings = *settings;
    }

    /// Takes the input, the source and the output in step. Under Listen Only the input is what is delivered.
    pub fn push(&mut self, points: [[&[f32]; 2]; 3]) {
        let (points, mut frames) =
            (if self.settings.listen_only { [points[INPUT]; 3] } else { points }, 0..points[0][0].len());
        while !frames.is_empty() {
            let (start, has_ended) = (frames.start, self.analyser.push(points, &mut frames));
            self.memory.push(points[INPUT].map(|samples| &samples[start..frames.start]));
            if has_ended {
                self.measure();
                self.restate();
            }
        }
    }

    fn measure(&mut self) {
        let delivered = self.analyser.delivered(&self.settings.delivering());
        self.memory.end_tenth(delivered.is_silent());
        if delivered.is_silent() {
            return self.silent_tenths += 1;
        }
        (self.now, self.silent_tenths) = (self.now + 1, 0);
        for (inputs, outputs) in &mut self.plotted {
            inputs.push(self.analyser.thirds(INPUT));
            outputs.push(delivered);
        }
        if self.now > self.stale_until {
            self.alarm.push(self.now, delivered);
            self.is_outdated = false;
        }
    }

    pub fn statement(&self) -> &Statement {
        &self.statement
    }

    /// Whether the sound has stopped, so that the statement and the plot are of what was heard before.
    pub fn is_held(&self) -> bool {
        self.now > 0 && self.silent_tenths >= STOPPED_TENTHS
    }

    /// The input's thirds and the delivered ones, as the plot shows them.
    pub fn recent(&self) -> [Thirds; 2] {
        let (input, delivered) = &self.plotted[usize::from(self.is_held())];
        let delivered = self.rehearsed().map_or_else(|| delivered.sum(), |findings| findings.end);
        [input.sum(), delivered.worse_thirds()]
    }

    /// The input's thirds and the output's, over the same time as [`Self::recent`].
    pub fn input_and_output(&self) -> [Thirds; 2] {
        let (input, delivered) = &self.plotted[usize::from(self.is_held())];
        [input.sum(), self.rehearsed().map_or_else(|| delivered.sum(), |findings| findings.end).output]
    }

    /// How much louder the output has been than the input, over the last three seconds of sound.
    pub fn louder_lu(&self) -> Option<f64> {
        let (input, delivered) = &self.plotted[1];
        let [before, after] = [input.sum(), delivered.sum().output].map(|it| it.k_weighted().whole());
        (before > 0.0 && after > 0.0).then(|| 10.0 * (after / before).log10())
    }

    /// Whether the input's channels have been alike for the last three seconds of sound.
    pub fn has_mono_input(&self) -> bool {
        self.now >= SHORT_TENTHS && self.plotted[1].0.sum().total().width_db() < MONO_DB
    }

    /// The findings, if they must stand in for the alarm: the settings have changed while the sound was stopped.
    fn rehearsed(&self) -> Option<&Findings> {
        self.reply.as_ref().filter(|_| self.is_held() && self.is_outdated).map(|it| &it.findings)
    }

    /// Returns the examination that is due, if one is. Hand its result to [`Self::take`] before asking again.
    pub fn next_request(&mut self) -> Option<Request> {
        let is_alarmed = self.trigger().is_some() || self.statement.verdict.is_warning();
        let strictness = match is_alarmed {
            _ if self.is_held() && self.is_outdated => Strictness::WholeSong,
            true => Strictness::AnyPlace,
            false => Strictness::CausesOnly,
        };
        let is_due = match (self.asked, &self.reply) {
            (Some((at, settings, asked_strictness)), Some(reply)) => {
                let is_news = is_alarmed && asked_strictness != strictness && reply.findings.cures.is_empty();
                let is_urgent = settings != self.settings || is_news;
                let pause = (reply.played_tenths / if is_urgent { URGENT_PACE } else { PACE })
                    .max(SHORTEST_PAUSE_TENTHS);
                if self.is_held() { is_urgent || at < self.now } else { self.now >= at + pause }
            }
            _ => self.now >= SHORT_TENTHS || self.is_held(),
        };
        is_due.then(|| {
            self.asked = Some((self.now, self.settings, strictness));
            let Self { sample_rate_hz, settings, epoch, .. } = *self;
            Request {
                memory: self.memory.clone(),
                sample_rate_hz,
                settings,
                response: self.response.clone(),
                strictness,
                epoch,
            }
        })
    }

    /// Whether an examination that began at this [`Request::epoch`] is still of use.
    pub fn wants(&self, epoch: u64) -> bool {
        epoch == self.epoch
    }

    pub fn take(&mut self, reply: Reply) {
        if self.wants(reply.epoch) {
            self.note_causes(&reply);
            self.reply = Some(reply);
            self.restate();
        }
    }

    fn note_causes(&mut self, Reply { findings, forgotten, .. }: &Reply) {
        // What our own Polarity or Align does is no fault of the song's.
        if Relation::undone_by(&self.settings.delivering()) != Relation::default() {
            return;
        }
        let whole = Some(findings.verdict).filter(|it| {
            it.names_a_cause() && self.now >= OPPOSED_TENTHS && findings.faults().next().is_none()
        });
        for (tenth, number) in self.memory.tenths.iter_mut().zip(self.memory.forgotten - forgotten..) {
            let time_s = (number as f64 + 0.5) * TENTH_S;
            let fault = findings.faults().find(|it| (it.span_s[0]..it.span_s[1]).contains(&time_s));
            // Of a fault at the memory's oldest end, too little may be left to find it again.
            if *forgotten == 0 || number >= OPPOSED_TENTHS {
                let whole = whole.filter(|_| time_s < findings.seconds);
                tenth.cause = fault
                    .map(|it| it.verdict)
                    .or(whole)
                    .map(|verdict| Cause { verdict, is_open: fault.is_none() });
            }
        }
        self.has_new_causes = true;
    }

    /// Learns where on the song map the sound has arrived, and gives the map the causes that have been found.
    pub fn exchange_with(&mut self, record: &mut Record) {
        record.now().into_iter().for_each(|now| self.memory.place(now));
        if std::mem::take(&mut self.has_new_causes) {
            self.memory
                .tenths
                .iter()
                .for_each(|tenth| tenth.on_map.into_iter().for_each(|at| record.name(at, tenth.cause)));
        }
    }

    /// Changes the statement, unless it has not stood for long enough.
    fn restate(&mut self) {
        let (mut wanted, shown) = (self.wanted(), &self.statement);
        let is_same_kind = discriminant(&wanted.verdict) == discriminant(&shown.verdict);
        let has_stood = |tenths: usize| self.now >= self.stated_at + tenths;
        let may_change = match (shown.verdict, wanted.verdict) {
            (Verdict::Silent | Verdict::Listening, _) => true,
            _ if self.rehearsed().is_some() => true,
            // A warning may always become more exact.
            (Verdict::Loses { .. }, new) if new.names_a_cause() => true,
            (old, _) if old.is_warning() => {
                has_stood(WARNING_TENTHS)
                    || (is_same_kind
                        && shown.cures.is_empty()
                        && (!wanted.cures.is_empty() || wanted.stretch.is_some()))
            }
            (_, Verdict::Loses { loss, .. }) if loss.db > GROSS_DB => true,
            (_, new) if new.is_warning() => has_stood(GOOD_TENTHS) || self.is_held(),
            _ => has_stood(WARNING_TENTHS) || is_same_kind || self.is_held(),
        };
        // A warning that only gains its cures keeps its figure.
        if let (Verdict::Loses { loss: old, .. }, Verdict::Loses { loss, .. }) =
            (shown.verdict, &mut wanted.verdict)
            && !has_stood(WARNING_TENTHS)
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
        let statement = self.wanted_verdict();
        let stretch = self.reply.as_ref().and_then(|Reply { findings, forgotten, .. }| {
            let stretch = findings
                .faults()
                .rfind(|it| it.verdict == statement.verdict)
                .or(stretch::worst(findings.faults()))?;
            Some(Stretch {
                span_s: stretch.span_s.map(|time_s| self.memory.time_s(*forgotten, time_s)),
                ..stretch.clone()
            })
        });
        Statement { stretch, ..statement }
    }

    fn wanted_verdict(&self) -> Statement {
        if let Some(findings) = self.rehearsed() {
            return Statement { cures: findings.cures.clone(), ..Statement::of(findings.verdict) };
        }
        let findings = self.reply.as_ref().map(|reply| &reply.findings);
        let (trigger, long) = (self.trigger(), self.alarm.long_window());
        let is_still_opposed = self.now >= OPPOSED_TENTHS && long.source.total().width_db() > 0.0;
        let found = findings.map(|findings| findings.verdict).filter(|found| match found {
            Verdict::Inverted { .. } | Verdict::Opposed { .. } => trigger.is_some() || is_still_opposed,
            Verdict::OneSided { .. } => trigger.is_none(),
            _ => found.is_warning(),
        });
        let place = trigger.map(|trigger| Place { start_s: 0.0, end_s: 0.0, loss: trigger.loss });
        let verdict = decide(&long, place.as_slice(), 0.0, found, &self.settings, Strictness::AnyPlace);
        let has_heard_enough = self.alarm.tenths() >= if self.is_held() { 1 } else { FEWEST_TENTHS };
        if verdict.needs_attention() {
            let cures =
                findings.filter(|_| found.is_some()).map_or(Vec::new(), |findings| findings.cures.clone());
            Statement { cures, ..Statement::of(verdict) }
        } else if self.now > 0 && !has_heard_enough {
            Statement::of(Verdict::Listening)
        } else {
            let losses = findings.iter().flat_map(|it| &it.places).map(|place| place.loss);
            let earlier = losses.filter(|loss| loss.db > GRAVE_DB).max_by(|a, b| a.db.total_cmp(&b.db));
            Statement { earlier, ..Statement::of(verdict) }
        }
    }
}
