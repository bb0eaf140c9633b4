//! What one dialect of JavaScripty can have and another lack.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Feature {
    /// Operands convert to numbers and strings, `typeerror` climbs out a step at a time, and there are big steps.
    Conversions,
    /// Static types, objects, and any number of parameters.
    Types,
    /// `var`, `ref`, assignment, and objects that live at addresses.
    Memory,
    /// Casts, `null` and interfaces.
    Casts,
    /// A lone parameter may have a mode, `(ref x: t)`, and each mode has call rules of its own.
    ModeBeforeName,
}

#[derive(Clone, Copy)]
pub struct Features(u16);

impl Features {
    pub const fn of(features: &[Feature]) -> Self {
        match features {
            [] => Self(0),
            [first, rest @ ..] => Self(1 << *first as u16 | Self::of(rest).0),
        }
    }

    pub fn has(self, feature: Feature) -> bool {
        self.0 >> feature as u16 & 1 == 1
    }
}
