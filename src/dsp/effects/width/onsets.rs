//! Finds where a sound begins, in each of five bands. A band's energy over half a millisecond is compared with its own
//! recent peak, so neither the level nor a steady sound's ripple counts. It needs no sample from the future.

use std::array::from_fn;

use crate::dsp::parts::{
    Biquad, CHUNK, Filter, Scratch, Start, map_samples, ms_to_frames, step_per_frames, vectorised,
};

pub const BANDS: usize = 5;
pub const SPLITS_HZ: [f64; BANDS - 1] = [150.0, 600.0, 2400.0, 7000.0];
/// The lowest band begins, and the highest ends, at these frequencies.
const RANGE_HZ: [f64; 2] = [20.0, 20_000.0];
/// The detector takes a step for each cell of so many frames. Longer cells would let the start of a hit through.
const CELL: usize = 8;

/// The time over which a band's energy is taken.
const ENERGY_MS: f64 = 0.5;
/// How far back each band's peak is taken, in steps of [`STRETCH_MS`]. A narrow band of noise swells and fades more slowly,
/// and with a shorter memory each swell would pass for an onset.
const MEMORY_STRETCHES: [usize; BANDS] = [28, 18, 8, 6, 6];
/// The step in which peaks and holds are counted, before it is rounded up to a power of two.
const STRETCH_MS: f64 = 5.0;
/// The peak is smoothed over this time, which is how long a hit stands out from it.
const PEAK_MS: f64 = 15.0;
/// A band goes from sustain to attack as its ratio of energy to peak rises through this range.
const RATIOS: [f32; 2] = [1.6, 3.1];
/// A band is judged against no less than this share of all bands' peaks. What leaks into an empty one is no onset.
const FAINTEST_SHARE: f32 = 1e-4;
/// So much of a band's peak is taken from the energy of the band below, into which it leaks. With less, a hi-hat would move
/// a pad.
const LEAKS: Lanes = [0.12, 0.12, 0.12, 0.12, 0.0, 0.0, 0.0, 0.0];
/// An attack is held for so many steps of [`STRETCH_MS`], which covers a drum's hit and ends before its room.
const HOLD_STRETCHES: usize = 5;
/// How quickly each band's share rises. Quicker would click on a bass note that rings under the hit.
const RISE_MS: [f64; BANDS] = [0.4, 0.15, 0.05, 0.02, 0.02];
/// How slowly a share falls after the hold. Quicker would chop the start of the room.
const FALL_MS: f64 = 12.0;
/// The fall sets in over this time. A corner there would tick on a bass note.
const EASE_MS: f64 = 1.0;
/// A detector that is switched on in mid-note hears no onset for this time, while it learns the level.
const DEAF_MS: f64 = 80.0;

/// A value for each band, padded to a whole vector.
type Lanes = [f32; 8];

#[inline(always)]
fn approach(values: Lanes, targets: Lanes, steps: Lanes) -> Lanes {
    from_fn(|i| values[i] + steps[i] * (targets[i] - values[i]))
}

#[inline(always)]
fn rise_or_fall(values: Lanes, targets: Lanes, rise: Lanes, fall: f32) -> Lanes {
    approach(values, targets, from_fn(|i| if targets[i] > values[i] { rise[i] } else { fall }))
}

#[inline(always)]
fn larger(a: Lanes, b: Lanes) -> Lanes {
    from_fn(|i| if a[i] > b[i] { a[i] } else { b[i] })
}

/// The highest value of each band over the present stretch and the last few.
#[derive(Default)]
struct RecentPeak {
    present: Lanes,
    /// The peak of each of the last stretches, newest first, and the highest of those that count.
    stretches: [Lanes; MEMORY_STRETCHES[0]],
    past: Lanes,
}

impl RecentPeak {
    #[inline(always)]
    fn next(&mut self, values: Lanes) -> Lanes {
        self.present = larger(self.present, values);
        larger(self.present, self.past)
    }

    /// Ends a stretch. Each band keeps so many of the last ones, and the first band the most.
    #[inline(always)]
    fn end_stretch(&mut self, counts: [usize; BANDS]) {
        self.stretches.copy_within(..counts[0] - 1, 1);
        self.stretches[0] = std::mem::take(&mut self.present);
        let mut peak = Lanes::default();
        for (count, stretch) in (1..=counts[0]).zip(&self.stretches) {
            peak = larger(peak, *stretch);
            self.past =
                from_fn(|band| if counts.get(band) == Some(&count) { peak[band] } else { self.past[band] });
        }
    }
}

/// All that the detector has learnt from the sound.
#[derive(Default)]
struct State {
    energy: Lanes,
    peak: RecentPeak,
    smooth_peak: Lanes,
    /// The least peak that a band is judged against.
    floor: f32,
    hold: RecentPeak,
    /// The share of attack after the first and after the second of its two poles.
    shares: [Lanes; 2],
    stretch_cells: usize,
    deaf_cells: usize,
}

/// How far each of the detector's one-poles goes in a cell, and its lengths in cells.
#[derive(Clone, Copy)]
struct Pace {
    energy: Lanes,
    peak: Lanes,
    rise: Lanes,
    fall: f32,
    ease: f32,
    stretch_cells: usize,
    deaf_cells: usize,
}

impl State {
    /// Takes a cell's energies, and returns each band's share of attack.
    #[inline(always)]
    fn step(&mut self, energies: Lanes, pace: &Pace) -> Lanes {
        // The smallest terms here keep every value over the subnormal numbers, which are slow.
        self.energy = approach(self.energy, from_fn(|i| energies[i] + 1e-30), pace.energy);
        let peak = self.peak.next(self.energy);
        self.smooth_peak = approach(self.smooth_peak, peak, pace.peak);
        let slope = if self.deaf_cells == 0 { 1.0 / (RATIOS[1] - RATIOS[0]) } else { 0.0 };
        let ratios: Lanes = from_fn(|i| {
            (self.energy[i] - LEAKS[i] * peak[(i + 1) % 8]) / (self.smooth_peak[i] + self.floor + 1e-28)
        });
        let held = self.hold.next(from_fn(|i| (slope * (ratios[i] - RATIOS[0])).clamp(1e-20, 1.0)));
        self.shares[0] = rise_or_fall(self.shares[0], held, pace.rise, pace.fall);
        self.shares[1] = rise_or_fall(self.shares[1], self.shares[0], pace.rise, pace.ease);

        (self.stretch_cells, self.deaf_cells) = (self.stretch_cells + 1, self.deaf_cells.saturating_sub(1));
        if self.stretch_cells == pace.stretch_cells {
            (self.stretch_cells, self.floor) =
                (0, FAINTEST_SHARE * self.smooth_peak[..BANDS].iter().sum::<f32>());
            self.peak.end_stretch(MEMORY_STRETCHES);
            self.hold.end_stretch([HOLD_STRETCHES; BANDS]);
        }
        self.shares[1]
    }
}

/// One band's values in cells: a chunk's, and room for a cell that it begins or ends within.
type Cells = [[f32; CELL]; CHUNK / CELL + 1];

/// The large fields are boxed because Ardour activates a plugin on its audio thread, whose stack is small.
pub struct Onsets {
    /// The band-passes for left and right in each band.
    filters: Box<[[Filter<2>; 2]]>,
    pace: Pace,
    state: State,
    filtered: Box<[Scratch; 2]>,
    /// Each frame's energy and its share of attack, from the start of the cell in which the last call began.
    energies: Box<[Cells]>,
    shares: Box<[Cells]>,
    /// All bands' energies for each cell, which then make way for their shares.
    lanes: [Lanes; CHUNK / CELL + 1],
    /// Where the frames of the last call lie in those cells.
    frames: std::ops::Range<usize>,
}

impl Onsets {
    pub fn new(sample_rate_hz: f64) -> Self {
        let band_pass = |band: usize| {
            let from_hz = band.checked_sub(1).map_or(RANGE_HZ[0], |below| SPLITS_HZ[below]);
            let to_hz = SPLITS_HZ.get(band).copied().unwrap_or(RANGE_HZ[1]);
            Filter::new([Biquad::high_pass(from_hz, sample_rate_hz), Biquad::low_pass(to_hz, sample_rate_hz)])
        };
        let step = |time_ms| step_per_frames(CELL, time_ms, sample_rate_hz) as f32;
        let cells = |time_ms| ms_to_frames(time_ms, sample_rate_hz / CELL as f64).max(1);
        let pace = Pace {
            energy: [step(ENERGY_MS); _],
            peak: [step(PEAK_MS); _],
            rise: from_fn(|lane| step(RISE_MS[lane.min(BANDS - 1)])),
            fall: step(FALL_MS),
            ease: step(EASE_MS),
            // A power of two divides Linear's latency, so both phases cut the sound at the same frames.
            stretch_cells: cells(STRETCH_MS).next_power_of_two(),
            deaf_cells: cells(DEAF_MS),
        };
        Self {
            filters: (0..BANDS).map(|band| [band; 2].map(band_pass)).collect(),
            pace,
            state: State::default(),
            filtered: Default::default(),
            energies: vec![[[0.0; CELL]; _]; BANDS].into(),
            shares: vec![[[0.0; CELL]; _]; BANDS].into(),
            lanes: [Lanes::default(); _],
            frames: 0..0,
        }
    }

    pub fn reset(&mut self, start: Start) {
        self.filters.as_flattened_mut().iter_mut().for_each(Filter::reset);
        let is_mid_note = matches!(start, Start::MidStream | Start::AfterBypass);
        self.state =
            State { deaf_cells: if is_mid_note { self.pace.deaf_cells } else { 0 }, ..State::default() };
        self.shares.iter_mut().for_each(|cells| cells[0] = [0.0; CELL]);
        self.frames = 0..0;
    }

    pub fn listen(&mut self, left: &[f32], right: &[f32]) {
        let (unfinished, first) = (self.frames.end / CELL, self.frames.end % CELL);
        self.frames = first..first + left.len();
        for ((filters, energies), shares) in
            self.filters.iter_mut().zip(&mut self.energies).zip(&mut self.shares)
        {
            (energies[0], shares[0]) = (energies[unfinished], shares[unfinished]);
            for ((filter, filtered), samples) in
                filters.iter_mut().zip(&mut *self.filtered).zip([left, right])
            {
                filter.process(filtered.copy(samples));
            }
            let [l, r] = &*self.filtered;
            map_samples(&mut energies.as_flattened_mut()[self.frames.clone()], [&l.0, &r.0], |_, l, r| {
                l * l + r * r
            });
        }
        vectorised!(|_| self.decide(self.frames.end / CELL));
    }

    /// Lets each of so many whole cells decide the shares of the next, which go there in a straight line. Each of the
    /// three loops vectorises by itself, and as one loop they would not.
    #[inline(always)]
    fn decide(&mut self, cells: usize) {
        let lanes = &mut self.lanes[..=cells];
        for (band, energies) in self.energies[..BANDS].iter().enumerate() {
            for (lanes, [a, b, c, d, e, f, g, h]) in lanes[1..].iter_mut().zip(energies) {
                lanes[band] = ((a + e) + (c + g)) + ((b + f) + (d + h));
            }
        }
        lanes[0] = self.state.shares[1];
        for lanes in &mut lanes[1..] {
            *lanes = self.state.step(*lanes, &self.pace);
        }
        for (band, shares) in self.shares[..BANDS].iter_mut().enumerate() {
            for (shares, [before, after]) in shares[1..].iter_mut().zip(lanes.array_windows()) {
                let rise = after[band] - before[band];
                *shares = from_fn(|i| before[band] + rise * ((i + 1) as f32 / CELL as f32));
            }
        }
    }

    /// A band's share of attack, from 0 to 1, at each frame of the last call of [`Self::listen`].
    pub fn shares(&self, band: usize) -> &[f32] {
        &self.shares[band].as_flattened()[self.frames.clone()]
    }
}
