//! Where a host puts a step of automation that was drawn at two seconds.

use rig::measure::peak;
use rig::signal::{self, Stereo};

use crate::{RATE, SECONDS};

/// Linear's, at 44.1 kHz.
pub const LATENCY_MS: f64 = 139.3;

/// A tone that is all side, so that its level is the gain.
pub fn side_tone() -> Stereo {
    signal::tones(RATE, SECONDS as f64, 1000.0, 1000.0).map(|l, _| (0.5 * l, -0.5 * l))
}

/// When that tone's rise is half done, after its place.
pub fn lateness_ms(rendered: &Stereo) -> f64 {
    let level = |ms: i32| peak(&rendered.between(f64::from(ms) / 1000.0, f64::from(ms + 1) / 1000.0));
    let half = (level(1500) + level(2500)) / 2.0;
    assert!(level(2500) > 2.0 * level(1500), "the level goes from {} to {}", level(1500), level(2500));
    f64::from((1500..2500).find(|&ms| level(ms) > half).unwrap() - 2000)
}
