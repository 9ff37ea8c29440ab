//! Hosts, signals and measurements. Nothing here depends on StereoFX's code, so it can judge it.

pub mod allocation;
pub mod clap;
pub mod cues;
pub mod ladspa;
pub mod measure;
pub mod programs;
pub mod references;
#[cfg(target_os = "linux")]
pub mod screen;
pub mod signal;
#[cfg(target_os = "linux")]
pub mod vst3;

use std::path::{Path, PathBuf};

/// Every stage at work, but for Monitor, Clip and Bypass, which would hide the others.
pub const EVERYTHING: &str = "mode=Chain width=140 spread=50 width_low=60 width_high=150 rotate=10 \
    bass_mono=On guard=On guard_floor=0.5 mix=90 auto_gain=On output=-2";

/// A path from the project's root.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// One of the files that `cargo xtask bundle` wrote.
pub fn bundled(name: &str) -> PathBuf {
    Path::new(&std::env::var_os("STEREOFX_BUNDLES").expect("run this through `cargo xtask`")).join(name)
}

/// The number by which CLAP and VST3 hosts know the parameter with this ID.
pub fn host_id(id: &str) -> u32 {
    id.bytes().fold(0u32, |hash, byte| hash.wrapping_mul(31).wrapping_add(byte.into())) & 0x7fff_ffff
}
