//! Everything that languages defined by substitution have in common.
//!
//! Such a language implements the small traits below, one in each of its files, and gets a
//! [`Session`](crate::semantics::Session) and a [`Machine`](crate::semantics::Machine) in return.

mod big_steps;
mod builder;
mod checker;
pub mod cow_vec;
mod fast_path;
pub mod heap;
mod machine;
mod memory;
mod outline;
mod printer;
mod program;
mod session;
mod snapshot;
mod state;

pub use big_steps::{BigSteps, Evaluator, Next, Task};
pub use builder::{Builder, Declared, Unit};
pub use checker::Checker;
pub use fast_path::{Common, FastPath};
pub use outline::{Outline, is_address};
pub use printer::{TermPrinter, TypeNames};
pub use program::{BinderId, Capture, Mode, NodeId, Program, Symbol, TypeId};
pub use session::TermSession;
pub use snapshot::{Center, Product, Scope, Shape, Site, Snapshot, Term};
pub use state::{Closure, Control, Fired, Focus, Frame, Halt, MachineState, Move};

use self::heap::{Ref, Traced};
use crate::semantics::{Candidate, Condition, Form, Place, Result, Rule, RunContext};

/// A language's data.
pub trait Calculus: Sized + 'static {
    type Expr;
    /// What a program needs beside its nodes, such as its types.
    type Tables;
    type Value: Datum;
    /// Which operand of its node a [`Frame`] waits for.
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
    Wrapper(NodeId),
    Other,
}

/// What an environment can bind: a value, a location or a delayed expression.
pub trait Datum: Traced {
    fn function(closure: Closure) -> Self;

    fn as_function(self) -> Option<Closure>;

    fn as_thunk(self) -> Option<(NodeId, Ref)>;

    /// The cell that this names or points to, and the field, if it names one.
    fn as_location(self) -> Option<(Ref, Option<Symbol>)>;
}

pub trait Parse: Calculus {
    /// Reads the builder's source and gives the root.
    fn parse(builder: &mut Builder<Self>, form: Form) -> Result<NodeId>;
}

pub trait Check: Print {
    /// Refuses an entry that may not run, and gives its type if the language has types.
    fn check(checker: &mut Checker<Self>) -> Result<Option<TypeId>>;
}

/// The Search rules.
pub trait Search: Calculus {
    /// The first move after a step.
    #[inline(always)]
    fn resume(_store: &mut MachineState<Self>, control: Control<Self>) -> Move<Self> {
        control.into()
    }

    /// Goes into the first operand of `node`, or finds that `node` is a value or a redex.
    fn enter(program: &Program<Self>, store: &mut MachineState<Self>, node: NodeId, env: Ref) -> Move<Self>;

    /// With `value` in its hole, the innermost `frame` has a further operand to evaluate, or is a value, or is the redex.
    fn fill(
        program: &Program<Self>,
        store: &mut MachineState<Self>,
        frame: Frame<Self>,
        value: Self::Value,
    ) -> Move<Self>;

    fn search_rule(program: &Program<Self>, frame: &Frame<Self>) -> Rule;
}

/// The rules that do the work.
pub trait Reduce: Calculus {
    /// Reduces the redex that the innermost `frame` makes with `value` in its hole. The caller pops the frame.
    fn reduce(
        program: &Program<Self>,
        store: &mut MachineState<Self>,
        frame: Frame<Self>,
        value: Self::Value,
        context: &mut RunContext,
    ) -> Fired<Self>;
}

pub trait Print: Calculus {
    /// Writes a term that stands alone.
    fn write(printer: &mut TermPrinter<Self>, term: Term<Self>);

    /// Writes a value, or a cell's contents, on its own.
    fn write_value(printer: &mut TermPrinter<Self>, value: Self::Value);

    /// The operand at `position`, which `frame` has evaluated already.
    fn held(snapshot: &Snapshot<Self>, frame: &Frame<Self>, position: u32) -> Self::Value;

    /// A value as the REPL prints it.
    fn result(snapshot: &Snapshot<Self>, value: Self::Value, budget: usize) -> String;

    fn type_text(program: &Program<Self>, ty: TypeId, names: &mut TypeNames) -> String;

    /// The declaration of a named type.
    fn declaration(program: &Program<Self>, ty: TypeId, names: &mut TypeNames) -> String;

    /// Whether the declaration of a type already shows `binder`, so that it needs no line of its own.
    fn is_part_of_type(_program: &Program<Self>, _binder: BinderId) -> bool {
        false
    }

    fn declared_at(program: &Program<Self>, ty: TypeId) -> Option<Place>;

    /// The declarations that a term needs in front of it, given the types it names.
    fn preamble(program: &Program<Self>, names: &mut TypeNames) -> String;
}

/// What the debugger and `:why` ask about a state.
pub trait Inspect: Print {
    /// The function that the redex calls, and the variable it calls it through.
    fn callee(program: &Program<Self>, frame: &Frame<Self>, value: Self::Value) -> Option<(Closure, Option<BinderId>)>;

    /// The environment that the redex's own substitutions are added to.
    fn env_before(_scene: &Snapshot<Self>, frame: &Frame<Self>, _value: Self::Value) -> Ref {
        frame.env
    }

    /// The location that the redex assigns to.
    fn assignee(frame: &Frame<Self>) -> Option<Self::Value>;

    /// The fields of an object, or the nameless parts of other compound data.
    fn parts(snapshot: &Snapshot<Self>, value: Self::Value) -> Vec<(Option<Symbol>, Self::Value)>;

    fn has_memory(program: &Program<Self>) -> bool;

    /// The names of the fields that can be assigned to.
    fn field_names(program: &Program<Self>) -> Vec<String>;

    /// Whether a constant of this type leads to something that can change.
    fn is_mutable_type(program: &Program<Self>, ty: TypeId) -> bool;

    /// What the step from `before`, which `rule` took to `after`, rests on beside its statement, substitutions and writes.
    fn conditions(_before: &Snapshot<Self>, _rule: Rule, _after: &Snapshot<Self>) -> Vec<Condition> {
        Vec::new()
    }

    fn candidate(snapshot: &Snapshot<Self>, site: Site) -> Candidate;
}

/// A language that has all its parts.
pub trait Complete: Parse + Check + Search + FastPath + Inspect + BigSteps {}

impl<C: Parse + Check + Search + FastPath + Inspect + BigSteps> Complete for C {}
