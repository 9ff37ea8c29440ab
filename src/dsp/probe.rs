//! What the meters and the analysis may see of the path.

use super::safety::band_guard::BANDS;

/// Sees the sound where the meters read it, which is after Output and before Band Solo. Only Peak reads what leaves.
pub trait Probe {
    /// Whether anybody is looking. The other methods are called only while somebody is.
    fn is_open(&self) -> bool {
        false
    }

    /// Gets the sound as it came in, as the effects got it, and after Output, all three in step.
    fn push(&mut self, _input: [&[f32]; 2], _source: [&[f32]; 2], _output: [&[f32]; 2]) {}

    /// Gets the sound that leaves the plugin.
    fn push_leaving(&mut self, _: [&[f32]; 2]) {}

    /// Is told of the frames that pass while the engine is asleep, which are silence at every point of the path.
    fn push_silence(&mut self, _frames: usize) {}

    /// Gets the automatic gains at the end of each chunk.
    fn show(&mut self, _: Gains) {}
}

impl Probe for () {}

/// What Mono Guard does to the side, and Auto Gain to everything, as factors, and the delay that Align undoes.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "plugin"), allow(dead_code, reason = "only the editor shows them"))]
pub struct Gains {
    pub guard: f32,
    pub guard_by_band: [f32; BANDS],
    pub auto_gain: f32,
    pub align_ms: f32,
}

impl Gains {
    pub const UNITY: Self = Self { guard: 1.0, guard_by_band: [1.0; BANDS], auto_gain: 1.0, align_ms: 0.0 };
}
