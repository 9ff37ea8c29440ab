//! What the editor says about each control: its label, and what you will hear.

use crate::Settings;
use crate::dsp::settings::Id::{self, *};
use crate::dsp::settings::control::Group;

/// A control's label, which is its name without what its card already says.
pub fn label(id: Id) -> &'static str {
    let name = id.control().name;
    match id {
        AdaptiveCenter => "Adaptive",
        SpeakerAngle => "Angle",
        HeadphoneEq => "EQ",
        MeasuredRoom => "Measured",
        Model => "Model",
        AlignFollow => "Follow",
        SpreadDetune => "Detune",
        _ => ["Widen ", "Lankila ", "Bauer ", "Shelf "]
            .iter()
            .find_map(|prefix| name.strip_prefix(prefix))
            .unwrap_or(name),
    }
}

/// A few words on what each of a control's choices is for.
pub fn captions(id: Id) -> &'static [&'static str] {
    match id {
        Mode => &["scales the sides", "adds an echo", "crossfeed, room", "all three in turn"],
        Model => &["everyday listening", "as many players do", "moves only the bass", "for judging a mix"],
        _ => &[],
    }
}

/// Whether moving a control here would be heard, so that it is not dimmed. Turning Mono Repair up sets the Linear that it
/// needs.
pub fn is_ready(id: Id, settings: &Settings) -> bool {
    settings.silencer(id).is_none_or(|silencer| silencer == Phase && settings.number(id) == 0.0)
}

/// The line of help for a control. While the control is dimmed, the line starts with what would bring it to life.
pub fn line(id: Id, settings: &Settings) -> String {
    let Some(silencer) = settings.silencer(id).filter(|_| !is_ready(id, settings)) else {
        return format!("{}: {}", id.control().name, tip(id));
    };
    let name = silencer.control().name;
    let remedy = match silencer {
        Bypass | MeasuredRoom => format!("{name} is off"),
        Phase => "Phase is Linear".to_owned(),
        BassMono | Guard | ChainWidth | ChainWiden | ChainHeadphones => format!("{name} is on"),
        Mode if id.control().group == Group::Chain => "Mode is Chain".to_owned(),
        Mode => format!("Mode is {} or Chain", id.control().group.name()),
        Model => "its model is chosen".to_owned(),
        WidthMid => "the bands' widths differ".to_owned(),
        Center => "Center is under 50 %".to_owned(),
        _ => format!("{name} is above 0"),
    };
    format!("No effect until {remedy}. {}", tip(id))
}

pub fn tip(id: Id) -> &'static str {
    match id {
        Mode => {
            "Width scales what is stereo, and keeps the mono sum. Widen adds a crossed echo, which colours it. Chain runs all three."
        }
        Width => {
            "0 % is mono, 100 % is the mix as it is, and more pushes it outward. The mono sum stays the same."
        }
        Swap => "Left and right change places.",
        Spread => "Makes a mono source stereo, with nothing added to the mono sum.",
        SpreadDetune => {
            "Keeps Spread's copy out of tune, so that a melody stays in the middle. Notes then move a little."
        }
        WidthLow => "The width of the bass, under Low Split.",
        WidthMid => "The width between the two splits, where voices and guitars are.",
        WidthHigh => "The width of the treble, above High Split. More opens up cymbals and air.",
        SplitLow => "Where Low Width hands over to Mid Width.",
        SplitHigh => "Where Mid Width hands over to High Width.",
        Rotate => "Turns the whole image left or right. At 45° the centre is in one speaker.",
        WidenDelay => "Short delays colour the sound; long ones are heard as an echo from the far side.",
        WidenFeedback => "How much of the delayed sound each side takes from the other. More is roomier.",
        WidenCrossfeed => {
            "How much of each channel is taken from the other at once. More hollows out the centre."
        }
        WidenDry => "The level of the untouched sound.",
        Model => {
            "Lankila is warm, Bauer is the familiar bs2b, Shelf is the gentlest, and Speakers follows a measured head."
        }
        LankilaCutoff | BauerCutoff => {
            "Sound under this reaches the far ear. Higher draws more of it to the centre."
        }
        LankilaDepth => "How much duller the far ear's share is. More keeps the treble wide.",
        Center => "Keeps centred sound out of the crossfeed. Less makes centred bass heavier.",
        AdaptiveCenter => "Raises Center as the music nears mono, so that centred bass is not lifted.",
        BauerFeed => "How far the far ear's bass is under the near ear's. Lower is narrower.",
        ShelfCutoff => "Sound under this moves towards the centre.",
        ShelfDepth => "How far the bass moves towards the centre.",
        SpeakerAngle => "How far each imagined loudspeaker stands from the middle. 30° is a studio's.",
        Room => "A small, dark room. The default is a hint of one, and far drier than a real room.",
        RoomSize => "How long the room rings, from 0.15 to 0.5 seconds.",
        BassMono => "Moves the bass to the centre, and leaves the mono sum as it is.",
        BassMonoCutoff => "Bass under this is centred.",
        Guard => "Takes back just enough width to keep the correlation above Guard Floor.",
        GuardFloor => "The lowest correlation that widening may reach. Higher is safer and narrower.",
        Phase => {
            "Linear keeps panned sounds in place, guards each band and allows Mono Repair. Your DAW makes up for its latency. Minimum has none."
        }
        Mix => "Blends the effect with the input.",
        AutoGain => "Keeps the output as loud as the input, so that you judge width and not level.",
        Output => "The level that leaves the plugin.",
        Monitor => {
            "Hear only the mono sum, the side or one channel. It is exported too, so return to Stereo."
        }
        Clip => "Cuts off peaks at full scale, which distorts. A DAW's bus does not need it.",
        MidGain => "The level of the centre. Less makes the mix seem wider, and its mono sum quieter.",
        Polarity => "Inverts input channels, for a recording that was wired the wrong way round.",
        Balance => "Turns one channel down. At 100 % only the right is left.",
        BandSolo => "Hear this band alone. It is exported too, so switch it off again.",
        ListenOnly => {
            "An export gets the input, if your DAW says that it is one. Ardour's export does; its bounce and freeze, Qtractor and real-time bounces do not."
        }
        HeadphoneEq => "Corrects your headphones with the profile that you load beside it.",
        MeasuredRoom => "Plays the room or head that you load beside it, in place of Room and the crossfeed.",
        Bypass => "The input, untouched.",
        Align => {
            "Delays the early channel of two microphones or a double. Positive is for a late right channel."
        }
        AlignFollow => {
            "Finds the delay by itself and keeps to it, for a wandering tape or two talkers. It starts from Align."
        }
        AttackWidth => "The width where a sound begins. Less keeps drum hits in the centre.",
        SustainWidth => "The width where a sound rings on. More opens up the room behind the hits.",
        ChainWidth => "Whether Width is part of the chain.",
        ChainWiden => "Whether Widen is part of the chain. Off, nothing combs the mono sum.",
        ChainHeadphones => "Whether the crossfeed, its room and the headphone EQ are part of the chain.",
        MonoRepair => {
            "Brings back what cancels in mono, and can raise peaks. It sets Phase to Linear, which adds latency."
        }
    }
}
