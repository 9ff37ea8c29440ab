//! Which controls can be heard at the moment. The editor dims the others, and Mono Guard ignores their moves.

use super::control::Group;
use super::settings::Id::{self, *};
use super::{BandSolo, HeadphoneModel, Mode, Settings};

impl Settings {
    /// False if moving this control alone would change nothing.
    pub(crate) fn is_audible(&self, id: Id) -> bool {
        self.silencer(id).is_none()
    }

    /// The control whose setting keeps this one from being heard.
    pub(crate) fn silencer(&self, id: Id) -> Option<Id> {
        let needs = |effect| unless(self.mode.runs(effect), Id::Mode);
        match (id, id.control().group) {
            (Bypass | Id::Phase | ListenOnly, _) => None,
            _ if self.bypass => Some(Bypass),
            (Align | BassMono | Guard, _) | (_, Group::Output) => None,
            (MonoRepair, _) => unless(self.phase == super::Phase::Linear, Id::Phase),
            (HeadphoneEq, _) => needs(Mode::Headphones),
            (BassMonoCutoff, _) => unless(self.bass_mono, BassMono),
            (GuardFloor, _) => unless(self.guard, Guard),
            (SplitLow | SplitHigh, _) if self.band_solo != BandSolo::Off => None,
            (Id::Mode, _) if self.headphone_eq => None,
            _ if self.mix_percent == 0.0 => Some(Mix),
            (_, Group::Width) => needs(Mode::Width).or(self.silencer_in_width(id)),
            (_, Group::Widen) => needs(Mode::Widen)
                .or(unless(id != WidenDelay || self.widen_feedback_percent > 0.0, WidenFeedback)),
            (_, Group::Headphones) => needs(Mode::Headphones).or(self.silencer_in_headphones(id)),
            _ => None,
        }
    }

    fn silencer_in_width(&self, id: Id) -> Option<Id> {
        let has_even_bands = [self.width_low_percent, self.width_high_percent] == [self.width_mid_percent; 2];
        match id {
            Width | MidGain | Rotate => None,
            _ if self.width_percent == 0.0 => Some(Width),
            // One band's slope reaches past the other split, so either is heard once any band differs.
            SplitLow | SplitHigh => unless(!has_even_bands, WidthMid),
            _ => None,
        }
    }

    fn silencer_in_headphones(&self, id: Id) -> Option<Id> {
        let needs = |model| unless(self.model == model, Model);
        match id {
            LankilaCutoff | LankilaDepth | Center => needs(HeadphoneModel::Lankila),
            AdaptiveCenter => needs(HeadphoneModel::Lankila).or(unless(self.center_percent < 50.0, Center)),
            BauerCutoff | BauerFeed => needs(HeadphoneModel::Bauer),
            ShelfCutoff => needs(HeadphoneModel::Shelf).or(unless(self.shelf_depth_db > 0.0, ShelfDepth)),
            ShelfDepth => needs(HeadphoneModel::Shelf),
            SpeakerAngle => needs(HeadphoneModel::Speakers),
            RoomSize => unless(self.room_percent > 0.0, Room),
            _ => None,
        }
    }
}

fn unless(is_heard: bool, silencer: Id) -> Option<Id> {
    (!is_heard).then_some(silencer)
}
