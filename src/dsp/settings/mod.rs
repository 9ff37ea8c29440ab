//! Every control, once: its group, field, ID, name, range, curve and default, what it `needs` in order to be heard, and
//! what else it `is`. The plugin's parameters, the editor's knobs and the LADSPA ports all follow from the table below.
//!
//! Hosts store automation as a position on a control's curve, so the first line of a row may never change. They
//! also address parameters by index, so a new row goes at the end, whatever its group.

#![cfg_attr(not(feature = "plugin"), allow(dead_code, reason = "only the plugin shows names and curves"))]

mod choices;
pub(crate) mod control;
mod needs;

pub use choices::{BandSolo, HeadphoneModel, Mode, Monitor, Phase, Polarity};
pub(crate) use control::Tag;
use control::{Control, Curve::*, Group, Unit::*, Value, choice, not_automatable, number, switch};
use needs::Need::{self, *};

macro_rules! controls {
    ($(
        $group:ident: $variant:ident, $field:ident: $type:ty = $id:literal $name:literal $range:expr,
        needs [$($need:expr),*] is [$($tag:ident),*];
    )*) => {
        /// The position of every control, in the manual's units. Start from [`Settings::default`].
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct Settings { $(#[doc = concat!("The ", $name, " control.")] pub $field: $type,)*
        }

        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Id { $($variant,)* }

        impl Id {
            pub const ALL: [Id; [$($id,)*].len()] = [$(Id::$variant,)*];

            pub const fn control(self) -> &'static Control {
                const CONTROLS: &[Control] = &[$(Control { group: Group::$group, id: $id, name: $name, ..$range },)*];
                &CONTROLS[self as usize]
            }

            fn needs(self) -> &'static [Need] {
                match self { $(Id::$variant => &[$($need),*],)* }
            }

            #[inline(always)]
            pub fn is(self, tag: Tag) -> bool {
                match self { $(Id::$variant => [$(Tag::$tag),*].contains(&tag),)* }
            }
        }

        impl Settings {
            /// Settings with this number for each control. Choices count from 0, and switches are 0 or 1.
            #[inline(always)]
            pub(crate) fn from_numbers(mut number: impl FnMut(Id) -> f32) -> Self {
                Self {
                    $($field: Value::from_number(number(Id::$variant)),)*
                }
            }

            #[inline(always)]
            pub(crate) fn number(&self, id: Id) -> f32 {
                match id { $(Id::$variant => self.$field.to_number(),)* }
            }
        }
    };
}

controls! {
    Top: Mode, mode: Mode = "mode" "Mode" choice(Mode::NAMES),
        needs [UnlessOn(Id::HeadphoneEq), On(Id::Mix)] is [];

    Width: Width, width_percent: f32 = "width" "Width" number(0.0, 1000.0, 100.0, Percent, AroundDefault),
        needs [Effect(Mode::Width)] is [LosesAboveDefault];
    Width: Swap, swap: bool = "swap" "Swap" switch(false),
        needs [Effect(Mode::Width), On(Id::Width)] is [];
    Width: Spread, spread_percent: f32 = "spread" "Spread" number(0.0, 100.0, 0.0, Percent, Linear),
        needs [Effect(Mode::Width), On(Id::Width)] is [LosesAboveDefault, NotInWidthCurve];
    Width: WidthLow, width_low_percent: f32 = "width_low" "Low Width" number(0.0, 200.0, 100.0, Percent, Linear),
        needs [Effect(Mode::Width), On(Id::Width)] is [LosesAboveDefault];
    Width: WidthMid, width_mid_percent: f32 = "width_mid" "Mid Width" number(0.0, 200.0, 100.0, Percent, Linear),
        needs [Effect(Mode::Width), On(Id::Width)] is [LosesAboveDefault];
    Width: WidthHigh, width_high_percent: f32 = "width_high" "High Width" number(0.0, 200.0, 100.0, Percent, Linear),
        needs [Effect(Mode::Width), On(Id::Width)] is [LosesAboveDefault];
    Width: SplitLow, split_low_hz: f32 = "split_low" "Low Split" number(40.0, 1000.0, 200.0, Hertz, Octaves),
        needs [UnlessOn(Id::BandSolo), Effect(Mode::Width), On(Id::Width), UnevenBands] is [];
    Width: SplitHigh, split_high_hz: f32 = "split_high" "High Split" number(1000.0, 12000.0, 4000.0, Hertz, Octaves),
        needs [UnlessOn(Id::BandSolo), Effect(Mode::Width), On(Id::Width), UnevenBands] is [];
    Width: Rotate, rotate_degrees: f32 = "rotate" "Rotate" number(-45.0, 45.0, 0.0, Degrees, Linear),
        needs [Effect(Mode::Width)] is [LosesAboveDefault, LosesBelowDefault, NotInWidthCurve];

    Widen: WidenDelay, widen_delay_ms: f32 = "widen_delay" "Widen Delay" number(1.0, 100.0, 20.0, Milliseconds, Octaves),
        needs [Effect(Mode::Widen), On(Id::WidenFeedback)] is [];
    Widen: WidenFeedback, widen_feedback_percent: f32 = "widen_feedback" "Widen Feedback" number(0.0, 90.0, 30.0, Percent, Linear),
        needs [Effect(Mode::Widen)] is [];
    Widen: WidenCrossfeed, widen_crossfeed_percent: f32 = "widen_crossfeed" "Widen Crossfeed" number(0.0, 80.0, 30.0, Percent, Linear),
        needs [Effect(Mode::Widen)] is [];
    Widen: WidenDry, widen_dry_percent: f32 = "widen_dry" "Widen Dry" number(0.0, 100.0, 80.0, Percent, Linear),
        needs [Effect(Mode::Widen)] is [];

    Headphones: Model, model: HeadphoneModel = "model" "Headphone Model" choice(HeadphoneModel::NAMES),
        needs [Effect(Mode::Headphones), Off(Id::MeasuredRoom)] is [];
    Headphones: LankilaCutoff, lankila_cutoff_hz: f32 = "lankila_cutoff" "Lankila Cutoff" number(300.0, 2000.0, 800.0, Hertz, Octaves),
        needs [Crossfeed(HeadphoneModel::Lankila)] is [];
    Headphones: LankilaDepth, lankila_depth_db: f32 = "lankila_depth" "Lankila Depth" number(2.0, 30.0, 11.0, Decibels, Linear),
        needs [Crossfeed(HeadphoneModel::Lankila)] is [];
    Headphones: Center, center_percent: f32 = "center" "Center" number(0.0, 50.0, 20.0, Percent, Linear),
        needs [Crossfeed(HeadphoneModel::Lankila)] is [];
    Headphones: AdaptiveCenter, adaptive_center: bool = "adaptive_center" "Adaptive Center" switch(true),
        needs [Crossfeed(HeadphoneModel::Lankila), UnderMaximum(Id::Center)] is [NotInWidthCurve];
    Headphones: BauerCutoff, bauer_cutoff_hz: f32 = "bauer_cutoff" "Bauer Cutoff" number(300.0, 2000.0, 700.0, Hertz, Octaves),
        needs [Crossfeed(HeadphoneModel::Bauer)] is [];
    Headphones: BauerFeed, bauer_feed_db: f32 = "bauer_feed" "Bauer Feed" number(1.0, 15.0, 4.5, Decibels, Linear),
        needs [Crossfeed(HeadphoneModel::Bauer)] is [];
    Headphones: ShelfCutoff, shelf_cutoff_hz: f32 = "shelf_cutoff" "Shelf Cutoff" number(100.0, 2100.0, 1050.0, Hertz, Octaves),
        needs [Crossfeed(HeadphoneModel::Shelf), On(Id::ShelfDepth)] is [];
    Headphones: ShelfDepth, shelf_depth_db: f32 = "shelf_depth" "Shelf Depth" number(0.0, 30.0, 6.0, Decibels, Linear),
        needs [Crossfeed(HeadphoneModel::Shelf)] is [];
    Headphones: SpeakerAngle, speaker_angle_degrees: f32 = "speaker_angle" "Speaker Angle" number(15.0, 60.0, 30.0, Degrees, Linear),
        needs [Crossfeed(HeadphoneModel::Speakers)] is [];
    Headphones: Room, room_percent: f32 = "room" "Room" number(0.0, 100.0, 25.0, Percent, Linear),
        needs [Effect(Mode::Headphones), Off(Id::MeasuredRoom)] is [NotInWidthCurve];
    Headphones: RoomSize, room_size_percent: f32 = "room_size" "Room Size" number(0.0, 100.0, 40.0, Percent, Linear),
        needs [Effect(Mode::Headphones), Off(Id::MeasuredRoom), On(Id::Room)] is [];

    Safety: BassMono, bass_mono: bool = "bass_mono" "Bass Mono" switch(false),
        needs [] is [];
    Safety: BassMonoCutoff, bass_mono_cutoff_hz: f32 = "bass_mono_cutoff" "Bass Mono Cutoff" number(20.0, 500.0, 120.0, Hertz, Octaves),
        needs [On(Id::BassMono)] is [];
    Safety: Guard, guard: bool = "guard" "Mono Guard" switch(false),
        needs [] is [Cure, NotInWidthCurve];
    Safety: GuardFloor, guard_floor: f32 = "guard_floor" "Guard Floor" number(0.0, 0.9, 0.2, Plain, Linear),
        needs [On(Id::Guard)] is [NotInWidthCurve];

    Output: Mix, mix_percent: f32 = "mix" "Mix" number(0.0, 100.0, 100.0, Percent, Linear),
        needs [] is [];
    Output: AutoGain, auto_gain: bool = "auto_gain" "Auto Gain" switch(false),
        needs [] is [SparesGuard, NotInWidthCurve];
    Output: Output, output_db: f32 = "output" "Output" number(-24.0, 24.0, 0.0, Decibels, Linear),
        needs [] is [SparesGuard, NotInWidthCurve];
    Output: Monitor, monitor: Monitor = "monitor" "Monitor" choice(Monitor::NAMES),
        needs [] is [NotRecalled, SparesGuard, AfterMeters, NotInWidthCurve];
    Output: Clip, clip: bool = "clip" "Clip" switch(false),
        needs [] is [SparesGuard, AfterMeters, NotInWidthCurve];
    Output: Bypass, bypass: bool = "bypass" "Bypass" switch(false),
        needs [] is [WholePath, NotRecalled, SparesGuard];

    Safety: Phase, phase: Phase = "phase" "Phase" not_automatable(choice(Phase::NAMES)),
        needs [] is [WholePath, NotRecalled];
    Width: MidGain, mid_gain_db: f32 = "mid_gain" "Mid Gain" number(-24.0, 12.0, 0.0, Decibels, Linear),
        needs [Effect(Mode::Width)] is [LosesBelowDefault];
    Output: Polarity, polarity: Polarity = "polarity" "Polarity" choice(Polarity::NAMES),
        needs [] is [Cure, NotInWidthCurve];
    Output: Balance, balance_percent: f32 = "balance" "Balance" number(-100.0, 100.0, 0.0, Percent, Linear),
        needs [] is [SparesGuard, NotInWidthCurve];
    Output: BandSolo, band_solo: BandSolo = "band_solo" "Band Solo" choice(BandSolo::NAMES),
        needs [] is [NotRecalled, SparesGuard, AfterMeters, NotInWidthCurve];
    Headphones: ListenOnly, listen_only: bool = "listen_only" "Listen Only" not_automatable(switch(false)),
        needs [] is [WholePath, NotRecalled, SparesGuard];
    Headphones: HeadphoneEq, headphone_eq: bool = "headphone_eq" "Headphone EQ" switch(false),
        needs [Running(Mode::Headphones)] is [NotRecalled, SparesGuard, AfterMeters, NotInWidthCurve];
    Input: Align, align_ms: f32 = "align" "Align" number(-30.0, 30.0, 0.0, Milliseconds, AroundDefault),
        needs [] is [Cure, NotInWidthCurve];
    Input: MonoRepair, mono_repair_percent: f32 = "mono_repair" "Mono Repair" number(0.0, 100.0, 0.0, Percent, Linear),
        needs [LinearPhase] is [Cure, NotInWidthCurve];
    Input: AlignFollow, align_follow: bool = "align_follow" "Align Follow" switch(false),
        needs [] is [Cure, SparesGuard, NotInWidthCurve];
    Width: AttackWidth, attack_width_percent: f32 = "attack_width" "Attack Width" number(0.0, 200.0, 100.0, Percent, Linear),
        needs [Effect(Mode::Width), On(Id::Width)] is [LosesAboveDefault, SparesGuard];
    Width: SustainWidth, sustain_width_percent: f32 = "sustain_width" "Sustain Width" number(0.0, 200.0, 100.0, Percent, Linear),
        needs [Effect(Mode::Width), On(Id::Width)] is [LosesAboveDefault];
    Chain: ChainWidth, chain_width: bool = "chain_width" "Chain Width" switch(true),
        needs [InChain, On(Id::Mix)] is [];
    Chain: ChainWiden, chain_widen: bool = "chain_widen" "Chain Widen" switch(true),
        needs [InChain, On(Id::Mix)] is [];
    Chain: ChainHeadphones, chain_headphones: bool = "chain_headphones" "Chain Headphones" switch(true),
        needs [InChain, UnlessOn(Id::HeadphoneEq), On(Id::Mix)] is [];
    Width: SpreadDetune, spread_detune_cents: f32 = "spread_detune" "Spread Detune" number(0.0, 25.0, 0.0, Cents, Linear),
        needs [Effect(Mode::Width), On(Id::Width), On(Id::Spread)] is [SparesGuard, NotInWidthCurve];
    Headphones: MeasuredRoom, measured_room: bool = "measured_room" "Measured Room" switch(false),
        needs [Effect(Mode::Headphones)] is [NotRecalled];
}

impl Default for Settings {
    fn default() -> Self {
        Self::from_numbers(|id| id.control().default)
    }
}

impl Settings {
    /// Whether this effect runs: Mode is that effect, or Chain with the effect's switch on.
    #[inline(always)]
    pub(crate) fn runs(&self, effect: Mode) -> bool {
        self.mode == effect || (self.mode == Mode::Chain && self.number(effect.switch_in_chain()) > 0.0)
    }

    #[inline(always)]
    pub(crate) fn crossfeeds_by(&self, model: HeadphoneModel) -> bool {
        self.model == model && !self.measured_room
    }

    /// These settings, with every control that has this tag at 0, which switches it off.
    pub(crate) fn without(&self, tag: Tag) -> Self {
        Self::from_numbers(
            #[inline(always)]
            |id| if id.is(tag) { 0.0 } else { self.number(id) },
        )
    }

    /// These settings, with some controls at other values.
    pub(crate) fn with(&self, changes: &[(Id, f32)]) -> Self {
        Self::from_numbers(|id| {
            changes.iter().rfind(|change| change.0 == id).map_or(self.number(id), |change| change.1)
        })
    }

    /// Holds every value in its range, and takes `fallback`'s in place of a NaN.
    pub(crate) fn repaired(&self, fallback: &Self) -> Self {
        Self::from_numbers(
            #[inline(always)]
            |id| id.control().clamp(self.number(id)).unwrap_or(fallback.number(id)),
        )
    }
}
