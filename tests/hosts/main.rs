//! The release bundles in real programs. `cargo xtask test-hosts` runs these, one at a time.

#![cfg(any(target_os = "linux", windows))]

#[cfg(target_os = "linux")]
mod ardour;
#[cfg(target_os = "linux")]
mod command;
mod editor;
#[cfg(target_os = "linux")]
mod ffmpeg;
#[cfg(target_os = "linux")]
mod headroom;
#[cfg(target_os = "linux")]
mod jack;
#[cfg(target_os = "linux")]
mod ladspa;
#[cfg(target_os = "linux")]
mod qtractor;
#[cfg(target_os = "linux")]
mod session_bus;
#[cfg(target_os = "linux")]
mod song_map;
#[cfg(target_os = "linux")]
mod sound_servers;
#[cfg(target_os = "linux")]
mod standalone;
#[cfg(target_os = "linux")]
mod step;

/// Of the music on a DAW's track.
#[cfg(target_os = "linux")]
const SECONDS: u64 = 10;
#[cfg(target_os = "linux")]
const RATE: f64 = 44_100.0;

#[cfg(target_os = "linux")]
fn music() -> rig::signal::Stereo {
    rig::programs::song(rig::programs::SONGS[0], RATE).between(30.0, 30.0 + SECONDS as f64)
}

#[cfg(target_os = "linux")]
fn headphone_page() -> String {
    std::fs::read_to_string(rig::project("docs/headphones.md")).unwrap()
}
