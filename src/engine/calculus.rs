//! What a language defined by substitution is made of.

use super::heap::{Ref, Traced};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(pub(super) u32);

/// A name, interned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub u32);

/// One place where a variable is bound. It is also the tag of that variable's node in the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BinderId(pub u32);

impl BinderId {
    /// The tag of a node that has no name.
    pub const NONE: Self = Self(0);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TypeId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Const,
    Var,
    Name,
    Ref,
    Lazy,
}

impl Mode {
    pub fn word(self) -> &'static str {
        match self {
            Self::Const => "const",
            Self::Var => "var",
            Self::Name => "name",
            Self::Ref => "ref",
            Self::Lazy => "lazy",
        }
    }
}

/// A variable that a function takes from where it is made.
#[derive(Clone, Copy)]
pub struct Capture {
    pub binder: BinderId,
    pub index: u32,
}

/// A function value: its code, and a list that holds the function itself and then what it captured.
#[derive(Clone, Copy, Debug)]
pub struct Closure {
    pub code: NodeId,
    /// The tag of this list's first node is the binder that the function is abbreviated by.
    pub env: Ref,
    /// Tells apart functions abbreviated by one name. Only the copy in `env` keeps it.
    pub ordinal: u32,
}

/// A language's data.
pub trait Calculus: Sized + 'static {
    type Expr;
    /// What a program needs beside its nodes, such as its types.
    type Tables;
    type Value: Datum;
    /// Which operand of its node a frame waits for.
    type Hole: Copy + Eq;

    /// How printing and substitution treat `expr`.
    fn role(expr: &Self::Expr) -> Role;

    /// The subterms that `expr` can step to with no frame around them.
    fn tails(expr: &Self::Expr, found: &mut Vec<NodeId>);

    /// The name by which the function at `expr` calls itself.
    fn own_name(expr: &Self::Expr) -> Option<BinderId>;
}

pub enum Role {
    /// Stands for the environment's value at this index.
    Variable(u32),
    /// Takes no step and does not show in a state.
    Transparent(NodeId),
    Other,
}

/// What an environment can bind: a value, a location or a delayed expression.
pub trait Datum: Traced {
    fn function(closure: Closure) -> Self;

    fn as_function(self) -> Option<Closure>;

    fn as_number(self) -> Option<f64>;

    fn as_thunk(self) -> Option<(NodeId, Ref)>;

    /// The cell that this names or points to, and the field, if it names one.
    fn as_location(self) -> Option<(Ref, Option<Symbol>)>;
}
