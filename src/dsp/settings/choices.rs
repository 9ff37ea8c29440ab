//! The controls that choose from a list. The order of each list is what hosts store, so it may only grow at its end.

use super::Id;
use super::control::Value;

macro_rules! choices {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name { $($(#[$variant_doc])* $variant,)* }

        impl $name {
            pub(super) const NAMES: &[&str] = &[$(stringify!($variant),)*];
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
        /// All three, in that order, as far as their switches are on.
        Chain,
    }
}

impl Mode {
    /// The switch that takes this effect out of Chain.
    #[inline(always)]
    pub(crate) fn switch_in_chain(self) -> Id {
        match self {
            Self::Width | Self::Chain => Id::ChainWidth,
            Self::Widen => Id::ChainWiden,
            Self::Headphones => Id::ChainHeadphones,
        }
    }
}

choices! {
    /// Which crossfeed Headphones uses.
    HeadphoneModel {
        /// Antti Lankila's filter.
        Lankila,
        /// Benjamin Bauer's crossfeed, as bs2b computes it.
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
        /// Each channel goes to its own output.
        Stereo,
        /// The mid goes to both outputs.
        Mono,
        /// The side goes to both outputs.
        Side,
        /// The left channel goes to both outputs.
        Left,
        /// The right channel goes to both outputs.
        Right,
    }
}

choices! {
    /// How the bands, Bass Mono and Mono Guard work.
    Phase {
        /// The bands and mono safety work without latency, and the guard sees the whole spectrum as one.
        Minimum,
        /// The bands and mono safety work without phase shift at the price of latency, and the guard works band by
        /// band.
        Linear,
    }
}

choices! {
    /// Which input channels are inverted.
    Polarity {
        /// Neither channel is inverted.
        Normal,
        /// The left channel is inverted.
        Left,
        /// The right channel is inverted.
        Right,
        /// Both channels are inverted.
        Both,
    }
}

choices! {
    /// Which band of the output is heard alone.
    BandSolo {
        /// All bands are heard.
        Off,
        /// Only what is under Low Split is heard.
        Low,
        /// Only what is between the splits is heard.
        Mid,
        /// Only what is above High Split is heard.
        High,
    }
}
