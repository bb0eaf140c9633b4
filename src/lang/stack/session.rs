//! The stack and the bindings that persist between entries.

use std::cell::RefCell;
use std::rc::Rc;

use super::configuration::Configuration;
use super::inspect::Scene;
use super::machine::Run;
use super::parse;
use super::syntax::{Code, Program};
use crate::semantics::{Entry, Machine, MemoryMap, Result, Session, StackView, ViewOptions};

#[derive(Default)]
pub struct Environment {
    pub code: Rc<RefCell<Code>>,
    /// That of a paused run keeps its records, so the links of its closures still lead where they did.
    pub configuration: Configuration,
}

impl Environment {
    fn look<T>(&self, at: impl FnOnce(Scene) -> T) -> T {
        at(Scene { code: &self.code.borrow(), configuration: &self.configuration, program: Program::EMPTY })
    }
}

impl Session for Environment {
    fn start(&self, entry: &Entry) -> Result<Box<dyn Machine>> {
        let program = parse::entry(&mut self.code.borrow_mut(), entry)?;
        Ok(Box::new(Run::new(Rc::clone(&self.code), self.configuration.resumed(), program)))
    }

    fn bindings(&self) -> Vec<String> {
        const BUDGET: usize = 1000;
        self.look(|scene| {
            let line = |(name, value)| format!("{} = {}", scene.code.name(name), scene.value_text(value, BUDGET));
            scene.visible().into_iter().map(line).collect()
        })
    }

    fn names(&self) -> Vec<String> {
        self.look(|scene| scene.visible().into_iter().map(|(name, _)| scene.code.name(name).to_owned()).collect())
    }

    fn memory_map(&self) -> Option<MemoryMap> {
        None
    }

    fn stack(&self) -> Option<StackView> {
        Some(self.look(|scene| scene.stack_view(&ViewOptions { items: 50, ..ViewOptions::SCREEN })))
    }
}
