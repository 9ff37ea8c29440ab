//! Runs one [`Biquad`], or two in series, over a chunk.
//!
//! A filter is linear, so eight outputs and the state after them are a weighted sum of eight inputs and
//! the state before. That sum vectorises where the recursion cannot. Its weights are measured by sending
//! impulses through [`Biquad::tick`], which stays the only formula. Two biquads cost little more than one,
//! since their states fit the same vector.

use std::array::from_fn;

use super::{Biquad, Glide, Vectors, add_to_side, vectorised};

const STEP: usize = 8;
const STATE_LANES: usize = 4;
/// A state this small (-300 dB) is dropped, long before it could become a slow subnormal.
const FAINTEST_STATE: f64 = 1e-15;

type State<const N: usize> = [[f64; 2]; N];

#[inline(always)]
fn tick<const N: usize>(biquads: &[Biquad; N], state: &mut State<N>, input: f64) -> f64 {
    biquads.iter().zip(state).fold(input, |sample, (biquad, state)| biquad.tick(state, sample))
}

#[inline(always)]
fn in_lanes<const N: usize>(state: &State<N>) -> [f32; STATE_LANES] {
    const { assert!(2 * N <= STATE_LANES) };
    from_fn(|lane| state.as_flattened().get(lane).map_or(0.0, |&value| value as f32))
}

#[inline(always)]
fn from_lanes<const N: usize>(lanes: [f32; STATE_LANES]) -> State<N> {
    from_fn(|n| from_fn(|i| lanes[2 * n + i].into()))
}

/// What one input, or one state, adds to a step.
#[derive(Clone, Copy, Default)]
#[repr(C, align(32))]
struct Weights {
    output: [f32; STEP],
    /// What is added to the state. Weighing the change rather than the new state keeps low corners precise.
    state_change: [f32; STATE_LANES],
}

impl Weights {
    fn measure<const N: usize>(biquads: &[Biquad; N], before: State<N>, impulse_at: Option<usize>) -> Self {
        let mut state = before;
        let output = from_fn(|i| tick(biquads, &mut state, f64::from(impulse_at == Some(i))) as f32);
        Self { output, state_change: in_lanes::<N>(&from_fn(|n| from_fn(|i| state[n][i] - before[n][i]))) }
    }

    #[inline(always)]
    fn plus(self, weights: &Self, value: f32, vectors: Vectors) -> Self {
        Self {
            output: vectors.add_weighted(self.output, &weights.output, value),
            state_change: vectors.add_weighted(self.state_change, &weights.state_change, value),
        }
    }
}

/// All the weights of a step. As a copy, they can stay in registers.
#[derive(Clone, Copy)]
struct Stepper<const N: usize> {
    per_input: [Weights; STEP],
    per_state: [[Weights; 2]; N],
}

impl<const N: usize> Stepper<N> {
    #[inline(always)]
    fn step(&self, state: &mut [f32; STATE_LANES], input: &[f32; STEP], vectors: Vectors) -> [f32; STEP] {
        let mut sum = Weights::default();
        for (weights, &input) in self.per_input.iter().zip(input) {
            sum = sum.plus(weights, input, vectors);
        }
        // The next step has to wait for the state. So that comes last, and is summed in two halves side by side.
        let mut halves = [sum.state_change, *state];
        for (i, (weights, &value)) in self.per_state.as_flattened().iter().zip(&*state).enumerate() {
            sum.output = vectors.add_weighted(sum.output, &weights.output, value);
            halves[i % 2] = vectors.add_weighted(halves[i % 2], &weights.state_change, value);
        }
        *state = from_fn(|lane| halves[0][lane] + halves[1][lane]);
        sum.output
    }
}

/// A filter whose biquads are fixed.
#[derive(Clone)]
pub struct Filter<const N: usize> {
    biquads: [Biquad; N],
    stepper: Stepper<N>,
    state: State<N>,
}

impl<const N: usize> Filter<N> {
    pub fn new(biquads: [Biquad; N]) -> Self {
        let only = |one: [usize; 2]| from_fn(|n| from_fn(|i| f64::from([n, i] == one)));
        let stepper = Stepper {
            per_input: from_fn(|i| Weights::measure(&biquads, [[0.0; 2]; N], Some(i))),
            per_state: from_fn(|n| from_fn(|i| Weights::measure(&biquads, only([n, i]), None))),
        };
        Self { biquads, stepper, state: [[0.0; 2]; N] }
    }

    pub fn reset(&mut self) {
        self.state = [[0.0; 2]; N];
    }

    pub fn process(&mut self, samples: &mut [f32]) {
        vectorised!(|vectors| {
            let (steps, rest) = samples.as_chunks_mut::<STEP>();
            if !steps.is_empty() {
                let (stepper, mut state) = (self.stepper, in_lanes(&self.state));
                for step in steps {
                    *step = stepper.step(&mut state, step, vectors);
                }
                self.state = from_lanes(state);
            }
            self.finish(rest);
        });
    }

    /// Filters `input`, and adds each step to the side as it comes, which saves a pass.
    #[inline(always)]
    fn add_to_side(&mut self, input: &mut [f32], left: &mut [f32], right: &mut [f32], vectors: Vectors) {
        let [(steps, rest), (left, left_rest), (right, right_rest)] =
            [input, left, right].map(<[f32]>::as_chunks_mut::<STEP>);
        if !steps.is_empty() {
            let (stepper, mut state) = (self.stepper, in_lanes(&self.state));
            for ((step, left), right) in steps.iter().zip(left).zip(right) {
                let change = stepper.step(&mut state, step, vectors);
                (*left, *right) = (from_fn(|i| left[i] + change[i]), from_fn(|i| right[i] - change[i]));
            }
            self.state = from_lanes(state);
        }
        self.finish(rest);
        if !rest.is_empty() {
            add_to_side(left_rest, right_rest, rest);
        }
    }

    /// Filters the samples that make no whole step.
    #[inline(always)]
    fn finish(&mut self, rest: &mut [f32]) {
        for sample in rest {
            *sample = tick(&self.biquads, &mut self.state, f64::from(*sample)) as f32;
        }
        self.drop_faint_state();
    }

    #[inline(always)]
    fn drop_faint_state(&mut self) {
        for value in self.state.as_flattened_mut() {
            *value = if value.abs() < FAINTEST_STATE { 0.0 } else { *value };
        }
    }
}

/// A filter that glides to each new biquad, sample by sample.
pub struct GlidingFilter<const N: usize> {
    target: [Biquad; N],
    /// Whether `filter` has yet to take the target.
    is_moving: bool,
    glides: [[Glide; 5]; N],
    filter: Filter<N>,
}

impl<const N: usize> GlidingFilter<N> {
    pub fn new(sample_rate_hz: f64) -> Self {
        let (target, glides) = ([Biquad::default(); N], from_fn(|_| from_fn(|_| Glide::new(sample_rate_hz))));
        Self { target, is_moving: false, glides, filter: Filter::new(target) }
    }

    pub fn set(&mut self, biquads: [Biquad; N]) {
        self.is_moving |= biquads != self.target;
        self.target = biquads;
        for (glides, Biquad { tuning, damping, low, band, high }) in self.glides.iter_mut().zip(biquads) {
            for (glide, value) in glides.iter_mut().zip([tuning, damping, low, band, high]) {
                glide.set(value as f32);
            }
        }
    }

    pub fn reset(&mut self) {
        self.glides.as_flattened_mut().iter_mut().for_each(Glide::settle);
        self.filter.reset();
    }

    pub fn process(&mut self, samples: &mut [f32]) {
        if self.is_moving && !self.arrive() {
            return self.process_gliding(samples);
        }
        self.filter.process(samples);
    }

    /// Filters `input`, which it uses up, and adds the result to the side.
    pub fn add_to_side(&mut self, input: &mut [f32], left: &mut [f32], right: &mut [f32]) {
        if self.is_moving && !self.arrive() {
            self.process_gliding(input);
            return add_to_side(left, right, input);
        }
        vectorised!(|vectors| self.filter.add_to_side(input, left, right, vectors));
    }

    /// Gives the fixed filter the target if the glides have ended, and returns whether they have.
    fn arrive(&mut self) -> bool {
        self.is_moving = !self.glides.as_flattened().iter().all(Glide::is_settled);
        if !self.is_moving {
            self.filter = Filter { state: self.filter.state, ..Filter::new(self.target) };
        }
        !self.is_moving
    }

    fn process_gliding(&mut self, samples: &mut [f32]) {
        let values =
            self.glides.each_mut().map(|glides| glides.each_mut().map(|glide| glide.next(samples.len())));
        let mut state = self.filter.state;
        for (i, sample) in samples.iter_mut().enumerate() {
            let mut value = f64::from(*sample);
            for (values, state) in values.iter().zip(&mut state) {
                let at = |control: usize| f64::from(values[control][i]);
                value = Biquad { tuning: at(0), damping: at(1), low: at(2), band: at(3), high: at(4) }
                    .tick(state, value);
            }
            *sample = value as f32;
        }
        self.filter.state = state;
        self.filter.drop_faint_state();
    }
}
