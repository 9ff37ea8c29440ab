//! Mono Guard in Linear: a gain for each half octave, taken from the very segment that it then turns down. So it
//! is in place when a wide sound begins.
//!
//! The bands are triangles that reach from one neighbour's centre to the other's, both for listening and for
//! turning down. Each flank of a triangle is also heard alone, or a safe one would hide one that cancels.

use std::ops::Range;

use num_complex::Complex32;

use super::band_moments;
use super::safe_gain::{Comparison, OVERSHOOT};
use crate::dsp::parts::spectral::{self, DelayedSound, HOPS_PER_SEGMENT, MID, SIDE, Segment, SpectralEffect};
use crate::dsp::parts::{Aligned, Moments, Offset, StageSettings, Start, vectorised};

pub const BANDS: usize = 17;
/// The centre of the lowest band, which takes all that is under it too. The highest band, at 16 kHz, takes all that
/// is above.
const LOWEST_CENTRE_HZ: f64 = 62.5;
/// The band at 88 Hz. A segment is too short to tell a centred kick drum under it from a wide bass note in it, so
/// it is never wider than the next.
const BLURRED_BAND: usize = 1;
/// How long a band remembers what it has heard. Longer would let a loud centred note hide the wide one after it.
const MEMORY_MS: f64 = 70.0;
/// A narrow band gives few independent readings, so it remembers for as long as it takes to get this many. With
/// fewer it would turn down bass that is safe.
const FEWEST_READINGS: f64 = 14.0;
/// A flank remembers so many times longer than its band. If it followed single notes it would cost width.
const FLANK_SLOWNESS: f64 = 6.0;
/// A flank aims this far over the floor, for a wide sound that fills only a part of it.
const FLANK_MARGIN: f64 = 0.035;
/// How slowly a band's gain comes back up. Shorter would let the next hit through, and longer would give away more
/// width.
const RELEASE_MS: f64 = 1000.0;
/// Under this mean square, -80 dBFS, the guard holds still.
const SILENCE: f64 = 1e-8;

/// Where a frequency lies among the bands, whose centres are the whole numbers.
fn position_of(frequency_hz: f64) -> f64 {
    (2.0 * (frequency_hz / LOWEST_CENTRE_HZ).log2()).clamp(0.0, (BANDS - 1) as f64)
}

/// The gain between two bands' centres. It is a harmonic mean, which leans to the lower gain, because the other band
/// may be safe only by a different note.
#[inline(always)]
fn between(from: f32, to: f32, share: f32) -> f32 {
    from * to / (to + share * (from - to)).max(f32::MIN_POSITIVE)
}

/// What these gains of the bands come to at one frequency.
#[cfg(feature = "plugin")]
pub fn gain_at(gains: &[f32; BANDS], frequency_hz: f64) -> f32 {
    let position = position_of(frequency_hz);
    between(gains[position as usize], gains[position.ceil() as usize], position.fract() as f32)
}

/// What a band, or one of its flanks, has lately held.
#[derive(Clone, Copy)]
struct Memory {
    heard: Comparison,
    step: f64,
    /// How many independent readings one hop gives.
    readings: f64,
}

impl Memory {
    /// Takes one hop, and returns the highest gain that is safe.
    fn update(&mut self, new: Comparison, floor: f64, hops_heard: f64) -> f64 {
        self.heard.update(new, self.step);
        // Until the memory has filled, its reading wavers by so much more than it will later.
        let waver = |hops: f64| (self.readings * hops).sqrt().recip();
        let doubt = (waver(hops_heard) - waver(2.0 / self.step)).max(0.0);
        self.heard.safe_gain(floor, doubt).unwrap_or(1.0)
    }
}

#[derive(Clone, Copy)]
struct Band {
    whole: Memory,
    flanks: [Memory; 2],
    gain: f64,
}

pub struct BandGuard {
    /// The sound as the effects got it.
    pub source: DelayedSound,
    /// The gain that a later stage gives the side. The guard hears the side as it will be after that.
    pub gain_to_come: f32,
    is_on: bool,
    bands: [Band; BANDS],
    hops_heard: f64,
    release: f64,
    silence: f64,
    /// For each band, the coarse bins from its centre to the next one.
    stretches: [Range<usize>; BANDS],
    /// How far each padded bin is along its stretch.
    shares: Box<[f32]>,
    /// How far each coarse bin is along its stretch.
    coarse_shares: Box<[f32]>,
    /// The coarse bins of the source's mid and side, and of the mid and side that reach the guard.
    bins: [Aligned<Complex32>; 4],
    /// The DC offsets of the four signals in `bins`, as their first bins show them.
    offsets: [Offset; 4],
}

impl BandGuard {
    pub fn new(sample_rate_hz: f64) -> Self {
        let hop_frames = spectral::hop_frames(sample_rate_hz);
        let (length, hop_ms) = (HOPS_PER_SEGMENT * hop_frames, 1000.0 * hop_frames as f64 / sample_rate_hz);
        let coarse_bins = spectral::coarse_bins(sample_rate_hz);
        let position =
            |padded_bin: usize| position_of(0.5 * sample_rate_hz * padded_bin as f64 / length as f64);
        let first_bin = |band: usize| {
            (0..coarse_bins).find(|bin| position(2 * bin) >= band as f64).unwrap_or(coarse_bins)
        };
        let stretches = std::array::from_fn(|band| first_bin(band)..first_bin(band + 1));
        let share =
            |padded_bin: usize| (position(padded_bin) - position(padded_bin & !1).floor()).min(1.0) as f32;
        let step = |time_ms: f64| 1.0 - (-hop_ms / time_ms).exp();
        let band = |band: usize| {
            let width_hz = 0.52 * LOWEST_CENTRE_HZ * (band as f64 / 2.0).exp2();
            let readings = width_hz * hop_ms / 1000.0;
            let step = step(MEMORY_MS).min(2.0 * readings / FEWEST_READINGS);
            let whole = Memory { heard: Comparison::default(), step, readings };
            let flank = Memory { step: step / FLANK_SLOWNESS, readings: readings / 2.0, ..whole };
            Band { whole, flanks: [flank; 2], gain: 1.0 }
        };
        Self {
            source: DelayedSound::new(sample_rate_hz),
            gain_to_come: 1.0,
            is_on: false,
            bands: std::array::from_fn(band),
            hops_heard: 0.0,
            release: step(RELEASE_MS),
            // The energy of silence in the bins follows from Parseval's theorem, under a Hann window and for half of
            // the bins.
            silence: 2.0 * SILENCE * (length * length) as f64 * 3.0 / 16.0,
            stretches,
            shares: (0..=length).map(share).collect(),
            coarse_shares: (0..=length).step_by(2).map(share).collect(),
            bins: [(); 4].map(|()| Aligned::zeros(coarse_bins)),
            offsets: [Offset::new(hop_frames, length, sample_rate_hz); 4],
        }
    }

    /// The guard starts anew with its next segment, unless the sound has only paused.
    pub fn reset(&mut self, start: Start) {
        self.source.clear();
        self.is_on &= start == Start::AfterSilence;
    }

    pub fn is_on(&self) -> bool {
        self.is_on
    }

    fn forget(&mut self) {
        for band in &mut self.bands {
            band.flanks
                .iter_mut()
                .chain([&mut band.whole])
                .for_each(|memory| memory.heard = Comparison::default());
            band.gain = 1.0;
        }
        self.offsets.iter_mut().for_each(Offset::reset);
        self.hops_heard = 0.0;
    }

    pub fn gains(&self) -> [f32; BANDS] {
        self.bands.map(|band| band.gain as f32)
    }

    /// The guard's gain over all bands, weighted by the energy of their sides.
    pub fn side_gain(&self) -> f32 {
        let side = |band: &Band| band.whole.heard.wide.mid_and_side()[1].max(1e-30);
        let after: f64 = self.bands.iter().map(|band| band.gain * band.gain * side(band)).sum();
        (after / self.bands.iter().map(side).sum::<f64>()).sqrt() as f32
    }

    /// Sets each band's gain from one segment.
    fn listen(&mut self, segment: &mut Segment, floor: f64) {
        segment.analyse_coarsely(Some(&self.source), MID, &mut self.bins[0]);
        segment.analyse_coarsely(Some(&self.source), SIDE, &mut self.bins[1]);
        segment.analyse_coarsely(None, MID, &mut self.bins[2]);
        let ((side, gains), gain_to_come) = (segment.side_with_gains(), self.gain_to_come);
        spectral::write_coarse(&mut self.bins[3], side, gains, gain_to_come);
        if !self.is_sounding() {
            return;
        }
        self.remove_offsets(side[0], [gains[0] * gain_to_come, gains[2] * gain_to_come]);
        let (input, wide) =
            (self.moments(&self.bins[0], &self.bins[1]), self.moments(&self.bins[2], &self.bins[3]));

        self.hops_heard += 1.0;
        for (band, (input, wide)) in self.bands.iter_mut().zip(input.into_iter().zip(wide)) {
            let whole = Comparison { input: input[0] + input[1], wide: wide[0] + wide[1] };
            let mut safe = band.whole.update(whole, floor, self.hops_heard);
            for (flank, (input, wide)) in band.flanks.iter_mut().zip(input.into_iter().zip(wide)) {
                safe =
                    safe.min(flank.update(Comparison { input, wide }, floor + FLANK_MARGIN, self.hops_heard));
            }
            band.gain = (band.gain + self.release * (OVERSHOOT - band.gain)).min(safe);
        }
        if self.hops_heard > 2.0 * HOPS_PER_SEGMENT as f64 {
            self.guard_octaves(floor);
        }
        self.bands[BLURRED_BAND].gain = self.bands[BLURRED_BAND].gain.min(self.bands[BLURRED_BAND + 1].gain);
    }

    /// Whether the input has more than silence and an offset.
    fn is_sounding(&self) -> bool {
        let mut energy = 0.0;
        self.bins[0].iter().zip(&*self.bins[1]).skip(2).any(|(mid, side)| {
            energy += 2.0 * f64::from(mid.norm_sqr() + side.norm_sqr());
            energy >= self.silence
        })
    }

    /// Under a Hann window an offset is in the first bin, and at minus a half in the second. The side that arrives
    /// has been multiplied by `gains` there, and its first bin was `side` before that.
    fn remove_offsets(&mut self, side: Complex32, gains: [f32; 2]) {
        for (i, (bins, offset)) in self.bins.iter_mut().zip(&mut self.offsets).enumerate() {
            let (first, gains) = if i == 3 { (side, gains) } else { (bins[0], [1.0; 2]) };
            match offset.update(first.re.into()) {
                Some(offset) => {
                    bins[0].re -= offset as f32 * gains[0];
                    bins[1].re += 0.5 * offset as f32 * gains[1];
                }
                None => bins[..2].fill(Complex32::ZERO),
            }
        }
    }

    /// Keeps each octave safe as a whole. A band that came in under the floor may stay there, and its neighbours then
    /// have to make up for it, as they did in the input.
    fn guard_octaves(&mut self, floor: f64) {
        for lowest in 0..BANDS - 2 {
            let (bands, mut octave) = (&mut self.bands[lowest..lowest + 3], Comparison::default());
            for (band, weight) in bands.iter().zip([0.5, 1.0, 0.5]) {
                octave.input = octave.input + band.whole.heard.input * weight;
                octave.wide = octave.wide + band.whole.heard.wide.with_side_gain(band.gain) * weight;
            }
            if let Some(safe) = octave.safe_gain(floor, 0.0) {
                bands.iter_mut().for_each(|band| band.gain *= safe);
            }
        }
    }

    /// The moments of left and right in the lower and the upper flank of each band, from the bins of mid and side.
    fn moments(&self, mid: &[Complex32], side: &[Complex32]) -> [[Moments; 2]; BANDS] {
        let mut bands = [[Moments::default(); 2]; BANDS];
        for (band, stretch) in self.stretches.iter().enumerate() {
            let [mid, side] = [mid, side].map(|bins| &bins[stretch.clone()]);
            let heard = band_moments::in_flanks(mid, side, &self.coarse_shares[stretch.clone()]);
            for (flank, heard) in bands.as_flattened_mut()[2 * band + 1..].iter_mut().zip(heard) {
                *flank = heard;
            }
        }
        bands
    }

    /// Multiplies the gains of the padded bins by the bands'. Returns whether that changed any.
    fn turn_down(&self, gains: &mut [f32]) {
        for (band, stretch) in self.stretches.iter().enumerate() {
            let [from, to] = [band, (band + 1).min(BANDS - 1)].map(|band| self.bands[band].gain as f32);
            let bins = (2 * stretch.start).min(gains.len())..(2 * stretch.end).min(gains.len());
            let bins = gains[bins.clone()].iter_mut().zip(&self.shares[bins]);
            vectorised!(|_| bins.for_each(|(gain, share)| *gain *= between(from, to, *share)));
        }
    }
}

impl SpectralEffect for BandGuard {
    /// Listens to one segment, and multiplies the side's gains for it by the bands'.
    fn process_segment(&mut self, segment: &mut Segment, settings: &StageSettings) {
        if settings.guard && !self.is_on {
            self.forget();
        }
        self.is_on = settings.guard;
        if settings.guard && !settings.is_hidden {
            self.listen(segment, settings.guard_floor.into());
        }
        if settings.guard && self.bands.iter().any(|band| band.gain < 1.0) {
            self.turn_down(segment.side_gains());
        }
    }
}
