//! Compiles a piece of work twice, and picks the wider vectors if the processor has them. Both copies do
//! the same arithmetic in the same order, so they give the same bits.
//!
//! Only what is inlined into the closure is compiled twice, which is why code that touches samples is
//! `#[inline(always)]`. Each use is a function of its own: as one function the path takes minutes to compile.

#[cfg(test)]
thread_local!(static STAYS_NARROW: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });

#[inline(always)]
pub fn vectorised(work: impl FnOnce()) {
    #[cfg(test)]
    if STAYS_NARROW.get() {
        return narrow(work);
    }
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe { wide(work) };
    }
    narrow(work);
}

#[inline(never)]
fn narrow(work: impl FnOnce()) {
    work();
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
#[inline(never)]
fn wide(work: impl FnOnce()) {
    work();
}

#[cfg(test)]
mod tests {
    use crate::{Engine, Mode, Settings};

    #[test]
    fn narrow_and_wide_vectors_give_the_same_bits() {
        let mut settings = Settings { mode: Mode::Chain, spread_percent: 50.0, ..Settings::default() };
        (settings.width_low_percent, settings.guard, settings.auto_gain) = (40.0, true, true);
        let [narrow, wide] = [true, false].map(|stays_narrow| {
            super::STAYS_NARROW.set(stays_narrow);
            let (mut engine, mut sound) = (Engine::new(48_000.0).unwrap(), rig::signal::white(48_000.0, 0.5, 1));
            engine.set(&settings);
            engine.process(&mut sound.left, &mut sound.right);
            sound
        });
        assert!(narrow == wide);
    }
}
