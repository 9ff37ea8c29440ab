//! Fits filters to a GraphicEQ's curve, with the gains that leave the least squared error in decibels.
//!
//! At a steep or deep cut that plain fit overshoots, by up to 25 dB. So it is used only if it keeps two limits. Otherwise
//! a careful fit follows a gentler form of the curve, with a penalty on coming near those limits.
//!
//! Projects keep the curve and not the filters, so any change here changes their sound.

mod curve;
mod filters;

pub use curve::Curve;
use curve::{Easing, Wanted};
pub use filters::SECTIONS;
use filters::{Aim, Filters, LOWEST_HZ};

use super::profile::{COMMON_RATES_HZ, Closeness, LOW_RATES_HZ};

/// How far the filters may rise over the curve's highest point, at any frequency.
const MOST_OVER_DB: f64 = 1.5;
/// How far the filters may fall under all that the curve has within an octave, from 20 Hz to 20 kHz.
const MOST_UNDER_DB: f64 = 6.0;
const HIGHEST_HZ: f64 = 20_000.0;
/// The limits are checked at many frequencies, and the filters can go this much further between two of those.
const UNSEEN_DB: f64 = 0.1;

/// A fit's error is stated up to this frequency. Above it a filter's response depends on the sample rate, and so
/// counts for less.
const EXACT_UP_TO_HZ: f64 = 10_000.0;
const WEIGHT_OF_THE_ENDS: f64 = 0.3;
/// The plain fit takes so many steps. At small gains a filter's curve is almost in proportion to its gain, so few are
/// needed.
const PLAIN_ROUNDS: usize = 5;

/// The careful fit tries these gentler forms of the curve in turn.
const EASINGS: [Easing; 2] =
    [Easing { db_per_octave: 60.0, depth_db: 60.0 }, Easing { db_per_octave: 36.0, depth_db: 36.0 }];
const CAREFUL_ROUNDS: usize = 12;
/// The careful fit's penalties begin so far inside the limits, and have this weight.
const MARGIN_DB: f64 = 1.2;
const PENALTY: f64 = 3.0;

#[derive(Clone)]
pub struct Fit {
    pub filters: Filters,
    pub closeness: Closeness,
    /// The change of level that keeps [`MOST_OVER_DB`] at each of [`LOW_RATES_HZ`].
    pub trims_db: [f64; LOW_RATES_HZ.len()],
}

impl Fit {
    /// Fits the sum of these curves. Returns none if no fit keeps the two limits.
    pub fn of(curves: &[Curve]) -> Option<Self> {
        let wanted = Wanted::sum_of(curves);
        let limits = limits(&wanted, 48.0);
        let careful = EASINGS.into_iter().map(|easing| (careful_fit(&wanted, easing), Some(easing)));
        let (filters, easing) = std::iter::once((plain_fit(&wanted), None))
            .chain(careful)
            .find(|(filters, _)| limits.iter().all(|limit| limit.broken_by(filters, 0.0).is_none()))?;

        let error_at = |rate_hz| {
            let error_db = |hz| filters.gain_db_at(hz, rate_hz) - wanted.gain_db_at(hz);
            mean(steps(LOWEST_HZ, EXACT_UP_TO_HZ, 48.0).map(|hz| error_db(hz).powi(2))).sqrt()
        };
        let error_db = COMMON_RATES_HZ.map(error_at).into_iter().fold(0.0, f64::max);
        let is_eased = easing.is_some_and(|easing| {
            steps(LOWEST_HZ, HIGHEST_HZ, 48.0)
                .any(|hz| wanted.eased_db_at(hz, easing) > wanted.gain_db_at(hz) + 3.0)
        });
        let most_db = ceiling_db(&wanted);
        let trims_db = LOW_RATES_HZ.map(|rate_hz| {
            let room_db = |hz| most_db - filters.gain_db_at(hz, rate_hz);
            up_to_nyquist(LOWEST_HZ, rate_hz, 96.0).map(room_db).fold(0.0, f64::min)
        });
        Some(Self { filters, closeness: Closeness { error_db, is_eased }, trims_db })
    }
}

fn plain_fit(wanted: &Wanted) -> Filters {
    let (flat, aims) = starting_point(|hz| wanted.gain_db_at(hz));
    (0..PLAIN_ROUNDS).fold(flat, |filters, _| filters.moved(filters.step_db(&aims)))
}

fn careful_fit(wanted: &Wanted, easing: Easing) -> Filters {
    let (mut filters, aims) = starting_point(|hz| wanted.eased_db_at(hz, easing));
    let limits = limits(wanted, 24.0);
    let with_penalties = |filters: &Filters| -> Vec<Aim> {
        let penalties = limits.iter().filter_map(|limit| limit.broken_by(filters, MARGIN_DB));
        aims.iter().copied().chain(penalties).collect()
    };
    let mut present = with_penalties(&filters);
    for _ in 0..CAREFUL_ROUNDS {
        let (step_db, cost) = (filters.step_db(&present), filters.cost(&present));
        // At large gains a whole step goes too far, so it is halved until it helps.
        let tries = (0..6).map(|halvings| filters.moved(step_db.map(|db| db * 0.5f64.powi(halvings))));
        let mut tries = tries.map(|moved| (with_penalties(&moved), moved));
        let Some(better) = tries.find(|(aims, moved)| moved.cost(aims) < cost) else { break };
        (present, filters) = better;
    }
    filters
}

/// Flat filters at the curve's mean level, and the aims that follow the curve.
fn starting_point(gain_db_at: impl Fn(f64) -> f64) -> (Filters, Vec<Aim>) {
    let aim = |hz: f64, rate_hz| {
        let weight = if (LOWEST_HZ..=EXACT_UP_TO_HZ).contains(&hz) { 1.0 } else { WEIGHT_OF_THE_ENDS };
        Aim { hz, rate_hz, gain_db: gain_db_at(hz), weight }
    };
    let aims = [44_100.0, 96_000.0]
        .into_iter()
        .flat_map(|rate_hz| steps(5.0, 20_500.0, 24.0).map(move |hz| aim(hz, rate_hz)));
    (Filters::flat(mean(steps(LOWEST_HZ, EXACT_UP_TO_HZ, 6.0).map(&gain_db_at))), aims.collect())
}

/// The gains that the filters must keep between, at one frequency and sample rate.
struct Limit {
    hz: f64,
    rate_hz: f64,
    range_db: [f64; 2],
}

impl Limit {
    /// If the filters come within the margin of either end of this limit, returns the aim that draws them back.
    fn broken_by(&self, filters: &Filters, margin_db: f64) -> Option<Aim> {
        let (given_db, [least_db, most_db]) = (filters.gain_db_at(self.hz, self.rate_hz), self.range_db);
        let gain_db = given_db.max(least_db + margin_db).min(most_db - margin_db);
        (gain_db != given_db).then_some(Aim { hz: self.hz, rate_hz: self.rate_hz, gain_db, weight: PENALTY })
    }
}

/// The limits from 1 Hz to Nyquist, at each common sample rate.
fn limits(wanted: &Wanted, per_octave: f64) -> Vec<Limit> {
    let most_db = ceiling_db(wanted);
    let limit = |hz: f64, rate_hz| {
        let is_heard = (LOWEST_HZ..=HIGHEST_HZ).contains(&hz);
        let lowest_db = if is_heard { wanted.lowest_db_within_an_octave_of(hz) } else { f64::MIN };
        Limit { hz, rate_hz, range_db: [lowest_db - MOST_UNDER_DB + UNSEEN_DB, most_db] }
    };
    let at_rate = |rate_hz: f64| {
        // Lower rates differ from the highest only in the treble.
        let from_hz = if rate_hz == COMMON_RATES_HZ[3] { LOWEST_HZ / 16.0 } else { 1250.0 };
        up_to_nyquist(from_hz, rate_hz, per_octave).chain([HIGHEST_HZ]).map(move |hz| limit(hz, rate_hz))
    };
    COMMON_RATES_HZ.into_iter().flat_map(at_rate).collect()
}

fn ceiling_db(wanted: &Wanted) -> f64 {
    wanted.highest_db() + MOST_OVER_DB - UNSEEN_DB
}

/// Frequencies up to Nyquist, in steps that grow finer towards it, as the filters' curves do.
fn up_to_nyquist(from_hz: f64, rate_hz: f64, per_octave: f64) -> impl Iterator<Item = f64> {
    let below_nyquist =
        steps(rate_hz / 2000.0, rate_hz / 20.0, 6.0).map(move |gap_hz| rate_hz / 2.0 - gap_hz);
    steps(from_hz, rate_hz / 2.0, per_octave).chain(below_nyquist)
}

fn mean(numbers: impl Iterator<Item = f64>) -> f64 {
    let numbers: Vec<f64> = numbers.collect();
    numbers.iter().sum::<f64>() / numbers.len() as f64
}

fn steps(from_hz: f64, to_hz: f64, per_octave: f64) -> impl Iterator<Item = f64> {
    (0..).map(move |step| from_hz * (f64::from(step) / per_octave).exp2()).take_while(move |hz| *hz <= to_hz)
}
