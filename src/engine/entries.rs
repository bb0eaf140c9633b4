//! Gives entries to a session: to step, to type or to evaluate.

use std::cell::RefCell;
use std::rc::Rc;

use super::big_steps::Evaluator;
use super::builder::{Bindings, Builder, Unit};
use super::calculus::{Mode, TypeId};
use super::checker::Checker;
use super::fast_numbers::NumericForms;
use super::machine::TermMachine;
use super::program::Program;
use super::session::{Complete, TermSession, binding_line, declared_lines, type_text};
use super::snapshot::Snapshot;
use super::state::MachineState;
use super::type_names::TypeNames;
use crate::semantics::{Answer, Entry, Machine, MemoryMap, Recorder, Result, RunContext, Session};

impl<C: Complete> TermSession<C> {
    pub fn empty(tables: C::Tables) -> Rc<dyn Session> {
        Rc::new(Self {
            program: Rc::new(RefCell::new(Program::new(tables))),
            forms: Rc::new(RefCell::new(NumericForms::new())),
            scope: Bindings::default(),
            store: MachineState::default(),
        })
    }

    fn parse(&self, entry: &Entry) -> Result<Unit> {
        Builder::unit(&mut self.program.borrow_mut(), self.scope.clone(), entry)
    }

    fn check(&self, unit: &Unit, recorder: &mut Recorder) -> Result<Option<TypeId>> {
        C::check(&mut Checker::new(&self.program.borrow(), unit, recorder))
    }
}

impl<C: Complete> Session for TermSession<C> {
    fn start(&self, entry: &Entry) -> Result<Box<dyn Machine>> {
        let unit = self.parse(entry)?;
        let ty = self.check(&unit, &mut Recorder::off())?;
        Ok(Box::new(TermMachine::new(self, unit, ty, entry.form)))
    }

    fn start_unchecked(&self, entry: &Entry) -> Result<Box<dyn Machine>> {
        Ok(Box::new(TermMachine::new(self, self.parse(entry)?, None, entry.form)))
    }

    fn type_of(&self, entry: &Entry, recorder: &mut Recorder) -> Result<Answer> {
        let unit = self.parse(entry)?;
        let ty = self.check(&unit, recorder)?;
        let program = self.program.borrow();
        Ok(Answer {
            declared: declared_lines(&Snapshot::still(&program, &self.store.heap), &unit, std::iter::empty()),
            ty: ty.map(|ty| type_text(&program, ty, entry.form)),
            only_declares: unit.only_declares,
            ..Answer::default()
        })
    }

    fn evaluate(&self, entry: &Entry, context: &mut RunContext, recorder: &mut Recorder) -> Result<Answer> {
        let unit = self.parse(entry)?;
        let ty = if C::CHECKS_FIRST { self.check(&unit, &mut Recorder::off())? } else { None };
        let program = self.program.borrow();
        let (mut evaluator, value) =
            Evaluator::evaluate(&program, self.store_for(&unit), unit.root, context, recorder)?;
        if let Some(error) = evaluator.store.error.take() {
            return Err(error);
        }
        Ok(Answer {
            value: Some(C::whole_result(&evaluator.snapshot(), value, Answer::BUDGET)),
            ty: ty.map(|ty| type_text(&program, ty, entry.form)),
            ..Answer::default()
        })
    }

    fn bindings(&self) -> Vec<String> {
        let program = self.program.borrow();
        let snapshot = Snapshot::still(&program, &self.store.heap);
        let mut types: Vec<TypeId> = self.scope.types.values().copied().collect();
        types.sort_by_key(|ty| ty.0);
        types.dedup();
        types.retain(|&ty| program.declared_name(ty).is_none_or(|name| self.scope.types.get(&name) == Some(&ty)));
        let types = types.into_iter().map(|ty| C::declaration(&program, ty, &mut TypeNames::default()));
        let listed = self.visible().into_iter().filter(|&(binder, _)| !C::is_part_of_type(&program, binder));
        let variables = listed.map(|(binder, value)| {
            let keyword = match program[binder].mode {
                Mode::Const => "",
                Mode::Var => "var ",
                Mode::Name => "name ",
                Mode::Ref => "ref ",
                Mode::Lazy => "lazy ",
            };
            format!("{keyword}{}", binding_line(&snapshot, binder, Some(value)))
        });
        types.chain(variables).collect()
    }

    fn names(&self) -> Vec<String> {
        let program = self.program.borrow();
        self.scope.variables.keys().chain(self.scope.types.keys()).map(|&name| program[name].to_owned()).collect()
    }

    fn memory_map(&self) -> Option<MemoryMap> {
        let program = self.program.borrow();
        C::has_memory(&program)
            .then(|| Snapshot::still(&program, &self.store.heap).memory_map(&self.visible(), self.store.globals))
    }
}
