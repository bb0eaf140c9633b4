//! The debugger's view of a term machine.

use rustc_hash::FxHashSet;

use super::calculus::{BinderId, Datum, Mode, Symbol};
use super::conditions;
use super::heap::Ref;
use super::machine::TermMachine;
use super::printer::TermPrinter;
use super::session::Complete;
use super::snapshot::Term;
use super::state::{Focus, Frame};
use crate::semantics::{
    ActiveCall, Assignment, BreakCondition, CellsAtStep, ContextFrame, Goal, Inspector, Machine, MemoryMap, Names,
    Place, Result, Skip, ViewOptions,
};

/// The redex and the frames around it, innermost first, each with its level. A redex that has failed is still there.
fn levels_with_failure<C: Complete>(machine: &TermMachine<C>) -> impl Iterator<Item = (usize, &Frame<C>)> {
    let frames = &machine.store.frames;
    let redex = match &machine.focus {
        Focus::Redex(frame, _) => Some((frames.len(), frame)),
        Focus::Done(_) => None,
    };
    redex.into_iter().chain(frames.iter().enumerate().rev())
}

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
            levels_with_failure(self).take(most).map(describe).collect()
        })
    }

    fn calls(&self, most: usize) -> (Vec<ActiveCall>, usize) {
        const MOST_VARIABLES: usize = 6;
        self.look(|snapshot| {
            let describe = |function: Option<&str>, frame: &Frame<C>| {
                let locals = snapshot.bindings(frame.env, self.store.globals).filter(|_| function.is_some());
                let data = locals.filter(|(_, value)| value.as_function().is_none()).take(MOST_VARIABLES);
                let text = |(binder, mut value): (BinderId, C::Value)| {
                    if let (Mode::Var | Mode::Ref, Some((cell, None))) =
                        (snapshot.program[binder].mode, value.as_location())
                    {
                        value = snapshot.heap.get(cell);
                    }
                    format!("{} = {}", snapshot.program.name(binder), snapshot.brief_value(value))
                };
                let mut variables: Vec<String> = data.map(text).collect();
                variables.reverse();
                let place = Some(snapshot.program.place(frame.node));
                ActiveCall { function: function.map(str::to_owned), variables, place }
            };
            let (mut calls, mut omitted) = (Vec::new(), 0);
            let mut innermost = None;
            for (level, frame) in levels_with_failure(self) {
                let reached = *innermost.get_or_insert(frame);
                let Some(function) = self.call_at(snapshot.program, level, frame) else { continue };
                innermost = None;
                if calls.len() < most {
                    calls.push(describe(Some(function), reached));
                } else {
                    omitted += 1;
                }
            }
            calls.extend(innermost.map(|frame| describe(None, frame)));
            (calls, omitted)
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
            let closure = snapshot.abbreviated(abbreviation)?;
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

    fn next_assignment(&self) -> Option<Assignment> {
        let (frame, new) = self.redex()?;
        let (cell, field) = C::assignee(frame)?.as_location().filter(|&(cell, _)| cell != Ref::NIL)?;
        self.look(|snapshot| {
            let mut old = snapshot.heap.get(cell);
            if field.is_some() {
                (_, old) = C::parts(snapshot, old).into_iter().find(|(name, _)| *name == field)?;
            }
            let old = old.as_thunk().is_none().then(|| snapshot.brief_value(old));
            Some(Assignment { old, new: snapshot.brief_value(new) })
        })
    }

    fn holds(&mut self, condition: &mut BreakCondition) -> Result<bool> {
        conditions::holds(self, condition)
    }

    fn cells_at_step(&self, most: usize) -> Option<CellsAtStep> {
        self.look(|snapshot| C::has_memory(snapshot.program).then(|| snapshot.cells_at_step(most, self.store.globals)))
    }

    fn has_declared(&self) -> bool {
        self.store.globals_declared > 0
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
            let globals = self.environment(false).visible();
            let own = levels_with_failure(self)
                .take(1)
                .flat_map(|(_, frame)| snapshot.bindings(frame.env, self.store.globals));
            let (mut locals, mut hidden) = (Vec::new(), Vec::new());
            let mut taken = FxHashSet::default();
            for (binder, value) in own {
                if taken.insert(snapshot.program[binder].name) { &mut locals } else { &mut hidden }
                    .push((binder, value));
            }
            let is_visible = |(binder, _): &(BinderId, C::Value)| !taken.contains(&snapshot.program[*binder].name);
            let (mut named, mut others): (Vec<_>, Vec<_>) = globals.into_iter().partition(is_visible);
            named.extend(locals);
            others.extend(hidden);
            others.extend(self.locals(snapshot));
            C::has_memory(snapshot.program).then(|| snapshot.memory_map_with(&named, &others, self.store.globals))
        })
    }

    fn cells_allocated(&self) -> u64 {
        self.store.heap.cells_allocated().into()
    }
}
