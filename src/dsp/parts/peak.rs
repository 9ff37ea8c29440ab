//! The highest peak of a cross-correlation, for Align Follow and for the verdict.

use super::highest;

pub struct Peak {
    /// The peak's highest sample, and its height.
    #[cfg_attr(
        not(any(feature = "plugin", feature = "command")),
        allow(dead_code, reason = "only the verdict reads it")
    )]
    pub index: usize,
    pub height: f32,
    /// How far the summit is from the middle sample. It is that of a parabola through the peak and its neighbours.
    pub lag: f64,
}

impl Peak {
    /// Returns none if the peak lies at an end, or if another comes to more than the share `rival` of it.
    pub fn of(heights: &[f32], rival: f32) -> Option<Self> {
        let height = highest(heights);
        let index = heights.iter().position(|&it| it == height).filter(|_| height > 0.0)?;
        let (earlier, later) = (&heights[..index], &heights[index + 1..]);
        let [before, after] = [earlier.last()?, later.first()?].map(|&it| f64::from(it));
        let is_high = |it: &&f32| **it > rival * height;
        let slopes =
            [earlier.iter().rev().take_while(is_high).count(), later.iter().take_while(is_high).count()];
        let others = highest(&earlier[..index - slopes[0]]).max(highest(&later[slopes[1]..]));
        let offset = 0.5 * (after - before) / (2.0 * f64::from(height) - before - after).max(1e-12);
        (others <= rival * height).then_some(Self {
            index,
            height,
            lag: index as f64 - (heights.len() / 2) as f64 + offset,
        })
    }
}
