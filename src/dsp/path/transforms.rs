//! Which spectral effects share a transform. Linear has two transforms, one before the effects and one after them, and
//! each is half of its latency.

use crate::dsp::effects::{BandChanges, LinearBands};
use crate::dsp::input::MonoRepair;
use crate::dsp::parts::spectral::{self, Change, DelayedSound, Hops, SIDE, Segment};
use crate::dsp::parts::{Scratch, Stage, Start, add_to_side};
use crate::dsp::safety::{BandGuard, LinearBassMono};
use crate::dsp::{Phase, Settings};

/// Mono Repair, and then the bands, which work out here what Width will add to the repaired sound.
pub struct InputTransform {
    hops: Hops,
    segment: Segment,
    mono_repair: MonoRepair,
    bands: LinearBands,
}

impl InputTransform {
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32], is_overdue: bool) {
        for piece in self.hops.pieces(left.len()) {
            let (left, right) = (&mut left[piece.clone()], &mut right[piece.clone()]);
            self.segment.sound.delay(left, right);
            self.mono_repair.play(left, right);
            self.bands.play(piece);
            if let Some(settings) = self.hops.advance(left.len(), is_overdue) {
                self.segment.begin();
                self.mono_repair.process_segment(&mut self.segment, &settings);
                self.bands.process_segment(&mut self.segment, &settings, is_overdue);
            }
        }
    }

    /// What the bands add to the frames that `process` has just given out.
    pub fn band_changes(&self) -> &BandChanges {
        self.bands.changes()
    }
}

impl Stage for InputTransform {
    fn new(sample_rate_hz: f64) -> Self {
        Self {
            hops: Hops::new(sample_rate_hz),
            segment: Segment::new(sample_rate_hz),
            mono_repair: MonoRepair::new(sample_rate_hz),
            bands: LinearBands::new(sample_rate_hz),
        }
    }

    fn amount(settings: &Settings) -> f32 {
        (settings.phase == Phase::Linear).into()
    }

    fn latency_frames(phase: Phase, sample_rate_hz: f64) -> usize {
        if phase == Phase::Linear { spectral::latency_frames(sample_rate_hz) } else { 0 }
    }

    fn set(&mut self, settings: &Settings) {
        self.hops.set(settings);
        self.bands.set(settings);
    }

    fn reset(&mut self, start: Start) {
        self.hops.reset();
        self.segment.reset();
        self.mono_repair.reset(start);
        self.bands.reset();
    }
}

/// Bass Mono and Mono Guard, whose gains are multiplied and then applied as one filter on the side.
pub struct SafetyTransform {
    hops: Hops,
    segment: Segment,
    source: DelayedSound,
    bass_mono: LinearBassMono,
    guard: BandGuard,
    /// The side's gain in each padded bin. Between segments all are 1.
    side_gains: Box<[f32]>,
    side_change: Change,
}

impl SafetyTransform {
    /// Delays `source` too, so that it stays in step. `gain_to_come` is a gain that the side gets after this stage.
    pub fn process(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        [source_left, source_right]: &mut [Scratch; 2],
        gain_to_come: f32,
        is_overdue: bool,
    ) {
        for piece in self.hops.pieces(left.len()) {
            let (left, right) = (&mut left[piece.clone()], &mut right[piece.clone()]);
            self.segment.sound.delay(left, right);
            self.source.delay(&mut source_left[piece.clone()], &mut source_right[piece]);
            self.side_change.play(left.len(), |change| add_to_side(left, right, change));
            if let Some(settings) = self.hops.advance(left.len(), is_overdue) {
                let Self { segment, source, bass_mono, guard, side_gains, .. } = self;
                segment.begin();
                let is_centred = bass_mono.process_segment(side_gains, &settings);
                let is_guarded = guard.process_segment(segment, source, side_gains, gain_to_come, &settings);
                if is_centred || is_guarded {
                    segment.filter(SIDE, side_gains, 1.0, &mut self.side_change);
                    side_gains.fill(1.0);
                }
            }
        }
    }

    pub fn guard_if_on(&self) -> Option<&BandGuard> {
        self.guard.is_on().then_some(&self.guard)
    }
}

impl Stage for SafetyTransform {
    fn new(sample_rate_hz: f64) -> Self {
        Self {
            hops: Hops::new(sample_rate_hz),
            segment: Segment::new(sample_rate_hz),
            source: DelayedSound::new(sample_rate_hz),
            bass_mono: LinearBassMono::new(sample_rate_hz),
            guard: BandGuard::new(sample_rate_hz),
            side_gains: vec![1.0; spectral::padded_bins(sample_rate_hz)].into(),
            side_change: Change::new(sample_rate_hz),
        }
    }

    fn amount(settings: &Settings) -> f32 {
        InputTransform::amount(settings)
    }

    fn latency_frames(phase: Phase, sample_rate_hz: f64) -> usize {
        InputTransform::latency_frames(phase, sample_rate_hz)
    }

    fn set(&mut self, settings: &Settings) {
        self.hops.set(settings);
    }

    fn reset(&mut self, start: Start) {
        self.hops.reset();
        self.segment.reset();
        self.source.clear();
        self.guard.reset(start);
        self.side_change.clear();
    }
}
