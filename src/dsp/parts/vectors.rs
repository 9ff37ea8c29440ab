//! Compiles a piece of work for each width of vector, and runs the widest that the processor has. The copies
//! differ only in rounding.
//!
//! Only what is inlined into the closure is compiled again, which is why code that touches samples is
//! `#[inline(always)]`. Each use is a function of its own: as one function the path takes minutes to compile.

#[cfg(test)]
thread_local!(static WIDEST_BITS: std::cell::Cell<u32> = const { std::cell::Cell::new(512) });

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
    #[cfg(target_arch = "x86_64")]
    {
        #[cfg(test)]
        let widest_bits = WIDEST_BITS.get();
        #[cfg(not(test))]
        let widest_bits = 512;
        // Asking for VBMI2 leaves out the first processors with AVX-512, which slow the whole host down for it.
        if widest_bits >= 512
            && is_x86_feature_detected!("avx512vbmi2")
            && is_x86_feature_detected!("avx512vl")
        {
            // SAFETY: the processor has both.
            return unsafe { widest(work) };
        }
        if widest_bits >= 256 && is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
            // SAFETY: the processor has both.
            return unsafe { wide(work) };
        }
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

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512vbmi2,avx512vl")]
#[inline(never)]
fn widest(work: impl FnOnce(Vectors)) {
    work(Vectors { has_fma: true });
}

#[cfg(test)]
mod tests {
    use crate::{Engine, Mode, Settings};

    #[test]
    fn narrow_and_wide_vectors_give_the_same_sound() {
        let mut settings = Settings { mode: Mode::Chain, spread_percent: 50.0, ..Settings::default() };
        (settings.width_low_percent, settings.guard, settings.auto_gain) = (40.0, true, true);
        let [narrow, wide, widest] = [128, 256, 512].map(|bits| {
            super::WIDEST_BITS.set(bits);
            let (mut engine, mut sound) =
                (Engine::new(48_000.0).unwrap(), rig::signal::white(48_000.0, 0.5, 1));
            engine.set(&settings);
            engine.process(&mut sound.left, &mut sound.right);
            sound
        });
        assert!([wide, widest].iter().all(|sound| rig::measure::null_db(&narrow, sound) < -120.0));
    }
}
