//! Plays a passage through an engine, and measures what is delivered.

use super::alarm::{Alarm, FEWEST_HOPS, Trigger};
use super::alignment::Alignment;
use super::bands::frequency_hz;
use super::ear::{Ear, Frame, Hop, WINDOW_HOPS};
use super::lean::Lean;
use super::loss::Delivered;
use super::map::Map;
use super::places::{self, Place, Places};
use crate::dsp::Probe;
use crate::dsp::parts::{CHUNK, copy_of};
use crate::{Engine, Settings, UnsupportedSampleRate};

/// A part is lost if this share of the energy cancels, over at least this much sound. Unrelated channels have 3 % by chance,
/// and an opposed voice that is 6 dB under a mix about 17.
const LOST_PART_SHARE: f64 = 0.13;
const LOST_PART_S: f64 = 8.0;

/// Sound that can be played more than once, the same each time.
pub trait Passage {
    type Error: From<UnsupportedSampleRate>;

    fn sample_rate_hz(&self) -> f64;

    /// Hands over all of the sound, as blocks of left and right.
    fn play(&mut self, hear: &mut dyn FnMut(&[f32], &[f32])) -> Result<(), Self::Error>;
}

/// The measurements that say why a sound cancels. The trial of a cure needs none of them.
pub struct Evidence {
    pub alignment: Alignment,
    pub lean: Lean,
}

impl Evidence {
    fn new(ear: &Ear, sample_rate_hz: f64) -> Self {
        Self {
            alignment: Alignment::new(WINDOW_HOPS * ear.hop_frames, sample_rate_hz),
            lean: Lean::default(),
        }
    }
}

/// What a passage delivers at some settings.
pub struct Survey {
    pub seconds: f64,
    pub whole: Delivered,
    /// The energies of the output's left and right.
    pub channels: [f64; 2],
    pub places: Vec<Place>,
    /// The most that an audible octave loses over three seconds, or in a place.
    pub worst_moment_db: f64,
    pub map: Map,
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
        let mut run = Run::new(passage.sample_rate_hz(), settings)?;
        let mut evidence = Evidence::new(&run.ear, passage.sample_rate_hz());
        passage.play(&mut |left, right| run.play(left, right, Some(&mut evidence)))?;
        let survey = run.finish(Some(&mut evidence));
        evidence.alignment.end_moment();
        Ok((survey, evidence))
    }

    /// Surveys the passage at each of these settings, and plays it only once for all.
    pub fn each<P: Passage>(
        passage: &mut P,
        all: impl Iterator<Item = Settings>,
    ) -> Result<Vec<Self>, P::Error> {
        let runs = all.map(|settings| Run::new(passage.sample_rate_hz(), &settings));
        let mut runs = runs.collect::<Result<Vec<_>, _>>()?;
        if !runs.is_empty() {
            passage.play(&mut |left, right| runs.iter_mut().for_each(|run| run.play(left, right, None)))?;
        }
        Ok(runs.into_iter().map(|run| run.finish(None)).collect())
    }

    pub fn worst_place(&self) -> Option<&Place> {
        places::worst(&self.places)
    }

    pub fn loses_too_much(&self) -> bool {
        places::lose_too_much(&self.places, self.sounding_s)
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

/// The source's energy in the bins whose side has over ten times the energy of their mid.
fn lost_energy(hop: &Hop) -> f64 {
    let ([left, right], first) = (hop.source_bins, (frequency_hz(0.0) / hop.bin_hz) as usize);
    let lost = left[first..].iter().zip(&right[first..]).map(|(l, r)| {
        let [mid, side] = [l + r, l - r].map(|bin| bin.norm_sqr());
        if side > 10.0 * mid { mid + side } else { 0.0 }
    });
    0.25 * f64::from(lost.sum::<f32>())
}

/// Collects the frames that the engine shows its meters.
struct Frames(Vec<Frame>);

impl Probe for Frames {
    fn is_open(&self) -> bool {
        true
    }

    fn hear(&mut self, input: [&[f32]; 2], source: [&[f32]; 2], output: [&[f32]; 2]) {
        self.0.extend(Frame::zip(input, source, output));
    }

    fn hear_silence(&mut self, frames: usize) {
        self.0.extend(std::iter::repeat_n(Frame::default(), frames));
    }
}

/// A survey in the making, with the engine that it listens to.
struct Run {
    engine: Engine,
    frames: Frames,
    /// How much of the engine's latency is still to be dropped.
    early_frames: usize,
    played_frames: usize,
    sample_rate_hz: f64,
    ear: Ear,
    hops: usize,
    alarm: Alarm,
    places: Places,
    survey: Survey,
}

impl Run {
    fn new(sample_rate_hz: f64, settings: &Settings) -> Result<Self, UnsupportedSampleRate> {
        let mut engine = Engine::new(sample_rate_hz)?;
        let mut ear = Ear::new(sample_rate_hz);
        engine.set(settings);
        ear.follow(settings);
        let survey = Survey {
            seconds: 0.0,
            whole: Delivered::default(),
            channels: [0.0; 2],
            places: Vec::new(),
            worst_moment_db: 0.0,
            map: Map::new(ear.hop_frames as f64 / sample_rate_hz),
            end: Delivered::default(),
            sounding_s: 0.0,
            opposed_s: 0.0,
            lost_energy: 0.0,
            alarm_s: [0.0; 2],
        };
        Ok(Self {
            early_frames: engine.latency_frames(),
            engine,
            frames: Frames(Vec::new()),
            played_frames: 0,
            sample_rate_hz,
            ear,
            hops: 0,
            alarm: Alarm::default(),
            places: Places::default(),
            survey,
        })
    }

    fn hop_s(&self) -> f64 {
        self.ear.hop_frames as f64 / self.sample_rate_hz
    }

    fn play(&mut self, left: &[f32], right: &[f32], mut evidence: Option<&mut Evidence>) {
        self.played_frames += left.len();
        for (left, right) in left.chunks(CHUNK).zip(right.chunks(CHUNK)) {
            let (l, r) = (&mut copy_of(left)[..left.len()], &mut copy_of(right)[..left.len()]);
            self.engine.process_probed(l, r, &mut self.frames);
            let mut frames = std::mem::take(&mut self.frames.0);
            let early = self.early_frames.min(frames.len());
            self.early_frames -= early;
            self.measure(&frames[early..], evidence.as_deref_mut());
            frames.clear();
            self.frames.0 = frames;
        }
    }

    fn measure(&mut self, mut frames: &[Frame], mut evidence: Option<&mut Evidence>) {
        let hop_s = self.hop_s();
        while let Some(hop) = self.ear.hear(&mut frames) {
            // The middle of a window lies in the hop before the one that ends it.
            let (number, delivered, survey) = (self.hops.saturating_sub(1), hop.delivered, &mut self.survey);
            self.hops += 1;
            if delivered.is_silent() {
                continue;
            }
            let is_opposed = delivered.source.total().width_db() > 0.0;
            if let Some(evidence) = &mut evidence {
                evidence.alignment.hear(hop.input_bins);
                if is_opposed {
                    evidence.lean.hear(&hop);
                }
            }
            for (sum, bins) in survey.channels.iter_mut().zip(hop.output_bins) {
                // An offset, which the first two bins hold, is no sound.
                *sum += f64::from(bins.iter().skip(2).map(|bin| bin.norm_sqr()).sum::<f32>());
            }
            survey.whole = survey.whole + delivered;
            survey.map.add(number, delivered.worse_thirds());

            survey.sounding_s += hop_s;
            survey.opposed_s += if is_opposed { hop_s } else { 0.0 };
            self.alarm.hear(number, delivered);
            let trigger = self.alarm.trigger();
            if trigger.is_none() {
                survey.lost_energy += lost_energy(&hop);
            }
            if trigger.is_some() || self.alarm.hops() >= FEWEST_HOPS {
                self.judge(trigger);
            }
        }
    }

    fn judge(&mut self, trigger: Option<Trigger>) {
        let worst = trigger.map(|it| it.loss).or_else(|| self.alarm.long_window().worst_octave());
        self.survey.worst_moment_db = self.survey.worst_moment_db.max(worst.map_or(0.0, |loss| loss.db));
        if let Some(trigger) = trigger {
            self.places.add(trigger);
            self.survey.alarm_s[usize::from(trigger.is_in_source)] += self.hop_s();
        }
    }

    fn finish(mut self, evidence: Option<&mut Evidence>) -> Survey {
        let (seconds, hop_s) = (self.played_frames as f64 / self.sample_rate_hz, self.hop_s());
        let silence = vec![0.0; self.engine.latency_frames() + WINDOW_HOPS * self.ear.hop_frames];
        self.play(&silence, &silence, evidence);
        if self.alarm.hops() < FEWEST_HOPS {
            self.judge(self.alarm.lasting());
        }
        Survey {
            seconds,
            sounding_s: self.survey.sounding_s.min(seconds),
            places: self.places.list(|hop| (hop as f64 * hop_s).min(seconds)),
            end: self.alarm.long_window(),
            ..self.survey
        }
    }
}
