//! Compiles a piece of work for SSE2 and for AVX2, and runs the wider if the processor has it. The two differ only
//! in rounding.
//!
//! Only what is inlined into the work is compiled twice, which is why a function that takes [`Vectors`] is
//! `#[inline(always)]`.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

static IS_WIDE: AtomicBool = AtomicBool::new(false);

/// Finds the widest vectors that the processor has. For tests and benchmarks, the environment variable
/// `STEREOFX_VECTORS` can hold them to `sse2`.
pub fn choose_vectors() {
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| {
        #[cfg(target_arch = "x86_64")]
        if std::env::var("STEREOFX_VECTORS").as_deref() != Ok("sse2") {
            IS_WIDE.store(is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"), Relaxed);
        }
    });
}

/// What the running copy of a piece of work can do. It is a constant within that copy, so asking costs nothing.
#[derive(Clone, Copy)]
pub struct Vectors {
    has_fma: bool,
}

impl Vectors {
    /// `sum + weights·value`, lane by lane.
    #[inline(always)]
    pub fn add_weighted<const N: usize>(self, mut sum: [f32; N], weights: &[f32; N], value: f32) -> [f32; N] {
        for (sum, weight) in sum.iter_mut().zip(weights) {
            *sum = self.add_product(*sum, *weight, value);
        }
        sum
    }

    /// `sum + a·b`.
    #[inline(always)]
    pub fn add_product(self, sum: f32, a: f32, b: f32) -> f32 {
        if self.has_fma { a.mul_add(b, sum) } else { a * b + sum }
    }

    /// `sum + a·b` in `f64`, where the product is exact.
    #[inline(always)]
    pub fn add_exact_product(self, sum: f64, a: f32, b: f32) -> f64 {
        let (a, b) = (f64::from(a), f64::from(b));
        if self.has_fma { a.mul_add(b, sum) } else { a * b + sum }
    }
}

/// Runs the body of a closure over [`Vectors`].
macro_rules! vectorised {
    (move |$vectors:pat_param| $work:expr) => {
        $crate::dsp::parts::vectors::run(
            #[inline(always)]
            move |$vectors| $work,
        )
    };
    (|$vectors:pat_param| $work:expr) => {
        $crate::dsp::parts::vectors::run(
            #[inline(always)]
            |$vectors| $work,
        )
    };
}
pub(crate) use vectorised;

#[inline(always)]
pub fn run<T>(work: impl FnOnce(Vectors) -> T) -> T {
    match IS_WIDE.load(Relaxed) {
        // SAFETY: `choose_vectors` has found the features.
        #[cfg(target_arch = "x86_64")]
        true => unsafe { wide(work) },
        _ => narrow(work),
    }
}

#[inline(never)]
fn narrow<T>(work: impl FnOnce(Vectors) -> T) -> T {
    work(Vectors { has_fma: cfg!(target_arch = "aarch64") })
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma")]
fn wide<T>(work: impl FnOnce(Vectors) -> T) -> T {
    work(Vectors { has_fma: true })
}
