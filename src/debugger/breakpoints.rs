//! What a run can be stopped by.

use std::fmt;

use crate::semantics::{
    BreakCondition, ConditionScope, Diagnostic, Entry, Form, Limits, Machine, Rule, RunContext, Source,
};

/// The steps that a breakpoint is about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Trigger {
    /// A step with this rule anywhere in its chain.
    Rule(Rule),
    /// A step that calls this function.
    Call(String),
    /// A step that brings the redex to this line.
    Line { file: String, line: usize },
    /// A step that assigns to this variable, address or field.
    Watch(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Breakpoint {
    pub trigger: Trigger,
    /// Code that must give true just after such a step.
    pub condition: Option<String>,
}

impl fmt::Display for Breakpoint {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.trigger {
            Trigger::Rule(rule) => write!(out, "rule {rule}"),
            Trigger::Call(function) => write!(out, "calls of {function}"),
            Trigger::Line { file, line } => write!(out, "line {line} of {file}"),
            Trigger::Watch(target) => write!(out, "writes to {target}"),
        }?;
        self.condition.iter().try_for_each(|condition| write!(out, " if {condition}"))
    }
}

/// The first time that a condition could not be evaluated. It counts as false there.
pub struct ConditionFailure {
    /// The index of its breakpoint.
    pub index: usize,
    pub step: u64,
    pub error: Diagnostic,
}

/// What a scanner knows of one breakpoint.
struct Lookout {
    trigger: Trigger,
    condition: Option<BreakCondition>,
    /// For a rule, the outermost level of the context that has it.
    outermost: Option<usize>,
    /// What was known before the step.
    is_primed: bool,
    has_failed: bool,
}

/// Steps the machines of one run, and tests each step against some breakpoints.
#[derive(Default)]
pub struct Scanner {
    lookouts: Vec<Lookout>,
    tries: u64,
    pub failures: Vec<ConditionFailure>,
}

fn is_on_line(machine: &dyn Machine, file: &str, line: usize) -> bool {
    machine.inspector().place().is_some_and(|place| place.source.name.as_deref() == Some(file) && place.line() == line)
}

impl Lookout {
    fn new(breakpoint: &Breakpoint, limits: Limits) -> Self {
        let scope = match breakpoint.trigger {
            Trigger::Call(_) => ConditionScope::Callee,
            Trigger::Line { .. } => ConditionScope::NextRedex,
            Trigger::Rule(_) | Trigger::Watch(_) => ConditionScope::LastStep,
        };
        let entry = |code: &String| Entry { source: Source::typed(code), form: Form::Fragment, limits };
        let condition = breakpoint.condition.as_ref().map(|code| BreakCondition::new(entry(code), scope));
        Self { trigger: breakpoint.trigger.clone(), condition, outermost: None, is_primed: false, has_failed: false }
    }

    /// Looks only at the levels that have changed, so that a step costs the same at any depth.
    fn rescan(&mut self, machine: &dyn Machine, kept: usize) {
        if let (Trigger::Rule(rule), None) = (&self.trigger, self.outermost.filter(|&level| level < kept)) {
            self.outermost = (kept..machine.search_depth()).find(|&level| machine.search_rule(level) == Some(*rule));
        }
    }

    fn prime(&mut self, machine: &dyn Machine) {
        self.is_primed = match &self.trigger {
            Trigger::Rule(_) => self.outermost.is_some(),
            Trigger::Call(function) => machine.inspector().will_call(Some(function)),
            Trigger::Watch(target) => machine.inspector().will_write(target),
            // A call that stays on one line still comes to that line anew.
            Trigger::Line { file, line } => !is_on_line(machine, file, *line) || machine.inspector().will_call(None),
        };
    }

    fn is_triggered(&self, machine: &dyn Machine, fired: Rule) -> bool {
        match &self.trigger {
            Trigger::Rule(rule) => self.is_primed || *rule == fired,
            Trigger::Line { file, line } => self.is_primed && is_on_line(machine, file, *line),
            Trigger::Call(_) | Trigger::Watch(_) => self.is_primed,
        }
    }
}

impl Scanner {
    pub fn new<'b>(breakpoints: impl IntoIterator<Item = &'b Breakpoint>, limits: Limits) -> Self {
        let lookouts = breakpoints.into_iter().map(|breakpoint| Lookout::new(breakpoint, limits)).collect();
        Self { lookouts, ..Self::default() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.lookouts.is_empty()
    }

    /// Makes `machine` the one that is stepped next.
    pub(super) fn attach(&mut self, machine: &dyn Machine) {
        self.lookouts.iter_mut().for_each(|lookout| lookout.rescan(machine, 0));
    }

    /// Takes a step, and gives the index of the first breakpoint that it hit.
    pub(super) fn step(&mut self, machine: &mut dyn Machine, context: &mut RunContext) -> Option<usize> {
        /// A try may take as long as many batches of steps.
        const TRIES_BETWEEN_POLLS: u64 = 32;
        self.lookouts.iter_mut().for_each(|lookout| lookout.prime(machine));
        let fired = machine.step(context)?;
        let (kept, mut hit) = (machine.kept_depth(), None);
        for (index, lookout) in self.lookouts.iter_mut().enumerate() {
            lookout.rescan(machine, kept);
            if hit.is_some() || !lookout.is_triggered(machine, fired) {
                continue;
            }
            let Some(condition) = &mut lookout.condition else {
                hit = Some(index);
                continue;
            };
            self.tries += 1;
            if self.tries.is_multiple_of(TRIES_BETWEEN_POLLS) {
                context.poll_soon();
            }
            match machine.inspector_mut().map(|inspector| inspector.holds(condition)) {
                Some(Ok(true)) => hit = Some(index),
                Some(Err(error)) if !lookout.has_failed => {
                    lookout.has_failed = true;
                    self.failures.push(ConditionFailure { index, step: machine.steps(), error });
                }
                _ => {}
            }
        }
        hit
    }
}
