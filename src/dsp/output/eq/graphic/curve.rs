//! The gain that a GraphicEQ asks for at each frequency.

/// One GraphicEQ's curve, which is straight between its points over log frequency, and level past its ends.
#[derive(Clone, PartialEq)]
pub struct Curve(Vec<[f64; 2]>);

impl Curve {
    /// The curve through these points, each a frequency in Hz and a gain in dB, in any order. No points give no
    /// curve.
    pub fn through(mut points: Vec<[f64; 2]>) -> Option<Self> {
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        (!points.is_empty()).then_some(Self(points))
    }

    fn gain_db_at(&self, hz: f64) -> f64 {
        let next = self.0.partition_point(|point| point[0] <= hz);
        let [[below_hz, below_db], [above_hz, above_db]] =
            [next.saturating_sub(1), next.min(self.0.len() - 1)].map(|i| self.0[i]);
        let share = if above_hz > below_hz { (hz / below_hz).log(above_hz / below_hz) } else { 0.0 };
        below_db + share * (above_db - below_db)
    }
}

/// The sum of one channel's curves.
pub struct Wanted<'a> {
    curves: &'a [Curve],
    /// The frequency and the summed gain at each point of each curve. The sum has its extremes among these.
    corners: Vec<[f64; 2]>,
}

impl<'a> Wanted<'a> {
    pub fn sum_of(curves: &'a [Curve]) -> Self {
        let sum = Self { curves, corners: Vec::new() };
        // Two points at one frequency make a step, which has a corner on either side.
        let frequencies = curves.iter().flat_map(|curve| &curve.0).flat_map(|&[hz, _]| [hz.next_down(), hz]);
        Self { corners: frequencies.map(|hz| [hz, sum.gain_db_at(hz)]).collect(), curves }
    }

    pub fn gain_db_at(&self, hz: f64) -> f64 {
        self.curves.iter().map(|curve| curve.gain_db_at(hz)).sum()
    }

    pub fn highest_db(&self) -> f64 {
        self.corners.iter().map(|corner| corner[1]).fold(f64::MIN, f64::max)
    }

    pub fn lowest_db_within_an_octave_of(&self, hz: f64) -> f64 {
        let [from_hz, to_hz] = [hz / 2.0, hz * 2.0];
        let inside = self.corners.iter().filter(|corner| (from_hz..to_hz).contains(&corner[0]));
        inside.map(|corner| corner[1]).fold(self.gain_db_at(from_hz).min(self.gain_db_at(to_hz)), f64::min)
    }

    /// The wanted gain after every cut has been filled in until it is no steeper, and no further under the highest
    /// point, than the easing allows.
    pub fn eased_db_at(&self, hz: f64, Easing { db_per_octave, depth_db }: Easing) -> f64 {
        let slopes = self.corners.iter().map(|[at_hz, db]| db - db_per_octave * (hz / at_hz).log2().abs());
        slopes.fold(self.gain_db_at(hz).max(self.highest_db() - depth_db), f64::max)
    }
}

#[derive(Clone, Copy)]
pub struct Easing {
    pub db_per_octave: f64,
    pub depth_db: f64,
}
