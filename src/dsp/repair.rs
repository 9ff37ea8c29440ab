//! Keeps bad numbers out of the filters, and subnormals out of the host.

/// +120 dBFS. No mix gets here; a sample beyond it is a fault upstream.
const LOUDEST_INPUT: f32 = 1e6;

/// Turns each NaN, infinity, subnormal and absurdly large sample into zero.
#[inline(always)]
pub fn input(samples: &mut [f32]) {
    keep_normal_up_to(LOUDEST_INPUT, samples);
}

#[inline(always)]
pub fn output(samples: &mut [f32]) {
    keep_normal_up_to(f32::MAX, samples);
}

/// Works on the bits, since some processors are slow even to compare a subnormal. The sign stays, so
/// that -0.0 passes unchanged.
#[inline(always)]
fn keep_normal_up_to(limit: f32, samples: &mut [f32]) {
    const SIGN: u32 = 1 << 31;
    let smallest = f32::MIN_POSITIVE.to_bits();
    for sample in samples {
        let bits = sample.to_bits();
        let is_good = (bits & !SIGN).wrapping_sub(smallest) <= limit.to_bits() - smallest;
        *sample = f32::from_bits(bits & if is_good { u32::MAX } else { SIGN });
    }
}
