//! The stack and the bindings that persist between entries.

use std::cell::RefCell;
use std::rc::Rc;

use super::configuration::Configuration;
use super::inspect::Snapshot;
use super::machine::StackMachine;
use super::parse;
use super::syntax::{Code, Program};
use crate::semantics::{Entry, Machine, MemoryMap, Result, Session, StackView, ViewOptions};

#[derive(Default)]
pub struct StackSession {
    pub code: Rc<RefCell<Code>>,
    /// That of a paused run keeps its records, so the links of its closures still lead where they did.
    pub configuration: Configuration,
}

impl StackSession {
    fn look<T>(&self, at: impl FnOnce(Snapshot) -> T) -> T {
        at(Snapshot { code: &self.code.borrow(), configuration: &self.configuration, program: Program::EMPTY })
    }
}

impl Session for StackSession {
    fn start(&self, entry: &Entry) -> Result<Box<dyn Machine>> {
        let program = parse::entry(&mut self.code.borrow_mut(), entry)?;
        Ok(Box::new(StackMachine::new(Rc::clone(&self.code), self.configuration.resumed(), program)))
    }

    fn bindings(&self) -> Vec<String> {
        const BUDGET: usize = 1000;
        self.look(|snapshot| {
            let line = |(name, value)| format!("{} = {}", snapshot.code.name(name), snapshot.value_text(value, BUDGET));
            snapshot.visible().into_iter().map(line).collect()
        })
    }

    fn names(&self) -> Vec<String> {
        self.look(|snapshot| {
            snapshot.visible().into_iter().map(|(name, _)| snapshot.code.name(name).to_owned()).collect()
        })
    }

    fn memory_map(&self) -> Option<MemoryMap> {
        None
    }

    fn stack(&self) -> Option<StackView> {
        Some(self.look(|snapshot| snapshot.stack_view(&ViewOptions { items: 50, ..ViewOptions::SCREEN })))
    }
}
