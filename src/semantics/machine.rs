//! The interface through which everything drives a small-step run.

use std::rc::Rc;

use super::{
    Answer, Candidate, ContextFrame, Diagnostic, Explanation, Limits, MemoryMap, Names, Place, Result, Rule,
    RunContext, Session, Silence, State, ViewOptions,
};

/// How far `:next` and `:out` go.
#[derive(Clone, Copy)]
pub enum Stride {
    /// Until the next redex has been reduced all the way.
    Over,
    /// Until the enclosing call has returned.
    Out,
}

/// Where a stride ends. Only the machine that made it can read it.
#[derive(Clone, Copy)]
pub struct Goal {
    pub depth: usize,
    pub position: Option<u32>,
}

/// A run, paused between two steps. Runs are deterministic, so a fork takes the same steps as its original.
pub trait Machine {
    fn fork(&self) -> Box<dyn Machine>;

    fn steps(&self) -> u64;

    /// How the run ended, once it has.
    fn ending(&self) -> Option<std::result::Result<(), &Diagnostic>>;

    /// Steps until the run ends or the count reaches `context.until`.
    fn run_batch(&mut self, context: &mut RunContext);

    /// Takes one step and names its last rule. Gives nothing if the run is over, or turns out to be stuck.
    fn step(&mut self, context: &mut RunContext) -> Option<Rule>;

    /// How many Search rules the next step will use.
    fn search_depth(&self) -> usize {
        0
    }

    /// How many of those, from the outside, the last [`Machine::step`] used too.
    fn kept_depth(&self) -> usize {
        0
    }

    /// The next step's Search rule at `level`, where 0 is the outermost.
    fn search_rule(&self, _level: usize) -> Option<Rule> {
        None
    }

    /// How many frames the context has.
    fn depth(&self) -> usize;

    /// The innermost frames, innermost first.
    fn context(&self, most: usize) -> Vec<ContextFrame>;

    /// Where the next redex came from.
    fn place(&self) -> Option<Place>;

    fn view(&self, options: &ViewOptions) -> State;

    /// What the last [`Machine::step`] wrote to memory.
    fn last_write(&self) -> Option<String>;

    /// The state as a line of a reduction sequence, given the output so far. Nothing if it exceeds the budget.
    fn written(&self, options: &ViewOptions, output: &[String]) -> Option<String>;

    /// The contents of the cell at `address`, as a reduction sequence writes them.
    fn cell(&self, _address: &str) -> Option<String> {
        None
    }

    /// The function behind an abbreviation such as `[f]`, written out one level.
    fn expand(&self, _abbreviation: &str) -> Option<String> {
        None
    }

    /// The derivation of the next step.
    fn explain(&self, limits: &Limits) -> Option<Explanation>;

    /// The redex and the terms around it, innermost first.
    fn candidates(&self) -> Vec<Candidate>;

    fn goal(&self, stride: Stride) -> Option<Goal>;

    /// Whether the last [`Machine::step`] arrived at `goal`.
    fn has_reached(&self, goal: Goal) -> bool;

    /// Whether the next step calls the function of this name; with no name, whether it calls any.
    fn will_call(&self, name: Option<&str>) -> bool;

    /// Whether the next step assigns to this variable, address or field.
    fn will_write(&self, target: &str) -> bool;

    fn names(&self) -> Names;

    fn memory_map(&self) -> Option<MemoryMap>;

    fn cells_allocated(&self) -> u64;

    /// About how many bytes a fork can come to hold on its own.
    fn weight(&self) -> usize;

    /// What the run has to show. Before the end, only the type is known.
    fn answer(&self, budget: usize) -> Answer;

    /// The environment and memory as they stand: the entry's effect if it has ended, and a view into it if not.
    fn session(&self) -> Rc<dyn Session>;
}

impl dyn Machine {
    /// Runs to step `target`, or to the end if that comes first.
    pub fn run_to(&mut self, target: u64, context: &mut RunContext) -> Result<()> {
        while self.steps() < target && self.ending().is_none() {
            context.until = target.min(self.steps().saturating_add(RunContext::BATCH));
            self.run_batch(context);
            context.poll(self.steps())?;
        }
        Ok(())
    }

    /// Runs to the end, within the step limit.
    pub fn finish(&mut self, context: &mut RunContext) -> Result<()> {
        self.run_to(context.limits.steps, context)?;
        self.verdict(&context.limits)
    }

    /// The outcome of a run that may take no more steps.
    pub fn verdict(&self, limits: &Limits) -> Result<()> {
        if let Some(ending) = self.ending() {
            return ending.map_err(Diagnostic::clone);
        }
        // Getting stuck is not a step, so a run that is stuck exactly at the limit has not exceeded it.
        let mut probe = self.fork();
        match (probe.step(&mut RunContext::new(*limits, &mut Silence)), probe.ending()) {
            (None, Some(Err(stuck))) => Err(stuck.clone()),
            _ => Err(limits.too_many_steps()),
        }
    }

    /// The Search rules of the next step, outermost first.
    pub fn search_rules(&self) -> Vec<Rule> {
        (0..self.search_depth()).filter_map(|level| self.search_rule(level)).collect()
    }

    /// Takes one step and gives its whole chain of rules.
    pub fn step_with_chain(&mut self, context: &mut RunContext) -> Option<Vec<Rule>> {
        let mut chain = self.search_rules();
        chain.push(self.step(context)?);
        Some(chain)
    }
}
