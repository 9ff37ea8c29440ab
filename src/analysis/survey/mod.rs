//! Plays a passage through an engine, and measures what is delivered.

use std::collections::BTreeMap;

use rustfft::num_complex::Complex32;

use super::alarm::{Alarm, FEWEST_TENTHS, Trigger};
use super::alignment::{Alignment, Relation};
use super::band_analyser::{BandAnalyser, INPUT, SOURCE, TENTH_S, WINDOW_TENTHS};
use super::bands::frequency_hz;
use super::inversion::InversionEvidence;
use super::loss::Delivered;
use super::map::Map;
use super::places::{self, Place, Places, QUIET_SHARE};
use super::timeline::Timeline;
use crate::dsp::Probe;
use crate::dsp::input::bad_samples;
use crate::dsp::parts::{CHUNK, Scratch, vectorised};
use crate::{Engine, MeasuredRoom, RoomResponse, Settings, UnsupportedSampleRate};

/// A part is lost if this share of the energy cancels, over at least this much sound. Unrelated channels have 3 % by chance,
/// and an opposed voice that is 6 dB under a mix about 17.
const LOST_PART_SHARE: f64 = 0.13;
const LOST_PART_S: f64 = 8.0;

/// Sound that can be played more than once, the same each time.
pub trait Passage {
    type Error: From<UnsupportedSampleRate>;

    fn sample_rate_hz(&self) -> f64;

    /// The response that Measured Room plays the sound through.
    fn response(&self) -> Option<&RoomResponse> {
        None
    }

    /// Hands over all of the sound, as blocks of left and right.
    fn play(&mut self, take: &mut dyn FnMut(&[f32], &[f32])) -> Result<(), Self::Error>;
}

/// The measurements that say why a sound cancels. The trial of a cure needs none of them.
pub struct Evidence {
    pub alignment: Alignment,
    pub inversion: InversionEvidence,
}

/// What a passage delivers at some settings.
#[derive(Default)]
pub struct Survey {
    pub seconds: f64,
    pub whole: Delivered,
    pub places: Vec<Place>,
    /// The most that an audible octave loses over three seconds, or in a place.
    pub worst_moment_db: f64,
    pub map: Map,
    pub timeline: Timeline,
    /// What was delivered in the last three seconds of sound.
    pub end: Delivered,
    /// How long the passage is without its silences.
    pub sounding_s: f64,
    /// For how much of the sounding time the source's side outweighs its mid.
    pub opposed_s: f64,
    /// The source's energy in the bins that lose over 10 dB, while the alarm is silent.
    lost_energy: f64,
    /// How long the alarm sounds for a loss that our settings make, and for one that the source has.
    pub alarm_s: [f64; 2],
}

impl Survey {
    /// Surveys the passage at these settings, and gathers the evidence of a cause.
    pub fn with_evidence<P: Passage>(
        passage: &mut P,
        settings: &Settings,
    ) -> Result<(Self, Evidence), P::Error> {
        let mut run = Run::new(passage, settings)?;
        let analyser = &run.gauge.analyser;
        let alignment = Alignment::new(analyser.length(), analyser.bin_hz, Relation::undone_by(settings));
        run.gauge.evidence = Some(Evidence { alignment, inversion: InversionEvidence::default() });
        passage.play(&mut |left, right| run.play(left, right))?;
        let (survey, evidence) = run.finish();
        Ok((survey, evidence.expect("the run was given it")))
    }

    /// Surveys the passage at each of these settings, and plays it only once for all.
    pub fn each<P: Passage>(
        passage: &mut P,
        all: impl Iterator<Item = Settings>,
    ) -> Result<Vec<Self>, P::Error> {
        let runs = all.map(|settings| Run::new(passage, &settings));
        let mut runs = runs.collect::<Result<Vec<_>, _>>()?;
        if !runs.is_empty() {
            passage.play(&mut |left, right| runs.iter_mut().for_each(|run| run.play(left, right)))?;
        }
        Ok(runs.into_iter().map(|run| run.finish().0).collect())
    }

    pub fn worst_place(&self) -> Option<&Place> {
        places::worst(&self.places)
    }

    pub fn loses_too_much(&self) -> bool {
        places::too_much(&self.places, self.sounding_s).next().is_some()
    }

    pub fn is_still_losing(&self) -> bool {
        self.loses_too_much() || self.loses_a_part()
    }

    /// Where the change to `after` does harm, within a span or anywhere.
    pub fn harm(&self, after: &Self, span_s: Option<[f64; 2]>) -> Vec<[f64; 2]> {
        self.timeline.harm(&after.timeline, span_s, self.mean_energy())
    }

    /// The mean energy of the tenths that sound, which stands for the passage's level.
    pub fn mean_energy(&self) -> f64 {
        self.whole.energy() * TENTH_S / self.sounding_s.max(TENTH_S)
    }

    /// The share of the source's energy that cancels bin by bin and moment by moment, unseen by the alarm.
    pub fn lost_share(&self) -> f64 {
        self.lost_energy / self.whole.source.energy().max(1e-30)
    }

    /// Whether one part cancels under the others, which may leave every band looking safe.
    pub fn loses_a_part(&self) -> bool {
        self.sounding_s >= LOST_PART_S && self.lost_share() > LOST_PART_SHARE
    }

    /// Whether it is mostly our own effects that sound the alarm.
    pub fn is_our_loss(&self) -> bool {
        self.alarm_s[0] > self.alarm_s[1]
    }
}

/// The energy in the bins whose side has over ten times the energy of their mid.
fn lost_energy([left, right]: &[Vec<Complex32>; 2], bin_hz: f64) -> f64 {
    let lost = |(l, r): (&Complex32, &Complex32)| {
        let [mid, side] = [l + r, l - r].map(|bin| bin.norm_sqr());
        if side > 10.0 * mid { mid + side } else { 0.0 }
    };
    let [left, right] =
        [left, right].map(|bins| bins[(frequency_hz(0.0) / bin_hz) as usize..].as_chunks::<8>().0);
    let sums = vectorised!(|_| {
        let mut sums = [0.0f32; 8];
        for (l, r) in left.iter().zip(right) {
            for i in 0..8 {
                sums[i] += lost((&l[i], &r[i]));
            }
        }
        sums
    });
    0.25 * f64::from(sums.into_iter().sum::<f32>())
}

/// A survey in the making.
struct Run {
    /// At the defaults the engine would change nothing, so there is none.
    engine: Option<Engine>,
    chunk: [Scratch; 2],
    played_frames: usize,
    sample_rate_hz: f64,
    gauge: Gauge,
}

/// Measures what an engine shows its meters.
struct Gauge {
    settings: Settings,
    /// How much of the engine's latency is still to be dropped.
    early_frames: usize,
    analyser: BandAnalyser<3>,
    tenth_s: f64,
    tenths: usize,
    alarm: Alarm,
    places: Places,
    /// The worst moment's loss for each power of two of the energy.
    worst_by_level_db: BTreeMap<i32, f64>,
    survey: Survey,
    evidence: Option<Evidence>,
}

impl Run {
    fn new(passage: &impl Passage, settings: &Settings) -> Result<Self, UnsupportedSampleRate> {
        let sample_rate_hz = passage.sample_rate_hz();
        UnsupportedSampleRate::refuse(sample_rate_hz)?;
        let mut engine =
            (*settings != Settings::default()).then(|| Engine::new(sample_rate_hz)).transpose()?;
        if let Some(engine) = &mut engine {
            engine.set(settings);
            let response = passage.response().filter(|_| settings.measured_room);
            engine.set_measured_room(response.map(|it| MeasuredRoom::new(it, sample_rate_hz)).transpose()?);
        }
        let analyser = BandAnalyser::new(sample_rate_hz);
        let gauge = Gauge {
            settings: *settings,
            early_frames: settings.phase.latency_frames(sample_rate_hz),
            tenth_s: analyser.tenth_frames as f64 / sample_rate_hz,
            analyser,
            tenths: 0,
            alarm: Alarm::default(),
            places: Places::default(),
            survey: Survey { map: Map::new(0.0, Map::column_tenths(0), 0), ..Survey::default() },
            worst_by_level_db: BTreeMap::new(),
            evidence: None,
        };
        Ok(Self { engine, chunk: Default::default(), played_frames: 0, sample_rate_hz, gauge })
    }

    fn play(&mut self, left: &[f32], right: &[f32]) {
        self.played_frames += left.len();
        for (left, right) in left.chunks(CHUNK).zip(right.chunks(CHUNK)) {
            let [l, r] = &mut self.chunk;
            let (left, right) = (l.copy(left), r.copy(right));
            if let Some(engine) = &mut self.engine {
                engine.process_probed(left, right, &mut self.gauge);
            } else {
                bad_samples::input(left, right);
                self.gauge.push([left, right], [left, right], [left, right]);
            }
        }
    }

    fn finish(mut self) -> (Survey, Option<Evidence>) {
        let seconds = self.played_frames as f64 / self.sample_rate_hz;
        let silence = vec![
            0.0;
            self.gauge.settings.phase.latency_frames(self.sample_rate_hz)
                + WINDOW_TENTHS * self.gauge.analyser.tenth_frames
        ];
        self.play(&silence, &silence);
        let mut gauge = self.gauge;
        if gauge.alarm.tenths() < FEWEST_TENTHS {
            gauge.judge(gauge.alarm.lasting());
        }
        gauge.evidence.iter_mut().for_each(|evidence| evidence.alignment.end_moment());
        let heard = gauge.worst_by_level_db.range((QUIET_SHARE * gauge.survey.mean_energy()).log2() as i32..);
        let survey = Survey {
            seconds,
            worst_moment_db: heard.fold(0.0, |worst_db, it| it.1.max(worst_db)),
            sounding_s: gauge.survey.sounding_s.min(seconds),
            places: gauge
                .places
                .list(gauge.survey.mean_energy(), |tenth| (tenth as f64 * gauge.tenth_s).min(seconds)),
            end: gauge.alarm.long_window(),
            ..gauge.survey
        };
        (survey, gauge.evidence)
    }
}

impl Probe for Gauge {
    fn is_open(&self) -> bool {
        true
    }

    fn push(&mut self, input: [&[f32]; 2], source: [&[f32]; 2], output: [&[f32]; 2]) {
        let mut frames = self.early_frames.min(input[0].len())..input[0].len();
        self.early_frames -= frames.start;
        while !frames.is_empty() {
            if self.analyser.push([input, source, output], &mut frames) {
                self.measure();
            }
        }
    }

    fn push_silence(&mut self, frames: usize) {
        let silence = [&[0.0; CHUNK][..frames]; 2];
        self.push(silence, silence, silence);
    }
}

impl Gauge {
    fn measure(&mut self) {
        // The middle of a window lies in the tenth before the one that ends it.
        let (number, delivered) = (self.tenths.saturating_sub(1), self.analyser.delivered(&self.settings));
        let (survey, bin_hz) = (&mut self.survey, self.analyser.bin_hz);
        self.tenths += 1;
        if delivered.is_silent() {
            return;
        }
        let is_opposed = delivered.source.total().width_db() > 0.0;
        if let Some(evidence) = &mut self.evidence {
            let (thirds, span_s) =
                (self.analyser.thirds(INPUT), [number, number + 1].map(|it| it as f64 * self.tenth_s));
            evidence.alignment.push(self.analyser.bins(INPUT), thirds.channels, span_s);
            if is_opposed {
                evidence.inversion.push(self.analyser.bins(SOURCE), bin_hz, delivered.source.energy());
            }
        }
        survey.whole = survey.whole + delivered;
        survey.map.add(number, delivered.worse_thirds(), false);
        survey.timeline.add(number, delivered);
        survey.sounding_s += self.tenth_s;
        survey.opposed_s += if is_opposed { self.tenth_s } else { 0.0 };
        self.alarm.push(number, delivered);
        let trigger = self.alarm.trigger();
        if trigger.is_none() {
            survey.lost_energy += lost_energy(self.analyser.bins(SOURCE), bin_hz);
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
}
