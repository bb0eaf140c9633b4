//! The environment and memory that persist between entries.

use std::cell::RefCell;
use std::rc::Rc;

use super::big_steps::BigSteps;
use super::builder::{Bindings, Declared, Local, Parse, Unit};
use super::calculus::{BinderId, Datum, Mode, TypeId};
use super::checker::Check;
use super::fast_numbers::NumericForms;
use super::fast_path::FastPath;
use super::inspect::Inspect;
use super::program::Program;
use super::reduction::{Reduce, Search};
use super::snapshot::Snapshot;
use super::state::MachineState;
use super::type_names::{Naming, TypeNames};
use crate::semantics::words::clipped;
use crate::semantics::{Form, LAST_VALUE};

/// A language that has all its parts.
pub trait Complete: Parse + Check + Search + Reduce + FastPath + Inspect + BigSteps {}

impl<C: Parse + Check + Search + Reduce + FastPath + Inspect + BigSteps> Complete for C {}

pub struct TermSession<C: Complete> {
    pub(super) program: Rc<RefCell<Program<C>>>,
    pub(super) forms: Rc<RefCell<NumericForms<C>>>,
    pub(super) scope: Bindings,
    /// Its `globals` are the values of `scope`.
    pub(super) store: MachineState<C>,
}

impl<C: Complete> TermSession<C> {
    /// The variables in scope with their values, oldest first.
    pub(super) fn visible(&self) -> Vec<(BinderId, C::Value)> {
        let mut locals: Vec<_> = self.scope.variables.values().collect();
        locals.sort_by_key(|local| local.level);
        let value = |level: u32| self.store.heap.nth(self.store.globals, self.scope.depth - 1 - level);
        locals.into_iter().map(|local| (local.binder, value(local.level))).collect()
    }

    /// Lets later entries use `value` as [`LAST_VALUE`]. Its node has no tag, so that nothing lists it.
    pub(super) fn keep_last_value(&mut self, value: C::Value, ty: Option<TypeId>) {
        if self.scope.last_value.is_some_and(|last| last.level + 1 == self.scope.depth) {
            self.store.globals = self.store.heap.skip(self.store.globals, 1);
            self.scope.depth -= 1;
        }
        let binder = self.program.borrow_mut().add_binder(LAST_VALUE, Mode::Const, ty, 0);
        self.scope.last_value = Some(Local { binder, function: 0, level: self.scope.depth });
        self.scope.depth += 1;
        self.store.globals = self.store.bind(self.store.globals, BinderId::NONE, value);
    }

    /// The store for big steps, which may look names up by their tags.
    pub(super) fn store_for(&self, unit: &Unit) -> MachineState<C> {
        let mut store = self.store.clone();
        if let Some(last) = self.scope.last_value.filter(|last| unit.imported.contains(&last.binder)) {
            let node = store.heap.skip(store.globals, self.scope.depth - 1 - last.level);
            store.heap.set_tag(node, last.binder.0);
        }
        store
    }
}

pub(super) fn type_text<C: Complete>(program: &Program<C>, ty: TypeId, form: Form) -> String {
    C::type_text(
        program,
        ty,
        &mut TypeNames::with(if form == Form::Program { Naming::ByText } else { Naming::BySession }),
    )
}

/// `x: number = 1`, or as much of that as is known.
pub(super) fn binding_line<C: Complete>(snapshot: &Snapshot<C>, binder: BinderId, value: Option<C::Value>) -> String {
    const BUDGET: usize = 1000;
    let program = snapshot.program;
    let mut line = program.name(binder).to_owned();
    if let Some(ty) = program[binder].ty.get() {
        line = format!("{line}: {}", clipped(&type_text(program, ty, Form::Fragment), BUDGET));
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
