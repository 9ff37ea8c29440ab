//! Which spectral effects share a transform. Linear has two transforms, one before the effects and one after them, and
//! each is half of its latency.

use crate::dsp::effects::{BandChanges, LinearBands};
use crate::dsp::input::MonoRepair;
use crate::dsp::parts::spectral::{self, Change, Hops, Segment, SpectralEffect};
use crate::dsp::parts::{Scratch, Stage, StageSettings, Start, add_to_side};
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
                self.segment.begin(is_overdue);
                self.mono_repair.process_segment(&mut self.segment, &settings);
                self.bands.process_segment(&mut self.segment, &settings);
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

    fn set(&mut self, settings: &StageSettings) {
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
    bass_mono: LinearBassMono,
    guard: BandGuard,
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
            self.guard.source.delay(&mut source_left[piece.clone()], &mut source_right[piece]);
            self.side_change.play(left.len(), |change| add_to_side(left, right, change));
            if let Some(settings) = self.hops.advance(left.len(), is_overdue) {
                self.segment.begin(is_overdue);
                self.guard.gain_to_come = gain_to_come;
                self.bass_mono.process_segment(&mut self.segment, &settings);
                self.guard.process_segment(&mut self.segment, &settings);
                self.segment.apply_side_gains(&mut self.side_change);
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
            segment: Segment::with_side_gains(sample_rate_hz),
            bass_mono: LinearBassMono::new(sample_rate_hz),
            guard: BandGuard::new(sample_rate_hz),
            side_change: Change::new(sample_rate_hz),
        }
    }

    fn amount(settings: &Settings) -> f32 {
        InputTransform::amount(settings)
    }

    fn latency_frames(phase: Phase, sample_rate_hz: f64) -> usize {
        InputTransform::latency_frames(phase, sample_rate_hz)
    }

    fn set(&mut self, settings: &StageSettings) {
        self.hops.set(settings);
    }

    fn reset(&mut self, start: Start) {
        self.hops.reset();
        self.segment.reset();
        self.guard.reset(start);
        self.side_change.clear();
    }
}
