//! Compiles a piece of work twice, and picks the copy for AVX2 and FMA if the processor has them. The two
//! differ only in rounding.
//!
//! Only what is inlined into the closure is compiled twice, which is why code that touches samples is
//! `#[inline(always)]`. Each use is a function of its own: as one function the path takes minutes to compile.

#[cfg(test)]
thread_local!(static STAYS_NARROW: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });

/// What the copy that is running can do. It is a constant there, so asking costs nothing.
#[derive(Clone, Copy)]
pub struct Vectors {
    has_fma: bool,
}

impl Vectors {
    /// `sum + weights·value`, lane by lane.
    #[inline(always)]
    pub fn add_weighted<const N: usize>(self, mut sum: [f32; N], weights: &[f32; N], value: f32) -> [f32; N] {
        for (sum, weight) in sum.iter_mut().zip(weights) {
            *sum = if self.has_fma { weight.mul_add(value, *sum) } else { weight * value + *sum };
        }
        sum
    }
}

#[inline(always)]
pub fn vectorised(work: impl FnOnce(Vectors)) {
    #[cfg(test)]
    if STAYS_NARROW.get() {
        return narrow(work);
    }
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
        // SAFETY: the processor has both.
        return unsafe { wide(work) };
    }
    narrow(work);
}

#[inline(never)]
fn narrow(work: impl FnOnce(Vectors)) {
    work(Vectors { has_fma: cfg!(target_arch = "aarch64") });
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma")]
#[inline(never)]
fn wide(work: impl FnOnce(Vectors)) {
    work(Vectors { has_fma: true });
}

#[cfg(test)]
mod tests {
    use crate::{Engine, Mode, Settings};

    #[test]
    fn narrow_and_wide_vectors_give_the_same_sound() {
        let mut settings = Settings { mode: Mode::Chain, spread_percent: 50.0, ..Settings::default() };
        (settings.width_low_percent, settings.guard, settings.auto_gain) = (40.0, true, true);
        let [narrow, wide] = [true, false].map(|stays_narrow| {
            super::STAYS_NARROW.set(stays_narrow);
            let (mut engine, mut sound) =
                (Engine::new(48_000.0).unwrap(), rig::signal::white(48_000.0, 0.5, 1));
            engine.set(&settings);
            engine.process(&mut sound.left, &mut sound.right);
            sound
        });
        assert!(rig::measure::null_db(&narrow, &wide) < -120.0);
    }
}
