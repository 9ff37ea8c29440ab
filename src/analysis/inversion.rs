//! Tells an inverted mix from one that is too wide. Both have more side than mid, but a mix has its bass and its loudest
//! notes in the centre. Inverting puts those at the wide extreme, while widening leaves them at the narrow one.

use super::bands::{THIRDS, frequency_hz, position_of};
use super::bins::{Bins, mid_and_side};
use super::loss::{Energies, Thirds};

const BASS_END_HZ: f64 = 160.0;
const MIDS_END_HZ: f64 = 3000.0;

/// The thirds under this one have lost their opposed rumble, and seem narrower than they are.
const FIRST_THIRD: usize = 2;

/// For each third, the bins' energy times the powers 0 to 3 of their width, `ln(S/M)`.
#[derive(Default)]
pub struct InversionEvidence([[f64; 4]; THIRDS]);

impl InversionEvidence {
    /// Takes the spectra and the energy of a tenth whose side outweighs its mid.
    pub fn push(&mut self, [left, right]: &[Bins; 2], bin_hz: f64, energy: f64) {
        for (band, moments) in
            self.0.iter_mut().enumerate().take(position_of(MIDS_END_HZ) as usize).skip(FIRST_THIRD)
        {
            let [from, to] =
                [band, band + 1].map(|edge| ((frequency_hz(edge as f64) / bin_hz) as usize).min(left.len()));
            for bin in left.values(from..to).zip(right.values(from..to)) {
                let [mid, side] = mid_and_side(bin).map(|energy| energy + 1e-20);
                let (weight, width) = (f64::from(mid + side) / energy, f64::from((side / mid).ln()));
                moments.iter_mut().zip(0..).for_each(|(sum, power)| *sum += weight * width.powi(power));
            }
        }
    }

    /// Moves the other's sums into these.
    pub fn take_from(&mut self, other: &mut Self) {
        let sums = self.0.as_flattened_mut().iter_mut().zip(other.0.as_flattened_mut());
        sums.for_each(|(sum, it)| *sum += std::mem::take(it));
    }

    /// The skew of the bins' widths, each taken from the mean of its own third.
    fn skew(&self) -> f64 {
        let [weight, second, third] =
            self.0.iter().filter(|it| it[0] > 0.0).fold([0.0; 3], |sums, &[w, a, b, c]| {
                let mean = a / w;
                [sums[0] + w, sums[1] + b - mean * a, sums[2] + c - 3.0 * mean * b + 2.0 * mean * mean * a]
            });
        third * weight.sqrt() / second.max(1e-9).powf(1.5)
    }

    /// The natural logarithm of the odds that the sound is inverted and not too wide. The weights are a logistic regression's,
    /// on passages of finished music that were inverted, or had their side tripled.
    pub fn odds_of_inversion(&self, whole: &Thirds) -> f64 {
        let [bass_end, mids_end] = [BASS_END_HZ, MIDS_END_HZ].map(|hz| position_of(hz) as usize);
        let [bass, mids] = [FIRST_THIRD..bass_end, bass_end..mids_end]
            .map(|bands| whole.bands[bands].iter().copied().sum::<Energies>());
        // Where the bass or the mids have next to no sound, their width says nothing.
        let has_both = bass.whole().min(mids.whole()) > 1e-3 * whole.energy();
        let slope_db = if has_both { bass.width_db() - mids.width_db() } else { 0.0 };
        0.35 + 2.35 * self.skew().clamp(-1.0, 1.0) + 0.46 * slope_db.clamp(-10.0, 10.0)
    }
}
