//! The release bundles in real programs, and on real music. `cargo xtask test-hosts` runs these, one at a time.

#![cfg(target_os = "linux")]

mod ardour;
mod editor;
mod ffmpeg;
mod ladspa;
mod music;

use rig::clap::Clap;
use rig::signal::Stereo;

fn play(settings: &str, sound: &Stereo) -> Stereo {
    Clap::bundled().with(settings, sound.rate).play(sound)
}
