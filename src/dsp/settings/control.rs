//! How a row of the table of controls is described.

#![cfg_attr(not(feature = "plugin"), allow(dead_code, reason = "only the plugin shows names and curves"))]

/// How values are spread along a knob or an automation lane.
#[derive(Clone, Copy, PartialEq)]
pub enum Curve {
    Linear,
    /// Close to logarithmic: the geometric mean of the ends is in the middle.
    Octaves,
    /// The default is in the middle, and the distance from it grows with the square of the travel.
    AroundDefault,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Unit {
    Percent,
    Hertz,
    Milliseconds,
    Decibels,
    Degrees,
    Cents,
    Plain,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Number { unit: Unit, curve: Curve },
    Choice(&'static [&'static str]),
    Switch,
}

/// Where hosts file a control. Its neighbours in the list of parameters may be of any group.
#[derive(Clone, Copy, PartialEq)]
pub enum Group {
    Top,
    Input,
    Width,
    Widen,
    Headphones,
    Chain,
    Safety,
    Output,
}

impl Group {
    pub fn name(self) -> &'static str {
        match self {
            Self::Top => "",
            Self::Input => "Input",
            Self::Width => "Width",
            Self::Widen => "Widen",
            Self::Headphones => "Headphones",
            Self::Chain => "Chain",
            Self::Safety => "Mono safety",
            Self::Output => "Output",
        }
    }
}

/// One entry in a row's `is` column.
#[derive(Clone, Copy, PartialEq)]
pub enum Tag {
    /// The control cures a loss in mono when it is not at 0.
    Cure,
    /// Above its default the control can add side or take mid away, so the analysis tries putting it back.
    LosesAboveDefault,
    /// Below its default the control can add side or take mid away.
    LosesBelowDefault,
    /// The control acts on the path as a whole, and so is heard even in Bypass.
    WholePath,
    /// The control belongs to the listening or the project, so presets and A/B leave it as it is.
    NotRecalled,
    /// Mono Guard's measurements hold when the control moves: it acts after the guard, or changes no steady sound at once.
    SparesGuard,
    /// The control acts after the meters, so the song map holds when it moves.
    AfterMeters,
    /// The editor's width curve is measured with the control at 0, because it is no plain gain of side over mid.
    NotInWidthCurve,
}

pub struct Control {
    pub group: Group,
    pub id: &'static str,
    pub name: &'static str,
    pub min: f32,
    pub max: f32,
    pub default: f32,
    pub kind: Kind,
    pub is_automatable: bool,
}

impl Control {
    /// The nearest value in range, or none for a NaN.
    #[inline(always)]
    pub fn clamp(&self, number: f32) -> Option<f32> {
        (!number.is_nan()).then(|| number.clamp(self.min, self.max))
    }

    /// The nearest value in range to a saved or typed number. It is none for a NaN, and for a choice that is not on
    /// the list, since its neighbour there need not be like it.
    pub fn accept(&self, number: f32) -> Option<f32> {
        let is_choice = matches!(self.kind, Kind::Choice(_));
        self.clamp(number).filter(|held| !is_choice || held.round() == number.round())
    }
}

pub const fn number(min: f32, max: f32, default: f32, unit: Unit, curve: Curve) -> Control {
    Control {
        group: Group::Top,
        id: "",
        name: "",
        min,
        max,
        default,
        kind: Kind::Number { unit, curve },
        is_automatable: true,
    }
}

/// A control that chooses among these names, of which the first is the default.
pub const fn choice(names: &'static [&'static str]) -> Control {
    Control { max: (names.len() - 1) as f32, kind: Kind::Choice(names), ..switch(false) }
}

pub const fn switch(default: bool) -> Control {
    Control { kind: Kind::Switch, ..number(0.0, 1.0, default as u8 as f32, Unit::Plain, Curve::Linear) }
}

pub const fn not_automatable(control: Control) -> Control {
    Control { is_automatable: false, ..control }
}

/// A field of the settings, as the number that hosts know it by.
pub trait Value {
    fn to_number(self) -> f32;
    fn from_number(number: f32) -> Self;
}

impl Value for f32 {
    fn to_number(self) -> f32 {
        self
    }

    fn from_number(number: f32) -> Self {
        number
    }
}

impl Value for bool {
    fn to_number(self) -> f32 {
        self.into()
    }

    fn from_number(number: f32) -> Self {
        number >= 0.5
    }
}
