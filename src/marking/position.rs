//! A point in a run, with its state as text and as a tree.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::semantics::words::clipped;
use crate::semantics::{
    Addresses, Comparer, Diagnostic, Entry, Fault, Language, Leaf, Limits, Machine, Observer, Result, Rule, RunContext,
    Source, Tree, ViewOptions,
};

/// A run that is still going after this many steps is taken to go on for ever.
pub const HORIZON: u64 = 10_000_000;

/// The output so far, which is part of the state in some languages.
#[derive(Clone, Default)]
struct PrintedLines {
    /// Runs are deterministic, so all the forks of one can share a log.
    log: Rc<RefCell<Vec<String>>>,
    lines: usize,
    bytes: usize,
}

impl Observer for PrintedLines {
    fn print(&mut self, line: &str) -> Result<()> {
        // Past this, a state that includes the output is over budget whatever else is printed.
        if self.bytes <= ViewOptions::EXACT.budget {
            let mut log = self.log.borrow_mut();
            if self.lines == log.len() {
                log.push(line.to_owned());
            }
            self.lines += 1;
            self.bytes += line.len() + 1;
        }
        Ok(())
    }
}

pub struct Position {
    pub language: Rc<dyn Language>,
    pub limits: Limits,
    pub machine: Box<dyn Machine>,
    /// The text that the run started from, where that is known.
    pub program: Option<Rc<Source>>,
    output: PrintedLines,
    tree: OnceCell<Result<Rc<Tree>>>,
}

/// One of the steps that a position can take.
#[derive(Clone)]
pub struct Successor {
    /// The position, set to take this step.
    pub before: Position,
    pub after: Position,
    /// Outermost first.
    pub chain: Vec<Rule>,
}

impl Clone for Position {
    fn clone(&self) -> Self {
        self.with_machine(self.machine.fork())
    }
}

impl Position {
    pub fn new(language: Rc<dyn Language>, machine: Box<dyn Machine>, limits: Limits) -> Self {
        Self { language, limits, machine, program: None, output: PrintedLines::default(), tree: OnceCell::new() }
    }

    /// Takes one step and names its last rule.
    pub fn step(&mut self) -> Option<Rule> {
        self.tree.take();
        self.machine.step(&mut RunContext::new(self.limits, &mut self.output))
    }

    /// The position one step on, and that step's chain. Nothing if the run has ended or is stuck.
    pub fn next(&self) -> Result<Option<(Self, Vec<Rule>)>> {
        let mut next = self.clone();
        let mut chain = self.machine.search_rules();
        match next.step() {
            Some(rule) => {
                chain.push(rule);
                Ok(Some((next, chain)))
            }
            None => next.exceeded().map_or(Ok(None), Err),
        }
    }

    /// The position as it is, once for each step that it can take where every derivation counts.
    fn choices(&self) -> Result<Vec<Self>> {
        let choices = self.machine.choices(&mut RunContext::new(self.limits, &mut self.output.clone()))?;
        Ok(choices.into_iter().map(|choice| self.with_machine(choice.machine)).collect())
    }

    fn with_machine(&self, machine: Box<dyn Machine>) -> Self {
        let language = Rc::clone(&self.language);
        Self {
            language,
            machine,
            program: self.program.clone(),
            output: self.output.clone(),
            tree: self.tree.clone(),
            ..*self
        }
    }

    /// Whether its steps are those of a relation, so that the run need not take the first.
    pub fn has_choices(&self) -> Result<bool> {
        Ok(!self.choices()?.is_empty())
    }

    /// Every step that can come next, and first the one that a run takes.
    pub fn successors(&self) -> Result<Vec<Successor>> {
        let mut ways = self.choices()?;
        if ways.is_empty() {
            ways.push(self.clone());
        }
        Self::steps_of(ways)
    }

    /// The steps that later rules would take, where only the first rule counts.
    pub fn overruled(&self) -> Result<Vec<Successor>> {
        let choices = self.machine.overruled(&mut RunContext::new(self.limits, &mut self.output.clone()))?;
        Self::steps_of(choices.into_iter().map(|choice| self.with_machine(choice.machine)).collect())
    }

    fn steps_of(ways: Vec<Self>) -> Result<Vec<Successor>> {
        let mut successors = Vec::new();
        for before in ways {
            successors.extend(before.next()?.map(|(after, chain)| Successor { before, after, chain }));
        }
        Ok(successors)
    }

    /// Whether the tree is all of the state, with no memory or functions behind it that change.
    pub fn shows_whole_state(&self) -> bool {
        !self.language.has_calls_and_cells()
    }

    /// Whether the two have one tree.
    pub fn has_state_of(&self, other: &Self) -> bool {
        let (Ok(own), Ok(others)) = (self.tree(), other.tree()) else { return false };
        Comparer::exact().same(&own, &others)
    }

    /// Whether two runs, each at its start, are of one program once their definitions are unfolded.
    pub fn starts_like(&self, other: &Self) -> bool {
        let unfolded = |position: &Self| {
            let options = ViewOptions { full_functions: true, self_contained: true, ..ViewOptions::EXACT };
            position.read(&position.written(&options)?).ok()
        };
        let (Some(own), Some(others)) = (unfolded(self), unfolded(other)) else { return false };
        if self.shows_whole_state() { Comparer::exact() } else { Comparer::of_programs() }.same(&own, &others)
    }

    /// Whether the run soon comes back to a state that it has been in, and so never ends.
    fn soon_repeats(&self) -> bool {
        const MOST_NODES: usize = 20_000;
        let mut runner = self.clone();
        // The mark moves on ever more seldom, so a round of any length comes to fit between two moves.
        let mut mark = self.clone();
        let mut nodes = 0;
        for steps in 1u64.. {
            let Some(tree) = runner.step().and_then(|_| runner.tree().ok()) else { break };
            nodes += tree.nodes.len();
            if runner.has_state_of(&mark) {
                return true;
            } else if nodes > MOST_NODES {
                break;
            } else if steps.is_power_of_two() {
                mark = runner.clone();
            }
        }
        false
    }

    /// Whether the state keeps growing with the number of steps, as that of `Y f` does.
    fn keeps_growing(&self) -> bool {
        const CHECKS: [u64; 4] = [128, 256, 512, 1024];
        let mut runner = self.clone();
        let mut size = 0;
        let mut grows_by = |steps: u64| {
            runner.tree.take();
            let target = self.machine.steps() + steps;
            let run = runner.machine.run_to(target, &mut RunContext::new(self.limits, &mut runner.output));
            let before = std::mem::replace(&mut size, runner.tree().map_or(usize::MAX, |tree| tree.nodes.len()));
            run.is_ok() && runner.machine.ending().is_none() && size / 3 >= before / 2
        };
        self.shows_whole_state() && CHECKS.into_iter().all(&mut grows_by)
    }

    /// The limit that stopped the run, if one did.
    pub fn exceeded(&self) -> Option<Diagnostic> {
        self.machine.ending()?.err().filter(|error| error.fault == Fault::Limit).cloned()
    }

    /// Where the run ends, if it does so by step `horizon`. Fails only on a limit.
    pub fn end(&self, horizon: u64) -> Result<Self> {
        /// Most runs have ended by then, and are not looked at twice.
        const SHORT_RUN: u64 = 256;
        let mut end = self.clone();
        end.tree.take();
        let soon = horizon.min(self.machine.steps() + SHORT_RUN);
        end.machine.run_to(soon, &mut RunContext::new(self.limits, &mut end.output))?;
        if self.shows_whole_state() && end.machine.ending().is_none() && end.soon_repeats() {
            return Err(Limits { steps: horizon, ..self.limits }.too_many_steps());
        }
        end.tree.take();
        end.machine.run_to(horizon, &mut RunContext::new(self.limits, &mut end.output))?;
        match end.machine.verdict(&Limits { steps: horizon, ..self.limits }) {
            Err(error) if error.fault == Fault::Limit => Err(error),
            _ => Ok(end),
        }
    }

    /// As [`end`](Self::end), for a run that is expected to go on for ever. Where each step costs more than the last,
    /// it gives up after a little work.
    pub fn unlikely_end(&self, horizon: u64) -> Result<Self> {
        const WORK: u64 = 10_000_000;
        if !self.keeps_growing() {
            return self.end(horizon);
        }
        let sparing = Self { limits: Limits { work: self.limits.work.min(WORK), ..self.limits }, ..self.clone() };
        Ok(Self { limits: self.limits, ..sparing.end(horizon)? })
    }

    pub fn written(&self, options: &ViewOptions) -> Option<String> {
        self.machine.written(options, &self.output.log.borrow()[..self.output.lines])
    }

    /// The state as text that is sure to be read back.
    pub fn legible(&self, full_functions: bool) -> Option<String> {
        let text = self.written(&ViewOptions { full_functions, ..ViewOptions::EXACT })?;
        // Only a long text can nest too deeply, and parsing costs far more than printing.
        let is_short = text.len() as u64 <= self.limits.nesting;
        (is_short || (self.read(&text).is_ok() && self.written(&ViewOptions::EXACT).is_some())).then_some(text)
    }

    /// The state for a message, shortened if need be.
    pub fn shown(&self) -> String {
        const MOST: usize = 600;
        let options = ViewOptions { budget: MOST, ..ViewOptions::EXACT };
        self.written(&options).unwrap_or_else(|| clipped(&self.machine.view(&options).term.text, 2 * MOST))
    }

    pub fn read(&self, text: &str) -> Result<Rc<Tree>> {
        self.language.read_state(&Entry::program(Source::typed(text), self.limits)).map(Rc::new)
    }

    /// Reads a value as the machine writes one. Alone, braces could be taken for a block.
    pub fn read_value(&self, text: &str) -> Result<Rc<Tree>> {
        if text.starts_with('{') { self.read(&format!("({text})")) } else { self.read(text) }
    }

    /// The function or the definition that a state may abbreviate so.
    pub fn function(&self, abbreviation: &str) -> Option<Rc<Tree>> {
        let read = || {
            let text = self.machine.inspector().expand(abbreviation).filter(|_| self.shows_whole_state())?;
            self.language.parse_tree(&Entry::program(Source::typed(text), self.limits)).ok()
        };
        self.machine.function_tree(abbreviation).or_else(read).map(Rc::new)
    }

    pub fn cell(&self, address: &str) -> Option<Rc<Tree>> {
        self.machine.cell_tree(address).map(Rc::new)
    }

    /// `addresses` without those that have left the state for good, which the run or the student may choose again.
    pub fn still_in_use(&self, addresses: Addresses) -> Addresses {
        let Some(tree) = self.shows_whole_state().then(|| self.tree().ok()).flatten() else { return addresses };
        let nodes = tree.nodes.iter().filter(|node| node.leaf == Some(Leaf::Address));
        let in_use: FxHashSet<&str> = nodes.map(|node| &*node.label).collect();
        addresses.only(|address| in_use.contains(address))
    }

    pub fn tree(&self) -> Result<Rc<Tree>> {
        let read = || {
            let tree = self.machine.tree(&self.output.log.borrow()[..self.output.lines]).map(Rc::new);
            // A language need not build trees, if it can read what it writes.
            let tree = tree.or_else(|| self.written(&ViewOptions::EXACT).and_then(|text| self.read(&text).ok()));
            tree.ok_or_else(|| {
                Diagnostic::limit("the state here is too large to compare").hint("pass over it with `-->*`")
            })
        };
        self.tree.get_or_init(read).clone()
    }
}
