//! The debugger's view of a run.

use std::collections::BTreeSet;

use super::conditions;
use super::inspect::Snapshot;
use super::machine::StackMachine;
use super::syntax::{Command, Program};
use crate::semantics::{
    ActiveCall, Assignment, BreakCondition, ContextFrame, Goal, Inspector, Machine, Names, Place, Result, Skip,
};

impl Inspector for StackMachine {
    fn depth(&self) -> usize {
        self.configuration.records.len()
    }

    fn numbers_in_use(&self) -> Vec<f64> {
        let number = |value| if let super::value::Value::Integer(number) = value { Some(number as f64) } else { None };
        self.configuration.values().take(8).filter_map(number).filter(|_| self.ending().is_none()).collect()
    }

    fn context(&self, most: usize) -> Vec<ContextFrame> {
        self.look(|snapshot| snapshot.context().take(most).collect())
    }

    fn calls(&self, most: usize) -> (Vec<ActiveCall>, usize) {
        self.look(|snapshot| snapshot.calls(most))
    }

    fn next_assignment(&self) -> Option<Assignment> {
        self.look_ahead(|snapshot| snapshot.next_assignment())?
    }

    fn holds(&mut self, condition: &mut BreakCondition) -> Result<bool> {
        conditions::holds(&self.code, &mut self.configuration, condition)
    }

    fn place(&self) -> Option<Place> {
        self.look_ahead(|snapshot| snapshot.place())?
    }

    /// A goal is reached with fewer records than its depth, or with that many and its position as the program.
    fn goal(&self, skip: Skip) -> Option<Goal> {
        let depth = self.depth();
        self.look_ahead(|snapshot| match (skip, snapshot.command()) {
            (Skip::Over, Command::Call | Command::If { .. } | Command::While { .. }) => {
                Some(Goal { depth, position: Some(snapshot.code[self.program].next.0) })
            }
            (Skip::Over, _) => Some(Goal { depth: usize::MAX, position: None }),
            (Skip::Out, _) => self.configuration.is_in_call().then_some(Goal { depth, position: None }),
        })?
    }

    fn has_reached(&self, goal: Goal) -> bool {
        self.depth() < goal.depth || (self.depth() == goal.depth && goal.position == Some(self.program.0))
    }

    fn will_call(&self, name: Option<&str>) -> bool {
        self.look_ahead(|snapshot| snapshot.will_call(name)) == Some(true)
    }

    fn will_write(&self, target: &str) -> bool {
        let assigns = |snapshot: Snapshot| matches!(snapshot.command(), Command::Assign(name) if snapshot.code.name(name) == target);
        !self.configuration.stack.is_empty() && self.look_ahead(assigns) == Some(true)
    }

    fn names(&self) -> Names {
        let code = self.code.borrow();
        let named = self.entries.iter().cloned().flatten().filter_map(|at| match code[Program(at)].command {
            Command::Fetch(name) | Command::Assign(name) => Some(name),
            _ => None,
        });
        let variables: Vec<String> =
            BTreeSet::from_iter(named).into_iter().map(|name| code.name(name).to_owned()).collect();
        Names { watchable: variables.clone(), variables, fields: Vec::new() }
    }
}
