//! Drives big-step rules with a stack of its own, so that recursion depth costs no Rust stack.

use super::calculus::NodeId;
use super::checker::{environment_text, in_judgment};
use super::heap::{Ref, Traced};
use super::printer::{Print, TermPrinter};
use super::program::Program;
use super::snapshot::Snapshot;
use super::state::MachineState;
use crate::semantics::{Claim, Markup, Recorder, Result, Rule, RunContext, ViewOptions};

/// A judgment to derive: `env ⊢ node ⇓ ?`.
#[derive(Clone, Copy)]
pub struct Task<E> {
    pub node: NodeId,
    pub env: E,
}

/// What a rule needs next, given the premises derived so far.
pub enum Next<E, V> {
    Premise(NodeId, E),
    /// A last premise, whose value is the conclusion's too.
    Last(Rule, NodeId, E),
    Conclude(Rule, V),
}

pub trait BigSteps: Print {
    /// Whether an entry must pass the checker before it is evaluated.
    const CHECKS_FIRST: bool;
    type Env: Copy;
    /// Whatever the environments need beside the heap.
    type Table;

    /// The table and environment that hold the session's `store.globals`.
    fn begin(program: &Program<Self>, store: &MachineState<Self>) -> (Self::Table, Self::Env);

    /// The rules. `waiting` is the environment of the judgment that waits for this one.
    fn next(
        evaluator: &mut Evaluator<Self>,
        task: Task<Self::Env>,
        premises: &[Self::Value],
        waiting: Option<Self::Env>,
        context: &mut RunContext,
    ) -> Result<Next<Self::Env, Self::Value>>;

    /// The rule that concludes a judgment whose last premise, under `rule`, gave `value`; or why no rule does.
    fn passed_on(rule: Rule, value: Self::Value) -> std::result::Result<Rule, &'static str>;

    /// What the table and `envs` keep alive, and the table's size in bytes.
    fn roots(table: &Self::Table, envs: impl Iterator<Item = Self::Env>) -> (impl Iterator<Item = Ref>, usize);

    /// The left-hand side of a judgment, up to its arrow.
    fn subject(evaluator: &Evaluator<Self>, task: Task<Self::Env>) -> Claim;

    /// The right-hand side.
    fn outcome(evaluator: &Evaluator<Self>, value: Self::Value) -> String;
}

struct Pending<E> {
    task: Task<E>,
    /// Where its premises' values start.
    base: u32,
    /// Its rule, if it waits only to be drawn: its last premise decides its value.
    settled: Option<Rule>,
}

pub struct Evaluator<'a, C: BigSteps> {
    pub program: &'a Program<C>,
    pub store: MachineState<C>,
    pub table: C::Table,
    /// Whether its judgments are being written down.
    pub is_recording: bool,
    /// Whether they are written in full.
    pub is_whole: bool,
}

impl<'a, C: BigSteps> Evaluator<'a, C> {
    pub fn snapshot(&self) -> Snapshot<'_, C> {
        Snapshot::still(self.program, &self.store.heap)
    }

    /// How a judgment shows a value or a statement.
    pub fn brief(&self) -> ViewOptions {
        if self.is_whole { in_judgment(true) } else { ViewOptions::BRIEF }
    }

    /// An expression or a statement as a judgment shows it.
    pub fn code_text(&self, node: NodeId, is_statement: bool) -> Markup {
        let options = if is_statement { self.brief() } else { in_judgment(self.is_whole) };
        TermPrinter::new(&self.snapshot(), &options).written(|printer| C::write_subject(printer, node))
    }

    /// Bindings, given innermost first, as a judgment shows them.
    pub fn bindings_text(&self, bindings: impl Iterator<Item = (&'a str, String)>) -> String {
        const MOST: usize = 24;
        let bindings = bindings.map(|(name, value)| (name, format!("{name} ↦ {value}")));
        format!("[{}]", environment_text(bindings, (!self.is_whole).then_some(MOST), ""))
    }

    /// Evaluates `root`. Each judgment counts as one step.
    pub fn evaluate(
        program: &'a Program<C>,
        store: MachineState<C>,
        root: NodeId,
        context: &mut RunContext,
        recorder: &mut Recorder,
    ) -> Result<(Self, C::Value)> {
        let (table, env) = C::begin(program, &store);
        let mut this = Self { program, store, table, is_recording: recorder.is_on(), is_whole: recorder.is_whole() };
        let mut stack: Vec<Pending<C::Env>> = Vec::new();
        let mut values: Vec<C::Value> = Vec::new();
        let mut current = Pending { task: Task { node: root, env }, base: 0, settled: None };
        let mut judgments = 0;
        let is_recording = this.is_recording;
        this.open(&current, (&stack, &values), &mut judgments, context, recorder)?;
        loop {
            let base = current.base as usize;
            let next = match values.last() {
                Some(&value) if let Some(rule) = current.settled => Next::Conclude(rule, value),
                _ => C::next(
                    &mut this,
                    current.task,
                    &values[base..],
                    stack.last().map(|outer| outer.task.env),
                    context,
                )?,
            };
            let task = match next {
                Next::Premise(node, env) => {
                    stack.push(current);
                    Task { node, env }
                }
                Next::Last(rule, node, env) => {
                    values.truncate(base);
                    if is_recording {
                        recorder.name(rule);
                        stack.push(Pending { settled: Some(rule), ..current });
                    }
                    Task { node, env }
                }
                Next::Conclude(rule, value) => {
                    if is_recording {
                        match if current.settled.is_some() { C::passed_on(rule, value) } else { Ok(rule) } {
                            Ok(rule) => recorder.name(rule),
                            // A remark could not be read back, so the rule that would have applied stands.
                            Err(_) if this.is_whole => recorder.name(rule),
                            Err(remark) => recorder.unname(remark),
                        }
                        recorder.close(|| C::outcome(&this, value));
                    }
                    let Some(outer) = stack.pop() else { return context.objection().map(|()| (this, value)) };
                    values.truncate(base);
                    values.push(value);
                    current = outer;
                    continue;
                }
            };
            current = Pending { task, base: values.len() as u32, settled: None };
            this.open(&current, (&stack, &values), &mut judgments, context, recorder)?;
        }
    }

    /// Counts and records a new judgment, and keeps the run within its limits.
    fn open(
        &mut self,
        current: &Pending<C::Env>,
        (stack, values): (&[Pending<C::Env>], &[C::Value]),
        judgments: &mut u64,
        context: &mut RunContext,
        recorder: &mut Recorder,
    ) -> Result<()> {
        if *judgments >= context.until || self.store.heap.wants_collection() {
            context.poll(*judgments)?;
            if *judgments >= context.limits.steps {
                return Err(context.limits.too_many_steps());
            }
            context.until = context.limits.steps.min(*judgments + RunContext::BATCH);
            let (roots, table_bytes) =
                C::roots(&self.table, stack.iter().chain([current]).map(|pending| pending.task.env));
            let outside = table_bytes + size_of_val(stack) + size_of_val(values);
            if self.store.heap.wants_collection() || outside > context.limits.memory_bytes() {
                self.store.collect(
                    roots.chain(values.iter().map(|value| value.pointer())),
                    outside,
                    &context.limits,
                )?;
            }
        }
        *judgments += 1;
        if stack.len() as u64 > context.limits.depth {
            return Err(context.limits.too_deep().at(self.program.place(current.task.node)));
        }
        if recorder.is_on() { recorder.open(|| C::subject(self, current.task)) } else { Ok(()) }
    }
}
