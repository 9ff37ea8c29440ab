//! The release bundles in real programs, and on real music. `cargo xtask test-hosts` runs these, one at a time.

#![cfg(any(target_os = "linux", windows))]

#[cfg(target_os = "linux")]
mod ardour;
mod editor;
#[cfg(target_os = "linux")]
mod ffmpeg;
#[cfg(target_os = "linux")]
mod headroom;
#[cfg(target_os = "linux")]
mod ladspa;
#[cfg(target_os = "linux")]
mod music;
#[cfg(target_os = "linux")]
mod sound_servers;

#[cfg(target_os = "linux")]
fn headphone_page() -> String {
    std::fs::read_to_string(rig::project("docs/headphones.md")).unwrap()
}

#[cfg(target_os = "linux")]
fn play(settings: &str, sound: &rig::signal::Stereo) -> rig::signal::Stereo {
    rig::clap::Clap::bundled().with(settings, sound.rate).render(sound, &[], || 512)
}
