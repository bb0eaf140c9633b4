//! What one dialect of JavaScripty can have and another lack.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Feature {
    /// Operands convert to numbers and strings, `typeerror` climbs out a step at a time, and there are big steps.
    Conversions,
    /// Operands convert only to booleans. Any other misfit is an error, which ends the run in one step.
    OperandErrors,
    /// `===` compares functions, as trees.
    FunctionEquality,
    /// Static types, objects, and any number of parameters.
    Types,
    /// `var`, `ref`, assignment, and objects that live at addresses.
    Memory,
    /// Casts, `null` and interfaces.
    Casts,
    /// A lone parameter may have a mode, `(ref x: t)`, and each mode has call rules of its own.
    ModeBeforeName,
    /// Any parameter or declaration may have a mode: `(x: ref t)`, `ref x = e`.
    ModeAfterColon,
    /// The mode `name`.
    ByName,
    /// One DoDecl and one DoCall serve every mode, by asking side judgments about it.
    ModeJudgments,
    /// Each mode of declaration has rules of its own, and locations have judgments of their own.
    LocationRules,
    /// A call steps to a declaration for each parameter.
    UnfoldingCalls,
    /// An arrow's parameters need no commas between them.
    SpacedParameters,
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

    /// How many features both have.
    pub fn shared_with(self, other: Self) -> u32 {
        (self.0 & other.0).count_ones()
    }

    pub fn has(self, feature: Feature) -> bool {
        self.0 >> feature as u16 & 1 == 1
    }
}
