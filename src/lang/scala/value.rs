//! Values.

use crate::engine::heap::{Heap, Ref, Traced};
use crate::engine::{BinderId, Closure, Datum, NodeId, Symbol};

/// The handout's values, and the other things that the machines pass around.
#[derive(Clone, Copy, Debug)]
#[repr(u32)]
pub enum Value {
    Int(i32),
    Bool(bool),
    Function(Closure),
    Constructor(BinderId),
    /// A constructor and its fields, last first.
    Variant(BinderId, Ref),
    /// `*a`: what the name of a `var` or a `lazy val` stands for.
    Location(Ref),
    /// What the cell of a `lazy val` holds until it is forced.
    Thunk(NodeId, Ref),
    /// `force(a, e)` as DoForce leaves it, with `e` still the cell's thunk, and the variable that was read.
    Force(Ref, NodeId),
    /// What a statement evaluates to in big steps.
    Environment(Ref),
    /// The value of an entry that only declares.
    Nothing,
}

impl Traced for Value {
    const BLANK: Self = Self::Nothing;

    fn pointer(self) -> Ref {
        match self {
            Self::Function(closure) => closure.env,
            Self::Variant(_, list) | Self::Thunk(_, list) | Self::Environment(list) => list,
            Self::Location(cell) | Self::Force(cell, _) => cell,
            Self::Int(_) | Self::Bool(_) | Self::Constructor(_) | Self::Nothing => Ref::NIL,
        }
    }
}

impl Datum for Value {
    fn as_number(self) -> Option<f64> {
        if let Self::Int(number) = self { Some(number.into()) } else { None }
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
        if let Self::Location(cell) = self { Some((cell, None)) } else { None }
    }
}

impl Value {
    /// A variant's fields, first to last. Other values have none.
    pub fn fields(self, heap: &Heap<Self>) -> Vec<Self> {
        let Self::Variant(_, list) = self else { return Vec::new() };
        let mut fields: Vec<Self> = heap.iter(list).map(|node| heap.get(node)).collect();
        fields.reverse();
        fields
    }
}
