//! One play of a passage for some surveys. Its batches are measured wherever the passage has them done, and are added up in
//! the order of time, so the result does not depend on the cores.

use std::collections::{BTreeMap, VecDeque};
use std::sync::mpsc::Receiver;

use super::batch::{Batch, Job, Recorder, Tenth};
use super::{Evidence, Passage, Survey};
use crate::analysis::alarm::{Alarm, FEWEST_TENTHS, Trigger};
use crate::analysis::alignment::{Alignment, Relation};
use crate::analysis::map::Map;
use crate::analysis::places::{Places, QUIET_SHARE};
use crate::dsp::parts::CHUNK;
use crate::{Engine, MeasuredRoom, Settings, UnsupportedSampleRate};

/// So many batches may be on their way. Each takes about 5 MB at 48 kHz.
const MOST_WAITING: usize = 5;

pub struct Run {
    sample_rate_hz: f64,
    played_frames: usize,
    surveys: Vec<(Recorder, Tally)>,
    evidence: Option<Evidence>,
    start: fn(Job),
    /// The batches that have been started, oldest first, each with the number of its survey.
    waiting: VecDeque<(usize, Receiver<Batch>)>,
    spare: Vec<Batch>,
}

impl Run {
    /// Prepares a survey at each of the settings. If it `wants_evidence`, there must be only one.
    pub fn new(
        passage: &impl Passage,
        all: &[Settings],
        wants_evidence: bool,
    ) -> Result<Self, UnsupportedSampleRate> {
        let sample_rate_hz = passage.sample_rate_hz();
        UnsupportedSampleRate::refuse(sample_rate_hz)?;
        let batch = Batch::new(sample_rate_hz);
        let survey = |settings: &Settings| {
            let mut engine =
                (*settings != Settings::default()).then(|| Engine::new(sample_rate_hz)).transpose()?;
            if let Some(engine) = &mut engine {
                engine.set(settings);
                let response = passage.response().filter(|_| settings.measured_room);
                engine
                    .set_measured_room(response.map(|it| MeasuredRoom::new(it, sample_rate_hz)).transpose()?);
            }
            let latency_frames = settings.phase.latency_frames(sample_rate_hz);
            Ok((Recorder::new(engine, *settings, latency_frames, &batch), Tally::new(batch.tenth_s)))
        };
        let evidence = wants_evidence.then(|| Evidence {
            alignment: Alignment::new(
                batch.analyser.length(),
                batch.analyser.bin_hz,
                Relation::undone_by(&all[0]),
            ),
            inversion: Default::default(),
        });
        Ok(Self {
            sample_rate_hz,
            played_frames: 0,
            surveys: all.iter().map(survey).collect::<Result<_, _>>()?,
            evidence,
            start: passage.starter(),
            waiting: VecDeque::new(),
            spare: vec![batch],
        })
    }

    pub fn play(&mut self, left: &[f32], right: &[f32]) {
        self.played_frames += left.len();
        (0..self.surveys.len()).for_each(|survey| self.play_for(survey, left, right));
    }

    fn play_for(&mut self, survey: usize, left: &[f32], right: &[f32]) {
        for (left, right) in left.chunks(CHUNK).zip(right.chunks(CHUNK)) {
            if self.surveys[survey].0.play(left, right) {
                self.start_batch(survey);
            }
        }
    }

    fn start_batch(&mut self, survey: usize) {
        let mut batch = self.spare.pop().unwrap_or_else(|| Batch::new(self.sample_rate_hz));
        if let (None, Some(evidence)) = (&batch.evidence, &self.evidence) {
            batch.evidence = Some((evidence.alignment.matcher(), Default::default()));
        }
        self.surveys[survey].0.fill(&mut batch);
        let (job, measured) = batch.into_job();
        self.waiting.push_back((survey, measured));
        (self.start)(job);
        self.collect(MOST_WAITING);
    }

    /// Adds up the batches that have been measured, and waits until at most so many are left.
    fn collect(&mut self, most_left: usize) {
        while let Some((survey, measured)) = self.waiting.front() {
            let mut batch = match measured.try_recv() {
                Ok(batch) => batch,
                Err(_) if self.waiting.len() <= most_left => return,
                Err(_) => measured.recv().expect("a job that is started is done"),
            };
            batch.tenths.drain(..).for_each(|tenth| self.surveys[*survey].1.add(tenth));
            if let (Some(evidence), Some((matcher, inversion))) = (&mut self.evidence, &mut batch.evidence) {
                evidence.alignment.take_from(matcher);
                evidence.inversion.take_from(inversion);
            }
            self.waiting.pop_front();
            self.spare.push(batch);
        }
    }

    pub fn finish(mut self) -> (Vec<Survey>, Option<Evidence>) {
        for survey in 0..self.surveys.len() {
            let silence = vec![0.0; self.surveys[survey].0.tail_frames];
            self.play_for(survey, &silence, &silence);
            // Waiting for another core would take longer than a short file's one batch does.
            self.start = |job| job();
            self.start_batch(survey);
        }
        self.collect(0);
        let seconds = self.played_frames as f64 / self.sample_rate_hz;
        (self.surveys.into_iter().map(|(_, tally)| tally.finish(seconds)).collect(), self.evidence)
    }
}

/// A survey in the making.
struct Tally {
    tenth_s: f64,
    alarm: Alarm,
    places: Places,
    /// The worst moment's loss for each power of two of the energy.
    worst_by_level_db: BTreeMap<i32, f64>,
    survey: Survey,
}

impl Tally {
    fn new(tenth_s: f64) -> Self {
        let (alarm, places, worst_by_level_db) = Default::default();
        let survey = Survey { map: Map::new(0.0, Map::column_tenths(0), 0), ..Survey::default() };
        Self { tenth_s, alarm, places, worst_by_level_db, survey }
    }

    fn add(&mut self, Tenth { number, delivered, is_opposed, lost_energy }: Tenth) {
        let survey = &mut self.survey;
        survey.whole = survey.whole + delivered;
        survey.map.add(number, delivered.worse_thirds(), false);
        survey.timeline.add(number, delivered);
        survey.sounding_s += self.tenth_s;
        survey.opposed_s += if is_opposed { self.tenth_s } else { 0.0 };
        self.alarm.push(number, delivered);
        let trigger = self.alarm.trigger();
        if trigger.is_none() {
            survey.lost_energy += lost_energy;
        }
        if trigger.is_some() || self.alarm.tenths() >= FEWEST_TENTHS {
            self.judge(trigger);
        }
    }

    fn judge(&mut self, trigger: Option<Trigger>) {
        let (long, level) = (self.alarm.long_window(), self.alarm.tenths() as f64);
        let worst = trigger.map(|it| it.loss).or_else(|| long.worst_octave()).map_or(0.0, |loss| loss.db);
        let energy = trigger.map_or(long.energy() / level, |it| it.energy);
        let worst_db = self.worst_by_level_db.entry(energy.log2() as i32).or_default();
        *worst_db = worst.max(*worst_db);
        if let Some(trigger) = trigger {
            self.places.add(trigger);
            self.survey.alarm_s[usize::from(trigger.is_in_source)] += self.tenth_s;
        }
    }

    fn finish(mut self, seconds: f64) -> Survey {
        if self.alarm.tenths() < FEWEST_TENTHS {
            self.judge(self.alarm.lasting());
        }
        self.survey.timeline.pack_last();
        let mean_energy = self.survey.mean_energy();
        let heard = self.worst_by_level_db.range((QUIET_SHARE * mean_energy).log2() as i32..);
        Survey {
            seconds,
            worst_moment_db: heard.fold(0.0, |worst_db, it| it.1.max(worst_db)),
            sounding_s: self.survey.sounding_s.min(seconds),
            places: self.places.list(mean_energy, |tenth| (tenth as f64 * self.tenth_s).min(seconds)),
            end: self.alarm.long_window(),
            ..self.survey
        }
    }
}
