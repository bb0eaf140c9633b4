//! The library's public face, kept small because every release must go on honouring it.

use std::fmt;

use crate::lang::Registry;
use crate::render::{Page, Screen};
use crate::semantics::{Answer, Diagnostic, Entry, Limits, Machine, RunContext, Source, ViewOptions};

/// A program, paused between two small steps. The default limits apply, except that on steps.
pub struct Stepper {
    machine: Box<dyn Machine>,
}

/// One small step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The chain of rules, outermost first.
    pub rules: Vec<&'static str>,
    /// What the step printed.
    pub output: Vec<String>,
}

/// Why a program cannot start or go on. It displays as the command would show it.
#[derive(Clone, Debug)]
pub struct Error {
    report: String,
}

impl Error {
    fn new(diagnostic: &Diagnostic) -> Self {
        Self {
            report: Page::drawn(Screen { wraps: false, ..Screen::TRANSCRIPT }, |page| {
                page.diagnostic(diagnostic, None)
            }),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.report.trim_end())
    }
}

impl std::error::Error for Error {}

impl Stepper {
    /// Parses and checks `program`. The language is `jsy3`, `jsy4`, `jsy5`, `stack` or `scala`, an edition's such as
    /// `jsy5-2024`, or a built-in rule file such as `lambda`. No file is read.
    pub fn new(language: &str, program: &str) -> Result<Self, Error> {
        let entry = Entry::program(Source::typed(program), Limits::default());
        let machine = Registry::default().named(language).and_then(|language| language.session().start(&entry));
        machine.map(|machine| Self { machine }).map_err(|error| Error::new(&error))
    }

    /// Takes the next step. Once there is none, gives `None` if the run ended well, and otherwise its error.
    pub fn step(&mut self) -> Result<Option<Step>, Error> {
        let mut output = Vec::new();
        let chain = self.machine.step_with_chain(&mut RunContext::new(Limits::default(), &mut output));
        match (chain, self.machine.ending()) {
            (Some(chain), _) => Ok(Some(Step { rules: chain.into_iter().map(|rule| rule.name).collect(), output })),
            (None, Some(Err(error))) => Err(Error::new(error)),
            (None, _) => Ok(None),
        }
    }

    /// The term, or the stack language's remaining program, as `steplab trace --json` gives it.
    pub fn state(&self) -> String {
        self.machine.view(&ViewOptions::DATA).term.text
    }

    /// The result, once the run has ended in one. A stack program has none.
    pub fn value(&self) -> Option<String> {
        self.machine.answer(Answer::BUDGET).value
    }
}
