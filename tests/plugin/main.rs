//! StereoFX's promises, each checked through its CLAP or LADSPA entry point. The host fails any test in
//! which the audio thread allocates.

#![cfg(all(feature = "plugin", feature = "ladspa"))]

mod align;
mod attack_sustain;
mod automation;
mod chain;
mod compatibility;
mod contract;
mod detune;
mod eq;
mod eq_reader;
mod follow;
mod graphic_eq;
mod headphones;
mod ladspa;
mod layers;
mod linear;
mod linear_guard;
mod measured_room;
mod mono_repair;
mod offset;
mod output;
mod parameters;
mod prices;
mod random;
mod references;
mod response_files;
mod room;
mod safety;
mod state;
mod timing;
mod utility;
mod width;

use rig::clap::{Clap, Entry};
use rig::everything;
use rig::measure::Spectra;
use rig::signal::{self, Stereo};
use stereofx as _;

const RATE: f64 = 48_000.0;
const TOOL_RATES: [f64; 2] = [44_100.0, 96_000.0];
const PHASES: [&str; 2] = ["phase=Minimum", "phase=Linear"];
const HOST_TIMING: &str = "phase=Linear automation_timing=Host";
const MODELS: [&str; 4] = ["Lankila", "Bauer", "Shelf", "Speakers"];

fn inactive() -> Clap {
    unsafe extern "C" {
        safe static clap_entry: Entry;
    }
    Clap::new(&clap_entry)
}

/// It has a headphone profile and a room's response, so that every parameter can be heard.
fn plugin(settings: &str, rate: f64) -> Clap {
    let mut plugin = inactive();
    plugin.load_profile(rig::PROFILE);
    plugin.load_response(&rig::responses::Response::room(rate.clamp(8000.0, 192_000.0), 0.005, 1));
    plugin.with(settings, rate)
}

/// With the latency made up for.
fn play(settings: &str, sound: &Stereo) -> Stereo {
    plugin(settings, sound.rate).render(sound, &[], || 512)
}

/// The gain at a whole number of hertz, for a signal that is the same in both channels or opposed.
fn response_db(settings: &str, rate: f64, right_sign: f32) -> impl Fn(f64) -> f64 + use<> {
    let spectra = Spectra::of(&play(settings, &signal::impulse(rate, 1.0).map(|l, _| (l, right_sign * l))));
    move |hz| rig::measure::db(spectra.bins[0][hz as usize].norm() / 0.5)
}

fn bits(sound: &Stereo) -> Vec<u32> {
    sound.samples().map(f32::to_bits).collect()
}
