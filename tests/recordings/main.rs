//! The release bundles on music, speech and sampled instruments. `cargo xtask test-hosts` runs these beside the host tests.

#![cfg(target_os = "linux")]

mod detune;
mod follow;
mod music;
mod repair;

const RATE: f64 = 44_100.0;
