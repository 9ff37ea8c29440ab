//! The factory presets, each as its differences from the defaults.

use crate::Settings;
use crate::dsp::settings::Id::{self, *};
use crate::dsp::settings::Tag;
use crate::dsp::{self, HeadphoneModel};

/// The menu's heading over the presets that the user has saved.
pub const OWN: &str = "Yours";
/// The name of the submenu with the presets that are other programs' settings.
pub const REFERENCES: &str = "Other programs' settings";

#[derive(Clone)]
pub struct Preset {
    pub name: String,
    /// The heading that the preset stands under in the menu.
    pub job: &'static str,
    /// The preset's settings, of which only the controls in [`recalled_ids`] count.
    pub settings: Settings,
    /// A sentence on why the preset may not sound as it was saved. It is empty if the preset does.
    pub caveat: String,
}

/// The controls that a preset or A/B changes.
pub fn recalled_ids() -> impl Iterator<Item = Id> {
    Id::ALL.into_iter().filter(|id| !id.is(Tag::NotRecalled))
}

const ON: f32 = 1.0;
const WIDEN: (Id, f32) = (Mode, dsp::Mode::Widen as u8 as f32);
const HEADPHONES: (Id, f32) = (Mode, dsp::Mode::Headphones as u8 as f32);
const CHAIN: (Id, f32) = (Mode, dsp::Mode::Chain as u8 as f32);
const BAUER: (Id, f32) = (Model, HeadphoneModel::Bauer as u8 as f32);
const SPEAKERS: (Id, f32) = (Model, HeadphoneModel::Speakers as u8 as f32);
const REPAIR: (Id, f32) = (MonoRepair, 100.0);
const NO_ROOM: (Id, f32) = (Room, 0.0);
/// These levels come from the table of headroom in docs/headphones.md, so that a loud master does not clip.
const LANKILA_HEADROOM: (Id, f32) = (Output, -7.0);
const BAUER_HEADROOM: (Id, f32) = (Output, -3.0);

fn preset(name: &str, changes: &[(Id, f32)]) -> Preset {
    Preset {
        name: name.to_owned(),
        job: "",
        settings: Settings::default().with(changes),
        caveat: String::new(),
    }
}

pub fn factory() -> Vec<Preset> {
    let width = vec![
        preset("Default", &[]),
        preset("Wider, mono-safe", &[(Width, 150.0), (BassMono, ON), (Guard, ON), (AutoGain, ON)]),
        preset(
            "Wide and safe master",
            &[
                (Width, 160.0),
                (WidthLow, 70.0),
                (WidthHigh, 120.0),
                (BassMono, ON),
                (BassMonoCutoff, 100.0),
                (Guard, ON),
            ],
        ),
        preset("Wide top, tight bass", &[(WidthLow, 40.0), (WidthHigh, 160.0)]),
        preset("Mono to stereo", &[(Spread, 60.0), (SpreadDetune, 12.0), (AutoGain, ON)]),
        preset(
            "Tight drums, wide room",
            &[(AttackWidth, 40.0), (SustainWidth, 170.0), (BassMono, ON), (Guard, ON)],
        ),
        preset("Mono bass for vinyl", &[(BassMono, ON), (BassMonoCutoff, 150.0)]),
    ];
    let repair = vec![
        preset("Sampled piano", &[REPAIR]),
        preset("Spaced microphones", &[REPAIR, (BassMono, ON), (BassMonoCutoff, 80.0)]),
        preset("Delayed double", &[(Spread, 70.0), (Guard, ON)]),
        preset("Wandering tape", &[(AlignFollow, ON)]),
        preset("Two talkers", &[(AlignFollow, ON), (Width, 60.0)]),
        preset("Over-widened synth", &[REPAIR, (BassMono, ON), (Guard, ON)]),
    ];
    let headphones = vec![
        preset("Headphones", &[HEADPHONES, LANKILA_HEADROOM]),
        preset("Speakers in a room", &[HEADPHONES, SPEAKERS, (Room, 40.0), (Output, -9.0)]),
        preset("Speakers in an office", &[HEADPHONES, SPEAKERS, (Room, 57.0), (Output, -10.0)]),
        preset("Width with crossfeed", &[CHAIN, (ChainWiden, 0.0), (Width, 130.0), (Output, -8.0)]),
    ];
    let references = vec![
        preset("FFmpeg extrastereo", &[(Width, 250.0), (Clip, ON)]),
        preset("FFmpeg stereowiden", &[WIDEN]),
        preset("Lankila's original", &[HEADPHONES, NO_ROOM, (AdaptiveCenter, 0.0), LANKILA_HEADROOM]),
        preset("bs2b default", &[HEADPHONES, BAUER, NO_ROOM, BAUER_HEADROOM]),
        preset("bs2b Chu Moy", &[HEADPHONES, BAUER, NO_ROOM, (BauerFeed, 6.0), BAUER_HEADROOM]),
        preset(
            "bs2b Jan Meier",
            &[HEADPHONES, BAUER, NO_ROOM, (BauerCutoff, 650.0), (BauerFeed, 9.5), BAUER_HEADROOM],
        ),
    ];
    let jobs =
        [("Width", width), ("Mono repair", repair), ("Headphones", headphones), (REFERENCES, references)];
    jobs.into_iter()
        .flat_map(|(job, presets)| presets.into_iter().map(move |preset| Preset { job, ..preset }))
        .collect()
}
