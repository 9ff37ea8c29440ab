//! Which controls can be heard at the moment. The editor dims the others, and Mono Guard ignores their moves.

use super::control::Group;
use super::settings::Id::{self, *};
use super::{BandSolo, HeadphoneModel, Mode, Settings};

impl Settings {
    /// False if moving this control alone would change nothing.
    pub(crate) fn is_audible(&self, id: Id) -> bool {
        let runs = |effect| self.mode.runs(effect);
        match (id, id.control().group) {
            (Bypass | Id::Phase | ListenOnly, _) => true,
            _ if self.bypass => false,
            (Align | BassMono | Guard, _) | (_, Group::Output) => true,
            (MonoRepair, _) => self.phase == super::Phase::Linear,
            (HeadphoneEq, _) => runs(Mode::Headphones),
            (BassMonoCutoff, _) => self.bass_mono,
            (GuardFloor, _) => self.guard,
            (SplitLow | SplitHigh, _) if self.band_solo != BandSolo::Off => true,
            (Id::Mode, _) if self.headphone_eq => true,
            _ if self.mix_percent == 0.0 => false,
            (_, Group::Width) => runs(Mode::Width) && self.is_audible_in_width(id),
            (_, Group::Widen) => runs(Mode::Widen) && (id != WidenDelay || self.widen_feedback_percent > 0.0),
            (_, Group::Headphones) => runs(Mode::Headphones) && self.is_audible_in_headphones(id),
            _ => true,
        }
    }

    fn is_audible_in_width(&self, id: Id) -> bool {
        let has_even_bands = [self.width_low_percent, self.width_high_percent] == [self.width_mid_percent; 2];
        match id {
            Width | MidGain | Rotate => true,
            _ if self.width_percent == 0.0 => false,
            // One band's slope reaches past the other split, so either is heard once any band differs.
            SplitLow | SplitHigh => !has_even_bands,
            _ => true,
        }
    }

    fn is_audible_in_headphones(&self, id: Id) -> bool {
        match id {
            LankilaCutoff | LankilaDepth | Center => self.model == HeadphoneModel::Lankila,
            AdaptiveCenter => self.model == HeadphoneModel::Lankila && self.center_percent < 50.0,
            BauerCutoff | BauerFeed => self.model == HeadphoneModel::Bauer,
            ShelfCutoff => self.model == HeadphoneModel::Shelf && self.shelf_depth_db > 0.0,
            ShelfDepth => self.model == HeadphoneModel::Shelf,
            SpeakerAngle => self.model == HeadphoneModel::Speakers,
            RoomSize => self.room_percent > 0.0,
            _ => true,
        }
    }
}
