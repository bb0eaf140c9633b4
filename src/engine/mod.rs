//! What runs a language that is defined by substitution.
//!
//! Such a language implements the small traits named here, one in each of its files, and gets a
//! [`Session`](crate::semantics::Session) and a [`Machine`](crate::semantics::Machine) in return.

mod big_steps;
mod builder;
mod calculus;
mod cells_at_step;
mod checker;
mod conditions;
pub mod cow_vec;
mod entries;
mod explanation;
mod fast_numbers;
mod fast_path;
pub mod heap;
mod inspect;
mod inspection;
pub mod judging;
mod lineage;
mod machine;
mod memory;
mod outline;
mod printer;
mod program;
mod quoting;
mod reduction;
mod repeats;
mod session;
mod snapshot;
mod state;
mod substitution;
mod type_names;

pub use big_steps::{BigSteps, Evaluator, Next, Task};
pub use builder::{Builder, Declared, Parse, Reading};
pub use calculus::{BinderId, Calculus, Capture, Closure, Datum, Mode, NodeId, Role, Symbol, TypeId};
pub use checker::{Check, Checker, Question};
pub use fast_numbers::{Binding, Callee, Common, FastNumbers};
pub use fast_path::{FastPath, Runner};
pub use inspect::Inspect;
pub use outline::{Origin, Outline, ToTree, is_address};
pub use printer::{Print, TermPrinter};
pub use program::Program;
pub use reduction::{Reduce, Search};
pub use session::TermSession;
pub use snapshot::{Center, Scope, Shape, Site, Snapshot, Term};
pub use state::{Control, Fired, Frame, Halt, MachineState, Move};
pub use substitution::Substitution;
pub use type_names::{PrintTypes, TypeNames};
