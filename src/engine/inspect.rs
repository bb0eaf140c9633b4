//! What the debugger and `:why` ask of a language.

use super::calculus::{BinderId, Closure, NodeId, Symbol, TypeId};
use super::printer::Print;
use super::program::Program;
use super::snapshot::{Site, Snapshot};
use super::state::Frame;
use crate::semantics::{Candidate, Condition, Rule};

/// What the debugger and `:why` ask about a state.
pub trait Inspect: Print {
    /// The function that the redex calls, and the variable it calls it through.
    fn callee(program: &Program<Self>, frame: &Frame<Self>, value: Self::Value) -> Option<(Closure, Option<BinderId>)>;

    /// The location that the redex assigns to.
    fn assignee(frame: &Frame<Self>) -> Option<Self::Value>;

    /// Whether the redex reads the cell that `value`, its last operand, names or points to.
    fn reads_cell(program: &Program<Self>, frame: &Frame<Self>, value: Self::Value) -> bool;

    /// The fields of an object, or the nameless parts of other compound data.
    fn parts(snapshot: &Snapshot<Self>, value: Self::Value) -> Vec<(Option<Symbol>, Self::Value)>;

    /// Whether `value` counts as true, if it may stand as a condition.
    fn as_condition(program: &Program<Self>, value: Self::Value) -> Option<bool>;

    /// Whether `node` is one of the declarations by which a call binds its parameters, where it steps to such.
    fn binds_parameter(_program: &Program<Self>, _node: NodeId) -> bool {
        false
    }

    fn has_memory(program: &Program<Self>) -> bool;

    /// The names of the fields that can be assigned to.
    fn field_names(program: &Program<Self>) -> Vec<String>;

    /// Whether a constant of this type leads to something that can change.
    fn is_mutable_type(program: &Program<Self>, ty: TypeId) -> bool;

    /// What the step from `before`, which `rule` took to `after`, rests on beside its statement, substitutions and writes.
    fn conditions(_before: &Snapshot<Self>, _rule: Rule, _after: &Snapshot<Self>) -> Vec<Condition> {
        Vec::new()
    }

    /// The same for the Search rule at `level`.
    fn search_conditions(_before: &Snapshot<Self>, _level: usize) -> Vec<Condition> {
        Vec::new()
    }

    /// The other names that the course allows for the rule at `level`, where the redex is the last.
    fn other_names(_snapshot: &Snapshot<Self>, _level: usize) -> Vec<Rule> {
        Vec::new()
    }

    fn candidate(snapshot: &Snapshot<Self>, site: Site) -> Candidate;
}
