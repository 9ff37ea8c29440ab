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
    Plain,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Number { unit: Unit, curve: Curve },
    Choice(&'static [&'static str]),
    Switch,
}

pub struct Control {
    pub id: &'static str,
    pub name: &'static str,
    pub min: f32,
    pub max: f32,
    pub default: f32,
    pub kind: Kind,
}

impl Control {
    /// The nearest value in range; none for a NaN.
    #[inline(always)]
    pub fn clamp(&self, number: f32) -> Option<f32> {
        (!number.is_nan()).then(|| number.clamp(self.min, self.max))
    }
}

pub const fn number(min: f32, max: f32, default: f32, unit: Unit, curve: Curve) -> Control {
    Control { id: "", name: "", min, max, default, kind: Kind::Number { unit, curve } }
}

/// The first choice is the default.
pub const fn choice(names: &'static [&'static str]) -> Control {
    Control {
        id: "",
        name: "",
        min: 0.0,
        max: (names.len() - 1) as f32,
        default: 0.0,
        kind: Kind::Choice(names),
    }
}

pub const fn switch(default: bool) -> Control {
    Control { id: "", name: "", min: 0.0, max: 1.0, default: default as u8 as f32, kind: Kind::Switch }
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
