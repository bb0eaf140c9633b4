//! What a run can be stopped by.

use std::fmt;

use crate::semantics::{Machine, Rule, RunContext};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Breakpoint {
    /// A step with this rule anywhere in its chain.
    Rule(Rule),
    /// A step that calls this function.
    Call(String),
    /// A step that brings the redex to this line.
    Line { file: String, line: usize },
    /// A step that assigns to this variable, address or field.
    Watch(String),
}

impl fmt::Display for Breakpoint {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rule(rule) => write!(out, "rule {rule}"),
            Self::Call(function) => write!(out, "calls of {function}"),
            Self::Line { file, line } => write!(out, "line {line} of {file}"),
            Self::Watch(target) => write!(out, "writes to {target}"),
        }
    }
}

/// Steps one machine and tests each step against some breakpoints.
pub(super) struct Scanner<'b> {
    breakpoints: &'b [Breakpoint],
    /// For each breakpoint on a rule, the outermost level of the context that has that rule.
    outermost: Vec<Option<usize>>,
    /// For each breakpoint, what was known before the step.
    primed: Vec<bool>,
}

fn is_on_line(machine: &dyn Machine, file: &str, line: usize) -> bool {
    machine.inspector().place().is_some_and(|place| place.source.name.as_deref() == Some(file) && place.line() == line)
}

impl<'b> Scanner<'b> {
    pub fn new(breakpoints: &'b [Breakpoint], machine: &dyn Machine) -> Self {
        let mut scanner =
            Self { breakpoints, outermost: vec![None; breakpoints.len()], primed: vec![false; breakpoints.len()] };
        scanner.rescan(machine, 0);
        scanner
    }

    /// Looks only at the levels that have changed, so that a step costs the same at any depth.
    fn rescan(&mut self, machine: &dyn Machine, kept: usize) {
        for (breakpoint, outermost) in self.breakpoints.iter().zip(&mut self.outermost) {
            if let (Breakpoint::Rule(rule), None) = (breakpoint, outermost.filter(|&level| level < kept)) {
                *outermost = (kept..machine.search_depth()).find(|&level| machine.search_rule(level) == Some(*rule));
            }
        }
    }

    /// Takes a step, and gives the index of the first breakpoint that it hit.
    pub fn step(&mut self, machine: &mut dyn Machine, context: &mut RunContext) -> Option<usize> {
        for (index, breakpoint) in self.breakpoints.iter().enumerate() {
            self.primed[index] = match breakpoint {
                Breakpoint::Rule(_) => self.outermost[index].is_some(),
                Breakpoint::Call(function) => machine.inspector().will_call(Some(function)),
                Breakpoint::Watch(target) => machine.inspector().will_write(target),
                // A call that stays on one line still comes to that line anew.
                Breakpoint::Line { file, line } => {
                    !is_on_line(machine, file, *line) || machine.inspector().will_call(None)
                }
            };
        }
        let fired = machine.step(context)?;
        self.rescan(machine, machine.kept_depth());
        self.breakpoints.iter().zip(&self.primed).position(|(breakpoint, &primed)| match breakpoint {
            Breakpoint::Rule(rule) => primed || *rule == fired,
            Breakpoint::Line { file, line } => primed && is_on_line(machine, file, *line),
            Breakpoint::Call(_) | Breakpoint::Watch(_) => primed,
        })
    }
}
