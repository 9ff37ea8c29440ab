//! The side gain that keeps a correlation at the lower of Guard Floor and the input's own. Both guards use it.
//!
//! A guard measures what reaches it and solves for the gain, so there is no feedback loop to hunt. With side
//! gain g, the energies M and S of mid and side, and ρ their correlation with each other:
//!
//! ```text
//! correlation = (1 - x) / √((1 + x)² - 4xρ²),    x = g²·S/M
//! ```

use crate::dsp::parts::Moments;

/// The safe gain is multiplied by this. A hard-panned source flips from +1 to -1 at one exact gain, and the guard
/// must stay on the safe side of that.
const MARGIN: f64 = 0.995;
/// A release aims this far past unity, so that it arrives there and the guard drops out.
pub const OVERSHOOT: f64 = 1.02;

/// The moments of the sound as the effects got it, and of the widened sound that reaches the guard.
#[derive(Clone, Copy, Default)]
pub struct Comparison {
    pub input: Moments,
    pub wide: Moments,
}

impl Comparison {
    pub fn update(&mut self, new: Self, step: f64) {
        self.input.update(new.input, step);
        self.wide.update(new.wide, step);
    }

    /// The highest side gain that keeps the correlation within `slack` of its target, if unity does not.
    pub fn safe_gain(&self, floor: f64, slack: f64) -> Option<f64> {
        let target = floor.min(self.input.correlation()) - slack;
        // The tolerance is for rounding: audio that nothing has widened is always safe.
        if self.wide.correlation() >= target - 1e-4 {
            return None;
        }
        let ([mid, side], shared) = (self.wide.mid_and_side(), self.wide.left - self.wide.right);
        if mid <= 0.0 || side <= 0.0 {
            // The sound has only a mid or only a side, and no gain changes its correlation.
            return None;
        }
        let (t_squared, rho_squared) = (target * target, (shared * shared / (mid * side)).min(1.0));
        let b = (1.0 + t_squared - 2.0 * t_squared * rho_squared) / (1.0 - t_squared);
        let x = b - (b * b - 1.0).max(0.0).sqrt().copysign(target);
        Some((MARGIN * (x * mid / side).sqrt()).min(1.0))
    }
}
