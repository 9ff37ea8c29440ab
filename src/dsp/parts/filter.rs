//! Runs a [`Shape`] over a chunk.
//!
//! A filter is linear, so eight outputs and the state after them are a weighted sum of eight inputs and
//! the state before. That sum vectorises where the recursion cannot. Its weights are measured by sending
//! impulses through [`Shape::tick`], which stays the only formula.

use super::{Glide, Shape, Vectors, vectorised};

const STEP: usize = 8;
/// A state this small (-300 dB) is dropped, long before it could become a slow subnormal.
const FAINTEST_STATE: f64 = 1e-15;

/// What one input, or one state, adds to a step.
#[derive(Clone, Copy, Default)]
struct Weights {
    output: [f32; STEP],
    /// A change rather than the new state, which keeps low corners precise. Two lanes are padding.
    state_change: [f32; 4],
}

impl Weights {
    fn measure(shape: &Shape, before: [f64; 2], impulse_at: Option<usize>) -> Self {
        let mut state = before;
        let output = std::array::from_fn(|i| shape.tick(&mut state, f64::from(impulse_at == Some(i))) as f32);
        Self {
            output,
            state_change: [(state[0] - before[0]) as f32, (state[1] - before[1]) as f32, 0.0, 0.0],
        }
    }
}

/// A filter whose shape is fixed.
#[derive(Clone, Default)]
pub struct Filter {
    shape: Shape,
    per_input: [Weights; STEP],
    per_state: [Weights; 2],
    state: [f64; 2],
}

impl Filter {
    pub fn new(shape: Shape) -> Self {
        Self {
            shape,
            per_input: std::array::from_fn(|i| Weights::measure(&shape, [0.0; 2], Some(i))),
            per_state: [[1.0, 0.0], [0.0, 1.0]].map(|state| Weights::measure(&shape, state, None)),
            state: [0.0; 2],
        }
    }

    pub fn reset(&mut self) {
        self.state = [0.0; 2];
    }

    pub fn process(&mut self, samples: &mut [f32]) {
        let (steps, rest) = samples.as_chunks_mut::<STEP>();
        if !steps.is_empty() {
            vectorised(
                #[inline(always)]
                |vectors| self.process_steps(steps, vectors),
            );
        }
        for sample in rest {
            *sample = self.shape.tick(&mut self.state, f64::from(*sample)) as f32;
        }
        self.drop_faint_state();
    }

    #[inline(always)]
    fn process_steps(&mut self, steps: &mut [[f32; STEP]], vectors: Vectors) {
        let mut state = [self.state[0] as f32, self.state[1] as f32, 0.0, 0.0];
        for step in steps {
            let (mut output, mut change) = ([0.0; STEP], [0.0; 4]);
            for (weights, &input) in self.per_input.iter().zip(&*step) {
                output = vectors.add_weighted(output, &weights.output, input);
                change = vectors.add_weighted(change, &weights.state_change, input);
            }
            // The state comes last, since the next step has to wait for it.
            for (weights, &value) in self.per_state.iter().zip(&state) {
                output = vectors.add_weighted(output, &weights.output, value);
                change = vectors.add_weighted(change, &weights.state_change, value);
            }
            *step = output;
            state = std::array::from_fn(|lane| state[lane] + change[lane]);
        }
        self.state = [state[0].into(), state[1].into()];
    }

    #[inline(always)]
    fn drop_faint_state(&mut self) {
        self.state = self.state.map(|value| if value.abs() < FAINTEST_STATE { 0.0 } else { value });
    }
}

/// A filter that glides to each new shape, sample by sample.
pub struct GlidingFilter {
    target: Shape,
    glides: [Glide; 5],
    filter: Filter,
}

impl GlidingFilter {
    pub fn new(sample_rate_hz: f64) -> Self {
        let glides = std::array::from_fn(|_| Glide::new(sample_rate_hz));
        Self { target: Shape::default(), glides, filter: Filter::default() }
    }

    pub fn set(&mut self, shape: Shape) {
        self.target = shape;
        let Shape { tuning, damping, low, band, high } = shape;
        for (glide, value) in self.glides.iter_mut().zip([tuning, damping, low, band, high]) {
            glide.set(value as f32);
        }
    }

    pub fn reset(&mut self) {
        self.glides.iter_mut().for_each(Glide::settle);
        self.filter.reset();
    }

    pub fn process(&mut self, samples: &mut [f32]) {
        if !self.glides.iter().all(Glide::is_settled) {
            return self.process_gliding(samples);
        }
        if self.filter.shape != self.target {
            self.filter = Filter { state: self.filter.state, ..Filter::new(self.target) };
        }
        self.filter.process(samples);
    }

    fn process_gliding(&mut self, samples: &mut [f32]) {
        let values = self.glides.each_mut().map(|glide| glide.next(samples.len()));
        let mut state = self.filter.state;
        for (i, sample) in samples.iter_mut().enumerate() {
            let [tuning, damping, low, band, high] = values.map(|values| f64::from(values[i]));
            *sample = Shape { tuning, damping, low, band, high }.tick(&mut state, f64::from(*sample)) as f32;
        }
        self.filter.state = state;
        self.filter.drop_faint_state();
    }
}
