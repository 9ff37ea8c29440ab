//! CLAP's pages of eight knobs for hardware controllers.

use nice_plug::prelude::*;

use crate::dsp::settings::Id::{self, *};
use crate::parameters::{Parameter, Parameters, with_param};

const KNOBS: usize = 8;
const PAGES: [(&str, &[Id]); 12] = [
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
    ("Input", &[Polarity, Align, MonoRepair, Phase, Monitor, AlignFollow]),
    ("Attack and Sustain", &[AttackWidth, SustainWidth, Width, Mix]),
    ("Chain", &[Mode, ChainWidth, ChainWiden, ChainHeadphones]),
    ("Spread", &[Spread, SpreadDetune, Width, Mix]),
    ("Measured Room", &[MeasuredRoom, HeadphoneEq, Mix, Output]),
];

/// These pages, and after them as many as it takes for the controls that they leave out.
fn completed(pages: &[(&'static str, &[Id])]) -> Vec<(&'static str, Vec<Id>)> {
    let rest: Vec<Id> =
        Id::ALL.into_iter().filter(|id| !pages.iter().any(|page| page.1.contains(id))).collect();
    let more = rest.chunks(KNOBS).map(|ids| ("More", ids));
    pages.iter().copied().chain(more).map(|(name, ids)| (name, ids.to_vec())).collect()
}

pub fn add(parameters: &Parameters, context: &mut impl RemoteControlsContext) {
    context.add_section("StereoFX", |section| {
        for (name, ids) in completed(&PAGES) {
            section.add_page(name, |page| {
                for id in ids {
                    with_param!(parameters.get(id), param => page.add_param(param));
                }
            });
        }
    });
}

#[test]
fn a_control_that_no_page_names_comes_on_a_page_at_the_end() {
    assert_eq!(completed(&PAGES[..10]).last().map(|page| (page.0, page.1[0])), Some(("More", SpreadDetune)));
}
