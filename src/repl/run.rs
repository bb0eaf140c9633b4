//! The current run, and the breakpoints that stop it.

use std::rc::Rc;

use crate::debugger::{Breakpoint, Timeline};
use crate::semantics::words::grouped;
use crate::semantics::{Diagnostic, Machine, Result, Session, Source};

/// A run, paused or ended.
#[derive(Clone)]
pub struct CurrentRun {
    pub timeline: Timeline,
    pub source: Rc<Source>,
    /// For a stepped run, the session it began in. It counts only while that is still the
    /// current session, so it counts once however often it is walked.
    pub origin: Option<Rc<dyn Session>>,
    /// The prompt is `step>`.
    pub is_paused: bool,
}

impl CurrentRun {
    pub fn new(machine: Box<dyn Machine>, source: &Rc<Source>, origin: Option<Rc<dyn Session>>) -> Self {
        Self { timeline: Timeline::new(machine), source: Rc::clone(source), origin, is_paused: false }
    }
}

/// All of it belongs to one language, and is dropped when that is left.
#[derive(Clone, Default)]
pub struct Debugger {
    pub run: Option<CurrentRun>,
    /// Each with its number.
    pub breakpoints: Vec<(usize, Breakpoint)>,
    /// The files read so far, for `:break LINE`.
    pub files: Vec<Rc<Source>>,
}

fn no_run() -> Diagnostic {
    Diagnostic::usage("there is no run to look at").hint("start one with `:step EXPR` or `:step @FILE`")
}

impl Debugger {
    pub fn paused(&self) -> Option<&(dyn Machine + 'static)> {
        self.run.as_ref().filter(|run| run.is_paused).map(|run| run.timeline.machine())
    }

    pub fn is_paused(&self) -> bool {
        self.paused().is_some()
    }

    /// Whether the run was begun with `:step` or `:trace`.
    pub fn was_stepped(&self) -> bool {
        self.run.as_ref().is_some_and(|run| run.origin.is_some())
    }

    pub fn run_mut(&mut self) -> Result<&mut CurrentRun> {
        self.run.as_mut().ok_or_else(no_run)
    }

    pub fn timeline(&self) -> Result<&Timeline> {
        self.run.as_ref().map(|run| &run.timeline).ok_or_else(no_run)
    }

    /// The run's timeline, unless the run is at its end.
    pub fn unfinished(&self) -> Result<&Timeline> {
        let timeline = self.timeline()?;
        let ended = || Diagnostic::usage(format!("the run has ended, at step {}", grouped(timeline.position())));
        match timeline.machine().ending() {
            Some(_) => Err(ended().hint("`:back` and `:restart` go back into it, and `:step EXPR` starts another")),
            None => Ok(timeline),
        }
    }

    pub fn unnumbered_breakpoints(&self) -> Vec<Breakpoint> {
        self.breakpoints.iter().map(|(_, breakpoint)| breakpoint.clone()).collect()
    }

    /// Adds `breakpoint` unless it is there already, and gives its number.
    pub fn add(&mut self, breakpoint: Breakpoint) -> usize {
        if let Some(&(number, _)) = self.breakpoints.iter().find(|(_, known)| *known == breakpoint) {
            return number;
        }
        let number = self.breakpoints.last().map_or(1, |(number, _)| number + 1);
        self.breakpoints.push((number, breakpoint));
        number
    }
}
