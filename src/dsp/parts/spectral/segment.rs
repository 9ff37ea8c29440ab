//! The newest segment of a sound, as the spectral effects that share a transform see it. Its mid and its side are each
//! transformed when an effect first asks for them, so an effect that is off costs nothing.

use num_complex::Complex32;

use super::lanes::write_change;
use super::transform::Transform;
use super::{Change, DelayedSound, MID, SIDE, padded_bins};
use crate::dsp::parts::{Aligned, add_scaled, vectorised};

pub struct Segment {
    pub sound: DelayedSound,
    transform: Transform,
    /// The padded bins of the mid and of the side, which hold only where `is_analysed` says so.
    spectra: [Aligned<Complex32>; 2],
    is_analysed: [bool; 2],
    /// The padded bins of a change on its way back.
    changed: Aligned<Complex32>,
    is_even: bool,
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
        }
    }

    pub fn reset(&mut self) {
        self.sound.clear();
        self.is_even = true;
    }

    /// Moves on to the segment that ends with the hop just taken.
    pub fn begin(&mut self) {
        (self.is_analysed, self.is_even) = ([false; 2], !self.is_even);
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
