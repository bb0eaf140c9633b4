//! Tries the condition of a breakpoint in a run, and leaves no trace of it.

use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::calculus::{BinderId, NodeId};
use super::checker::Checker;
use super::heap::Ref;
use super::machine::TermMachine;
use super::program::Program;
use super::reduction::search;
use super::session::Complete;
use super::snapshot::Snapshot;
use super::state::{Control, MachineState, Move};
use crate::semantics::words::quoted;
use crate::semantics::{BreakCondition, ConditionScope, Entry, Recorder, Result, RunContext, Silence};

/// A condition's code for each scope that it has been tried in, and the room in which it runs.
struct Compiled<C: Complete> {
    /// By the number of top-level declarations, and then by the local variables, innermost first.
    roots: FxHashMap<usize, FxHashMap<Vec<BinderId>, Result<NodeId>>>,
    /// It borrows the run's heap for the length of a try.
    store: MachineState<C>,
    binders: Vec<BinderId>,
    values: Vec<C::Value>,
}

impl<C: Complete> Default for Compiled<C> {
    fn default() -> Self {
        Self { roots: FxHashMap::default(), store: MachineState::default(), binders: Vec::new(), values: Vec::new() }
    }
}

/// Takes steps from `control` until it is a value, or with `is_partial` until a step has replaced the whole of it.
fn reduce<C: Complete>(
    program: &Program<C>,
    store: &mut MachineState<C>,
    mut control: Control<C>,
    is_partial: bool,
    context: &mut RunContext,
) -> Result<Control<C>> {
    for _ in 0..BreakCondition::MOST_STEPS {
        let value = match search(program, store, control) {
            Move::Found(value) => value,
            Move::Done(value) => return store.error.take().map_or(Ok(Control::Value(value)), Err),
            Move::Enter(..) | Move::Return(_) => unreachable!("a search ends at a redex or at the final value"),
        };
        let depth = store.frames.len() - 1;
        let redex = store.frames[depth];
        (_, control) = C::reduce(program, store, redex, value, context).map_err(|halt| halt.error)?;
        store.frames.truncate(depth);
        if is_partial && depth == 0 {
            return Ok(control);
        }
    }
    Err(BreakCondition::too_long())
}

/// Reads and checks a condition where the run's declarations so far and `locals` are in scope.
fn compile<C: Complete>(machine: &TermMachine<C>, entry: &Entry, locals: &[BinderId]) -> Result<NodeId> {
    let mut scope = machine.environment(false).scope;
    let program = &machine.setting.program;
    for &binder in locals.iter().rev() {
        scope.bind(program.borrow()[binder].name, binder, 0);
    }
    let unit = Builder::unit(&mut program.borrow_mut(), scope, entry)?;
    C::check(&mut Checker::new(&program.borrow(), &unit, &mut Recorder::off()))?;
    Ok(unit.root)
}

impl<C: Complete> Compiled<C> {
    /// The environment that the condition sees. The arguments of a call may have to be evaluated first.
    fn environment(
        &mut self,
        machine: &TermMachine<C>,
        scope: ConditionScope,
        context: &mut RunContext,
    ) -> Result<Ref> {
        let next = machine.redex().map(|(frame, _)| (frame.node, frame.env));
        let place = if scope == ConditionScope::NextRedex { next } else { machine.entered.or(next) };
        let Some((mut node, mut env)) = place else { return Ok(machine.store.globals) };
        let program = machine.setting.program.borrow();
        while scope == ConditionScope::Callee && C::binds_parameter(&program, node) {
            match reduce(&program, &mut self.store, Control::Code(node, env), true, context)? {
                Control::Code(rest, inner) => (node, env) = (rest, inner),
                Control::Value(_) => break,
            }
        }
        Ok(env)
    }

    fn evaluate(&mut self, machine: &TermMachine<C>, entry: &Entry, scope: ConditionScope) -> Result<bool> {
        let (mut silence, globals) = (Silence, machine.store.globals);
        let context = &mut RunContext::new(entry.limits, &mut silence);
        let env = self.environment(machine, scope, context)?;
        self.binders.clear();
        self.values.clear();
        for (binder, value) in
            Snapshot::still(&machine.setting.program.borrow(), &self.store.heap).bindings(env, globals)
        {
            self.binders.push(binder);
            self.values.push(value);
        }
        let roots = self.roots.entry(machine.store.globals_declared).or_default();
        let root = match roots.get(&self.binders) {
            Some(root) => root.clone(),
            None => roots.entry(self.binders.clone()).or_insert(compile(machine, entry, &self.binders)).clone(),
        }?;
        let mut env = globals;
        for (&binder, &value) in self.binders.iter().zip(&self.values).rev() {
            env = self.store.bind(env, binder, value);
        }
        let program = machine.setting.program.borrow();
        let Control::Value(value) = reduce(&program, &mut self.store, Control::Code(root, env), false, context)? else {
            unreachable!("only a partial reduction ends in code")
        };
        let text = || quoted(&Snapshot::still(&program, &self.store.heap).brief_value(value));
        C::as_condition(&program, value).ok_or_else(|| BreakCondition::no_truth_value(&text()))
    }
}

pub(super) fn holds<C: Complete>(machine: &mut TermMachine<C>, condition: &mut BreakCondition) -> Result<bool> {
    let scope = condition.scope;
    let (entry, compiled) = condition.parts::<Compiled<C>>();
    std::mem::swap(&mut machine.store.heap, &mut compiled.store.heap);
    let trial = compiled.store.heap.begin_trial();
    let outcome = compiled.evaluate(machine, entry, scope);
    compiled.store.heap.end_trial(trial);
    std::mem::swap(&mut machine.store.heap, &mut compiled.store.heap);
    if outcome.is_err() {
        compiled.store = MachineState::default();
    }
    outcome
}
