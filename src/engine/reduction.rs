//! The two halves of a small step: finding the redex, and reducing it.

use super::calculus::{Calculus, NodeId, Role};
use super::heap::{Heap, Ref};
use super::program::Program;
use super::state::{Control, Fired, Frame, MachineState, Move};
use crate::semantics::{Rule, RunContext};

/// The Search rules.
pub trait Search: Calculus {
    /// The first move after a step.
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

    /// The operand at `position`, which `frame` has evaluated already.
    fn held(heap: &Heap<Self::Value>, frame: &Frame<Self>, position: u32) -> Self::Value;

    fn search_rule(program: &Program<Self>, frame: &Frame<Self>) -> Rule;

    /// Whether the redex steps to an error that ends the whole run, through a twin of each Search rule.
    fn propagates(_program: &Program<Self>, _redex: &Frame<Self>, _value: Self::Value) -> bool {
        false
    }

    /// That twin, in a language that has them.
    fn propagate_rule(_program: &Program<Self>, _frame: &Frame<Self>) -> Option<Rule> {
        None
    }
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

/// Makes a language's moves until one is `Found` or `Done`.
pub(super) fn search<C: Search>(program: &Program<C>, store: &mut MachineState<C>, control: Control<C>) -> Move<C> {
    let mut next = C::resume(store, control);
    loop {
        next = match next {
            Move::Enter(node, env) => {
                let (level, next) = (store.frames.len(), C::enter(program, store, node, env));
                if matches!((&next, C::role(&program[node])), (Move::Enter(..), Role::Variable(_))) {
                    store.enter_argument(program, level, node);
                }
                next
            }
            Move::Return(value) => {
                store.by_name_calls.pop_if(|&mut (level, _)| level == store.frames.len());
                let Some(&frame) = store.frames.last() else { return Move::Done(value) };
                if store.frames.len() <= store.floor {
                    (store.floor, store.floor_position) = (store.frames.len() - 1, frame.index);
                }
                C::fill(program, store, frame, value)
            }
            found => return found,
        };
    }
}
