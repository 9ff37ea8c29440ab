//! The controls that choose from a list. The order of each list is what hosts store, so it may only grow at its end.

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
