//! The FFmpeg filters that StereoFX must match, each with the settings that do so.

use std::path::PathBuf;

use crate::signal::{self, Stereo};

pub struct Reference {
    pub name: &'static str,
    pub filter: &'static str,
    pub settings: &'static str,
    pub limit_db: f64,
}

const fn case(name: &'static str, filter: &'static str, settings: &'static str, limit_db: f64) -> Reference {
    Reference { name, filter, settings, limit_db }
}

pub const RATES: [f64; 5] = [44_100.0, 48_000.0, 88_200.0, 96_000.0, 192_000.0];

#[rustfmt::skip]
pub const ALL: [Reference; 15] = [
    case("extrastereo", "extrastereo", "width=250 clip=On", -110.0),
    case("extrastereo-narrow", "extrastereo=m=0.5", "width=50 clip=On", -110.0),
    case("extrastereo-wide", "extrastereo=m=1.5", "width=150 clip=On", -110.0),
    case("extrastereo-clipping", "extrastereo=m=-10", "width=1000 swap=On clip=On", -110.0),
    case("pan", "pan=stereo|c0<0.333*c0+0.667*c1|c1<0.667*c0+0.333*c1", "width=33.4 swap=On", -110.0),
    case("stereowiden", "stereowiden", "mode=Widen", -110.0),
    case("stereowiden-most", "stereowiden=delay=100:drymix=1.0:crossfeed=0.8:feedback=0.9",
        "mode=Widen widen_delay=100 widen_dry=100 widen_crossfeed=80 widen_feedback=90", -110.0),
    case("bs2b", "bs2b=profile=default", "mode=Headphones room=0 model=Bauer", -90.0),
    case("bs2b-cmoy", "bs2b=profile=cmoy", "mode=Headphones room=0 model=Bauer bauer_feed=6", -90.0),
    case("bs2b-jmeier", "bs2b=profile=jmeier", "mode=Headphones room=0 model=Bauer bauer_cutoff=650 bauer_feed=9.5", -90.0),
    case("bs2b-lowest", "bs2b=fcut=300:feed=150", "mode=Headphones room=0 model=Bauer bauer_cutoff=300 bauer_feed=15", -90.0),
    case("crossfeed", "crossfeed=level_in=1", "mode=Headphones room=0 model=Shelf", -90.0),
    case("crossfeed-deep", "crossfeed=level_in=1:strength=1:range=0.95",
        "mode=Headphones room=0 model=Shelf shelf_depth=30 shelf_cutoff=105", -90.0),
    case("crossfeed-high", "crossfeed=level_in=1:strength=0.5:range=0",
        "mode=Headphones room=0 model=Shelf shelf_depth=15 shelf_cutoff=2100", -90.0),
    case("chain", "extrastereo=m=1.2:c=0,stereowiden,bs2b", "mode=Chain width=120 room=0 model=Bauer", -90.0),
];

pub fn input(rate: f64) -> Stereo {
    signal::chord(rate, 0.15).then(&signal::white(rate, 0.1, 1))
}

/// The recordings keep every 41st frame, which makes them small and still spans the longest delay.
pub fn thinned(sound: &Stereo) -> Stereo {
    Stereo::from_frames(sound.rate, sound.frames().step_by(41))
}

impl Reference {
    /// Interleaved little-endian `f32`: the thinned output at each of [`RATES`], one after the other.
    pub fn file(&self) -> PathBuf {
        crate::project(&format!("tests/data/ffmpeg/{}.f32", self.name))
    }
}
