//! Big steps: the evaluator's arms run on a conclusion, and their premises are answered from what is written.

use std::collections::BTreeMap;

use super::phrase::Phrase;
use super::remarks::{Checked, Finding, Premises, gives, object};
use super::workspace::{
    Environment, Judging, Memory, Workspace, current_memory, memory_text, memory_tree, require_cells, tree_of,
};
use super::written::{WrittenEvaluation, WrittenState};
use crate::engine::big_steps::{Evaluator, Next, Task};
use crate::engine::builder::{Reading, Unit};
use crate::engine::calculus::NodeId;
use crate::engine::checker::{Question, question_text};
use crate::engine::heap::Ref;
use crate::engine::snapshot::Snapshot;
use crate::semantics::words::quoted;
use crate::semantics::{Comparer, Recorder, Result, Rule, RunContext, Silence, Tree};

pub struct Evaluation<C: Judging> {
    environment: Environment,
    bindings: Vec<(String, C::Value)>,
    memory: Memory<C::Value>,
    pub unit: Unit,
    subject: Tree,
    /// The value and the memory after it, unless this is a goal.
    outcome: Option<(C::Value, Memory<C::Value>)>,
}

impl WrittenEvaluation {
    /// All its parts, or only those before the arrow.
    pub fn phrases(&self, with_result: bool) -> impl Iterator<Item = &Phrase> {
        let after = self.after.iter().filter(move |_| with_result).flat_map(WrittenState::phrases);
        self.environment.phrases().chain(self.before.memory.phrases()).chain(after)
    }
}

impl<C: Judging> Evaluation<C> {
    /// The workspace must have its cells.
    pub fn load(
        workspace: &mut Workspace<C>,
        written: &WrittenEvaluation,
        reading: Reading,
        with_result: bool,
    ) -> Result<Self> {
        let contents = |workspace: &mut Workspace<C>, phrase: &Phrase| C::read_value(workspace, phrase, false);
        let environment = workspace.environment(&written.environment)?;
        let memory = workspace.memory(&written.before.memory, contents)?;
        let unit = workspace.term(&written.before.term, &environment.scope, reading)?;
        let subject = workspace.tree(|outline| C::outline_subject(outline, unit.root));
        let is_statement = C::is_statement(&workspace.program, unit.root);
        let outcome = match written.after.as_ref().filter(|_| with_result) {
            Some(after) => {
                Some((C::read_value(workspace, &after.term, is_statement)?, workspace.memory(&after.memory, contents)?))
            }
            None => None,
        };
        let snapshot = Snapshot::still(&workspace.program, &workspace.store.heap);
        let named = |(binder, value)| (workspace.program.name(binder).to_owned(), value);
        let bindings = snapshot.bindings(environment.list, Ref::NIL).map(named).collect();
        Ok(Self { environment, bindings, memory, unit, subject, outcome })
    }

    fn bindings(&self) -> impl Iterator<Item = (&str, C::Value)> {
        self.bindings.iter().map(|(name, value)| (name.as_str(), *value))
    }

    /// Fails if the environment or the memory points to a cell that the memory lacks.
    fn check_cells(&self, workspace: &Workspace<C>) -> Result<()> {
        let values = self.bindings().map(|(_, value)| value).chain(self.memory.iter().map(|&(_, contents)| contents));
        let trees = values
            .filter(|_| C::has_memory(&workspace.program))
            .map(|value| workspace.tree(|outline| C::outline_value(outline, value)));
        require_cells(&Snapshot::still(&workspace.program, &workspace.store.heap), &self.memory, trees)
    }

    /// Whether `other` is this, which may be a goal.
    pub fn matches(&self, workspace: &Workspace<C>, other: &Self) -> bool {
        let snapshot = &Snapshot::still(&workspace.program, &workspace.store.heap);
        let same_outcome = match (&self.outcome, &other.outcome) {
            (None, _) => true,
            (Some(own), Some((value, memory))) => {
                compare_outcomes(snapshot, &self.memory, (*value, memory), own).is_ok()
            }
            (Some(_), None) => false,
        };
        same_outcome
            && Comparer::of_programs().same(&self.subject, &other.subject)
            && difference(snapshot, self.bindings(), other.bindings()).is_none()
            && are_same_memory(snapshot, &mut Comparer::exact(), &self.memory, &other.memory)
    }

    pub fn derive(&self, mut workspace: Workspace<C>, context: &mut RunContext, recorder: &mut Recorder) -> Result<()> {
        self.check_cells(&workspace)?;
        workspace.store.globals = self.environment.list;
        self.memory.iter().for_each(|&(cell, contents)| workspace.store.heap.set(cell, contents));
        Evaluator::evaluate(&workspace.program, workspace.store, self.unit.root, context, recorder).map(drop)
    }

    pub fn judge(&self, mut workspace: Workspace<C>, mut premises: Premises<Self>) -> Finding {
        if let Err(error) = self.check_cells(&workspace) {
            return Finding::new(None, Err(error.into()), Vec::new());
        }
        workspace.store.globals = self.environment.list;
        let (table, env) = C::begin(&workspace.program, &workspace.store);
        let cells = workspace.store.heap.cells_allocated();
        let evaluator = Evaluator {
            program: &workspace.program,
            store: workspace.store,
            table,
            is_recording: true,
            is_whole: true,
        };
        let mut node = NodeInHand { evaluator, memory: Vec::new(), cells, values: Vec::new(), rule: None };
        node.set_memory(self.memory.clone());
        let task = Task { node: self.unit.root, env };
        let value = node.conclude(task, &mut premises, &mut RunContext::new(workspace.limits, &mut Silence));
        let outcome = value.and_then(|value| {
            let Some(written) = &self.outcome else { return Ok(()) };
            let memory = current_memory(&node.evaluator.store, &node.memory, cells);
            compare_outcomes(&node.evaluator.snapshot(), &node.memory, (value, &memory), written)
        });
        let also = node.rule.map(|rule| C::overlapping(rule, &node.values)).unwrap_or_default();
        Finding { also, ..Finding::new(node.rule, outcome, premises.unasked()) }
    }
}

struct NodeInHand<'a, C: Judging> {
    evaluator: Evaluator<'a, C>,
    /// As the last premise left it.
    memory: Memory<C::Value>,
    /// The number of the last address that is written in the node.
    cells: u32,
    /// Those of the premises so far.
    values: Vec<C::Value>,
    rule: Option<Rule>,
}

impl<C: Judging> NodeInHand<'_, C> {
    fn set_memory(&mut self, memory: Memory<C::Value>) {
        memory.iter().for_each(|&(cell, contents)| self.evaluator.store.heap.set(cell, contents));
        self.memory = memory;
    }

    fn conclude(
        &mut self,
        task: Task<C::Env>,
        premises: &mut Premises<Evaluation<C>>,
        context: &mut RunContext,
    ) -> Checked<C::Value> {
        loop {
            match C::next(&mut self.evaluator, task, &self.values, None, context)? {
                Next::Premise(node, env) => {
                    let value = self.premise(node, env, premises)?;
                    self.values.push(value);
                }
                Next::Last(rule, node, env) => {
                    self.rule = Some(rule);
                    let value = self.premise(node, env, premises)?;
                    self.rule = Some(C::passed_on(rule, value).unwrap_or(rule));
                    return Ok(value);
                }
                Next::Conclude(rule, value) => {
                    self.rule = Some(rule);
                    return Ok(value);
                }
            }
        }
    }

    fn premise(&mut self, node: NodeId, env: C::Env, premises: &mut Premises<Evaluation<C>>) -> Checked<C::Value> {
        let snapshot = &self.evaluator.snapshot();
        let subject = tree_of(snapshot, |outline| C::outline_subject(outline, node));
        let bindings = C::visible_bindings(&self.evaluator, env);
        let memory = current_memory(&self.evaluator.store, &self.memory, self.cells);
        let wanted = || format!("that evaluates {}", quoted(&question_text(snapshot.program, Question::Type(node))));
        let fault = |premise: &Evaluation<C>| {
            if let Some((needed, given)) = difference(snapshot, bindings.iter().copied(), premise.bindings()) {
                return Some(format!(
                    "needs {needed} in the environment of the premise {}, but that has {given}",
                    wanted()
                ));
            }
            let text = |memory| quoted(&memory_text(snapshot, memory, |value| C::value_text(snapshot, value)));
            (!are_same_memory(snapshot, &mut Comparer::exact(), &premise.memory, &memory)).then(|| {
                format!(
                    "needs the premise {} to start from the memory {}, but it has {}",
                    wanted(),
                    text(&memory),
                    text(&premise.memory)
                )
            })
        };
        let premise =
            premises.take(|premise| Comparer::of_programs().same(&premise.subject, &subject), fault, wanted)?;
        let Some((value, memory)) = premise.outcome else { return object("needs a value in each premise".to_owned()) };
        self.set_memory(memory);
        Ok(value)
    }
}

/// Where there is no memory, a value holds code as it was written, in which `-1` is a negation.
fn comparer<C: Judging>(snapshot: &Snapshot<C>, known: &[(Ref, C::Value)]) -> Comparer<'static> {
    let mut comparer = if C::has_memory(snapshot.program) { Comparer::default() } else { Comparer::of_programs() };
    for &(cell, _) in known {
        let address = snapshot.heap.address(cell);
        comparer.addresses.pair(&address, &address);
    }
    comparer
}

fn are_same_value<C: Judging>(
    snapshot: &Snapshot<C>,
    comparer: &mut Comparer,
    written: C::Value,
    found: C::Value,
) -> bool {
    let [written, found] = [written, found].map(|value| tree_of(snapshot, |outline| C::outline_value(outline, value)));
    comparer.terms(written.whole(), found.whole()).is_ok()
}

fn are_same_memory<C: Judging>(
    snapshot: &Snapshot<C>,
    comparer: &mut Comparer,
    written: &[(Ref, C::Value)],
    found: &[(Ref, C::Value)],
) -> bool {
    let [written, found] = [written, found].map(|memory| memory_tree(snapshot, memory, C::outline_value));
    comparer.terms(written.whole(), found.whole()).is_ok()
}

/// A cell that is not among the `known` may have any fresh address.
fn compare_outcomes<C: Judging>(
    snapshot: &Snapshot<C>,
    known: &[(Ref, C::Value)],
    (value, memory): (C::Value, &Memory<C::Value>),
    (written_value, written_memory): &(C::Value, Memory<C::Value>),
) -> Checked<()> {
    let text = |value| C::value_text(snapshot, value);
    let comparer = &mut comparer(snapshot, known);
    if !are_same_value(snapshot, comparer, *written_value, value) {
        return gives("", &text(value), &text(*written_value));
    }
    if !are_same_memory(snapshot, comparer, written_memory, memory) {
        return gives(
            "the memory ",
            &memory_text(snapshot, memory, text),
            &memory_text(snapshot, written_memory, text),
        );
    }
    Ok(())
}

/// What each of two environments has for the first name that they disagree on.
fn difference<'n, C: Judging>(
    snapshot: &Snapshot<C>,
    first: impl Iterator<Item = (&'n str, C::Value)>,
    second: impl Iterator<Item = (&'n str, C::Value)>,
) -> Option<(String, String)> {
    let mut names: BTreeMap<&str, [Option<C::Value>; 2]> = BTreeMap::new();
    first.for_each(|(name, value)| names.entry(name).or_default()[0] = Some(value));
    second.for_each(|(name, value)| names.entry(name).or_default()[1] = Some(value));
    let comparer = &mut if C::has_memory(snapshot.program) { Comparer::exact() } else { Comparer::of_programs() };
    let mut agree = |values: Option<(C::Value, C::Value)>| {
        values.is_some_and(|(first, second)| are_same_value(snapshot, comparer, second, first))
    };
    let (name, [first, second]) = names.into_iter().find(|(_, [first, second])| !agree(first.zip(*second)))?;
    let describe = |value: Option<C::Value>| match value {
        Some(value) => quoted(&format!("{name} ↦ {}", C::value_text(snapshot, value))),
        None => format!("no {}", quoted(name)),
    };
    Some((describe(first), describe(second)))
}
