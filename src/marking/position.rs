//! A point in a run, with its state as text and as a tree.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use crate::semantics::words::clipped;
use crate::semantics::{
    Diagnostic, Entry, Fault, Language, Limits, Machine, Observer, Result, Rule, RunContext, Source, Tree, ViewOptions,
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

impl Clone for Position {
    fn clone(&self) -> Self {
        Self {
            language: Rc::clone(&self.language),
            machine: self.machine.fork(),
            program: self.program.clone(),
            output: self.output.clone(),
            tree: self.tree.clone(),
            ..*self
        }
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

    /// The limit that stopped the run, if one did.
    pub fn exceeded(&self) -> Option<Diagnostic> {
        self.machine.ending()?.err().filter(|error| error.fault == Fault::Limit).cloned()
    }

    /// Where the run ends, if it does so by step `horizon`. Fails only on a limit.
    pub fn end(&self, horizon: u64) -> Result<Self> {
        let mut end = self.clone();
        end.tree.take();
        end.machine.run_to(horizon, &mut RunContext::new(self.limits, &mut end.output))?;
        match end.machine.verdict(&Limits { steps: horizon, ..self.limits }) {
            Err(error) if error.fault == Fault::Limit => Err(error),
            _ => Ok(end),
        }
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

    pub fn tree(&self) -> Result<Rc<Tree>> {
        let read = || {
            let tree = self.written(&ViewOptions::EXACT).and_then(|text| self.read(&text).ok());
            tree.ok_or_else(|| {
                Diagnostic::limit("the state here is too large to compare").hint("pass over it with `-->*`")
            })
        };
        self.tree.get_or_init(read).clone()
    }
}
