//! Compiles a piece of work for each width of vector, and runs the widest that the processor has. The copies
//! differ only in rounding.
//!
//! Only what is inlined into the closure is compiled again, which is why code that touches samples is
//! `#[inline(always)]`. Each use is a function of its own: as one function the path takes minutes to compile.

use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

/// Of the copy that runs.
static BITS: AtomicU32 = AtomicU32::new(128);

/// Takes the widest that the processor has. For tests and benchmarks, the environment variable
/// `STEREOFX_VECTORS` holds it to `sse2` or `avx2`.
pub fn choose_vectors() {
    static ONCE: std::sync::Once = std::sync::Once::new();
    ONCE.call_once(|| BITS.store(bits_for(&std::env::var("STEREOFX_VECTORS").unwrap_or_default()), Relaxed));
}

fn bits_for(limit: &str) -> u32 {
    match limit {
        "sse2" => 128,
        "avx2" => widest_bits().min(256),
        _ => widest_bits(),
    }
}

fn widest_bits() -> u32 {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma") {
        // Asking for VBMI2 leaves out the first processors with AVX-512, which slow the whole host down for it.
        let has_512 = is_x86_feature_detected!("avx512vbmi2") && is_x86_feature_detected!("avx512vl");
        return if has_512 { 512 } else { 256 };
    }
    128
}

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
            *sum = self.add_product(*sum, *weight, value);
        }
        sum
    }

    /// `sum + a·b`.
    #[inline(always)]
    pub fn add_product(self, sum: f32, a: f32, b: f32) -> f32 {
        if self.has_fma { a.mul_add(b, sum) } else { a * b + sum }
    }

    /// The same in `f64`, where the product is exact.
    #[inline(always)]
    pub fn add_exact_product(self, sum: f64, a: f32, b: f32) -> f64 {
        let (a, b) = (f64::from(a), f64::from(b));
        if self.has_fma { a.mul_add(b, sum) } else { a * b + sum }
    }
}

#[inline(always)]
pub fn vectorised<T>(work: impl FnOnce(Vectors) -> T) -> T {
    match BITS.load(Relaxed) {
        // SAFETY: `widest_bits` has found the features.
        #[cfg(target_arch = "x86_64")]
        256 => unsafe { wide(work) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        512 => unsafe { widest(work) },
        _ => narrow(work),
    }
}

#[inline(never)]
fn narrow<T>(work: impl FnOnce(Vectors) -> T) -> T {
    work(Vectors { has_fma: cfg!(target_arch = "aarch64") })
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma")]
#[inline(never)]
fn wide<T>(work: impl FnOnce(Vectors) -> T) -> T {
    work(Vectors { has_fma: true })
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512vbmi2,avx512vl")]
#[inline(never)]
fn widest<T>(work: impl FnOnce(Vectors) -> T) -> T {
    work(Vectors { has_fma: true })
}
