//! The interface through which everything drives a small-step run, and what a session remembers between runs.

use std::rc::Rc;

use super::derivation::Recorder;
use super::diagnostic::{Diagnostic, Result};
use super::entry::{Answer, Entry};
use super::explainer::{Explainer, Unexplained};
use super::inspector::{Inspector, Opaque};
use super::limits::Limits;
use super::rule_name::Rule;
use super::run_context::{RunContext, Silence};
use super::tree::Tree;
use super::view::{MemoryMap, StackView, State, ViewOptions};

/// An environment and a memory. Nothing changes one: running an entry makes the next, so a failure costs nothing.
pub trait Session {
    /// Parses and checks an entry, and pauses it at step 0.
    fn start(&self, entry: &Entry) -> Result<Box<dyn Machine>>;

    /// The same without the type check, so the run may get stuck. The entry must have no free names.
    fn start_unchecked(&self, entry: &Entry) -> Result<Box<dyn Machine>> {
        self.start(entry)
    }

    /// The entry's types. Call only if the language has typing rules.
    fn type_of(&self, _entry: &Entry, _recorder: &mut Recorder) -> Result<Answer> {
        Err(Diagnostic::usage("this language has no typing rules"))
    }

    /// Evaluates by big steps. Call only if the language has them.
    fn evaluate(&self, _entry: &Entry, _context: &mut RunContext, _recorder: &mut Recorder) -> Result<Answer> {
        Err(Diagnostic::usage("this language has no big-step rules"))
    }

    /// The same without the type check and the derivation.
    fn evaluate_unchecked(&self, entry: &Entry, context: &mut RunContext) -> Result<Answer> {
        self.evaluate(entry, context, &mut Recorder::off())
    }

    /// The session in which `name` stands for the closed term of `entry`, in a language without declarations.
    fn define(&self, _name: &str, _entry: &Entry) -> Result<Rc<dyn Session>> {
        Err(Diagnostic::usage("`:define` is for languages from rule files; this one has declarations of its own"))
    }

    /// A line for each binding, oldest first.
    fn bindings(&self) -> Vec<String> {
        Vec::new()
    }

    /// The bound names, for completion.
    fn names(&self) -> Vec<String> {
        Vec::new()
    }

    fn memory_map(&self) -> Option<MemoryMap> {
        None
    }

    /// The stack and records, in a language that has those in place of a memory.
    fn stack(&self) -> Option<StackView> {
        None
    }
}

/// One of the steps that a state can take.
pub struct Choice {
    /// The run as it is, but set to take this step next.
    pub machine: Box<dyn Machine>,
}

/// A run, paused between two steps. Runs are deterministic, so a fork takes the same steps as its original.
pub trait Machine {
    fn fork(&self) -> Box<dyn Machine>;

    fn steps(&self) -> u64;

    /// How the run ended, once it has.
    fn ending(&self) -> Option<std::result::Result<(), &Diagnostic>>;

    /// Takes one step and names its last rule. Gives nothing if the run is over, or turns out to be stuck.
    fn step(&mut self, context: &mut RunContext) -> Option<Rule>;

    fn view(&self, options: &ViewOptions) -> State;

    /// What the run has to show. Before the end, only the type is known.
    fn answer(&self, budget: usize) -> Answer;

    /// The environment and memory as they stand: the entry's effect if it has ended, and a view into it if not.
    fn session(&self) -> Rc<dyn Session>;

    /// Steps until the run ends or the count reaches `context.until`.
    fn run_batch(&mut self, context: &mut RunContext) {
        while self.step(context).is_some() && self.steps() < context.until {}
    }

    /// Every step that can come next, in the rules' order, where every derivation counts. Otherwise none.
    fn choices(&self, _context: &mut RunContext) -> Result<Vec<Choice>> {
        Ok(Vec::new())
    }

    /// The steps that later rules would derive, where only the first rule counts.
    fn overruled(&self, _context: &mut RunContext) -> Result<Vec<Choice>> {
        Ok(Vec::new())
    }

    /// How many rules stand before the last in the next step's chain.
    fn search_depth(&self) -> usize {
        0
    }

    /// How many of those, from the outside, the last [`Machine::step`] used too.
    fn kept_depth(&self) -> usize {
        0
    }

    /// The one at `level`, where 0 is the outermost.
    fn search_rule(&self, _level: usize) -> Option<Rule> {
        None
    }

    /// The state as a line of a reduction sequence, given the output so far. Nothing if it exceeds the budget.
    fn written(&self, options: &ViewOptions, _output: &[String]) -> Option<String> {
        Some(self.view(options).term.text).filter(|text| text.len() <= options.budget)
    }

    /// The tree that [`Language::read_state`](super::Language::read_state) makes of [`Machine::written`], built
    /// with no text in between. Nothing if it exceeds the budget of [`ViewOptions::EXACT`].
    fn tree(&self, _output: &[String]) -> Option<Tree> {
        None
    }

    /// The state with every function written out and every cell listed.
    fn whole_tree(&self) -> Option<Tree> {
        None
    }

    /// The function that a state abbreviates so, as `[f]`, `[f#2]` or `f`.
    fn function_tree(&self, _abbreviation: &str) -> Option<Tree> {
        None
    }

    /// The contents of a cell. Nothing if it has been reclaimed.
    fn cell_tree(&self, _address: &str) -> Option<Tree> {
        None
    }

    /// About how many bytes a fork can come to hold on its own.
    fn weight(&self) -> usize {
        0
    }

    fn inspector(&self) -> &dyn Inspector {
        &Opaque
    }

    /// For trying a breakpoint's condition, which needs the heap for a moment.
    fn inspector_mut(&mut self) -> Option<&mut dyn Inspector> {
        None
    }

    fn explainer(&self) -> &dyn Explainer {
        &Unexplained
    }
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
