//! The environment and memory that persist between entries.

use std::cell::RefCell;
use std::rc::Rc;

use super::builder::Bindings;
use super::machine::TermMachine;
use super::{
    BinderId, Builder, Checker, Complete, Datum, Declared, Evaluator, MachineState, Mode, Program, Snapshot, TypeId,
    TypeNames, Unit,
};
use crate::semantics::words::clipped;
use crate::semantics::{Answer, Entry, Machine, MemoryMap, Recorder, Result, RunContext, Session};

pub struct TermSession<C: Complete> {
    pub(super) program: Rc<RefCell<Program<C>>>,
    pub(super) scope: Bindings,
    /// Its `globals` are the values of `scope`.
    pub(super) store: MachineState<C>,
}

impl<C: Complete> TermSession<C> {
    pub fn empty(tables: C::Tables) -> Rc<dyn Session> {
        Rc::new(Self {
            program: Rc::new(RefCell::new(Program::new(tables))),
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

    /// The variables in scope with their values, oldest first.
    pub(super) fn visible(&self) -> Vec<(BinderId, C::Value)> {
        let mut locals: Vec<_> = self.scope.variables.values().collect();
        locals.sort_by_key(|local| local.level);
        let value = |level: u32| self.store.heap.nth(self.store.globals, self.scope.depth - 1 - level);
        locals.into_iter().map(|local| (local.binder, value(local.level))).collect()
    }
}

pub(super) fn type_text<C: Complete>(program: &Program<C>, ty: TypeId) -> String {
    C::type_text(program, ty, &mut TypeNames::default())
}

/// `x: number = 1`, or as much of that as is known.
pub(super) fn binding_line<C: Complete>(snapshot: &Snapshot<C>, binder: BinderId, value: Option<C::Value>) -> String {
    const BUDGET: usize = 1000;
    let program = snapshot.program;
    let mut line = program.name(binder).to_owned();
    if let Some(ty) = program[binder].ty.get() {
        line = format!("{line}: {}", clipped(&type_text(program, ty), BUDGET));
    }
    let Some(mut value) = value else { return line };
    if let (Mode::Var | Mode::Lazy, Some((cell, None))) = (program[binder].mode, value.as_location()) {
        value = snapshot.heap.get(cell);
    }
    format!("{line} = {}", C::result(snapshot, value, BUDGET))
}

/// A line for each of the entry's declarations. `values` are those of its variables, in order, if it has run.
pub(super) fn declared_lines<C: Complete>(
    snapshot: &Snapshot<C>,
    unit: &Unit,
    mut values: impl Iterator<Item = C::Value>,
) -> Vec<String> {
    let line = |declared: &Declared| match *declared {
        Declared::Variable(binder) => {
            let value = values.next();
            (!C::is_part_of_type(snapshot.program, binder)).then(|| binding_line(snapshot, binder, value))
        }
        Declared::Type(ty) => Some(C::declaration(snapshot.program, ty, &mut TypeNames::default())),
    };
    unit.declared.iter().filter_map(line).collect()
}

impl<C: Complete> Session for TermSession<C> {
    fn start(&self, entry: &Entry) -> Result<Box<dyn Machine>> {
        let unit = self.parse(entry)?;
        let ty = self.check(&unit, &mut Recorder::off())?;
        Ok(Box::new(TermMachine::new(self, unit, ty, entry.form)))
    }

    fn type_of(&self, entry: &Entry, recorder: &mut Recorder) -> Result<Answer> {
        let unit = self.parse(entry)?;
        let ty = self.check(&unit, recorder)?;
        let program = self.program.borrow();
        Ok(Answer {
            declared: declared_lines(&Snapshot::still(&program, &self.store.heap), &unit, std::iter::empty()),
            ty: ty.map(|ty| type_text(&program, ty)),
            only_declares: unit.only_declares,
            ..Answer::default()
        })
    }

    fn evaluate(&self, entry: &Entry, context: &mut RunContext, recorder: &mut Recorder) -> Result<Answer> {
        let unit = self.parse(entry)?;
        let ty = if C::CHECKS_FIRST { self.check(&unit, &mut Recorder::off())? } else { None };
        let program = self.program.borrow();
        let (mut evaluator, value) = Evaluator::evaluate(&program, self.store.clone(), unit.root, context, recorder)?;
        if let Some(error) = evaluator.store.error.take() {
            return Err(error);
        }
        Ok(Answer {
            value: Some(C::result(&evaluator.snapshot(), value, Answer::BUDGET)),
            ty: ty.map(|ty| type_text(&program, ty)),
            ..Answer::default()
        })
    }

    fn bindings(&self) -> Vec<String> {
        let program = self.program.borrow();
        let snapshot = Snapshot::still(&program, &self.store.heap);
        let mut types: Vec<TypeId> = self.scope.types.values().copied().collect();
        types.sort_by_key(|ty| ty.0);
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
