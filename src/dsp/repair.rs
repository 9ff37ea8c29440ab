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

/// Works on the bits, since some processors are slow even to compare a subnormal.
#[inline(always)]
fn keep_normal_up_to(limit: f32, samples: &mut [f32]) {
    // Without the sign, and less one for the lower test, which takes zero out of it.
    let size = |sample: f32| sample.to_bits() << 1;
    let is_bad = |least: u32, most: u32| least < size(f32::MIN_POSITIVE) - 1 || most > size(limit);

    // Nearly all audio is good, and looking costs less than mending.
    let (least, most) = samples.iter().fold((u32::MAX, 0), |(least, most), &sample| {
        (least.min(size(sample).wrapping_sub(1)), most.max(size(sample)))
    });
    if is_bad(least, most) {
        for sample in samples {
            if is_bad(size(*sample).wrapping_sub(1), size(*sample)) {
                *sample = 0.0;
            }
        }
    }
}
