//! The newest segment of a sound, as the spectral effects that share a transform see it. Its mid and its side are each
//! transformed when an effect first asks for them, so an effect that is off costs nothing.

use num_complex::Complex32;

use super::lanes::write_change;
use super::transform::Transform;
use super::{Change, DelayedSound, MID, SIDE, padded_bins};
use crate::dsp::parts::{Aligned, StageSettings, add_scaled, vectorised};

/// What changes a segment's spectrum.
pub trait SpectralEffect {
    fn process_segment(&mut self, segment: &mut Segment, settings: &StageSettings);
}

pub struct Segment {
    pub sound: DelayedSound,
    transform: Transform,
    /// The padded bins of the mid and of the side, which hold only where `is_analysed` says so.
    spectra: [Aligned<Complex32>; 2],
    is_analysed: [bool; 2],
    /// The padded bins of a change on its way back.
    changed: Aligned<Complex32>,
    is_even: bool,
    /// The host has delayed the settings, so they are due for the segment before this one too.
    pub is_overdue: bool,
    /// The side's gain in each padded bin, which the effects multiply into one filter. Between segments all are 1.
    side_gains: Box<[f32]>,
    has_side_gains: bool,
}

impl Segment {
    pub fn new(sample_rate_hz: f64) -> Self {
        let bins = || Aligned::zeros(padded_bins(sample_rate_hz));
        Self {
            sound: DelayedSound::new(sample_rate_hz),
            transform: Transform::new(sample_rate_hz),
            spectra: [bins(), bins()],
            is_analysed: [false; 2],
            changed: bins(),
            is_even: true,
            is_overdue: false,
            side_gains: Box::default(),
            has_side_gains: false,
        }
    }

    /// A segment for effects that use [`Self::side_gains`].
    pub fn with_side_gains(sample_rate_hz: f64) -> Self {
        Self { side_gains: vec![1.0; padded_bins(sample_rate_hz)].into(), ..Self::new(sample_rate_hz) }
    }

    pub fn reset(&mut self) {
        self.sound.clear();
        self.is_even = true;
    }

    /// Moves on to the segment that ends with the hop just taken.
    pub fn begin(&mut self, is_overdue: bool) {
        (self.is_analysed, self.is_even, self.is_overdue) = ([false; 2], !self.is_even, is_overdue);
    }

    /// The side's gains, for an effect to multiply by its own.
    pub fn side_gains(&mut self) -> &mut [f32] {
        self.has_side_gains = true;
        &mut self.side_gains
    }

    /// The padded bins of the side, and the gains that they are still to get.
    pub fn side_with_gains(&mut self) -> (&[Complex32], &[f32]) {
        self.spectrum(SIDE);
        (&self.spectra[SIDE], &self.side_gains)
    }

    /// Adds to `change` what the side's gains do, if an effect has set any.
    pub fn apply_side_gains(&mut self, change: &mut Change) {
        if std::mem::take(&mut self.has_side_gains) {
            let mut gains = std::mem::take(&mut self.side_gains);
            self.filter(SIDE, &gains, 1.0, change);
            gains.fill(1.0);
            self.side_gains = gains;
        }
    }

    /// Whether this is one of every other segment. The windows of those still add up evenly.
    pub fn is_even(&self) -> bool {
        self.is_even
    }

    /// The padded bins of the mid or of the side, as the effects before have left them.
    pub fn spectrum(&mut self, part: usize) -> &[Complex32] {
        if !std::mem::replace(&mut self.is_analysed[part], true) {
            self.transform.analyse(&self.sound, part, 0, &mut self.spectra[part]);
        }
        &self.spectra[part]
    }

    /// The padded bins of the mid and of the side.
    pub fn spectra(&mut self) -> [&[Complex32]; 2] {
        self.spectrum(MID);
        self.spectrum(SIDE);
        self.spectra.each_ref().map(|bins| &**bins)
    }

    /// Writes the coarse bins of the mid or the side: of `other` in this same segment, or else of this sound.
    pub fn analyse_coarsely(&mut self, other: Option<&DelayedSound>, part: usize, bins: &mut [Complex32]) {
        self.transform.analyse(other.unwrap_or(&self.sound), part, 0, bins);
    }

    /// Adds padded bins to the mid or the side, for the effects after this one and in `change`. The bins are used up.
    pub fn add(&mut self, part: usize, bins: &mut [Complex32], change: &mut Change) {
        self.spectrum(part);
        add_scaled(bytemuck::cast_slice_mut(&mut self.spectra[part]), bytemuck::cast_slice(bins), 1.0);
        self.transform.synthesise(bins, 1.0, 0, change);
    }

    /// Adds to `change` what these gains do to the mid or the side. `weight` is 1, or 2 if only even segments get this.
    pub fn filter(&mut self, part: usize, gains: &[f32], weight: f32, change: &mut Change) {
        self.spectrum(part);
        write_change(&mut self.changed, &self.spectra[part], gains);
        self.transform.synthesise(&mut self.changed, weight, 0, change);
    }

    /// Adds to `change` what these gains do to the segment before, of which only some of the padding has been played.
    pub fn filter_previous(&mut self, part: usize, gains: &[f32], change: &mut Change) {
        self.transform.analyse(&self.sound, part, 1, &mut self.changed);
        let bins = self.changed.iter_mut().zip(gains);
        vectorised!(|_| bins.for_each(|(bin, gain)| *bin *= gain - 1.0));
        self.transform.synthesise(&mut self.changed, 1.0, 1, change);
    }
}
