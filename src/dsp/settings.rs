//! Every control, once: its field, ID, name, range, curve and default. The plugin's parameters, the
//! editor's knobs and the LADSPA ports all follow from the table below.
//!
//! Hosts store automation as a position on a control's curve, so nothing in a row may ever change. They
//! also address parameters by index, so a new row goes at the end, whatever its group.

#![cfg_attr(not(feature = "plugin"), allow(dead_code, reason = "only the plugin shows names and curves"))]

use super::control::{Control, Curve::*, Group, Unit::*, Value, choice, not_automatable, number, switch};

macro_rules! choices {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name { $($(#[$variant_doc])* $variant,)* }

        impl $name {
            const NAMES: &[&str] = &[$(stringify!($variant),)*];
        }

        impl Value for $name {
            fn to_number(self) -> f32 {
                f32::from(self as u8)
            }

            fn from_number(number: f32) -> Self {
                [$(Self::$variant,)*][((number + 0.5) as usize).min(Self::NAMES.len() - 1)]
            }
        }
    };
}

choices! {
    /// Which effect runs.
    Mode {
        /// Mid/side width.
        Width,
        /// Widening by a crossed delay.
        Widen,
        /// A small room and a crossfeed.
        Headphones,
        /// All three, in that order.
        Chain,
    }
}

impl Mode {
    pub(crate) fn runs(self, effect: Mode) -> bool {
        self == effect || self == Mode::Chain
    }
}

choices! {
    /// Which crossfeed Headphones uses.
    HeadphoneModel {
        /// Antti Lankila's filter.
        Lankila,
        /// bs2b.
        Bauer,
        /// FFmpeg's `crossfeed`.
        Shelf,
        /// What a measured head gets from two loudspeakers.
        Speakers,
    }
}

choices! {
    /// What goes to the two outputs.
    Monitor {
        /// Each channel to its own.
        Stereo,
        /// The mid to both.
        Mono,
        /// The side to both.
        Side,
        /// The left channel to both.
        Left,
        /// The right channel to both.
        Right,
    }
}

choices! {
    /// How the bands, Bass Mono and Mono Guard work.
    Phase {
        /// Without latency. The guard sees the whole spectrum as one.
        Minimum,
        /// Without phase shift, at the price of latency. The guard works band by band.
        Linear,
    }
}

choices! {
    /// Which input channels are inverted.
    Polarity {
        /// Neither.
        Normal,
        /// The left.
        Left,
        /// The right.
        Right,
        /// Both.
        Both,
    }
}

choices! {
    /// Which band of the output is heard alone.
    BandSolo {
        /// All are heard.
        Off,
        /// What is under Low Split.
        Low,
        /// What is between the splits.
        Mid,
        /// What is above High Split.
        High,
    }
}

/// Who moves automation by Linear's latency, so that it stays with its audio.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Timing {
    Plugin,
    Host,
}

macro_rules! controls {
    ($($group:ident: $variant:ident, $field:ident: $type:ty = $id:literal $name:literal $range:expr;)*) => {
        /// The position of every control, in the manual's units. Start from [`Settings::default`].
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct Settings { $(#[doc = concat!("The ", $name, " control.")] pub $field: $type,)*
            pub(crate) timing: Timing,
            pub(crate) is_mono_track: bool,
        }

        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Id { $($variant,)* }

        impl Id {
            pub const ALL: [Id; [$($id,)*].len()] = [$(Id::$variant,)*];

            pub const fn control(self) -> &'static Control {
                const CONTROLS: &[Control] = &[$(Control { group: Group::$group, id: $id, name: $name, ..$range },)*];
                &CONTROLS[self as usize]
            }
        }

        impl Settings {
            /// Choices count from 0, and switches are 0 or 1.
            #[inline(always)]
            pub(crate) fn from_numbers(mut number: impl FnMut(Id) -> f32) -> Self {
                Self { $($field: Value::from_number(number(Id::$variant)),)* timing: Timing::Plugin, is_mono_track: false }
            }

            #[inline(always)]
            pub(crate) fn number(&self, id: Id) -> f32 {
                match id { $(Id::$variant => self.$field.to_number(),)* }
            }
        }
    };
}

controls! {
    Top: Mode, mode: Mode = "mode" "Mode" choice(Mode::NAMES);

    Width: Width, width_percent: f32 = "width" "Width" number(0.0, 1000.0, 100.0, Percent, AroundDefault);
    Width: Swap, swap: bool = "swap" "Swap" switch(false);
    Width: Spread, spread_percent: f32 = "spread" "Spread" number(0.0, 100.0, 0.0, Percent, Linear);
    Width: WidthLow, width_low_percent: f32 = "width_low" "Low Width" number(0.0, 200.0, 100.0, Percent, Linear);
    Width: WidthMid, width_mid_percent: f32 = "width_mid" "Mid Width" number(0.0, 200.0, 100.0, Percent, Linear);
    Width: WidthHigh, width_high_percent: f32 = "width_high" "High Width" number(0.0, 200.0, 100.0, Percent, Linear);
    Width: SplitLow, split_low_hz: f32 = "split_low" "Low Split" number(40.0, 1000.0, 200.0, Hertz, Octaves);
    Width: SplitHigh, split_high_hz: f32 = "split_high" "High Split" number(1000.0, 12000.0, 4000.0, Hertz, Octaves);
    Width: Rotate, rotate_degrees: f32 = "rotate" "Rotate" number(-45.0, 45.0, 0.0, Degrees, Linear);

    Widen: WidenDelay, widen_delay_ms: f32 = "widen_delay" "Widen Delay" number(1.0, 100.0, 20.0, Milliseconds, Octaves);
    Widen: WidenFeedback, widen_feedback_percent: f32 = "widen_feedback" "Widen Feedback" number(0.0, 90.0, 30.0, Percent, Linear);
    Widen: WidenCrossfeed, widen_crossfeed_percent: f32 = "widen_crossfeed" "Widen Crossfeed" number(0.0, 80.0, 30.0, Percent, Linear);
    Widen: WidenDry, widen_dry_percent: f32 = "widen_dry" "Widen Dry" number(0.0, 100.0, 80.0, Percent, Linear);

    Headphones: Model, model: HeadphoneModel = "model" "Headphone Model" choice(HeadphoneModel::NAMES);
    Headphones: LankilaCutoff, lankila_cutoff_hz: f32 = "lankila_cutoff" "Lankila Cutoff" number(300.0, 2000.0, 800.0, Hertz, Octaves);
    Headphones: LankilaDepth, lankila_depth_db: f32 = "lankila_depth" "Lankila Depth" number(2.0, 30.0, 11.0, Decibels, Linear);
    Headphones: Center, center_percent: f32 = "center" "Center" number(0.0, 50.0, 20.0, Percent, Linear);
    Headphones: AdaptiveCenter, adaptive_center: bool = "adaptive_center" "Adaptive Center" switch(true);
    Headphones: BauerCutoff, bauer_cutoff_hz: f32 = "bauer_cutoff" "Bauer Cutoff" number(300.0, 2000.0, 700.0, Hertz, Octaves);
    Headphones: BauerFeed, bauer_feed_db: f32 = "bauer_feed" "Bauer Feed" number(1.0, 15.0, 4.5, Decibels, Linear);
    Headphones: ShelfCutoff, shelf_cutoff_hz: f32 = "shelf_cutoff" "Shelf Cutoff" number(100.0, 2100.0, 1050.0, Hertz, Octaves);
    Headphones: ShelfDepth, shelf_depth_db: f32 = "shelf_depth" "Shelf Depth" number(0.0, 30.0, 6.0, Decibels, Linear);
    Headphones: SpeakerAngle, speaker_angle_degrees: f32 = "speaker_angle" "Speaker Angle" number(15.0, 60.0, 30.0, Degrees, Linear);
    Headphones: Room, room_percent: f32 = "room" "Room" number(0.0, 100.0, 25.0, Percent, Linear);
    Headphones: RoomSize, room_size_percent: f32 = "room_size" "Room Size" number(0.0, 100.0, 40.0, Percent, Linear);

    Safety: BassMono, bass_mono: bool = "bass_mono" "Bass Mono" switch(false);
    Safety: BassMonoCutoff, bass_mono_cutoff_hz: f32 = "bass_mono_cutoff" "Bass Mono Cutoff" number(20.0, 500.0, 120.0, Hertz, Octaves);
    Safety: Guard, guard: bool = "guard" "Mono Guard" switch(false);
    Safety: GuardFloor, guard_floor: f32 = "guard_floor" "Guard Floor" number(0.0, 0.9, 0.2, Plain, Linear);

    Output: Mix, mix_percent: f32 = "mix" "Mix" number(0.0, 100.0, 100.0, Percent, Linear);
    Output: AutoGain, auto_gain: bool = "auto_gain" "Auto Gain" switch(false);
    Output: Output, output_db: f32 = "output" "Output" number(-24.0, 24.0, 0.0, Decibels, Linear);
    Output: Monitor, monitor: Monitor = "monitor" "Monitor" choice(Monitor::NAMES);
    Output: Clip, clip: bool = "clip" "Clip" switch(false);
    Output: Bypass, bypass: bool = "bypass" "Bypass" switch(false);

    Safety: Phase, phase: Phase = "phase" "Phase" not_automatable(choice(Phase::NAMES));
    Width: MidGain, mid_gain_db: f32 = "mid_gain" "Mid Gain" number(-24.0, 12.0, 0.0, Decibels, Linear);
    Output: Polarity, polarity: Polarity = "polarity" "Polarity" choice(Polarity::NAMES);
    Output: Balance, balance_percent: f32 = "balance" "Balance" number(-100.0, 100.0, 0.0, Percent, Linear);
    Output: BandSolo, band_solo: BandSolo = "band_solo" "Band Solo" choice(BandSolo::NAMES);
    Headphones: ListenOnly, listen_only: bool = "listen_only" "Listen Only" not_automatable(switch(false));
    Headphones: HeadphoneEq, headphone_eq: bool = "headphone_eq" "Headphone EQ" switch(false);
    Input: Align, align_ms: f32 = "align" "Align" number(-30.0, 30.0, 0.0, Milliseconds, AroundDefault);
    Input: MonoRepair, mono_repair_percent: f32 = "mono_repair" "Mono Repair" number(0.0, 100.0, 0.0, Percent, Linear);
}

impl Default for Settings {
    fn default() -> Self {
        Self::from_numbers(|id| id.control().default)
    }
}

impl Settings {
    pub(crate) fn is_timed_by_host(&self) -> bool {
        self.timing == Timing::Host && self.phase == Phase::Linear
    }

    /// When the host ends Bypass, the sound that should then be heard has passed most stages already. So with the
    /// host's timing they stay awake.
    pub(crate) fn lets_stages_sleep(&self) -> bool {
        self.bypass && !self.is_timed_by_host()
    }

    /// Whether Width's gain is applied after the latency: see `effects/width/late.rs`.
    pub(crate) fn widens_late(&self) -> bool {
        self.is_timed_by_host()
            && self.mode == Mode::Width
            && self.mix_percent == 100.0
            && self.rotate_degrees == 0.0
    }

    /// These settings, with some controls at other values.
    pub(crate) fn with(&self, changes: &[(Id, f32)]) -> Self {
        Self::from_numbers(|id| {
            changes.iter().find(|change| change.0 == id).map_or(self.number(id), |change| change.1)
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
