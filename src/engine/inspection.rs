//! The debugger's view of a term machine.

use super::calculus::{BinderId, Datum, Mode, Symbol};
use super::heap::Ref;
use super::machine::TermMachine;
use super::printer::TermPrinter;
use super::session::Complete;
use super::snapshot::Term;
use super::state::Frame;
use crate::semantics::{ContextFrame, Goal, Inspector, Machine, MemoryMap, Names, Place, Skip, ViewOptions};

impl<C: Complete> Inspector for TermMachine<C> {
    fn depth(&self) -> usize {
        self.store.frames.len()
    }

    fn context(&self, most: usize) -> Vec<ContextFrame> {
        self.look(|snapshot| {
            let describe = |(level, frame): (usize, &Frame<C>)| {
                let is_redex = level == snapshot.frames.len();
                let mut printer = TermPrinter::new(snapshot, &ViewOptions::FOLDED);
                printer.hole = (!is_redex).then_some(level + 1);
                ContextFrame {
                    title: if is_redex { "redex" } else { self.search_rule(level).map_or("", |rule| rule.name) }
                        .to_owned(),
                    text: printer.term(Term::Level(level)).term,
                    place: Some(snapshot.program.place(frame.node)),
                    function: self.call_at(snapshot.program, level, frame).map(str::to_owned),
                }
            };
            self.levels().take(most).map(describe).collect()
        })
    }

    fn place(&self) -> Option<Place> {
        self.redex().map(|(frame, _)| self.setting.program.borrow().place(frame.node))
    }

    fn last_write(&self) -> Option<String> {
        let cells = self.store.touched_cells(self.cells_before);
        let texts: Vec<String> = self.look(|snapshot| cells.into_iter().map(|cell| snapshot.cell_text(cell)).collect());
        (!texts.is_empty()).then(|| texts.join(", "))
    }

    fn cell(&self, address: &str) -> Option<String> {
        self.look(|snapshot| {
            let cell = snapshot.heap.cells().find(|&cell| snapshot.heap.address(cell) == address)?;
            Some(snapshot.value_text(snapshot.heap.get(cell), &ViewOptions::EXACT))
        })
    }

    fn numbers_in_use(&self) -> Vec<f64> {
        let held = self.levels().take(16).map(|(_, frame)| frame.held);
        self.redex().into_iter().map(|(_, value)| value).chain(held).filter_map(Datum::as_number).collect()
    }

    fn expand(&self, abbreviation: &str) -> Option<String> {
        self.look(|snapshot| {
            let name = abbreviation.trim_matches(['[', ']']);
            let (name, ordinal) =
                name.split_once('#').map_or((name, Some(1)), |(name, ordinal)| (name, ordinal.parse().ok()));
            let is_meant = |label: (BinderId, u32)| snapshot.program.name(label.0) == name && Some(label.1) == ordinal;
            let mut functions = snapshot
                .heap
                .nodes_in_use()
                .filter_map(|node| snapshot.heap.get(node).as_function().filter(|closure| closure.env == node));
            let closure = functions.find(|&closure| snapshot.label(closure).is_some_and(is_meant))?;
            let mut printer = TermPrinter::new(snapshot, &ViewOptions::EXACT);
            printer.written_out = Some(closure.env);
            Some(printer.term(Term::Value(Datum::function(closure))).term.text)
        })
    }

    fn goal(&self, skip: Skip) -> Option<Goal> {
        let program = self.setting.program.borrow();
        let mut levels = self.levels();
        let (depth, _) = match skip {
            Skip::Over => levels.next(),
            Skip::Out => levels.find(|&(level, frame)| self.call_at(&program, level, frame).is_some()),
        }?;
        Some(Goal { depth, position: None })
    }

    fn has_reached(&self, goal: Goal) -> bool {
        self.store.floor < goal.depth
    }

    fn will_call(&self, name: Option<&str>) -> bool {
        let Some((frame, value)) = self.redex() else { return false };
        let program = self.setting.program.borrow();
        C::callee(&program, frame, value).is_some_and(|(closure, variable)| {
            // The arguments so far lie on top of the function's own environment.
            let env = self.store.heap.skip(closure.env, frame.index.saturating_sub(1));
            let label = BinderId(self.store.heap.tag(env));
            let names = [variable, C::own_name(&program[closure.code]), Some(label)];
            let is_its_name = |name: Symbol| {
                self.store.is_alias(name, env) || names.into_iter().flatten().any(|binder| program[binder].name == name)
            };
            name.is_none_or(|name| program.symbol(name).is_some_and(is_its_name))
        })
    }

    fn will_write(&self, target: &str) -> bool {
        let Some(location) = self.redex().and_then(|(frame, _)| C::assignee(frame)?.as_location()) else {
            return false;
        };
        self.look(|snapshot| {
            snapshot.covers(target, location, |name| {
                let mut variables = self.locals(snapshot).chain(snapshot.bindings(self.store.globals, Ref::NIL));
                variables.find(|&(binder, _)| snapshot.program.name(binder) == name).map(|(_, value)| value)
            })
        })
    }

    fn names(&self) -> Names {
        let program = self.setting.program.borrow();
        self.setting.unit.after.entry.iter().for_each(|&entry| program.lineage.view(entry));
        let can_change = |&binder: &BinderId| {
            matches!(program[binder].mode, Mode::Var | Mode::Ref | Mode::Lazy)
                || program[binder].ty.get().is_some_and(|ty| C::is_mutable_type(&program, ty))
        };
        let name = |binder: BinderId| program.name(binder).to_owned();
        Names {
            variables: program.binders().map(name).collect(),
            watchable: program.binders().filter(can_change).map(name).collect(),
            fields: C::field_names(&program),
        }
    }

    fn memory_map(&self) -> Option<MemoryMap> {
        self.look(|snapshot| {
            // A local that hides a global does so only in its own scope.
            let mut named = self.environment(false).visible();
            named.extend(self.locals(snapshot));
            C::has_memory(snapshot.program).then(|| snapshot.memory_map(&named, self.store.globals))
        })
    }

    fn cells_allocated(&self) -> u64 {
        self.store.heap.cells_allocated().into()
    }
}
