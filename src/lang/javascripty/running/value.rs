//! Run-time values, and the conversions of the Lab 3 handout.

use crate::engine::heap::{Ref, Traced};
use crate::engine::{Closure, Datum, NodeId, Symbol};

/// The handout's values, and the other things that a variable can stand for.
#[derive(Clone, Copy, Debug)]
#[repr(u32)]
pub enum Value {
    Number(f64),
    Bool(bool),
    Undefined,
    Null,
    /// A string literal: its index among the program's texts, and its length.
    Text(u32, u32),
    /// A string that is two values written one after the other, and its length. Appending copies nothing.
    Joined(Ref, u32),
    Function(Closure),
    /// The literal that made it, and its field values, last first. In jsy5 it is only ever a cell's contents.
    Object(NodeId, Ref),
    Address(Ref),
    /// The location `*a`.
    Variable(Ref),
    /// The location `a.f`; `null.f` if the cell is nil.
    Field(Ref, Symbol),
    /// An argument passed by name.
    Thunk(NodeId, Ref),
    /// The marker `typeerror`.
    TypeError,
}

impl Traced for Value {
    const BLANK: Self = Self::Undefined;

    fn pointer(self) -> Ref {
        match self {
            Self::Function(closure) => closure.env,
            Self::Joined(inner, _) | Self::Object(_, inner) | Self::Thunk(_, inner) => inner,
            Self::Address(cell) | Self::Variable(cell) | Self::Field(cell, _) => cell,
            Self::Number(_) | Self::Bool(_) | Self::Undefined | Self::Null | Self::Text(..) | Self::TypeError => {
                Ref::NIL
            }
        }
    }
}

impl Datum for Value {
    fn as_number(self) -> Option<f64> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }
    fn function(closure: Closure) -> Self {
        Self::Function(closure)
    }

    fn as_function(self) -> Option<Closure> {
        if let Self::Function(closure) = self { Some(closure) } else { None }
    }

    fn as_thunk(self) -> Option<(NodeId, Ref)> {
        if let Self::Thunk(node, env) = self { Some((node, env)) } else { None }
    }

    fn as_location(self) -> Option<(Ref, Option<Symbol>)> {
        match self {
            Self::Address(cell) | Self::Variable(cell) => Some((cell, None)),
            Self::Field(cell, name) => Some((cell, Some(name))),
            _ => None,
        }
    }
}

impl Value {
    pub fn is_number(self) -> bool {
        matches!(self, Self::Number(_))
    }

    pub fn is_string(self) -> bool {
        matches!(self, Self::Text(..) | Self::Joined(..))
    }

    pub fn is_function(self) -> bool {
        matches!(self, Self::Function(_))
    }

    /// Whether this is `*a` or `a.f`.
    pub fn is_location(self) -> bool {
        matches!(self, Self::Variable(cell) | Self::Field(cell, _) if cell != Ref::NIL)
    }

    /// The handout's `toBoolean`.
    pub fn to_boolean(self) -> bool {
        match self {
            Self::Bool(truth) => truth,
            Self::Number(number) => number != 0.0 && !number.is_nan(),
            Self::Text(_, length) | Self::Joined(_, length) => length > 0,
            Self::Undefined | Self::Null => false,
            _ => true,
        }
    }
}
