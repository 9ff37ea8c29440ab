//! Where each control stands: on the first screen, behind one of the folds, or on the display.

use super::controls::Item::{self, Captioned, Choice, Control, Divider, Profile, Response};
use crate::dsp::settings::Id::{self, *};
use crate::dsp::settings::control::Group;
use crate::parameters::session::{EFFECTS, Fold};
use crate::{HeadphoneModel, Mode, Settings};

/// The controls whose handles and values are on Bands.
pub const ON_BANDS: [Id; 5] = [WidthLow, SplitLow, WidthMid, SplitHigh, WidthHigh];
const MONITOR: Item = Choice(Monitor, &[3, 2]);

/// The controls that the editor shows for one effect.
#[derive(Clone, Copy)]
pub struct Page {
    pub effect: Mode,
    model: HeadphoneModel,
}

impl Page {
    /// The page of the effect that Mode has chosen, or in Chain of that step.
    pub fn of(settings: &Settings, chain_step: usize) -> Self {
        let effect = if settings.mode == Mode::Chain { EFFECTS[chain_step] } else { settings.mode };
        Self { effect, model: settings.model }
    }

    /// The control that matters most.
    pub fn main(self) -> Id {
        match (self.effect, self.model) {
            (Mode::Widen, _) => WidenDelay,
            (Mode::Headphones, HeadphoneModel::Lankila) => LankilaDepth,
            (Mode::Headphones, HeadphoneModel::Bauer) => BauerFeed,
            (Mode::Headphones, HeadphoneModel::Shelf) => ShelfDepth,
            (Mode::Headphones, HeadphoneModel::Speakers) => SpeakerAngle,
            _ => Width,
        }
    }

    /// The row of controls that is always in sight.
    pub fn strip(self) -> Vec<Item> {
        let safety = [Divider, Control(BassMono), Control(Guard), Divider];
        let output = [Control(AutoGain), Control(Output), MONITOR];
        match self.effect {
            Mode::Widen => {
                [&[WidenFeedback, WidenCrossfeed, WidenDry].map(Control)[..], &safety, &output].concat()
            }
            Mode::Headphones => {
                vec![
                    Captioned(Model),
                    Control(Room),
                    Divider,
                    Control(MeasuredRoom),
                    Response,
                    Control(HeadphoneEq),
                    Profile,
                    Divider,
                    Control(Output),
                ]
            }
            _ => [&[Spread, SpreadDetune].map(Control)[..], &safety, &[Control(Mix)], &output].concat(),
        }
    }

    /// What a fold holds, which is all of its kind that the strip lacks.
    pub fn behind(self, fold: Fold) -> Vec<Item> {
        let mut items = match (fold, self.effect) {
            (Fold::Effect, Mode::Widen) => Vec::new(),
            (Fold::Effect, Mode::Headphones) => {
                let model: &[Id] = match self.model {
                    HeadphoneModel::Lankila => &[LankilaCutoff, Center, AdaptiveCenter],
                    HeadphoneModel::Bauer => &[BauerCutoff],
                    HeadphoneModel::Shelf => &[ShelfCutoff],
                    HeadphoneModel::Speakers => &[],
                };
                model.iter().chain(&[RoomSize]).copied().map(Control).collect()
            }
            (Fold::Effect, _) => [AttackWidth, SustainWidth, MidGain, Rotate, Swap].map(Control).into(),
            (Fold::Input, _) => {
                vec![Choice(Polarity, &[2, 2]), Control(Align), Control(AlignFollow), Control(MonoRepair)]
            }
            (Fold::Safety, _) => {
                [&[BassMono, BassMonoCutoff, Guard, GuardFloor].map(Control)[..], &[Choice(Phase, &[1, 1])]]
                    .concat()
            }
            (Fold::Output, _) => {
                [&[Mix, AutoGain, Balance].map(Control)[..], &[MONITOR, Control(Clip), Control(ListenOnly)]]
                    .concat()
            }
        };
        let strip = self.strip();
        items.retain(|item| !strip.contains(item));
        items
    }

    pub fn name_of(self, fold: Fold) -> String {
        match fold {
            Fold::Effect => format!("More {:?}", self.effect),
            Fold::Input => Group::Input.name().to_owned(),
            Fold::Safety => Group::Safety.name().to_owned(),
            Fold::Output => Group::Output.name().to_owned(),
        }
    }

    fn place_of(self, id: Id) -> Option<Option<Fold>> {
        let holds = |items: Vec<Item>| items.iter().any(|item| item.id() == Some(id));
        if self.main() == id || holds(self.strip()) {
            return Some(None);
        }
        Fold::ALL.into_iter().find(|&fold| holds(self.behind(fold))).map(Some)
    }
}

/// Where a control is shown.
#[derive(Clone, Copy)]
pub enum Place {
    /// The control is always in sight while it can be heard.
    Header,
    Bands,
    /// The control is on the page of this step of Chain, and perhaps behind a fold.
    Page {
        chain_step: usize,
        fold: Option<Fold>,
    },
}

impl Place {
    /// The place that is nearest to the step of Chain which is shown.
    pub fn of(id: Id, settings: &Settings, shown_step: usize) -> Self {
        let on_page =
            |chain_step| Some(Self::Page { chain_step, fold: Page::of(settings, chain_step).place_of(id)? });
        let elsewhere = if ON_BANDS.contains(&id) { Self::Bands } else { Self::Header };
        [shown_step].into_iter().chain(0..EFFECTS.len()).find_map(on_page).unwrap_or(elsewhere)
    }
}
