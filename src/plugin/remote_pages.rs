//! CLAP's pages of eight knobs for hardware controllers.

use nice_plug::prelude::*;

use crate::dsp::settings::Id::{self, *};
use crate::parameters::{Parameter, Parameters, with_param};

const PAGES: [(&str, &[Id]); 8] = [
    ("Main", &[Width, Spread, Rotate, Swap, Mode, Mix, Output, Monitor]),
    ("Bands", &[WidthLow, WidthMid, WidthHigh, SplitLow, SplitHigh, BandSolo, MidGain]),
    ("Widen", &[WidenDelay, WidenFeedback, WidenCrossfeed, WidenDry]),
    (
        "Headphones",
        &[Model, Room, RoomSize, SpeakerAngle, LankilaCutoff, LankilaDepth, Center, AdaptiveCenter],
    ),
    ("Bauer and Shelf", &[BauerCutoff, BauerFeed, ShelfCutoff, ShelfDepth, ListenOnly, HeadphoneEq]),
    ("Mono safety", &[BassMono, BassMonoCutoff, Guard, GuardFloor, Phase]),
    ("Output", &[Mix, AutoGain, Output, Monitor, Clip, Bypass, Polarity, Balance]),
    ("Input", &[Polarity, Align, MonoRepair, Phase, Monitor]),
];

pub fn add(parameters: &Parameters, context: &mut impl RemoteControlsContext) {
    context.add_section("StereoFX", |section| {
        for (name, ids) in PAGES {
            section.add_page(name, |page| {
                for &id in ids {
                    with_param!(parameters.get(id), param => page.add_param(param));
                }
            });
        }
    });
}
